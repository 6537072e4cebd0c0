"""Conditions on documents, as Tantivy's queries. None is the condition that nothing meets."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from tantivy import FieldType, Occur, Query, Schema

from unioncat.store.index.schema import ANYWHERE, BY_NAME, BY_YEAR, STANDING_BITS

Condition: TypeAlias = Query | None

EVERYTHING = Query.all_query()
# In a pattern: the rest of a word.
ANY_ENDING = f"[^{ANYWHERE}{BY_NAME}]*"
_FURTHEST_YEAR = 1 << 20


def any_of(parts: Iterable[Condition]) -> Condition:
    kept = [part for part in parts if part]
    return Query.boolean_query([(Occur.Should, part) for part in kept]) if len(kept) > 1 else next(iter(kept), None)


def all_of(parts: Iterable[Condition]) -> Condition:
    kept = []
    for part in parts:
        if not part:
            return None
        if part is not EVERYTHING:
            kept.append(part)
    return Query.boolean_query([(Occur.Must, part) for part in kept]) if len(kept) > 1 else next(iter(kept), EVERYTHING)


def without(kept: Condition, dropped: Condition) -> Condition:
    return Query.boolean_query([(Occur.Must, kept), (Occur.MustNot, dropped)]) if kept and dropped else kept


class Conditions:
    """Those that need an index's schema. Terms and patterns are of folded words, so none has a special character."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema

    def term(self, field: str, value: str | int) -> Query:
        return Query.term_query(self._schema, field, value, "basic")

    def among(self, field: str, values: Sequence[str] | Sequence[int]) -> Condition:
        return Query.term_set_query(self._schema, field, values) if values else None

    def phrase(self, terms: Sequence[str]) -> Query:
        return Query.phrase_query(self._schema, "text", list(terms))

    def pattern(self, patterns: Sequence[str]) -> Query:
        """Terms that match these regular expressions, side by side."""
        if len(patterns) == 1:
            return Query.regex_query(self._schema, "text", patterns[0])
        return Query.regex_phrase_query(self._schema, "text", list(patterns))

    def years(self, first: int | None = None, last: int | None = None) -> Condition:
        first = -_FURTHEST_YEAR if first is None else max(first, -_FURTHEST_YEAR)
        last = _FURTHEST_YEAR if last is None else min(last, _FURTHEST_YEAR)
        if first > last:
            return None
        bounds = (-last << STANDING_BITS, (1 - first << STANDING_BITS) - 1)
        return Query.range_query(self._schema, BY_YEAR, FieldType.Integer, *bounds)
