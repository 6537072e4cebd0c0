"""A path with +, as a recursive query."""

from pyoxigraph import Literal

from unioncat.store.columns.manifest import NODE
from unioncat.store.columns.sql.relation import SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.tables import Place, placed
from unioncat.store.columns.sql.values import NotCompilable, SqlValue

_LENGTH = 3  # steps that a route is taken to have


def closure(
    statement: SqlStatement, steps: SqlRelation, names: tuple[str, str], ends: tuple[Place, Place]
) -> SqlRelation:
    """The routes of one or more `steps` between the `ends`. A step leads from the first of `names` to the second."""
    start, end = (steps.variables[name].parts for name in names)
    if {*start, *end} != {NODE} or isinstance(ends[0], Literal):
        raise NotCompilable("a path with * or + that may lead to a literal")
    first = "TRUE" if isinstance(ends[0], str) else f"a = {statement.constant(ends[0]).parts[NODE]}"
    columns = statement.column(), statement.column()
    step, route = (f"{name}_{columns[0]}" for name in ("step", "route"))
    source = f"""(
        WITH RECURSIVE {step}(a, b) AS MATERIALIZED (SELECT {start[NODE]}, {end[NODE]} FROM {steps.source}),
        {route}(a, b) AS (FROM {step} WHERE {first} UNION SELECT r.a, s.b FROM {route} r JOIN {step} s ON r.b = s.a)
        SELECT a AS {columns[0]}, b AS {columns[1]} FROM {route})"""
    variables = {name: SqlValue({NODE: column}, True) for name, column in zip(names, columns, strict=True)}
    return placed(statement, SqlRelation(source, variables, steps.rows * _LENGTH, steps.distinct), names, ends)
