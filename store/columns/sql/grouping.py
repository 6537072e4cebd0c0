"""GROUP BY and the aggregates. As in Oxigraph, one unfit row makes any aggregate unbound but SAMPLE and `count`."""

from collections.abc import Mapping
from math import prod

from unioncat.store.columns.manifest import STRING
from unioncat.store.columns.sql import logic
from unioncat.store.columns.sql.numbers import as_decimal, quotient
from unioncat.store.columns.sql.relation import Scope, SqlRelation
from unioncat.store.columns.sql.values import DECIMAL, INTEGER, NotCompilable, SqlValue, all_of, sql_type, when


def grouped(scope: Scope, keys: Mapping[str, SqlValue], aggregates: Mapping[str, SqlValue]) -> SqlRelation:
    """One row a group, binding the keys and the results of `aggregate`."""
    before = scope.relation
    by = list(dict.fromkeys(column for value in keys.values() for column in value.parts.values()))
    selected, variables = list(by), {name: value for name, value in keys.items() if value.parts}
    for name, value in aggregates.items():
        parts = {kind: scope.statement.column() for kind in value.parts}
        selected += [f"({value.parts[kind]})::{sql_type(kind)} AS {column}" for kind, column in parts.items()]
        if parts:
            variables[name] = SqlValue(parts, value.certain)
    grouping = f"GROUP BY {', '.join(by)}" if by else "HAVING count(*) > 0" if keys else ""
    distinct = {name: before.values_of(name) for name in keys}
    source = f"(SELECT {', '.join([*selected, 'count(*)'])} FROM {before.source} {grouping})"
    return SqlRelation(source, variables, max(1.0, min(before.rows, prod(distinct.values()))), distinct)


def count(value: SqlValue | None, *, distinct: bool) -> SqlValue:
    """COUNT of the rows in which a value is bound, or of *."""
    if value is None and distinct:
        raise NotCompilable("COUNT(DISTINCT *)")
    return SqlValue({INTEGER: "count(*)" if value is None else _count(value, "DISTINCT " * distinct)}, True)


def aggregate(
    scope: Scope, function: str, value: SqlValue, *, distinct: bool, separator: str, has_keys: bool
) -> SqlValue:
    """Without keys there is one group, which may be empty."""
    if function in ("SAMPLE", "GROUP_CONCAT") and scope.relation.order:
        raise NotCompilable(f"{function} of the rows of a sorted subquery")
    value = scope.stored(scope.named(value) if function in ("MIN", "MAX") else value)
    once = "DISTINCT " * distinct
    if function == "COUNT":
        return SqlValue({INTEGER: when(_all_bound(value), _count(value, once))}, value.certain)
    if function == "SAMPLE":
        return SqlValue(_sample(value), value.certain and has_keys)
    if function in ("MIN", "MAX"):
        return SqlValue(_extreme(scope, function.lower(), value), value.certain and has_keys)
    if function == "GROUP_CONCAT":
        return _joined(value.strings, once, scope.text(separator))
    return _sum(value.numbers, once) if function == "SUM" else _average(value.numbers, once, has_keys)


def _count(value: SqlValue, once: str = "") -> str:
    return f"({' + '.join(f'count({once}{column})' for column in value.parts.values()) or 0})"


def _all_bound(value: SqlValue) -> str:
    return "TRUE" if value.certain else f"count(*) = {_count(value)}"


def _sample(value: SqlValue) -> dict[str, str]:
    """The least of the first kind that the group has, so that every run gives the same."""
    columns = list(value.parts.values())
    return {
        kind: when(all_of(f"count({earlier}) = 0" for earlier in columns[:at]), f"min({columns[at]})")
        for at, kind in enumerate(value.parts)
    }


def _extreme(scope: Scope, function: str, value: SqlValue) -> dict[str, str]:
    keys = logic.sort_keys(scope, value)
    if keys == list(value.parts.values()):
        return {kind: when(_all_bound(value), f"{function}({column})") for kind, column in value.parts.items()}
    terms = ", ".join(f"{key}, 'ASC NULLS FIRST'" for key in (*keys, *value.parts.values()))
    key = scope.column(f"create_sort_key({terms})")
    return {kind: when(_all_bound(value), f"arg_{function}_null({c}, {key})") for kind, c in value.parts.items()}


def _total(numbers: SqlValue, once: str) -> str:
    sums = (as_decimal(kind, f"coalesce(sum({once}{column}), 0)") for kind, column in numbers.parts.items())
    return f"({' + '.join(sums) or 0})"


def _sum(numbers: SqlValue, once: str) -> SqlValue:
    decimals = _count(numbers.only(DECIMAL))
    whole = f"coalesce(sum({once}{numbers.part(INTEGER)}), 0)"
    parts = {INTEGER: when(all_of((_all_bound(numbers), f"{decimals} = 0")), whole)}
    if DECIMAL in numbers.parts:
        parts[DECIMAL] = when(all_of((_all_bound(numbers), f"{decimals} > 0")), _total(numbers, once))
    return SqlValue(parts, numbers.certain)


def _average(numbers: SqlValue, once: str, has_keys: bool) -> SqlValue:
    parts = {DECIMAL: when(_all_bound(numbers), quotient(_total(numbers, once), INTEGER, _count(numbers, once)))}
    return SqlValue(parts if has_keys else {**parts, INTEGER: when("count(*) = 0", "0")}, numbers.certain)


def _joined(strings: SqlValue, once: str, separator: str) -> SqlValue:
    """SPARQL leaves the order open; here it is that of the text. A language that all the rows share is kept."""
    lists = [f"coalesce(list({once}{c}) FILTER ({c} IS NOT NULL), [])" for c in strings.parts.values()]
    text = f"coalesce(array_to_string(list_sort({' || '.join(lists) or '[]::TEXT[]'}), {separator}), '')"
    shared = {kind: f"count({c}) = count(*) AND count(*) > 0" for kind, c in strings.parts.items() if kind != STRING}
    parts = {kind: when(test, text) for kind, test in shared.items()}
    parts[STRING] = when(all_of((_all_bound(strings), *(f"NOT ({test})" for test in shared.values()))), text)
    return SqlValue(parts, strings.certain)
