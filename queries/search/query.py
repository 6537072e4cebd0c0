"""A search as a tree, whether it was typed or built."""

from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.common.errors import UnioncatError

DEEPEST = 12

Filters = Sequence[tuple[str, str]]  # a facet and a value


class BadSearch(UnioncatError):
    pass


@dataclass(frozen=True)
class Words:
    """All of these words. None is an operator, but one that ends in * is a prefix."""

    text: str
    fields: tuple[str, ...] = ()  # uc: names; none means anywhere
    phrase: bool = False


@dataclass(frozen=True)
class And:
    """With no parts, it finds everything."""

    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Or:
    """With no parts, it finds nothing."""

    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Not:
    part: "Query"


@dataclass(frozen=True)
class Years:
    """Published in one of these years, both included. None leaves that end open."""

    first: int | None = None
    last: int | None = None


Query = Words | And | Or | Not | Years

# Each key, and whether it runs downwards unless told otherwise.
SORT_KEYS = {"date": True, "title": False, "libraries": True}


@dataclass(frozen=True)
class Sort:
    """An order other than the best match first. Books with no date come last either way."""

    key: str  # one of SORT_KEYS
    descending: bool


def wanted(query: Query) -> list[Words]:
    """The clauses that are not under a NOT."""
    if isinstance(query, And | Or):
        return [clause for part in query.parts for clause in wanted(part)]
    return [query] if isinstance(query, Words) else []


def too_deep() -> BadSearch:
    return BadSearch(f"the search is nested more than {DEEPEST} deep")
