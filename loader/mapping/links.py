"""The relationships that a record states, and the titles by which it names other works."""

import re
from collections.abc import Sequence

from unioncat.common import identifiers
from unioncat.common.identifiers import isbn13
from unioncat.common.text import text
from unioncat.loader.mapping.cleaning import clean, letters, sentences
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.mapping.fields import Context, distinct, every, first, split_at
from unioncat.loader.mapping.headings import NAME_FORMS, cleaned_name_and_dates, read_heading
from unioncat.loader.model.description import Heading, Link
from unioncat.loader.model.source import Field

RELATIONS = (
    *("alternate", "partOf", "hasPart", "reproductionOf", "inSeries", "containsWork", "successorOf", "predecessorOf"),
    *("supplementTo", "hasSupplement", "adaptationOf", "relatedWork", "subject", "translationOf"),
)
FORMS = (*NAME_FORMS, "title", "entry", "note")

_PHRASES = [(letters(phrase), relation) for relation, cell in rows("relations") for phrase in entries(cell)]
_TITLE_PARTS = {"marc21": "kmnpr", "unimarc": "hi"}
_EMBEDDED_NAMES = {"700": "person", "710": "body", "720": "family"}
_REST_OF_CITATION = re.compile(r" [/:;=] |\.? (?:--|–|—) |\. - ")


def read_link(relation: str, form: str, field: Field, context: Context) -> Link | None:
    """`form` is one of `FORMS`: a name with a title, a title, a linking entry or a note."""
    if form == "note":
        return _from_note(relation, f"{first(field, 'i').rstrip(': ')}: {first(field, 'a')}".lstrip(": "))
    if context.flavour == "marc21" and relation in ("relatedWork", "containsWork", "alternate"):
        relation = stated_relation(first(field, "i")) or relation
    if form == "entry":
        title, creator, ids = (_marc21_entry if context.flavour == "marc21" else _unimarc_entry)(field, context)
    elif form == "title":
        title, creator, ids = work_title(field, context), None, _series_ids(relation, field, context)
    else:
        title = work_title(split_at(field, "t")[1], context)
        creator, ids = read_heading(form, field, (), context), _series_ids(relation, field, context)
    return Link(relation, title, creator, ids) if title or ids else None


def stated_relation(phrase: str) -> str:
    key = letters(phrase)
    return next((relation for opening, relation in _PHRASES if key.startswith(opening)), "") if key else ""


def work_title(field: Field, context: Context) -> str:
    """A title with what names a part of the work, but not what names an expression (language, date, version)."""
    parts = _TITLE_PARTS[context.flavour]
    main = "t" if first(field, "t") else "a"
    return sentences([value for code, value in field.subfields if code == main or code in parts])


def _series_ids(relation: str, field: Field, context: Context) -> tuple[str, ...]:
    number = identifiers.issn(first(field, "x")) if relation == "inSeries" else ""
    return (f"issn:{number}",) if number else ()


def _from_note(relation: str, note: str) -> Link | None:
    opening, colon, rest = note.partition(":")
    if not colon or len(opening) > 50 or stated_relation(opening) != relation:
        return None
    title = clean(_REST_OF_CITATION.split(text(rest))[0]).strip('"«»“”„ ')
    return Link(relation, clean(title)) if title else None


_LinkingEntry = tuple[str, Heading | None, tuple[str, ...]]  # title, creator, identifiers


def _standard_numbers(isbns: Sequence[str], issns: Sequence[str]) -> list[str]:
    return [f"isbn:{n}" for n in map(isbn13, isbns) if n] + [f"issn:{n}" for n in map(identifiers.issn, issns) if n]


def _marc21_entry(field: Field, context: Context) -> _LinkingEntry:
    ids = _standard_numbers(every(field, "z"), every(field, "x"))
    ids += [_record_number(text(number), context) for number in every(field, "w")]
    title, name = clean(first(field, "t") or first(field, "s")), clean(first(field, "a"))
    if not title and field.tag in ("760", "762", "773"):  # many put a host's title where its author belongs
        title, name = name, ""
    return title, _named(name, first(field, "7")[:1]), distinct(ids)


def _record_number(number: str, context: Context) -> str:
    if oclc := identifiers.oclc_number(number):
        return f"oclc:{oclc}"
    if number.upper().startswith("(DLC)"):
        lccn = identifiers.lccn(number[5:])
        return lccn and f"lccn:{lccn}"
    source, _, own = number.rpartition(")")
    # Another agency's number may equal an unrelated 001 of this library's.
    if not own.strip() or source.removeprefix("(") not in ("", context.agency):
        return ""
    return f"local:{context.library}:{own.strip()}"


def _named(name: str, kind: str = "") -> Heading | None:
    """A heading from the one subfield that a linking entry has for it."""
    if not name:
        return None
    person, dates = cleaned_name_and_dates(name)
    has_units = ". " in name.partition(",")[0]
    # A body has years too, in parentheses: "Senate. Committee on Tides (1993- )".
    personal_dates = dates and not (name.endswith("- )") or (has_units and name.endswith(")")))
    if kind in ("c", "m") or (kind != "p" and not personal_dates and ("," not in name or has_units)):
        return Heading("CorporateBody", name)
    return Heading("Person", person, dates)


def _unimarc_entry(field: Field, context: Context) -> _LinkingEntry:
    if first(field, "1"):
        return _embedded_entry(field, context)
    ids = _standard_numbers(every(field, "y"), every(field, "x"))
    ids += [f"local:{context.library}:{text(number)}" for number in every(field, "0") if text(number)]
    title = sentences(every(field, "t")[:1] + every(field, "hi"))
    name = clean(first(field, "a"))
    if not title and field.tag in ("410", "461", "463"):
        title, name = name, ""
    return _REST_OF_CITATION.split(title)[0] if " / " in title else title, _named(name), distinct(ids)


def embedded_fields(field: Field) -> list[Field]:
    """The fields that a UNIMARC linking field holds, each opened by a $1 with its tag and indicators."""
    opened: list[tuple[str, list[tuple[str, str]]]] = []
    for code, value in field.subfields:
        if code == "1":
            opened.append((value, []))
        elif opened:
            opened[-1][1].append((code, value))
    return [
        Field(head[:3], data=head[3:]) if head < "010" else Field(head[:3], head[3:5], tuple(subfields))
        for head, subfields in opened
    ]


def _embedded_entry(field: Field, context: Context) -> _LinkingEntry:
    inner = {embedded.tag: embedded for embedded in reversed(embedded_fields(field))}
    titles = (work_title(inner[tag], context) for tag in ("500", "200", "530", "225") if tag in inner)
    names = (read_heading(form, inner[tag], (), context) for tag, form in _EMBEDDED_NAMES.items() if tag in inner)
    absent = Field("")
    ids = _standard_numbers(every(inner.get("010", absent), "a"), every(inner.get("011", absent), "a"))
    if number := text(inner.get("001", absent).data):
        ids.append(f"local:{context.library}:{number}")
    return next(titles, ""), next(names, None), distinct(ids)
