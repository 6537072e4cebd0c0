"""Gives a query for Oxigraph a form with the same solutions and a better plan.

Oxigraph plans without statistics, and runs a long OPTIONAL or any MINUS over the whole store. But it follows
`A LATERAL { B } LATERAL { C }` in that order, so that is how the order chosen here is written.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from unioncat.queries.rewriter.estimates import Estimate, Estimator, total
from unioncat.queries.rewriter.joins import Joined, best_order, joined
from unioncat.queries.rewriter.substitution import Row, is_negated, only_selects, substitutable, takes
from unioncat.queries.sparql import building
from unioncat.queries.sparql.algebra import (
    Computed,
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triples,
    Values,
    certain,
    descend,
    in_scope,
    iri,
    mentioned,
    string,
    variable,
)
from unioncat.queries.sparql.operands import AGGREGATES
from unioncat.queries.sparql.tokens import string_value

_LONGEST = 100  # each LATERAL deepens the engine's recursion
_MOST_ESTIMATES = 30_000
_FEW_VALUES = 20
_AGGREGATES = AGGREGATES | {"GROUP", "HAVING"}
_UNKNOWN = Estimate(1, 1)


class _TooLarge(Exception):
    """Ordering this query would take longer than it is likely to save."""


def planned(query: Query, estimator: Estimator) -> Query:
    try:
        return _Planner(query, estimator).query(query)[0]
    except _TooLarge:
        return query


class _Planner:
    def __init__(self, query: Query, estimator: Estimator) -> None:
        self._estimator, self._left = estimator, _MOST_ESTIMATES
        filters = (each for each in descend(query) if isinstance(each, Expression) and each.keyword == "FILTER")
        self._filtered = frozenset().union(*map(mentioned, filters))
        self._plans: dict[tuple[int, Row], tuple[Element, Estimate, bool]] = {}
        self._names: dict[int, tuple[Element, frozenset[str]]] = {}

    def query(self, query: Query) -> tuple[Query, Estimate]:
        """A query or subquery that is run whole."""
        words = {token.value for token in query.clauses.tokens}
        if query.values:
            first = Group(tuple(_until_barrier(query.where)))
            if words & _AGGREGATES or not certain(first).issuperset(query.values.variables):
                return replace(query, where=self._as_written(query.where)), _UNKNOWN
            query = replace(query, where=replace(query.where, elements=(query.values, *query.where.elements)))
        where, found = self.group(query.where, Row(), alone=True)
        clauses = self._tested(query.clauses, joined(building.union([where.elements])).gives, words & _AGGREGATES)
        rows = found.rows**0.5 if words & _AGGREGATES or "LIMIT" in words else found.rows
        return replace(query, where=where, clauses=clauses, values=None), Estimate(rows, found.cost)

    def _as_written(self, group: Group) -> Group:
        """The engine may run such a group whole or for each row, so no order can be fixed, but in its subqueries."""
        elements = (
            self.query(each)[0] if isinstance(each, Query) else building.with_groups(each, self._as_written)
            for each in group.elements
        )
        return replace(group, elements=tuple(elements))

    def group(self, group: Group, outer: Row, *, alone: bool = False) -> tuple[Group, Estimate]:
        """The plan of a group into which the `outer` row is put. Nothing is joined with one that is `alone`."""
        if any(isinstance(each, Triples) and is_negated(each) for each in group.elements):
            return self._as_written(group), _UNKNOWN
        done: list[Element] = []
        row, whole = outer, Estimate(1, 0)
        for parts, barrier in _runs(group, outer):
            if parts:
                order, found = best_order(parts, row, self._estimate)
                whole = whole.then(found)
                for part in order:
                    done.append(self._following(part, row, bool(done), alone and len(group.elements) == 1))
                    row = part.after(row)
            if barrier:
                element, found = self._barrier(barrier, row, group if alone else None, whole.rows)
                done.append(element)
                whole, row = whole.then(found), joined(barrier).after(row)
        done += [self._tested(each, row) for each in group.elements if _is_filter(each)]
        ordered = replace(group, elements=tuple(done))
        return (group if not outer.possible and _is_apart(group) else ordered), whole

    def _estimate(self, part: Joined, row: Row) -> Estimate | None:
        self._left -= 1
        if self._left < 0:
            raise _TooLarge
        element = part.element
        if isinstance(element, Triples):
            return self._estimator.triple(element.triples[0], row.possible)
        if isinstance(element, Computed):
            source, known = element.source, element.assigned[0] in row.certain
            turned = known and source.kind == "variable" and source.value not in row.possible
            ready = turned or row.certain.issuperset(source.variables)
            return Estimate(0.5 if known else 1, 0.1) if ready else None
        return self._plan(element, row)[1]

    def _plan(self, element: Element, row: Row) -> tuple[Element, Estimate, bool]:
        """A VALUES, UNION or subquery after this row, and whether it is to be run for each such row."""
        if id(element) not in self._names:
            inner = element.where if isinstance(element, Query) else element
            self._names[id(element)] = element, self._filtered | mentioned(inner)
        key = id(element), row.within(self._names[id(element)][1])
        if key not in self._plans:
            self._plans[key] = self._nested(element, key[1])
        return self._plans[key]

    def _nested(self, element: Element, row: Row) -> tuple[Element, Estimate, bool]:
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
        found = self._plan(element, Row())[1]
        return building.with_groups(element, self._as_written), Estimate(1, 1) if shares else found, False

    def _following(self, part: Joined, row: Row, after_others: bool, alone: bool) -> Element:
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

    def _barrier(self, element: Element, row: Row, alone_in: Group | None, rows: float) -> tuple[Element, Estimate]:
        match element:
            case Nested("OPTIONAL", (right,)) if substitutable(right, row, optional=True):
                plan, found = self.group(right, row)
                optional = replace(element, groups=(plan,))
                # The engine runs an OPTIONAL of one pattern for each row by itself.
                lone = len(plan.elements) == 1 and isinstance(plan.elements[0], Triples)
                keep = lone and not row.certain.isdisjoint(in_scope(plan))
                return optional if keep else _lateral(optional), Estimate(max(found.rows, 1), found.cost)
            case Nested("MINUS", (right,)):
                whole, cost = self.group(right, Row())
                if alone_in and _is_absence(right, row, alone_in):
                    plan, found = self.group(right, row)
                    if rows * found.cost < cost.cost or cost.cost < _LONGEST:
                        return building.exists(*plan.elements, negated=True), Estimate(1, found.cost)
                return replace(element, groups=(whole,)), _UNKNOWN
            case Nested("LATERAL", (right,)) if substitutable(right, row, optional=True):
                plan, found = self.group(right, row)
                return replace(element, groups=(plan,)), found
            case Expression():
                return self._tested(element, row), Estimate(1, 0.1)
            case Nested("LATERAL" | "GRAPH"):
                return element, _UNKNOWN
        return building.with_groups(element, self._as_written), _UNKNOWN

    def _tested(self, expression: Element, row: Row, grouped: object = False) -> Expression:
        """Starts each EXISTS from the row that it tests."""
        assert isinstance(expression, Expression)
        if grouped or not expression.groups:
            return expression
        groups = (self.group(g, row)[0] if substitutable(g, row, optional=True) else g for g in expression.groups)
        return replace(expression, groups=tuple(groups))


def _is_filter(element: Element) -> bool:
    return isinstance(element, Expression) and element.keyword == "FILTER"


def _is_barrier(element: Element) -> bool:
    """Whether it acts on the rows before it, or is otherwise not to be moved."""
    if isinstance(element, Nested):
        return element.keyword != "UNION"
    return isinstance(element, Expression) and element.keyword == "BIND" and not isinstance(element, Computed)


def _until_barrier(group: Group) -> Iterator[Element]:
    for element in group.elements:
        if _is_barrier(element):
            return
        yield element


def _is_apart(group: Group) -> bool:
    """Whether it holds only triples, of which no two share a variable: any order will do."""
    blocks = [each for each in group.elements if isinstance(each, Triples)]
    names = [name for block in blocks for triple in block.triples for name in set(triple.variables)]
    return len(blocks) == len(group.elements) and len(names) == len(set(names))


def _runs(group: Group, outer: Row) -> list[tuple[list[Joined], Element | None]]:
    """The parts that may be joined in any order, each with the OPTIONAL, MINUS or BIND that then acts on them.

    A later part moves to the front if that changes nothing for those that it passes.
    """
    runs: list[tuple[list[Joined], Element | None]] = [([], None)]
    bound: set[str] = set()
    unsettled: set[str] = set()  # variables that a barrier may find unbound
    for element in group.elements:
        if _is_barrier(element):
            unsettled |= mentioned(element) - bound
            runs[-1:] = (runs[-1][0], element), ([], None)
        elif not _is_filter(element):
            for part in _parts(element):
                moves = bound and not isinstance(element, Computed) and unsettled.isdisjoint(part.gives.possible)
                runs[0 if moves else -1][0].append(part)
                bound |= part.gives.certain if len(runs) == 1 else set()
    if sum(len(parts) + 1 for parts, _ in runs) > _LONGEST:
        raise _TooLarge
    for values in filter(None, map(_pinned, group.elements)):
        if bound.issuperset(values.variables) and outer.possible.isdisjoint(values.variables):
            runs[0][0].append(joined(values, spare=True))
    return runs


def _parts(element: Element) -> list[Joined]:
    if isinstance(element, Triples):
        return [joined(Triples((triple,))) for triple in element.triples]
    if isinstance(element, Values):
        return [joined(element, leads=len(element.rows) > _FEW_VALUES)]
    inner = element.groups[0].elements if isinstance(element, Nested) else ()
    return [joined(element, leads=any(isinstance(each, Query) and not only_selects(each) for each in inner))]


def _pinned(element: Element) -> Values | None:
    """The constants of `FILTER(?v = c)` or `FILTER(?v IN (...))`, if they are IRIs or plain strings."""
    if not isinstance(element, Expression) or element.keyword != "FILTER":
        return None
    tokens = element.tokens
    shape = "".join({"variable": "v", "iri": "c", "string": "c"}.get(t.kind, t.value) for t in tokens)
    if shape not in ("(v=c)", "(c=v)", f"(vIN({','.join('c' * shape.count('c'))}))"):
        return None
    constants: list[Term] = [
        iri(t.value) if t.kind == "iri" else string(string_value(t)) for t in tokens if t.kind in ("iri", "string")
    ]
    name = next(token.value for token in tokens if token.kind == "variable")
    return Values((name,), tuple((constant,) for constant in dict.fromkeys(constants)))


def _is_absence(right: Group, row: Row, group: Group) -> bool:
    """MINUS is NOT EXISTS if both sides always bind the variables that they share, and they share some."""
    outer = frozenset(in_scope(group))
    shared = mentioned(right) & outer
    return bool(shared) and shared <= row.certain & certain(right) and substitutable(right, Row(row.certain, outer))


def _lateral(element: Element) -> Nested:
    lone = isinstance(element, Nested) and element.keyword == "UNION" and len(element.groups) == 1
    return Nested("LATERAL", element.groups if isinstance(element, Nested) and lone else (Group((element,)),))
