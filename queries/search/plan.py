"""A whole search as FTS5 expressions: what finds its hits, and what ranks them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.queries.search import fields
from unioncat.queries.search.query import DEEPEST, And, BadSearch, Not, Or, Query, Words, too_deep, wanted
from unioncat.queries.search.spelling import Clause, Spelling, joined
from unioncat.store.index.text_index import EVERYTHING

_MOST_WORDS = 200
_MOST_PREFIXES = 8
ALL = f'"{EVERYTHING}"'
_TITLES_AND_NAMES = (*fields.TITLES, *fields.NAMES)


@dataclass(frozen=True)
class Tier:
    expression: str
    in_title: bool = False  # then the shorter title is the closer match
    most_hits: float = math.inf  # among more, it is not worth its time


@dataclass(frozen=True)
class TierGroup:
    expression: str
    complete: str  # finds the hits that have every alternative, if there are alternatives
    some: str  # finds those that have any alternative, and so all the complete ones
    tiers: tuple[Tier, ...]  # a hit belongs to the first that finds it


def plan(query: Query) -> tuple[TierGroup, TierGroup]:
    """The direct hits, and those across scripts (some of which may be direct too)."""
    planner = _Planner()
    direct = planner.expression(query, across=False)
    clauses = [planner.clauses[words] for words in wanted(query)]
    by_skeleton = joined("OR", (clause.placed(clause.cross_script.words) for clause in clauses))
    # The hits by skeleton are few, so FTS5 need not go through the direct hits again.
    across = by_skeleton
    if by_skeleton and not isinstance(query, Words):
        across = joined("AND", (by_skeleton, planner.expression(query, across=True)))
    return (
        _group(direct, [(clause, clause.direct) for clause in clauses]),
        _group(across, [(clause, clause.cross_script) for clause in clauses]),
    )


class _Planner:
    def __init__(self) -> None:
        self.clauses: dict[Words, Clause] = {}

    def expression(self, query: Query, *, across: bool, depth: int = 0) -> str:
        """Empty for a part with no word in it, which its neighbours then do without."""
        if depth > DEEPEST:
            raise too_deep()

        def inner(part: Query, across: bool = across) -> str:
            return self.expression(part, across=across, depth=depth + 1)

        match query:
            case Words():
                clause = self._clause(query)
                return clause.placed(joined("OR", (clause.direct.words, clause.cross_script.words if across else "")))
            case Or(parts):
                return joined("OR", map(inner, parts))
            case And(()):
                return ALL
            case And() | Not():
                parts = query.parts if isinstance(query, And) else (query,)
                kept = joined("AND", (inner(part) for part in parts if not isinstance(part, Not)))
                # A skeleton is no proof, so it never takes a hit away.
                dropped = joined("OR", (inner(part.part, False) for part in parts if isinstance(part, Not)))
                return f"({kept or ALL} NOT {dropped})" if dropped else kept

    def _clause(self, words: Words) -> Clause:
        if words not in self.clauses:
            self.clauses[words] = Clause(words)
            if sum(clause.size for clause in self.clauses.values()) > _MOST_WORDS:
                raise BadSearch(f"the search has more than {_MOST_WORDS} words")
            if sum(clause.prefixes for clause in self.clauses.values()) > _MOST_PREFIXES:
                raise BadSearch(f"the search has more than {_MOST_PREFIXES} words that end in *")
        return self.clauses[words]


def _group(expression: str, clauses: list[tuple[Clause, Spelling]]) -> TierGroup:
    def found_in(columns: Sequence[str], operator: str, phrases: bool = False) -> str:
        parts = (clause.placed(each.phrase if phrases else each.words, columns) for clause, each in clauses)
        return joined(operator, parts)

    tiers = (
        Tier(found_in(("title",), "AND", phrases=True), in_title=True),
        Tier(found_in(("title",), "OR", phrases=True), in_title=True),
        Tier(found_in(("title",), "OR"), in_title=True),
        Tier(found_in(_TITLES_AND_NAMES, "OR")),
        Tier(found_in((*_TITLES_AND_NAMES, *fields.SUBJECTS), "OR")),
        Tier(found_in((), "OR", phrases=True), most_hits=10_000),
    )
    return TierGroup(
        expression, found_in((), "AND"), found_in((), "OR"), tuple(tier for tier in tiers if tier.expression)
    )
