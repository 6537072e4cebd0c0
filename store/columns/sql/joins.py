"""Joins, OPTIONAL, EXISTS, MINUS and UNION. DuckDB holds a join's right side in memory: the smaller goes there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

from unioncat.store.columns.manifest import NODE
from unioncat.store.columns.sql import logic
from unioncat.store.columns.sql.relation import UNIT_RELATION, Scope, SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.values import (
    NAME,
    NotCompilable,
    SqlContext,
    SqlValue,
    all_of,
    any_of,
    boolean,
    first_of,
    giving_up,
    identical,
)

# The pairs of rows that may be compared one by one, where no variable can be hashed.
_MOST_PAIRS = 20_000_000
_MOST_JOINED = 60  # ordering them takes cubic time

Condition = Callable[[SqlContext], SqlValue]


class _Pair:
    """Two relations as they are joined, and the context of a condition on both."""

    def __init__(self, statement: SqlStatement, left: SqlRelation, right: SqlRelation) -> None:
        self.left, self.right = Scope(statement, left), Scope(statement, right)
        self.text = statement.text
        self.shared = [name for name in left.variables if name in right.variables]
        for name in self.shared:
            if NAME in left.variables[name].parts or NAME in right.variables[name].parts:
                for side in (self.left, self.right):
                    side.assign(name, side.named(side.variable(name)), side.relation.values_of(name))
        if not left.certain & right.certain and left.rows * right.rows > _MOST_PAIRS:
            self._assume_bound()

    def _assume_bound(self) -> None:
        """A computed value might be an error, but seldom is, and only a value that is bound can be hashed."""
        if not self.shared:
            raise NotCompilable("a product of large tables")
        for side in (self.left, self.right):
            if not (value := side.variable(self.shared[0])).certain:
                stop = giving_up(f"NOT {value.bound}", "a large join on an unbound variable")
                side.assign(self.shared[0], SqlValue({k: first_of((stop, c)) for k, c in value.parts.items()}, True))

    def variable(self, name: str) -> SqlValue:
        one, other = self.left.variable(name), self.right.variable(name)
        return other if other.certain or not one.parts else logic.coalesce(self, one, other)

    def let(self, sql: str) -> str:
        return sql

    def named(self, value: SqlValue) -> SqlValue:
        if NODE not in value.parts or value.constant is not None:
            return self.left.named(value)
        for side in (self.left, self.right):
            if value.parts[NODE] in side.relation.columns:
                return side.named(value)
        raise NotCompilable("the text of a node that either side of a join may give")

    def on(self, conditions: Sequence[Condition] = ()) -> str:
        tests = [logic.truth(condition(self)) for condition in conditions]
        for name in self.shared:
            one, other = self.left.variable(name), self.right.variable(name)
            tests.append(any_of((identical(one, other), *(f"NOT {v.bound}" for v in (one, other) if not v.certain))))
        return all_of(tests)

    def joined(self, on: str, *, optional: bool) -> SqlRelation:
        left, right = self.left.relation, self.right.relation
        if right.rows <= left.rows:
            source = f"({left.source} {'LEFT ' * optional}JOIN {right.source} ON {on})"
        else:
            source = f"({right.source} {'RIGHT ' * optional}JOIN {left.source} ON {on})"
        rows = max(_joined_rows(left, right), left.rows * optional)
        distinct = {name: side.values_of(name) for side in (right, left) for name in side.variables}
        theirs = {
            name: SqlValue(value.parts, value.certain and not optional) for name, value in right.variables.items()
        }
        result = Scope(
            self.left.statement,
            SqlRelation(source, theirs | dict(left.variables), rows, distinct, left.order or right.order),
        )
        for name in self.shared:
            one, other = left.variables[name], theirs[name]
            fewest = left.values_of(name) if optional else min(left.values_of(name), right.values_of(name))
            narrower = other.certain and (not one.certain or len(other.parts) < len(one.parts))
            result.assign(name, other if narrower else logic.coalesce(result, one, other), fewest)
        return result.relation


def _joined_rows(left: SqlRelation, right: SqlRelation) -> float:
    shared = (max(left.values_of(name), right.values_of(name)) for name in left.variables if name in right.variables)
    return left.rows * right.rows / max(shared, default=1)


def join(statement: SqlStatement, relations: Sequence[SqlRelation]) -> SqlRelation:
    """Again and again, joins the two that share a variable and give the fewest rows."""

    def cost(pair: tuple[int, int]) -> tuple[bool, bool, float]:
        one, other = left[pair[0]], left[pair[1]]
        return (
            not one.variables.keys() & other.variables.keys(),
            not one.certain & other.certain,
            _joined_rows(one, other),
        )

    left = [relation for relation in relations if relation is not UNIT_RELATION]
    if len(left) > _MOST_JOINED:
        raise NotCompilable(f"a join of over {_MOST_JOINED} patterns")
    while len(left) > 1:
        first, second = min(combinations(range(len(left)), 2), key=cost)
        pair = _Pair(statement, left[first], left.pop(second))
        left[first] = pair.joined(pair.on(), optional=False)
    return left[0] if left else UNIT_RELATION


def optional(
    statement: SqlStatement, left: SqlRelation, right: SqlRelation, conditions: Sequence[Condition]
) -> SqlRelation:
    pair = _Pair(statement, left, right)
    return pair.joined(pair.on(conditions), optional=True)


def having_match(
    statement: SqlStatement, left: SqlRelation, right: SqlRelation, conditions: Sequence[Condition], *, negated: bool
) -> SqlRelation:
    """FILTER EXISTS, or FILTER NOT EXISTS."""
    pair = _Pair(statement, left, right)
    return _sifted(pair, "ANTI" if negated else "SEMI", pair.on(conditions))


def has_match(scope: Scope, right: SqlRelation, conditions: Sequence[Condition]) -> SqlValue:
    """EXISTS, as a value."""
    pair = _Pair(scope.statement, scope.relation, right)
    on = pair.on(conditions)
    scope.extend(pair.left.relation.source)
    return boolean(scope.column(f"EXISTS (SELECT 1 FROM {pair.right.relation.source} WHERE {on})"), True)


def minus(statement: SqlStatement, left: SqlRelation, right: SqlRelation) -> SqlRelation:
    if not left.variables.keys() & right.variables.keys():
        return left
    pair = _Pair(statement, left, right)
    overlap = any_of(all_of((pair.left.variable(n).bound, pair.right.variable(n).bound)) for n in pair.shared)
    return _sifted(pair, "ANTI", all_of((pair.on(), overlap)))


def _sifted(pair: _Pair, kind: str, on: str) -> SqlRelation:
    left = pair.left.relation
    return replace(left, source=f"({left.source} {kind} JOIN {pair.right.relation.source} ON {on})", rows=left.rows / 2)


def union(statement: SqlStatement, branches: Sequence[SqlRelation]) -> SqlRelation:
    if len(branches) == 1:
        return branches[0]
    scopes = [Scope(statement, branch) for branch in branches]
    selected: list[list[str]] = [["1"] for _ in branches]
    variables, distinct = {}, {}
    for name in dict.fromkeys(name for branch in branches for name in branch.variables):
        values = [scope.variable(name) for scope in scopes]
        if any(NAME in value.parts for value in values):
            values = [scope.named(value) for scope, value in zip(scopes, values, strict=True)]
        parts = {kind: statement.column() for kind in dict.fromkeys(kind for value in values for kind in value.parts)}
        for columns, value in zip(selected, values, strict=True):
            columns += [f"{value.part(kind)} AS {column}" for kind, column in parts.items()]
        variables[name] = SqlValue(parts, all(value.certain for value in values))
        distinct[name] = max(branch.values_of(name) for branch in branches if name in branch.variables)
    parts_sql = (f"SELECT {', '.join(c)} FROM {s.relation.source}" for c, s in zip(selected, scopes, strict=True))
    return SqlRelation(f"({' UNION ALL '.join(parts_sql)})", variables, sum(b.rows for b in branches), distinct)
