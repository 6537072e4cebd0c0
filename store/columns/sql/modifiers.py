"""DISTINCT, ORDER BY and paging, and the final rows as text."""

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from unioncat.store.columns.sql import logic
from unioncat.store.columns.sql.relation import Scope, SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.values import INTEGER, NotCompilable, SqlValue, written


def distinct(relation: SqlRelation) -> SqlRelation:
    source = f"(SELECT DISTINCT {', '.join(relation.columns) or 1} FROM {relation.source})"
    rows = min(relation.rows, prod(map(relation.values_of, relation.variables)))
    return replace(relation, source=source, rows=rows, order=())


def contenders(
    statement: SqlStatement, relation: SqlRelation, first_key: SqlValue, descending: bool, count: int
) -> SqlRelation:
    """The rows that a whole-number first key leaves in the running for the first `count`: few IRIs to read and sort."""
    if list(first_key.parts) != [INTEGER] or not first_key.certain or relation.rows < 100 * count:
        return relation
    key, rows = first_key.parts[INTEGER], f"rows_{statement.column()}"
    sign, worst, direction = (">=", "min", "DESC") if descending else ("<=", "max", "ASC")
    bar = f"SELECT {worst}(k) FROM (SELECT {key} AS k FROM {rows} ORDER BY k {direction} LIMIT {count:d})"
    shown = ", ".join(relation.columns)
    source = f"""(WITH {rows} AS MATERIALIZED (SELECT {shown} FROM {relation.source})
        FROM {rows} WHERE {key} {sign} ({bar}))"""
    return replace(relation, source=source, rows=10 * count, order=())


def sorted_by(scope: Scope, keys: Sequence[tuple[SqlValue, bool]]) -> SqlRelation:
    """Each key comes with whether it descends. The sorting itself waits for a page to be cut, or for the end."""
    order = [
        f"{scope.column(key)} {'DESC NULLS LAST' if descending else 'NULLS FIRST'}"
        for value, descending in keys
        for key in logic.sort_keys(scope, scope.stored(value))
    ]
    return replace(scope.relation, order=tuple(order))


def _order_by(relation: SqlRelation) -> str:
    """Ties are always broken, and in one way, so that pages neither overlap nor leave a row out."""
    terms = (*relation.order, *relation.columns)
    return f"ORDER BY {', '.join(terms)}" if terms else ""


def page(relation: SqlRelation, limit: int | None, offset: int) -> SqlRelation:
    paging = ("" if limit is None else f"LIMIT {limit:d} ") + f"OFFSET {offset:d}"
    rows = relation.rows if limit is None else min(relation.rows, limit)
    return replace(relation, source=f"(FROM {relation.source} {_order_by(relation)} {paging})", rows=rows)


def as_lines(statement: SqlStatement, relation: SqlRelation, names: Sequence[str]) -> str:
    """The whole statement, which gives each solution as a line of SPARQL's TSV format."""
    if not names:
        raise NotCompilable("a query that shows no variable")
    scope = Scope(statement, relation)
    cells = [f"coalesce({written(scope, scope.variable(name))}, '')" for name in names]
    return f"SELECT concat_ws(chr(9), {', '.join(cells)}) FROM {scope.relation.source} {_order_by(relation)}"


def as_truth(relation: SqlRelation) -> str:
    """The whole statement, which gives the one line of an answer to ASK."""
    return f"SELECT (EXISTS (FROM {relation.source}))::TEXT"
