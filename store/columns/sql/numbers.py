"""Arithmetic on integers and decimals, to Oxigraph's 18 places. An overflow stops the query: the graph answers."""

from itertools import product

from unioncat.store.columns.manifest import STRING
from unioncat.store.columns.sql.values import (
    BOOLEAN,
    DECIMAL,
    INTEGER,
    UNIT,
    SqlContext,
    SqlValue,
    first_of,
    giving_up,
    merged,
    parsed,
    when,
)


def as_decimal(kind: str, sql: str) -> str:
    return sql if kind == DECIMAL else f"({sql} * {UNIT})"


def arithmetic(sign: str, _: SqlContext, *values: SqlValue) -> SqlValue:
    """+, -, * or /"""
    numbers = [value.numbers for value in values]
    if len(numbers) == 1:
        return SqlValue({kind: f"({sign} {sql})" for kind, sql in numbers[0].parts.items()}, numbers[0].certain)
    one, other = numbers
    results = (_operation(sign, *a, *b) for a, b in product(one.parts.items(), other.parts.items()))
    return merged(results, one.certain and other.certain and (sign != "/" or other.constant not in (None, "0")))


def _operation(sign: str, kind: str, a: str, its_kind: str, b: str) -> tuple[str, str]:
    if sign == "/":
        return DECIMAL, quotient(as_decimal(kind, a), its_kind, b)
    if kind == its_kind == INTEGER:
        return INTEGER, f"({a} {sign} {b})"
    if sign != "*":
        return DECIMAL, f"({as_decimal(kind, a)} {sign} {as_decimal(its_kind, b)})"
    if kind != its_kind:
        return DECIMAL, f"({a} * {b})"
    fractions = f"(({a} % {UNIT}) * ({b} % {UNIT}))"
    exact = f"({a} // {UNIT}) * {b} + ({a} % {UNIT}) * ({b} // {UNIT}) + {fractions} // {UNIT}"
    return DECIMAL, first_of((giving_up(f"{fractions} % {UNIT} <> 0", "a product with over 18 places"), exact))


def quotient(decimal: str, kind: str, divisor: str) -> str:
    if kind == INTEGER:
        return f"({decimal} // nullif({divisor}, 0))"
    # The divisor's trailing zeros are cancelled first, which keeps the dividend from overflowing.
    cases = (
        f"WHEN {divisor} % {10**zeros} = 0 THEN {decimal} * {10 ** (18 - zeros)} // nullif({divisor} // {10**zeros}, 0)"
        for zeros in (18, 12, 0)
    )
    return f"CASE {' '.join(cases)} END"


def absolute(_: SqlContext, value: SqlValue) -> SqlValue:
    return SqlValue({kind: f"abs({sql})" for kind, sql in value.numbers.parts.items()}, value.numbers.certain)


def rounded(function: str, _: SqlContext, value: SqlValue) -> SqlValue:
    """FLOOR, CEIL, or ROUND, which takes a half upwards."""
    parts = dict(value.numbers.parts)
    if number := parts.get(DECIMAL):
        raised = f"({number} + { ({'FLOOR': 0, 'ROUND': 10**18 // 2, 'CEIL': 10**18 - 1}[function]) })"
        parts[DECIMAL] = f"((CASE WHEN {raised} < 0 THEN {raised} - {10**18 - 1} ELSE {raised} END) // {UNIT} * {UNIT})"
    return SqlValue(parts, value.numbers.certain)


def to_integer(_: SqlContext, value: SqlValue) -> SqlValue:
    forms = [f"{sql}::BIGINT" for sql in value.only(INTEGER, BOOLEAN).parts.values()]
    if number := value.numbers.parts.get(DECIMAL):
        forms.append(f"({number} // {UNIT})::BIGINT")
    if text := value.parts.get(STRING):
        forms.append(when(f"regexp_full_match({text}, '[+-]?[0-9]+')", f"TRY_CAST({text} AS BIGINT)"))
    return SqlValue({INTEGER: first_of(forms)} if forms else {}, value.only(INTEGER, DECIMAL, BOOLEAN).certain)


def to_decimal(_: SqlContext, value: SqlValue) -> SqlValue:
    forms = [as_decimal(*part) for part in value.numbers.parts.items()]
    if flag := value.parts.get(BOOLEAN):
        forms.append(as_decimal(INTEGER, f"{flag}::BIGINT"))
    if text := value.parts.get(STRING):
        forms.append(giving_up(f"regexp_full_match({text}, '[+-]?[0-9]*[.][0-9]{{19,}}')", "over 18 places"))
        forms.append(when(f"regexp_full_match({text}, '[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)')", parsed(DECIMAL, text)))
    return SqlValue({DECIMAL: first_of(forms)} if forms else {}, value.only(INTEGER, DECIMAL, BOOLEAN).certain)
