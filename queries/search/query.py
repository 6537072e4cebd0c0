"""A search as a tree, whether it was typed or built."""

from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.common.errors import UnioncatError

# FTS5's parser has a stack of a hundred, and one level of ours takes several.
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


Query = Words | And | Or | Not


def wanted(query: Query) -> list[Words]:
    """The clauses that are not under a NOT."""
    if isinstance(query, And | Or):
        return [clause for part in query.parts for clause in wanted(part)]
    return [query] if isinstance(query, Words) else []


def too_deep() -> BadSearch:
    return BadSearch(f"the search is nested more than {DEEPEST} deep")
