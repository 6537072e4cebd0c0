"""What a person asked for, from the parts of a form, a command line or a call."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from unioncat.ontology.vocabulary import Ontology, Reading
from unioncat.queries.errors import BadParameter
from unioncat.queries.search.parsing import Parser
from unioncat.queries.search.query import SORT_KEYS, And, BadSearch, Filters, Not, Or, Query, Sort, Years

OPERATORS = ("AND", "OR", "NOT")
SORTS = ("relevance", *(f"{key}{way}" for key in SORT_KEYS for way in ("", "-asc", "-desc")))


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
    typed: tuple[str, ...] = ()  # the words, and each row's value
    sort: Sort | None = None
    correct: bool = True  # if nothing is found, the hits of the suggestion are given


def read(
    ontology: Ontology,
    words: str,
    rows: Iterable[FormRow] = (),
    filters: Filters = (),
    vocabulary: str = "",
    *,
    year_from: int | None = None,
    year_to: int | None = None,
    sort: str = "",
    correct: bool = True,
) -> SearchRequest:
    """Blanks count as not given. Filters alone narrow the whole catalogue, and nothing at all finds nothing."""
    warnings: list[str] = []
    parser = Parser(ontology, warnings.append)
    query = parser.read(words) if words.strip() else None
    typed = [words]
    for term, value, operator in rows:
        typed.append(value)
        if operator not in OPERATORS:
            raise BadParameter("op", f"{operator[:100]!r} is not one of {', '.join(OPERATORS)}")
        if value.strip():
            query = _joined(query, operator, _row(parser, term.strip(), value))
    if year_from is not None and year_to is not None and year_from > year_to:
        year_from, year_to = year_to, year_from
    if year_from is not None or year_to is not None:
        query = _joined(query, "AND", Years(year_from, year_to))
    chosen = list(dict.fromkeys((facet, unicodedata.normalize("NFC", value)) for facet, value in filters if value))
    if vocabulary and not (vocabulary in ontology.prefixes or _is_language(vocabulary, ontology)):
        raise BadParameter("vocabulary", f"{vocabulary[:100]!r} is not a language or a prefix of the ontology")
    vocabulary = vocabulary or next((each.vocabulary for each in parser.readings.values()), "")
    query = query or (And(()) if chosen else Or(()))
    return SearchRequest(query, chosen, parser.readings, vocabulary, warnings, tuple(typed), _sort(sort), correct)


def _sort(typed: str) -> Sort | None:
    if (typed := typed.lower() or "relevance") not in SORTS:
        raise BadParameter("sort", f"{typed[:100]!r} is not one of {', '.join(SORTS)}")
    key, _, way = typed.partition("-")
    return Sort(key, way == "desc" if way else SORT_KEYS[key]) if key in SORT_KEYS else None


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
