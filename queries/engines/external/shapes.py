"""The shapes of a group that Virtuoso joins wrongly, or takes minutes to plan. Generated queries showed them."""

from collections.abc import Iterator
from math import prod

from unioncat.queries.sparql.algebra import (
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Triples,
    Values,
    certain,
    descend,
    in_scope,
    mentioned,
)

_MOST_BRANCHES = 32


def faults(group: Group) -> Iterator[str]:
    """The shapes in this group that the store gets wrong. Nested groups are not looked at."""
    if max(_branches(group), sum(isinstance(each, Triples) for each in descend(group))) > _MOST_BRANCHES:
        yield "so many UNIONs, once rewritten"
    if not _is_connected(group):
        yield "patterns that share no variable"
    seen: set[str] = set()
    bound: set[str] = set()
    for element in group.elements:
        if isinstance(element, Values) and len(element.variables) > 1 and len(element.rows) > _MOST_BRANCHES:
            yield "so large a table, once rewritten"
        if isinstance(element, Triples) and any(len(set(t.variables)) < len(t.variables) for t in element.triples):
            yield "one variable twice in a triple"
        if isinstance(element, Query) and not set(element.projected) <= {
            *in_scope(element.where),
            *element.clauses.assigned,
        }:
            yield "a subquery that selects what it never binds"
        if isinstance(element, Expression):
            joined = all(
                _joins(mentioned(inner), set(in_scope(group)), certain(group) & certain(inner))
                for inner in element.groups
            )
        elif isinstance(element, Nested) and element.keyword == "OPTIONAL":
            joined = _joins(mentioned(element.groups[0]), seen, bound & certain(element.groups[0]))
        else:
            joined = set(in_scope(element)) & seen <= bound & certain(element)
        if not joined:
            yield "a join on a variable that may be unbound, or on none"
        seen.update(in_scope(element))
        bound |= certain(element)


def _joins(inner: set[str], outer: set[str], bound: set[str]) -> bool:
    return set() < inner & outer <= bound


def _is_connected(group: Group) -> bool:
    parts: list[set[str]] = []
    for element in group.elements:
        for names in _parts(element):
            parts = [part for part in parts if part.isdisjoint(names)] + [names.union(*(p for p in parts if p & names))]
    return len(parts) < 2


def _parts(element: Element) -> list[set[str]]:
    if isinstance(element, Triples):
        return [set(triple.variables) for triple in element.triples]
    is_joined = not isinstance(element, Expression) and not (
        isinstance(element, Nested) and element.keyword == "OPTIONAL"
    )
    return [set(in_scope(element))] if is_joined else []


def _branches(group: Group) -> int:
    """Virtuoso plans each combination of branches by itself."""
    nested = (element for element in group.elements if isinstance(element, Nested | Expression))
    return prod(sum(map(_branches, element.groups)) or 1 for element in nested)
