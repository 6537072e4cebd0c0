"""What one CQL clause means: its index as fields of the search, and its relation and term as words."""

import re

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import NAMES, SUBJECTS, TITLES, And, Or, Query, Words
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic
from unioncat.queries.search.fields import columns

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
RELATIONS = ("=", "all", "any", "adj", "==", "exact", "scr")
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


def clause(index: str, relation: str, term: str, ontology: Ontology) -> Query:
    if index.lower() in ("cql.allrecords", "allrecords"):
        return And(())
    fields = _fields(index, ontology)
    if relation not in RELATIONS:
        raise Diagnostic(Code.UNSUPPORTED_RELATION, relation)
    text = _text(term)
    if relation == "any":
        return Or(tuple(Words(word, fields) for word in text.split()))
    return Words(text, fields, phrase=relation in ("adj", "==", "exact"))


def _fields(index: str, ontology: Ontology) -> tuple[str, ...]:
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
