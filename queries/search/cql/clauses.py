"""What one CQL clause means: its index as fields of the search, and its relation and term as words."""

import re

from unioncat.common import identifiers
from unioncat.common.names import split_dates
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import NAMES, SUBJECTS, TITLES, And, Not, Or, Query, Words, Years
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic
from unioncat.queries.search.fields import columns

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
RELATIONS = ("=", "all", "any", "adj", "==", "exact", "scr")
RANGES = ("<", "<=", ">", ">=", "<>", "within")  # of dates alone
# They ask for what is done anyway.
MODIFIERS = ("relevant", "word", "masked", "ignorecase", "ignoreaccents")

_NUMBERS = ("isbn", "invalidIsbn", "issn", "doi", "lccn", "oclcNumber", "publisherNumber", "otherIdentifier")
# The indexes that cataloguing clients send. Any other is looked up in the ontology.
INDEXES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("cql.serverChoice", "cql.anywhere", "cql.anyIndexes", "cql.allIndexes", "cql.keywords"), ()),
    "cql.allRecords": (),
    **dict.fromkeys(("dc.title", "bath.title"), TITLES),
    **dict.fromkeys(("dc.creator", "dc.author", "bath.author"), NAMES),
    **dict.fromkeys(("dc.subject", "bath.subject"), SUBJECTS),
    "dc.publisher": ("publisherName",),
    "dc.date": ("year", "publicationDate"),
    "dc.language": ("language",),
    "dc.identifier": (*_NUMBERS, "reportNumber", "url"),
    # Koha's own.
    "dc.any": (),
    "dc.isbn": ("isbn", "invalidIsbn"),
    "dc.issn": ("issn",),
    "bath.any": (),
    "bath.name": (*NAMES, "nameSubject"),
    "bath.personalName": ("mainCreatorName", "addedCreatorName"),
    **dict.fromkeys(("bath.corporateName", "bath.conferenceName"), ("mainCorporateName", "addedCorporateName")),
    "bath.uniformTitle": ("uniformTitle",),
    "bath.keyTitle": ("title", "variantTitle"),
    "bath.seriesTitle": ("seriesTitle",),
    "bath.topicalSubject": ("subjectHeading",),
    "bath.geographicName": ("geographicSubject",),
    "bath.genreForm": ("genre",),
    "bath.notes": ("note", "summary", "contents", "dissertationNote"),
    "bath.isbn": ("isbn", "invalidIsbn"),
    "bath.issn": ("issn",),
    "bath.lccn": ("lccn",),
    "bath.standardIdentifier": _NUMBERS,
    "bath.lcCallNumber": ("lcClassification",),
    "bath.deweyClassification": ("deweyNumber",),
    "bath.possessingInstitution": ("library",),
    **dict.fromkeys(("rec.id", "rec.identifier"), ("localId",)),
}
_IN_ANY_CASE = {name.lower(): fields for name, fields in INDEXES.items()}
_OF_NAMES = frozenset((*NAMES, "nameSubject", "creator", "author", "contributor", "editor", "translator"))
_DATE = re.compile(r"(?<!\d)(\d{4})(?:-\d\d){0,2}(?!\d)")


def clause(index: str, relation: str, term: str, ontology: Ontology) -> Query:
    if index.lower() in ("cql.allrecords", "allrecords"):
        return And(())
    fields = fields_of(index, ontology)
    if is_date(fields) and relation in RANGES:
        return _years(relation, term)
    if relation not in RELATIONS:
        raise Diagnostic(Code.UNSUPPORTED_RELATION, relation)
    if numbers := _numbers(term, fields):
        return Or(tuple(Words(number, fields) for number in numbers))
    # The index has names without their dates, which a client copies from the heading with the rest.
    if fields and (_OF_NAMES.issuperset(fields) or "nameSubject" in fields):
        name, dates = split_dates(term, drop_rest=True)
        name = re.sub(r"(?<=\.) \([^()]*\)$", "", name)  # the fuller form of initials
        if dates and _OF_NAMES.issuperset(fields):
            term = name
        elif dates:  # a topic's years are part of it
            return Or((_words(term, relation, fields), _words(name, relation, ("nameSubject",))))
    return _words(term, relation, fields)


def _words(term: str, relation: str, fields: tuple[str, ...]) -> Query:
    text = _text(term)
    if relation == "any":
        return Or(tuple(Words(word, fields) for word in text.split()))
    return Words(text, fields, phrase=relation in ("adj", "==", "exact"))


def is_date(fields: tuple[str, ...]) -> bool:
    return not {"year", "publicationDate"}.isdisjoint(fields)


def _years(relation: str, term: str) -> Query:
    years = [int(year) for year in _DATE.findall(term)]
    if len(years) != (2 if relation == "within" else 1):
        wanted = 'two years, as in "1990 1999"' if relation == "within" else "a year of four digits"
        raise Diagnostic(Code.TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION, f"{relation} takes {wanted}")
    year = years[0]
    ranges: dict[str, Query] = {
        "<": Years(last=year - 1),
        "<=": Years(last=year),
        ">": Years(year + 1),
        ">=": Years(year),
        "<>": And((Years(), Not(Years(year, year)))),
        "within": Years(min(years), max(years)),
    }
    return ranges[relation]


def _numbers(term: str, fields: tuple[str, ...]) -> list[str]:
    """Cataloguing clients send a whole subfield, with its qualifier and price: "9780141439518 (pbk.) :"."""
    if not fields or not {*_NUMBERS, "reportNumber", "url"}.issuperset(fields) or not re.search(r"[\s(]", term.strip()):
        return []
    found = identifiers.isbns(term) if "isbn" in fields else []
    if not found and "issn" in fields and (number := identifiers.issn(term)):
        found = [number]
    if not found and {"isbn", "invalidIsbn"}.issuperset(fields):  # with a wrong check digit
        found = re.findall(r"\d[\d-]{8,}[\dXx]", term)
    return found


def fields_of(index: str, ontology: Ontology) -> tuple[str, ...]:
    name = re.sub(r"^srw\.", "cql.", index.lower())  # the set's name in CQL 1.1
    prefix, dot, _ = name.partition(".")
    for candidate in [name] if dot else [f"{each}.{name}" for each in CONTEXT_SETS]:
        if candidate in _IN_ANY_CASE:
            return _IN_ANY_CASE[candidate]
    if (reading := ontology.lookup(index[:200])) and columns(reading.fields):
        return reading.fields
    if dot and prefix not in CONTEXT_SETS and prefix not in map(str.lower, ontology.prefixes):
        raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, prefix)
    raise Diagnostic(Code.UNSUPPORTED_INDEX, index)


def _text(term: str) -> str:
    """A ? that ends a word is taken as punctuation, since clients send titles just as they were typed."""
    text = re.sub(r"(?s)\\(.)", lambda escaped: " " if escaped[1] in "*?^" else escaped[1], term)
    if not text.strip():
        raise Diagnostic(Code.EMPTY_TERM_UNSUPPORTED)
    if "^" in text:
        raise Diagnostic(Code.ANCHORING_CHARACTER_NOT_SUPPORTED, "^")
    if any(re.search(r"\?\w", word) for word in text.split() if "://" not in word):
        raise Diagnostic(Code.MASKING_CHARACTER_NOT_SUPPORTED, "?")
    if re.search(r"\*\S|(?<!\S)\*", text):
        raise Diagnostic(Code.MASKING_CHARACTER_IN_UNSUPPORTED_POSITION, "* may only end a word")
    return text
