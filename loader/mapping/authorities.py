"""What an authority record establishes: a name or a concept, with its variants, neighbours and identifiers."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from unioncat.common.identifiers import url
from unioncat.loader.mapping.alternate_scripts import find_twins, with_twins
from unioncat.loader.mapping.authority_ids import authority_iri, local_id
from unioncat.loader.mapping.code_lists import rows
from unioncat.loader.mapping.fields import Context, control, distinct, every, first
from unioncat.loader.mapping.headings import heading_ids, in_full, read_heading, scheme_code
from unioncat.loader.model.description import Description, Heading
from unioncat.loader.model.source import Field, UnreadableRecord

# By the last two digits of a tag.
_FORMS = {
    "marc21": {"00": "person", "10": "body", "11": "meeting"} | dict.fromkeys(("47", "48", "50", "51", "55"), "topic"),
    "unimarc": {"00": "person", "10": "body", "20": "family"} | dict.fromkeys(("15", "50", "80"), "topic"),
}
_SCHEMES = {code: scheme for scheme, _, code in rows("schemes")}
_SOURCES = {"marc21": ("670", "856"), "unimarc": ("810", "856")}


def describe_authority(fields: Sequence[Field], context: Context) -> Description:
    """Titles, name-titles, subdivisions and references are kept in the ledger, but establish nothing here."""
    block = "1" if context.flavour == "marc21" else "2"
    pairs = with_twins(fields, find_twins(fields, context.flavour))
    established = [(field, twins) for field, twins in pairs if field.tag[0] == block]
    if not established:
        raise UnreadableRecord(f"an authority record with no heading ({block}XX)")
    field, twins = established[0]
    heading = _heading(field, context, [*twins, *(other for other, _ in established[1:] if other.tag == field.tag)])
    if heading is None or (context.flavour == "marc21" and control(fields, "008")[9:10] in ("b", "c")):
        return Description("authority")
    scheme = _scheme(fields, context) if heading.kind == "Concept" else ""
    every_form = [one for field, twins in pairs for one in (field, *twins)]
    equivalents = list(_tracings(every_form, "7", context))
    same, close = _equivalent_ids(equivalents, heading, context)
    other_names = [in_full(other) for _, other in (*_tracings(every_form, "4", context), *equivalents)]
    ids = distinct([*_own_ids(fields, context), *heading.ids, *same])
    pages = (
        url(address) for field in fields if field.tag in _SOURCES[context.flavour] for address in every(field, "u")
    )
    broader, narrower, related = _neighbours(fields, heading, scheme, context)
    heading = replace(
        heading,
        ids=ids,
        scheme=scheme,
        authorised=True,
        variants=distinct(name for name in other_names if name != in_full(heading)),
        broader=(*(replace(head, scheme=scheme) for head in heading.broader), *broader),
        narrower=narrower,
        related=related,
        close_matches=close,
        see_also=distinct(page for page in pages if page and authority_iri(page) not in ids),
    )
    return Description("authority", heading=heading)


def _heading(field: Field, context: Context, twins: Sequence[Field] = ()) -> Heading | None:
    form = _FORMS[context.flavour].get(field.tag[1:])
    if form is None or (form != "topic" and every(field, "tvxyz" if context.flavour == "marc21" else "tjxyz")):
        return None
    return read_heading(form, field, twins, context)


def _tracings(fields: Sequence[Field], block: str, context: Context) -> Iterator[tuple[Field, Heading]]:
    for field in fields:
        if field.tag[0] == block and (heading := _heading(field, context)):
            yield field, heading


def _own_ids(fields: Sequence[Field], context: Context) -> Iterator[str]:
    number, source = control(fields, "001"), control(fields, "003").strip()
    yield local_id(context.library, number)
    if context.flavour == "marc21":
        yield from _marc21_ids(fields, number, source, context)
        return
    if number.startswith("FRBNF"):  # headings cite it without its prefix and check digit
        yield local_id(context.library, number[5:13])
    yield authority_iri(source) if "://" in source else ""
    yield authority_iri(number, context.agency) if context.agency or number.startswith("FRBNF") else ""
    yield authority_iri(other := control(fields, "009")) or local_id(context.library, other)
    for field in fields:
        if field.tag == "010":
            yield authority_iri(first(field, "a"), "isni")
        elif field.tag in ("017", "033", "035") and (first(field, "2") or "://" in first(field, "a")):
            yield authority_iri(first(field, "a"), first(field, "2"))
        elif field.tag == "856" and "//viaf.org/" in (iri := authority_iri(first(field, "u"))):
            yield iri


def _marc21_ids(fields: Sequence[Field], number: str, source: str, context: Context) -> Iterator[str]:
    if source:
        yield authority_iri(number, source) or local_id(context.library, f"({source}){number}")
    for field in fields:
        value = first(field, "a")
        if field.tag == "010":
            yield authority_iri(value, "dlc")
        elif field.tag == "024":
            yield authority_iri(value, first(field, "2") or "unstated")
            yield from map(authority_iri, every(field, "01"))
        elif field.tag == "035":
            yield authority_iri(value, "unstated") or (local_id(context.library, value) if value[:1] == "(" else "")


def _equivalent_ids(
    equivalents: Sequence[tuple[Field, Heading]], heading: Heading, context: Context
) -> tuple[list[str], tuple[str, ...]]:
    """The 7XX numbers that name the same thing, and those that a mapping code marks as only near it."""
    same: list[str] = []
    close: list[str] = []
    for field, other in equivalents:
        ids = heading_ids(field, context)
        mappings = [code for code in every(field, "4") if "://" not in code] if context.flavour == "marc21" else []
        if other.kind == heading.kind and all(code in ("=EQ", "EQ") for code in mappings):
            same += ids
        else:
            close += [iri for iri in ids if not iri.startswith("local:")]
    return same, distinct(close)


def _neighbours(fields: Sequence[Field], heading: Heading, scheme: str, context: Context) -> list[tuple[Heading, ...]]:
    """Broader, narrower and related headings."""
    found: dict[str, list[Heading]] = {"g": [], "h": [], "": []}
    for field, other in _tracings(fields, "5", context):
        code = first(field, "w" if context.flavour == "marc21" else "5")[:1]
        if any(relation.startswith("ob") for relation in every(field, "4")):  # the GND's Oberbegriff
            code = "g"
        if (other.kind == "Concept") == (heading.kind == "Concept"):
            found.get(code, found[""]).append(replace(other, scheme=scheme, broader=()))
    return [tuple(dict.fromkeys(headings)) for headings in found.values()]


def _scheme(fields: Sequence[Field], context: Context) -> str:
    tag, code = ("040", "f") if context.flavour == "marc21" else ("152", "b")
    stated = next((scheme_code(first(field, code)) for field in fields if field.tag == tag), "")
    if context.flavour == "marc21":
        return _SCHEMES.get(control(fields, "008")[11:12], stated)
    return "rameau" if context.agency and not stated.startswith(("fmesh", "mesh")) else stated
