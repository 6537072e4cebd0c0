"""An authority record in either MARC, from the heading that it establishes."""

from collections.abc import Iterator

from msgspec.structs import replace

from unioncat.common.names import split_dates
from unioncat.loader.mapping.code_lists import rows
from unioncat.loader.model.description import Heading
from unioncat.loader.model.source import Flavour
from unioncat.loader.writers import UnwritableRecord
from unioncat.loader.writers.marc import unimarc
from unioncat.loader.writers.marc.access_points import heading_parts, punctuated, tag_and_indicator
from unioncat.loader.writers.marc.draft import MarcDraft, Subfields, public_ids

_THESAURI = {scheme: code for scheme, _, code in rows("schemes")} | {"": "n"}
_UNIMARC_KINDS = {"Person": ("00", "a"), "CorporateBody": ("10", "b"), "Family": ("20", "e"), "Concept": ("50", "j")}
_CARRIED = {
    "marc21": ("1", "4", "5", "7", "010", "024", "856"),
    "unimarc": ("2", "4", "5", "7", "010", "033", "152", "856"),
}


def carries(tag: str, flavour: Flavour) -> bool:
    return tag.startswith(_CARRIED[flavour])


def fill(draft: MarcDraft) -> str:
    """Adds every field, and gives the leader."""
    heading = draft.description.heading
    if heading is None:
        raise UnwritableRecord(
            "an authority record for a title, subdivision or reference, which only its own MARC carries"
        )
    for page in heading.see_also:
        draft.add("856", "4 ", [("u", page)])
    if heading.close_matches:
        draft.lost.append("close matches")
    return _marc21(draft, heading) if draft.flavour == "marc21" else _unimarc(draft, heading)


def _tracings(heading: Heading) -> Iterator[tuple[str, str, Heading]]:
    """The first digit of each tracing's tag, its relationship code and its heading."""
    for variant in heading.variants:
        name, dates = split_dates(variant) if heading.kind == "Person" else (variant, "")
        yield "4", "", Heading(heading.kind, name, dates)
    for code, others in (("g", heading.broader), ("h", heading.narrower), ("", heading.related)):
        yield from (("5", code, other) for other in others)


def _marc21(draft: MarcDraft, heading: Heading) -> str:
    def forms(one: Heading) -> list[Subfields]:
        return [punctuated(heading_parts(one, name, one.dates), stop=False) for name in (one.name, *one.other_scripts)]

    library, is_name = draft.entry.library, heading.kind != "Concept"
    thesaurus = _THESAURI.get(heading.scheme, "z")
    draft.control("001", draft.entry.source.local_id or "")
    draft.control("003", library)
    draft.control("005", draft.stamp + ".0")
    draft.control("008", f"{draft.stamp[2:8]}|| a|{thesaurus}nn{'a' if is_name else 'b'}abn          || a|a    |d")
    draft.add("040", "  ", [("a", library), ("c", library), ("f", heading.scheme if thesaurus == "z" else "")])
    for iri in public_ids(heading):
        draft.add("024", "7 ", [("a", iri), ("2", "uri")])
    digits, indicator = tag_and_indicator(heading)
    draft.add("1" + digits, indicator + " ", *forms(heading))
    for block, code, other in _tracings(heading):
        digits, indicator = tag_and_indicator(other)
        ids = [("0", iri) for iri in public_ids(other)]
        draft.add(block + digits, indicator + " ", [("w", code), *forms(other)[0], *ids])
    return f"00000{draft.status}z  a2200000o  4500"


def _unimarc(draft: MarcDraft, heading: Heading) -> str:
    digits, entity = _UNIMARC_KINDS[heading.kind]
    unimarc.control_fields(draft)
    draft.add("100", "  ", [("a", f"{draft.stamp[:8]}aundy50         ")])
    draft.add("152", "  ", [("b", {"lcsh": "lc"}.get(heading.scheme, heading.scheme))])
    for iri in public_ids(heading):
        draft.add("033", "  ", [("a", iri)])
    draft.add("2" + digits, unimarc.name_indicators(heading), _subfields(heading))
    parallel = [("7", "", replace(heading, name=name, ids=())) for name in heading.other_scripts]
    for block, code, other in (*_tracings(heading), *parallel):
        subfields = [("5", code), *_subfields(other), *(("R", iri) for iri in public_ids(other))]
        draft.add(block + _UNIMARC_KINDS[other.kind][0], unimarc.name_indicators(other), subfields)
    return f"00000{draft.status}x  {entity}22000003  450 "


def _subfields(heading: Heading) -> Subfields:
    return unimarc.heading_subfields(heading, heading.name, heading.dates)
