"""A table of solutions in SQL, and the evaluation of expressions on its rows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from unioncat.store.columns.manifest import NODE
from unioncat.store.columns.sql.logic import truth
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.values import NAME, UNBOUND, SqlValue, sql_type

_SHORT_SQL = 40


@dataclass(frozen=True)
class SqlRelation:
    """`source` can follow FROM, and has a column for each part of each variable. The figures are estimates."""

    source: str
    variables: Mapping[str, SqlValue]
    rows: float
    distinct: Mapping[str, float] = field(default_factory=dict)
    order: tuple[str, ...] = ()  # the terms of an ORDER BY that the rows are still to be given in

    @property
    def certain(self) -> set[str]:
        return {name for name, value in self.variables.items() if value.certain}

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for value in self.variables.values() for column in value.parts.values()))

    def values_of(self, name: str) -> float:
        return max(1.0, min(self.distinct.get(name, self.rows), self.rows))

    def projected(self, names: Iterable[str]) -> "SqlRelation":
        return replace(self, variables={name: self.variables[name] for name in names if name in self.variables})


# One solution that binds nothing.
UNIT_RELATION = SqlRelation("(SELECT 1)", {}, 1)


class Scope:
    """A relation, which gains columns as expressions are evaluated on it."""

    def __init__(self, statement: SqlStatement, relation: SqlRelation) -> None:
        self.statement, self.relation = statement, relation
        self.text = statement.text
        self._names: dict[str, str] = {}

    def variable(self, name: str) -> SqlValue:
        return self.relation.variables.get(name, UNBOUND)

    def let(self, sql: str) -> str:
        return sql if len(sql) <= _SHORT_SQL else self.column(sql)

    def column(self, sql: str) -> str:
        if sql[0] == "c" and sql[1:].isdigit():
            return sql
        column = self.statement.column()
        self.extend(f"(SELECT *, {sql} AS {column} FROM {self.relation.source})")
        return column

    def stored(self, value: SqlValue) -> SqlValue:
        """With a column for each part."""
        parts = {k: self.column(sql if sql.isalnum() else f"({sql})::{sql_type(k)}") for k, sql in value.parts.items()}
        return SqlValue(parts, value.certain)

    def extend(self, source: str) -> None:
        self.relation = replace(self.relation, source=source)

    def named(self, value: SqlValue) -> SqlValue:
        parts = dict(value.parts)
        if node := parts.pop(NODE, None):
            constant = value.constant
            parts[NAME] = self._name_of(node, value.only(NODE).certain) if constant is None else self.text(constant)
        return replace(value, parts=parts)

    def _name_of(self, node: str, certain: bool) -> str:
        if node not in self._names:
            key, name = self.statement.column(), self.statement.column()
            nodes = f"(SELECT id AS {key}, iri AS {name} FROM ({self.statement.nodes()}))"
            column, source = self.column(node), self.relation.source
            if self.relation.rows < sum(segment.nodes for segment in self.statement.segments):
                self.extend(f"({nodes} {'' if certain else 'RIGHT '}JOIN {source} ON {key} = {column})")
            else:
                self.extend(f"({source} LEFT JOIN {nodes} ON {key} = {column})")
            self._names[node] = name
        return self._names[node]

    def assign(self, name: str, value: SqlValue, distinct: float | None = None) -> None:
        value = self.stored(value)
        variables = {**self.relation.variables, name: value} if value.parts else self.relation.variables
        counts = {**self.relation.distinct, name: distinct or self.relation.rows}
        self.relation = replace(self.relation, variables=variables, distinct=counts)

    def keep(self, condition: SqlValue, share: float) -> None:
        """Filters the rows; `share` is the part of them that is thought to pass."""
        source = f"(FROM {self.relation.source} WHERE {truth(condition)})"
        self.relation = replace(self.relation, source=source, rows=self.relation.rows * share)
