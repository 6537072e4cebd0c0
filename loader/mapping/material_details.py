"""What tells otherwise equal editions apart and is often only coded: scale, format of music, encoding, type size."""

import re
from collections.abc import Iterator, Sequence

from unioncat.common.identifiers import isbn13
from unioncat.common.text import text
from unioncat.loader.mapping.cleaning import unwrapped
from unioncat.loader.mapping.fields import distinct, every, first
from unioncat.loader.model.source import Field, Flavour

_MUSIC_FORMATS = {"a": "score", "l": "score", "b": "study score", "e": "condensed score", "h": "chorus score"}
_MUSIC_FORMATS |= dict.fromkeys("cdk", "vocal score")
_VIDEO_FORMATS = {"v": "DVD", "s": "Blu-ray", "b": "VHS", "g": "LaserDisc"}
_DISC_SPEEDS = {"f": "CD", "b": "LP", "c": "45 rpm", "d": "78 rpm"}
_UNIMARC_DISC_SPEEDS = {"g": "CD", "b": "LP", "c": "45 rpm", "d": "78 rpm"}
_LARGE_PRINT = ("fontSize", "large print")
_CODED_TAGS = {"marc21": ("007", "008", "034"), "unimarc": ("106", "123", "126")}
_NUMBER = re.compile(r"^\D*(?:97[89][ -]?)?(?:\d[ -]?){8,9}[\dXx]")


def add_coded_details(values: dict[str, list[str]], leader: str, fields: Sequence[Field], flavour: Flavour) -> None:
    """Words are preferred to codes, save for coordinates, which only the coded form gives alike in every record."""
    tags, decode = _CODED_TAGS[flavour], _marc21 if flavour == "marc21" else _unimarc
    coded: dict[str, list[str]] = {}
    for field in fields:
        if field.tag in tags:
            for name, value in decode(field, leader[6:7]):
                if value:
                    coded.setdefault(name, []).append(value)
    for name, found in coded.items():
        if name == "encodingFormat":
            values[name] = list(distinct((*values.get(name, ()), *found)))
        elif name == "coordinates" or name not in values:
            values[name] = list(distinct(found))


def _marc21(field: Field, record_type: str) -> Iterator[tuple[str, str]]:
    data = field.data
    if field.tag == "034":
        yield from _cartographic(field)
    elif field.tag == "008":
        if record_type in ("c", "d"):
            yield "musicFormat", _MUSIC_FORMATS.get(data[20:21], "")
        if data[29 if record_type in ("e", "f", "g", "k", "o", "r") else 23 :][:1] == "d":
            yield _LARGE_PRINT
    elif data[:2] == "tb":
        yield _LARGE_PRINT
    # Any other kind of record's 007 is of a disc that comes with it.
    elif data[:1] == "v" and record_type == "g":
        yield "encodingFormat", _VIDEO_FORMATS.get(data[4:5], "")
    elif data[:2] == "sd" and record_type in ("i", "j"):
        yield "encodingFormat", _DISC_SPEEDS.get(data[3:4], "")


def _unimarc(field: Field, record_type: str) -> Iterator[tuple[str, str]]:
    data = first(field, "a")
    if field.tag == "123":
        yield from _cartographic(field)
    elif field.tag == "106" and data[:1] == "d":
        yield _LARGE_PRINT
    elif field.tag == "126" and data[:1] == "a" and record_type in ("i", "j"):
        yield "encodingFormat", _UNIMARC_DISC_SPEEDS.get(data[1:2], "")


def _cartographic(field: Field) -> Iterator[tuple[str, str]]:
    yield from (("scale", f"1:{ratio.strip()}") for ratio in every(field, "b") if ratio.strip().isdecimal())
    yield "coordinates", text(" ".join(every(field, "defg"))).upper()


def isbn_qualifiers(fields: Sequence[Field], flavour: Flavour) -> tuple[tuple[str, str], ...]:
    """Each ISBN with the words that follow it or have their own subfield, such as "v. 1" or "set"."""
    tag, code = ("020", "q") if flavour == "marc21" else ("010", "b")
    found = []
    for field in fields:
        if field.tag == tag and (number := isbn13(written := text(first(field, "a")))):
            parts = (_NUMBER.sub("", written, 1), *every(field, code))
            if words := " ".join(filter(None, map(unwrapped, parts))):
                found.append((number, words))
    return tuple(dict.fromkeys(found))
