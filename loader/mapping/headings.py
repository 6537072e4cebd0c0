"""Names and subjects, from the access points of either MARC."""

import re
from collections.abc import Callable, Sequence

from msgspec.structs import replace

from unioncat.common.names import split_dates
from unioncat.common.text import text
from unioncat.loader.mapping.authority_ids import authority_iri, local_id
from unioncat.loader.mapping.cleaning import clean, life_dates, unwrapped
from unioncat.loader.mapping.code_lists import rows
from unioncat.loader.mapping.fields import Context, distinct, every, first, split_at
from unioncat.loader.model.description import Heading, HeadingKind
from unioncat.loader.model.source import Field

SUBDIVIDED = " -- "

_SCHEMES = {indicator: scheme for scheme, indicator, _ in rows("schemes") if indicator}
_SCHEME_ALIASES = {"lc": "lcsh", "ram": "rameau", "swd": "gnd"}
_SUBDIVISIONS = {"marc21": "vxyz", "unimarc": "jxyz"}
_DASHES = re.compile(r"\s*--\s*")


def read_heading(form: str, field: Field, twins: Sequence[Field], context: Context) -> Heading | None:
    """The heading in a field, less any title. `form` is one of `FORMS`."""
    if form == "topic":
        return _topic(field, twins, context)
    name, title = split_at(field, "t")
    kind, *parts = _NAMES[context.flavour, form](name)
    if not parts[0]:
        return None
    others = (_NAMES[context.flavour, form](split_at(twin, "t")[0])[1] for twin in twins)
    # The number in a name-title or a subdivided heading is not the agent's own.
    whole = not title.subfields and not (field.tag[0] == "6" and every(field, _SUBDIVISIONS[context.flavour]))
    ids = heading_ids(field, context) if whole else ()
    fuller = first(name, "q" if context.flavour == "marc21" else "g") if kind == "Person" else ""
    scripts = distinct(other for other in others if other != parts[0])
    return Heading(kind, parts[0], parts[1], parts[2], scripts, ids, fuller_form=fuller and unwrapped(fuller))


def heading_ids(field: Field, context: Context) -> tuple[str, ...]:
    ids = []
    for code, value in field.subfields:
        if context.flavour == "marc21":
            if code == "0":
                ids.append(authority_iri(value) or local_id(context.library, value))
            elif code == "1":
                ids.append(authority_iri(value))
        elif code == "3":
            ids.append(authority_iri(value, context.agency) or local_id(context.library, value))
        elif code in "oR":
            ids.append(authority_iri(value))
    return distinct(ids)


def in_full(heading: Heading) -> str:
    """A name with its qualifier and dates, as a catalogue displays it."""
    return ", ".join(filter(None, (heading.name, heading.qualifier, heading.dates)))


def cleaned_name_and_dates(written: str) -> tuple[str, str]:
    """A personal name and the dates that it ends with, each without ISBD punctuation."""
    name, dates = split_dates(written)
    return (clean(name), life_dates(dates)) if dates else (written, "")


def scheme_code(source: str) -> str:
    code = clean(source).lower().partition("/")[0].rstrip(".")
    return _SCHEME_ALIASES.get(code, code)


_NameParts = tuple[HeadingKind, str, str, str]  # kind, name, dates, qualifier


def _marc21_person(field: Field) -> _NameParts:
    kind: HeadingKind = "Family" if field.indicators[:1] == "3" else "Person"
    qualifier = clean(" ".join(every(field, "bc")))
    return kind, clean(" ".join(every(field, "a"))), life_dates(first(field, "d")), qualifier


def _marc21_body(field: Field) -> _NameParts:
    return "CorporateBody", _body_name(field, "b", "cdgn"), "", ""


def _marc21_meeting(field: Field) -> _NameParts:
    return "CorporateBody", _body_name(field, "be", "cdgnq"), "", ""


