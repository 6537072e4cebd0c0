"""Which MARC a record is in, and what kind of record it is. Its fields are more reliable than its leader."""

import re

from unioncat.loader.model.source import Field, Flavour, Kind

# Tags that one format uses all the time and the other not at all, with the weight of each.
_MARC21_TAGS = {"008": 4, "245": 4, "264": 2, "336": 1, "040": 1, "650": 1, "651": 1, "852": 1, "880": 2, "866": 1}
_UNIMARC_TAGS = {"200": 4, "801": 3, "101": 2, "102": 2, "105": 1, "106": 1, "152": 2, "215": 2, "214": 2, "606": 1}
_UNIMARC_TAGS |= {"701": 1, "702": 1, "252": 1, "225": 1, "995": 1}
_CODED_100 = re.compile(r"[\d |#?-]{8}[a-z |#\d-].{8}")
_INTERMARC_LEADER = re.compile(r".{6}[\d ].{13}45[a-z]", re.DOTALL)

INTERMARC = "INTERMARC (the BnF's own format)"


def foreign_marc(leader: str, by_tag: dict[str, Field]) -> str | None:
    """The name of the record's MARC, if it is one that would be misread as either of ours."""
    if not leader[6].isalpha() and is_intermarc(leader, by_tag["001"].data if "001" in by_tag else ""):
        return INTERMARC
    if all(tag in by_tag and by_tag[tag].subfields for tag in ("001", "004", "008")):
        return "danMARC"
    if "331" in by_tag and by_tag.keys().isdisjoint(("245", "200", "008")) and leader[6:10] == "M2.0":
        return "MAB2"
    return None


def is_intermarc(leader: str, local_id: str) -> bool:
    """Its leader has a digit or a blank where the others have the type of record."""
    if _INTERMARC_LEADER.match(leader):
        return True
    return local_id.startswith("FRBNF") and not leader[6:7].isalpha() and leader[20:22] == "45" and leader[22:23] != "0"


def refusal(name: str) -> str:
    return f"it is {name}, neither MARC 21 nor UNIMARC; export it as one of those"


def flavour_of(leader: str, by_tag: dict[str, Field]) -> Flavour:
    if "008" in by_tag and "245" in by_tag and "200" not in by_tag:
        return "marc21"
    lean = sum(_UNIMARC_TAGS.get(tag, 0) - _MARC21_TAGS.get(tag, 0) for tag in by_tag)
    if "100" in by_tag and by_tag["100"].subfields:  # coded data in UNIMARC, a name in MARC 21
        lean += 5 if _general_data(by_tag) else -3
    lean += {"450 ": 2, "45  ": 2, "4500": -1}.get(leader[20:24], 0)
    return "unimarc" if lean > 0 else "marc21"


def contradiction(stated: Flavour, leader: str, by_tag: dict[str, Field]) -> str | None:
    """Why the record cannot be in the MARC that the user named. Misread, its private notes could become titles."""
    if stated == "marc21":
        marks = [tag for tag in ("200", "801") if tag in by_tag] + ["a coded 100"] * bool(_general_data(by_tag))
        plain = by_tag.keys().isdisjoint(("245", "008")) and ("200" in by_tag or len(marks) > 1)
    else:
        marks = [tag for tag in ("008", "245") if tag in by_tag]
        titled = "245" in by_tag and leader[6] not in "xyz"  # a UNIMARC authority record may have a 245
        plain = "200" not in by_tag and not _general_data(by_tag) and (titled or "008" in by_tag)
    if not plain or flavour_of(leader, by_tag) == stated:
        return None
    found, flavour = ("UNIMARC", "unimarc") if stated == "marc21" else ("MARC 21", "marc21")
    return (
        f"the flavour is given as {stated}, but it is {found} (it has {' and '.join(marks)}); give --flavour {flavour}"
    )


def kind_of(flavour: Flavour, leader: str, by_tag: dict[str, Field]) -> Kind:
    code = leader[6].lower()
    if flavour == "marc21":
        if code in "uvxy" and ("004" in by_tag or "245" not in by_tag):
            return "holdings"
        if "245" in by_tag:
            return "bibliographic"
        return "authority" if code == "z" else "holdings" if "004" in by_tag else "bibliographic"
    if code in "xyz":
        # 200 is a title or a person; a bibliographic 100 $a has a date where an authority's has a language.
        general = _general_data(by_tag)
        published = len(general) > 25 and not general[9:12].isalpha()
        described = not general and "200" in by_tag and not by_tag.keys().isdisjoint(("210", "214", "215"))
        return "bibliographic" if "200" in by_tag and (published or described) else "authority"
    return "holdings" if "200" not in by_tag and ("004" in by_tag or "252" in by_tag) else "bibliographic"


def _general_data(by_tag: dict[str, Field]) -> str:
    subfields = by_tag["100"].subfields if "100" in by_tag else ()
    return next((text for code, text in subfields if code == "a" and _CODED_100.match(text)), "")
