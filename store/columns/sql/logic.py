"""Truth, comparison and order."""

from itertools import product

from unioncat.store.columns.manifest import NODE, STRING
from unioncat.store.columns.sql.numbers import as_decimal
from unioncat.store.columns.sql.values import (
    BOOLEAN,
    DECIMAL,
    INTEGER,
    NAME,
    XSD,
    NotCompilable,
    SqlContext,
    SqlValue,
    all_of,
    any_of,
    boolean,
    comparable,
    first_of,
    giving_up,
    identical,
    is_string,
    is_uninterpreted,
    merged,
    when,
)

_NUMBERS = {INTEGER, DECIMAL}
# Dates whose text sorts as their values do, when it has this form.
_SORTED_AS_TEXT = {XSD + "gYear": "[0-9]{4}", XSD + "date": "[0-9]{4}-[0-9]{2}-[0-9]{2}"}


def truth(value: SqlValue) -> str:
    """The effective boolean value."""
    tests = [f"{sql} <> 0" for sql in value.numbers.parts.values()]
    tests += [f"{sql} <> ''" for sql in value.only(STRING).parts.values()]
    return f"({first_of([*value.only(BOOLEAN).parts.values(), *tests], 'NULL::BOOLEAN')})"


def negation(_: SqlContext, value: SqlValue) -> SqlValue:
    return boolean(f"NOT {truth(value)}", _is_decided(value))


def conjunction(_: SqlContext, *values: SqlValue) -> SqlValue:
    return boolean(all_of(map(truth, values)), all(map(_is_decided, values)))


def disjunction(_: SqlContext, *values: SqlValue) -> SqlValue:
    return boolean(any_of(map(truth, values)), all(map(_is_decided, values)))


def _is_decided(value: SqlValue) -> bool:
    return value.only(BOOLEAN).certain


def bound(_: SqlContext, value: SqlValue) -> SqlValue:
    return boolean(value.bound, True)


def choice(context: SqlContext, condition: SqlValue, then: SqlValue, otherwise: SqlValue) -> SqlValue:
    test = context.let(truth(condition))
    then, otherwise = comparable(context, then, otherwise)
    parts = {
        kind: f"CASE WHEN {test} THEN {then.part(kind)} WHEN NOT {test} THEN {otherwise.part(kind)} END"
        for kind in {**then.parts, **otherwise.parts}
    }
    return SqlValue(parts, _is_decided(condition) and then.certain and otherwise.certain)


def coalesce(context: SqlContext, *values: SqlValue) -> SqlValue:
    choices: list[tuple[str, str]] = []
    earlier: list[SqlValue] = []
    for value in comparable(context, *values):
        for kind, sql in value.parts.items():
            others = (each.only(*(each.parts.keys() - {kind})) for each in earlier)
            choices.append((kind, when(all_of(f"NOT {other.bound}" for other in others if other.parts), sql)))
        if value.certain:
            return merged(choices, True)
        earlier.append(value)
    return merged(choices)


def same_term(context: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    one, other = comparable(context, one, other)
    test = identical(one, other)
    if len({*one.parts, *other.parts}) != 1:
        test = when(all_of((one.bound, other.bound)), f"coalesce({test}, FALSE)")
    return boolean(test, one.certain and other.certain)


def equal(context: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    one, other = comparable(context, one, other)
    tests, unequal = [], False
    for (kind, a), (its_kind, b) in product(one.parts.items(), other.parts.items()):
        kinds = {kind, its_kind}
        if any(map(is_uninterpreted, kinds)) and not any(k in (NODE, NAME) or k.startswith("@") for k in kinds):
            tests.append(_of_dates("=", kind, a, its_kind, b))
        elif kinds == _NUMBERS:
            tests.append(f"{as_decimal(kind, a)} = {as_decimal(its_kind, b)}")
        elif kind == its_kind:
            tests.append(f"{a} = {b}")
        else:
            unequal = True
    if unequal:
        tests.append(when(all_of((one.bound, other.bound)), "FALSE"))
    return boolean(first_of(tests), one.certain and other.certain)


def not_equal(context: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    return negation(context, equal(context, one, other))


def among(context: SqlContext, value: SqlValue, *members: SqlValue) -> SqlValue:
    if not members:
        raise NotCompilable("IN with an empty list")
    kinds = {kind for each in (value, *members) for kind in each.parts}
    if len(kinds) == 1 and not is_uninterpreted(kind := kinds.pop()):
        return boolean(f"{value.part(kind)} IN ({', '.join(member.part(kind) for member in members)})")
    return disjunction(context, *(equal(context, value, member) for member in members))


def ordered(sign: str, context: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    """<, >, <= or >="""
    one, other = comparable(context, one, other)
    tests = []
    for (kind, a), (its_kind, b) in product(one.parts.items(), other.parts.items()):
        if is_uninterpreted(kind) or is_uninterpreted(its_kind):
            tests.append(_of_dates(sign, kind, a, its_kind, b))
        elif {kind, its_kind} == _NUMBERS:
            tests.append(f"{as_decimal(kind, a)} {sign} {as_decimal(its_kind, b)}")
        elif kind == its_kind and (is_string(kind) or kind in _NUMBERS):
            tests.append(f"{a} {sign} {b}")
        elif kind == its_kind:  # Oxigraph orders any term against itself
            tests.append(when(f"{a} = {b}", "TRUE" if "=" in sign else "FALSE"))
    simple = len({*one.parts, *other.parts}) == 1 and one.only(INTEGER, DECIMAL, STRING).certain
    return boolean(first_of(tests), simple and other.certain)


def _of_dates(sign: str, kind: str, a: str, its_kind: str, b: str) -> str:
    if kind == its_kind and kind in _SORTED_AS_TEXT:
        return f"{_sortable(kind, a)} {sign} {_sortable(kind, b)}"
    return giving_up(f"{a} IS NOT NULL AND {b} IS NOT NULL", "a comparison of literals of other datatypes")


def _sortable(kind: str, sql: str) -> str:
    unusual = f"NOT regexp_full_match({sql}, '{_SORTED_AS_TEXT[kind]}')"
    return first_of((giving_up(unusual, "a date with a time zone or a long year"), sql))


def sort_keys(context: SqlContext, value: SqlValue) -> list[str]:
    """What to sort by, with NULL first: the unbound, then blank nodes, IRIs and literals. Text goes by code point."""
    parts = dict(context.named(value).parts)
    names = [f"NOT starts_with({name}, '_:')", name] if (name := parts.pop(NAME, None)) else []
    kinds = sorted(parts, key=lambda kind: (kind == STRING, kind))
    if len(kinds) == 1 and kinds[0] in _SORTED_AS_TEXT:
        return [_sortable(*parts.popitem()), *names]
    if len(kinds) < 2 and not any(map(is_uninterpreted, kinds)):
        return [*parts.values(), *names]
    if set(kinds) == _NUMBERS:
        return [first_of(as_decimal(*part) for part in parts.items()), *names]
    if all(map(is_string, kinds)):
        language = " ".join(f"WHEN {parts[kind]} IS NOT NULL THEN {at}" for at, kind in enumerate(kinds))
        return [first_of(parts.values()), f"CASE {language} END", *names]
    raise NotCompilable("an order among literals of different datatypes")
