"""Which engine is the quicker. The graph's time goes on look-ups, and the columns' on reading whole predicates."""

from collections.abc import Iterator, Set

from unioncat.queries.rewriter.estimates import Count, Estimate, Estimator, total
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import (
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triples,
    Values,
    descend,
    in_scope,
)
from unioncat.queries.sparql.expressions import clauses_of
from unioncat.store.columns.statistics import Statistics

# In the time that the graph takes for one look-up.
STARTING = 4000
_READING_A_ROW = 0.006
# Far enough to tell English from Swahili among languages.
_MOST_COUNTED = 10_000


class Costs:
    """Estimates for one query, as it is planned for the graph."""

    def __init__(self, query: Query, statistics: Statistics, count: Count) -> None:
        self._query, self._statistics = query, statistics
        self._estimator = Estimator(statistics, count, most_counted=_MOST_COUNTED)

    def of_graph(self) -> float:
        """If it gives every solution."""
        return self._estimate(self._query, frozenset()).cost

    def of_columns(self) -> float:
        return STARTING + _READING_A_ROW * sum(self._rows_read())

    def _rows_read(self) -> Iterator[int]:
        known = self._statistics.predicates
        for triple in (t for each in descend(self._query) if isinstance(each, Triples) for t in each.triples):
            if isinstance(triple.verb, Term):
                yield self._statistics.triples
            else:
                steps = (part.iri for part in paths.walk(triple.verb) if isinstance(part, paths.Step))
                yield from (known[iri].triples for iri in steps if iri in known)

    def _group(self, group: Group, outer: Set[str]) -> Estimate:
        found, bound = Estimate(1, 0), set(outer)
        filters = [each for each in group.elements if isinstance(each, Expression) and each.keyword == "FILTER"]
        for element in (*(each for each in group.elements if all(each is not f for f in filters)), *filters):
            if _runs_whole(element, bound):
                whole = self._estimate(element, frozenset())
                rows = found.rows * (1 if bound.intersection(in_scope(element)) else max(whole.rows, 1))
                found = Estimate(rows, found.cost + whole.cost)
            else:
                found = found.then(self._estimate(element, bound))
            bound.update(in_scope(element))
        return found

    def _estimate(self, element: Element, bound: Set[str]) -> Estimate:
        match element:
            case Triples():
                return self._triples(element, set(bound))
            case Values(names, rows):
                return Estimate(len(rows) if bound.isdisjoint(names) else 1, 0)
            case Expression():
                return Estimate(1, 0.3 + sum(self._group(group, bound).cost for group in element.groups))
            case Nested(keyword, groups):
                found = total([self._group(group, bound) for group in groups])
                rows_out = 1 if keyword == "MINUS" else max(found.rows, 1) if keyword == "OPTIONAL" else found.rows
                return Estimate(rows_out, found.cost)
        first = (element.values,) if element.values else ()
        found = self._group(Group((*first, *element.where.elements)), bound)
        clauses = clauses_of(element)
        summarises = bool(clauses.group_by or clauses.aggregates)
        rows_out = found.rows**0.5 if summarises else found.rows
        cost = found.cost + found.rows * (summarises + clauses.distinct + bool(clauses.order_by)) / 2
        return Estimate(rows_out if clauses.limit is None else min(rows_out, clauses.limit), cost)

    def _triples(self, block: Triples, bound: set[str]) -> Estimate:
        found, left = Estimate(1, 0), list(block.triples)
        while left:
            triple = min(left, key=lambda each: self._estimator.triple(each, bound).rows)
            left.remove(triple)
            found = found.then(self._estimator.triple(triple, bound))
            bound.update(triple.variables)
        return found


def _runs_whole(element: Element, bound: Set[str]) -> bool:
    """Whether the graph evaluates it once, and not for each row before it."""
    if not isinstance(element, Nested) or element.keyword == "LATERAL" or not bound:
        return False
    return element.keyword == "MINUS" or any(isinstance(each, Query) for each in element.groups[0].elements)
