"""Gives a query for Oxigraph a form with the same solutions and a better plan.

Oxigraph plans without statistics, and runs a long OPTIONAL or any MINUS over the whole store. But it follows
`A LATERAL { B } LATERAL { C }` in that order, so that is how the order chosen here is written.
"""

from collections.abc import Callable

from msgspec.structs import replace

from unioncat.queries.rewriter.estimates import Estimate, Estimator, total
from unioncat.queries.rewriter.joins import Joined, best_order, joined, sifted
from unioncat.queries.rewriter.runs import TooLarge, runs_of, until_barrier
from unioncat.queries.rewriter.substitution import RowVariables, as_tests, is_negated, substitutable, takes
from unioncat.queries.sparql import building
from unioncat.queries.sparql.algebra import (
    Computed,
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
    is_filter,
    mentioned,
    variable,
)
from unioncat.queries.sparql.operands import AGGREGATES

_MOST_ESTIMATES = 30_000
_DEAR = 10  # times the cost of the other way
_CHEAP = 100  # look-ups
_AGGREGATES = AGGREGATES | {"GROUP", "HAVING"}
_UNKNOWN = Estimate(1, 1)


def planned(query: Query, estimator: Estimator) -> Query:
    try:
        return _Planner(query, estimator).query(query)[0]
    except TooLarge:
        return query


