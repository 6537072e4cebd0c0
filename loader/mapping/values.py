"""The normal form of each property's values, and the clean-ups that a rule may name."""

import re
from collections.abc import Callable

from unioncat.common import identifiers
from unioncat.common.identifiers import isbn13
from unioncat.common.text import text
from unioncat.loader.mapping import cleaning
from unioncat.loader.mapping.coded import iso_country

CleanUp = Callable[[str], str]


def _oclc_digits(value: str) -> str:
    return identifiers.oclc_number(value) or identifiers.oclc_number(f"(OCoLC){value}")


def _class_number(value: str) -> str:
    """Dewey's segmentation marks show where a number may be cut; they are no part of it."""
    return cleaning.clean(re.sub(r"(?<=[\d.])[/'](?=[\d.])", "", value))


CLEAN_UPS: dict[str, CleanUp] = {
    "clean": cleaning.clean,
    "as-written": cleaning.as_written,
    "text": text,
    "unwrapped": cleaning.unwrapped,
    "dates": cleaning.life_dates,
    "isbn": lambda value: isbn13(text(value)) or "",
    "issn": identifiers.issn,
    "doi": identifiers.doi,
    "lccn": identifiers.lccn,
    "oclc": identifiers.oclc_number,
    "url": identifiers.url,
    "country": iso_country,
    "dewey": _class_number,
}

_USUAL: dict[str, CleanUp] = {
    **{name: CLEAN_UPS[name] for name in ("isbn", "issn", "doi", "lccn", "url")},
    **dict.fromkeys(("note", "contents", "summary", "dissertationNote", "rights", "itemNote"), text),
    "performerNote": text,
    "scale": cleaning.as_written,
    "coordinates": cleaning.unwrapped,
    **dict.fromkeys(("publicationDate", "distributionDate", "productionDate", "copyrightDate"), cleaning.as_written),
    **dict.fromkeys(("manufacturePlace", "manufacturerName", "manufactureDate"), cleaning.unwrapped),
    **dict.fromkeys(("subjectHeading", "geographicSubject"), lambda value: cleaning.clean(value.partition("--")[0])),
    "extent": cleaning.as_written,
    "mainCreatorDates": cleaning.life_dates,
    "oclcNumber": _oclc_digits,
    "deweyNumber": _class_number,
}


def usual_clean_up(name: str) -> CleanUp:
    """What puts a value of this property into its normal form, or gives "" if it has none."""
    return _USUAL.get(name, cleaning.clean)


def subfield_clean_up(flavour: str, tag: str, code: str) -> CleanUp:
    """The clean-up for a subfield that fills a declared property: notes and codes keep their punctuation."""
    unimarc = flavour == "unimarc"
    if code == "a" and tag[0] == ("3" if unimarc else "5") and tag not in ("533", "534"):
        return text
    if (unimarc and tag[0] == "1") or tag in ("035", "043", "660") or code == "w":
        return text
    if code == ("f" if unimarc else "d") and tag[0] in "1678" and tag[1] == "0":
        return cleaning.life_dates
    return cleaning.unwrapped
