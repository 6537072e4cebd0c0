"""What a person asked for, from the parts of a form, a command line or a call."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from unioncat.ontology.vocabulary import Ontology, Reading
from unioncat.queries.errors import BadParameter
from unioncat.queries.search.parsing import Parser
from unioncat.queries.search.query import And, BadSearch, Filters, Not, Or, Query

OPERATORS = ("AND", "OR", "NOT")


class FormRow(NamedTuple):
    """One line of an advanced search."""

    term: str  # empty for any field
    value: str
    operator: str = "AND"  # joins it to all that stands before it


@dataclass(frozen=True)
class SearchRequest:
    query: Query
    filters: Filters
    readings: dict[str, Reading]  # by the term as it was typed
    vocabulary: str  # that the results are labelled in
    warnings: list[str]


def read(
    ontology: Ontology, words: str, rows: Iterable[FormRow] = (), filters: Filters = (), vocabulary: str = ""
) -> SearchRequest:
    """Blanks count as not given. Filters alone narrow the whole catalogue, and nothing at all finds nothing."""
    warnings: list[str] = []
    parser = Parser(ontology, warnings.append)
    query = parser.read(words) if words.strip() else None
    for term, value, operator in rows:
        if operator not in OPERATORS:
            raise BadParameter("op", f"{operator[:100]!r} is not one of {', '.join(OPERATORS)}")
        if value.strip():
            query = _joined(query, operator, _row(parser, term.strip(), value))
    chosen = list(dict.fromkeys((facet, unicodedata.normalize("NFC", value)) for facet, value in filters if value))
    if vocabulary and not (vocabulary in ontology.prefixes or _is_language(vocabulary, ontology)):
        raise BadParameter("vocabulary", f"{vocabulary[:100]!r} is not a language or a prefix of the ontology")
    vocabulary = vocabulary or next((each.vocabulary for each in parser.readings.values()), "")
    return SearchRequest(query or (And(()) if chosen else Or(())), chosen, parser.readings, vocabulary, warnings)


def _is_language(code: str, ontology: Ontology) -> bool:
    return bool(re.fullmatch("[a-z]{2,3}", code) and ontology.spelling("title", code))


def _row(parser: Parser, term: str, value: str) -> Query:
    try:
        if term:
            parser.fields(term)
    except BadSearch as error:
        raise BadParameter("term", str(error)) from None
    return parser.read(value, term)


def _joined(before: Query | None, operator: str, query: Query) -> Query:
    query = Not(query) if operator == "NOT" else query
    if before is None:
        return query
    kind = Or if operator == "OR" else And
    return kind((*before.parts, query) if isinstance(before, kind) else (before, query))