def _unimarc_person(field: Field) -> _NameParts:
    name = ", ".join(filter(None, map(clean, every(field, "a")[:1] + every(field, "b"))))
    qualifier = ", ".join(filter(None, map(unwrapped, every(field, "d") + every(field, "c"))))
    name, dates = (name, life_dates(first(field, "f"))) if every(field, "bf") else cleaned_name_and_dates(name)
    return "Person", name, dates, qualifier


def _unimarc_family(field: Field) -> _NameParts:
    return "Family", *_unimarc_person(field)[1:]


def _unimarc_body(field: Field) -> _NameParts:
    return "CorporateBody", _body_name(field, "bgh", "cdef"), "", ""


def _body_name(field: Field, units: str, additions: str) -> str:
    """ "Body. Unit (addition : addition)", whether or not the record supplies that punctuation."""
    name = ""
    for code, value in field.subfields:
        if code == "a" or code in units:
            if unit := clean(value):
                name += (" " if name.endswith(".") else ". ") + unit if name else unit
        elif code in additions and name and (addition := unwrapped(value)):
            name = f"{name[:-1]} : {addition})" if name.endswith(")") else f"{name} ({addition})"
    return name


_NAMES: dict[tuple[str, str], Callable[[Field], _NameParts]] = {
    ("marc21", "person"): _marc21_person,
    ("marc21", "family"): lambda field: ("Family", *_marc21_person(field)[1:]),
    ("marc21", "body"): _marc21_body,
    ("marc21", "meeting"): _marc21_meeting,
    ("unimarc", "person"): _unimarc_person,
    ("unimarc", "family"): _unimarc_family,
    ("unimarc", "body"): _unimarc_body,
    ("unimarc", "meeting"): _unimarc_body,
}
NAME_FORMS = ("person", "family", "body", "meeting")
FORMS = (*NAME_FORMS, "topic")


def _topic_parts(field: Field, context: Context) -> list[str]:
    subdivisions = _SUBDIVISIONS[context.flavour]
    parts: list[str] = []
    for code, value in field.subfields:
        if code == "a" or code in subdivisions:
            parts += _DASHES.split(value) if "--" in value else [value]
        elif code in "bcdg" and parts:
            parts[-1] += f" ({text(value)})" if code == "g" else " " + value
    return [part for part in map(clean, parts) if part]


def _topic(field: Field, twins: Sequence[Field], context: Context) -> Heading | None:
    parts = _topic_parts(field, context)
    if not parts:
        return None
    scheme = scheme_code(first(field, "2"))
    if context.flavour == "marc21" and field.tag[0] == "6":
        scheme = _SCHEMES.get(field.indicators[1:2], scheme)
    others = [other for twin in twins if (other := _topic_parts(twin, context)) and other != parts]
    name = SUBDIVIDED.join(parts)
    heading = Heading("Concept", name, other_scripts=distinct(map(SUBDIVIDED.join, others)), scheme=scheme)
    if len(parts) == 1:
        return replace(heading, ids=heading_ids(field, context))
    own_ids, head_ids = _subdivided_ids(field, context)
    heads = distinct(other[0] for other in others if other[0] != parts[0])
    broader = Heading("Concept", parts[0], other_scripts=heads, ids=head_ids, scheme=scheme)
    return replace(heading, ids=own_ids, broader=(broader,))


def _subdivided_ids(field: Field, context: Context) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The numbers of the whole heading and of its first part. UNIMARC puts a number before its part, MARC 21 after."""
    codes = [code for code, _ in field.subfields]
    subdivisions = [at for at, code in enumerate(codes) if code in _SUBDIVISIONS[context.flavour]]
    if not subdivisions:
        return heading_ids(field, context), ()
    if context.flavour == "unimarc":
        head = heading_ids(split_at(field, "a")[0], context)
        return (), head if codes.count("3") > 1 else ()
    head = heading_ids(Field(field.tag, subfields=field.subfields[: subdivisions[0]]), context)
    own = heading_ids(Field(field.tag, subfields=field.subfields[subdivisions[-1] :]), context)
    return own if codes.count("0") <= 1 else (), head