class _Planner:
    def __init__(self, query: Query, estimator: Estimator) -> None:
        self._estimator, self._left = estimator, _MOST_ESTIMATES
        self._unplanned = 0  # how many parts have been left as they were written
        filters = (each for each in descend(query) if is_filter(each))
        self._filtered = frozenset().union(*map(mentioned, filters))
        self._plans: dict[tuple[int, RowVariables], tuple[Element, Estimate, bool]] = {}
        self._names: dict[int, tuple[Element, frozenset[str]]] = {}

    def query(self, query: Query) -> tuple[Query, Estimate]:
        """A query or subquery that is run whole."""
        words = {token.value for token in query.clauses.tokens}
        if query.values:
            first = Group(tuple(until_barrier(query.where)))
            if words & _AGGREGATES or not certain(first).issuperset(query.values.variables):
                return replace(query, where=self._as_written(query.where)), _UNKNOWN
            query = replace(query, where=replace(query.where, elements=(query.values, *query.where.elements)))
        where, found = self.group(query.where, RowVariables(), alone=True)
        clauses = self._tested(query.clauses, joined(building.union([where.elements])).gives, words & _AGGREGATES)
        rows = found.rows**0.5 if words & _AGGREGATES or "LIMIT" in words else found.rows
        return replace(query, where=where, clauses=clauses, values=None), Estimate(rows, found.cost)

    def _as_written(self, group: Group) -> Group:
        """The engine may run such a group whole or for each row, so no order can be fixed, but in its subqueries."""
        self._unplanned += 1
        elements = (
            self.query(each)[0] if isinstance(each, Query) else building.with_groups(each, self._as_written)
            for each in group.elements
        )
        return replace(group, elements=tuple(elements))

    def group(self, group: Group, outer: RowVariables, *, alone: bool = False) -> tuple[Group, Estimate]:
        """The plan of a group into which the `outer` row is put. Nothing is joined with one that is `alone`."""
        unplanned = self._unplanned
        if any(isinstance(each, Triples) and is_negated(each) for each in group.elements):
            plan, found = self._as_written(group), _UNKNOWN
        else:
            plan, found = self._ordered(group, outer, alone)
        return plan if unplanned == self._unplanned else as_tests(plan, outer.certain), found

    def _ordered(self, group: Group, outer: RowVariables, alone: bool) -> tuple[Group, Estimate]:
        done: list[Element] = []
        row, whole = outer, Estimate(1, 0)
        estimate = sifted(self._estimate, group)
        for parts, barrier in runs_of(group, outer):
            if parts:
                for part in best_order(parts, row, estimate):
                    found = estimate(part, row) or _UNKNOWN
                    if done and not outer.possible and self._is_better_whole(part.element, row, whole.rows):
                        element, standing, _ = self._plan(part.element, RowVariables())
                        # Neither side of this join can then be run for each row of the other.
                        done = [*_enclosed(done), *_enclosed([element])]
                        whole = Estimate(whole.rows * found.rows, whole.cost + standing.cost)
                    else:
                        done.append(self._following(part, row, bool(done), alone and len(group.elements) == 1))
                        whole = whole.then(found)
                    row = part.after(row)
            if barrier:
                element, found = self._barrier(barrier, row, group if alone else None, whole.rows)
                done.append(element)
                whole, row = whole.then(found), joined(barrier).after(row)
        done += [self._tested(each, row) for each in group.elements if is_filter(each)]
        ordered = replace(group, elements=tuple(done))
        return (group if not outer.possible and _is_apart(group) else ordered), whole

    def _estimate(self, part: Joined, row: RowVariables) -> Estimate | None:
        self._left -= 1
        if self._left < 0:
            raise TooLarge
        element = part.element
        if isinstance(element, Triples):
            return self._estimator.triple(element.triples[0], row.possible)
        if isinstance(element, Computed):
            source, known = element.source, element.assigned[0] in row.certain
            turned = known and source.kind == "variable" and source.value not in row.possible
            ready = turned or row.certain.issuperset(source.variables)
            return Estimate(0.5 if known else 1, 0.1) if ready else None
        return self._plan(element, row)[1]

    def _plan(self, element: Element, row: RowVariables) -> tuple[Element, Estimate, bool]:
        """A VALUES, UNION or subquery after this row, and whether it is to be run for each such row."""
        if id(element) not in self._names:
            inner = element.where if isinstance(element, Query) else element
            self._names[id(element)] = element, self._filtered | mentioned(inner)
        key = id(element), row.within(self._names[id(element)][1])
        if key not in self._plans:
            self._plans[key] = self._nested(element, key[1])
        self._unplanned += not self._plans[key][2]
        return self._plans[key]

    def _nested(self, element: Element, row: RowVariables) -> tuple[Element, Estimate, bool]:
        shares = bool(row.possible) and not row.possible.isdisjoint(in_scope(element))
        if isinstance(element, Values):
            return element, Estimate(0.5 if shares else len(element.rows), len(element.rows) / 20), not shares
        if not row.possible or takes(element, row):
            if isinstance(element, Nested):
                plans = [self.group(group, row) for group in element.groups]
                return replace(element, groups=tuple(p[0] for p in plans)), total([p[1] for p in plans]), shares
            if isinstance(element, Query) and shares:
                where, found = self.group(element.where, row)
                # Oxigraph moves a FILTER into a LATERAL's subquery, where it sees only the selected variables.
                seen = sorted(row.possible & self._filtered)
                return building.also_selecting(replace(element, where=where), seen), found, True
        if isinstance(element, Query):
            query, found = self.query(element)
            return query, Estimate(1, 1) if shares else found, False
        found = self._plan(element, RowVariables())[1]
        return building.with_groups(element, self._as_written), Estimate(1, 1) if shares else found, False

    def _is_better_whole(self, element: Element, row: RowVariables, rows: float) -> bool:
        """Whether to run a VALUES, UNION or subquery once, and not for each of the rows before it."""
        if isinstance(element, Triples | Expression):
            return False
        _, found, each_row = self._plan(element, row)
        return not each_row or _is_dearer(rows, found, lambda: self._plan(element, RowVariables())[1])

    def _following(self, part: Joined, row: RowVariables, after_others: bool, alone: bool) -> Element:
        element, each_row = part.element, True
        if isinstance(element, Computed):
            target, source = variable(element.assigned[0]), element.source
            if target.value not in row.certain:
                return element
            if row.certain.issuperset(source.variables):
                return building.same_term(target, source)
            return building.computed(source.value, target)
        if isinstance(element, Nested) and alone:
            return building.with_groups(element, lambda group: self.group(group, row, alone=True)[0])
        if not isinstance(element, Triples):
            element, _, each_row = self._plan(element, row)
        return _lateral(element) if each_row and after_others else element

    def _barrier(
        self, element: Element, row: RowVariables, alone_in: Group | None, rows: float
    ) -> tuple[Element, Estimate]:
        match element:
            case Nested("OPTIONAL", (right,)) if substitutable(right, row, optional=True):
                plan, found = self.group(right, row)
                if _is_dearer(rows, found, lambda: self.group(right, RowVariables())[1]):
                    return building.with_groups(element, self._as_written), Estimate(max(found.rows, 1), 1)
                optional = replace(element, groups=(plan,))
                # The engine runs an OPTIONAL of one pattern for each row by itself.
                lone = len(plan.elements) == 1 and isinstance(plan.elements[0], Triples)
                keep = lone and not row.certain.isdisjoint(in_scope(plan))
                return optional if keep else _lateral(optional), Estimate(max(found.rows, 1), found.cost)
            case Nested("MINUS", (right,)):
                whole, cost = self.group(right, RowVariables())
                if alone_in and _is_absence(right, row, alone_in):
                    plan, found = self.group(right, row)
                    if rows * found.cost < cost.cost + _CHEAP:
                        return building.exists(*plan.elements, negated=True), Estimate(1, found.cost)
                return replace(element, groups=(whole,)), _UNKNOWN
            case Nested("LATERAL", (right,)) if substitutable(right, row, optional=True):
                plan, found = self.group(right, row)
                return replace(element, groups=(plan,)), found
            case Expression():
                return self._tested(element, row), Estimate(1, 0.1)
            case Nested("LATERAL" | "GRAPH" as keyword):
                self._unplanned += 1
                given = row.certain if keyword == "LATERAL" else frozenset()
                return building.with_groups(element, lambda group: as_tests(group, given)), _UNKNOWN
        return building.with_groups(element, self._as_written), _UNKNOWN

    def _tested(self, expression: Element, row: RowVariables, grouped: object = False) -> Expression:
        """Starts each EXISTS from the row that it tests."""
        assert isinstance(expression, Expression)
        if grouped or not expression.groups:
            return expression
        groups = (self.group(g, row)[0] if substitutable(g, row, optional=True) else g for g in expression.groups)
        return replace(expression, groups=tuple(groups))


