"""Ranked full-text search, from the generation's index."""

from unioncat.queries.search.finding import Hit, SearchHits, matching_iris, search
from unioncat.queries.search.parsing import parse
from unioncat.queries.search.query import And, BadSearch, Not, Or, Query, Sort, Words, Years, wanted
from unioncat.store.index.facets import FACETS
from unioncat.store.index.schema import NAMES, SUBJECTS, TITLES

__all__ = [
    "FACETS",
    "NAMES",
    "SUBJECTS",
    "TITLES",
    "And",
    "BadSearch",
    "Hit",
    "Not",
    "Or",
    "Query",
    "SearchHits",
    "Sort",
    "Words",
    "Years",
    "matching_iris",
    "parse",
    "search",
    "wanted",
]  # fmt: skip
