"""Picking subfields out of a MARC field, and the context in which a field is read."""

from collections.abc import Iterable

from msgspec import Struct

from unioncat.loader.model.source import Field, Flavour


class Context(Struct, frozen=True, gc=False):
    """The library, MARC flavour and cataloguing agency of the record that a field is in."""

    library: str
    flavour: Flavour
    agency: str = ""  # whose numbers the record uses: 003 in MARC 21; "bnf", "idref" or "" in UNIMARC


def first(field: Field, code: str) -> str:
    for found, value in field.subfields:
        if found == code:
            return value
    return ""


def every(field: Field, codes: str) -> list[str]:
    return [value for code, value in field.subfields if code in codes]


def split_at(field: Field, code: str) -> tuple[Field, Field]:
    """The field before its first `code`, and from there on."""
    at = next((at for at, (found, _) in enumerate(field.subfields) if found == code), len(field.subfields))
    tag, indicators = field.tag, field.indicators
    return Field(tag, indicators, field.subfields[:at]), Field(tag, indicators, field.subfields[at:])


def control(fields: Iterable[Field], tag: str) -> str:
    for field in fields:
        if field.tag == tag:
            return field.data
    return ""


def distinct(values: Iterable[str]) -> tuple[str, ...]:
    """In order, without repeats or empty strings."""
    return tuple(dict.fromkeys(filter(None, values)))