def _is_dearer(rows: float, each: Estimate, whole: Callable[[], Estimate]) -> bool:
    """Whether running a part for each row costs far more than running it once."""
    return each.cost > _DEAR and rows * each.cost > _DEAR * whole().cost


def _enclosed(elements: list[Element]) -> list[Element]:
    query = building.subquery(elements)
    return [building.union([[query]])] if query else elements


def _is_apart(group: Group) -> bool:
    """Whether it holds only triples, of which no two share a variable: any order will do."""
    blocks = [each for each in group.elements if isinstance(each, Triples)]
    names = [name for block in blocks for triple in block.triples for name in set(triple.variables)]
    return len(blocks) == len(group.elements) and len(names) == len(set(names))


def _is_absence(right: Group, row: RowVariables, group: Group) -> bool:
    """MINUS is NOT EXISTS if both sides always bind the variables that they share, and they share some."""
    outer = frozenset(in_scope(group))
    shared = mentioned(right) & outer
    return (
        bool(shared)
        and shared <= row.certain & certain(right)
        and substitutable(right, RowVariables(row.certain, outer))
    )


def _lateral(element: Element) -> Nested:
    lone = isinstance(element, Nested) and element.keyword == "UNION" and len(element.groups) == 1
    return Nested("LATERAL", element.groups if isinstance(element, Nested) and lone else (Group((element,)),))
