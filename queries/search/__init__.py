"""Ranked full-text search, from the ledger's index."""

from unioncat.queries.search.fields import NAMES, SUBJECTS, TITLES
from unioncat.queries.search.finding import Hit, SearchHits, matching_iris, search
from unioncat.queries.search.parsing import parse
from unioncat.queries.search.query import And, BadSearch, Not, Or, Query, Words, wanted
from unioncat.store.index.facets import FACETS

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
    "Words",
    "matching_iris",
    "parse",
    "search",
    "wanted",
]  # fmt: skip
