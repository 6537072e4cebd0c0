"""Functions on strings."""

from collections.abc import Callable, Iterator
from itertools import product
from string import ascii_lowercase, ascii_uppercase

from unioncat.store.columns.manifest import STRING
from unioncat.store.columns.sql import regexes
from unioncat.store.columns.sql.values import (
    INTEGER,
    NotCompilable,
    SqlContext,
    SqlValue,
    all_of,
    boolean,
    first_of,
    merged,
    when,
)

# DuckDB changes case one character for one. Text with a character that needs more goes through these, in Python.
FULL_CASE: dict[str, Callable[[str], str]] = {
    "full_lower": lambda text: text.lower(),
    "full_upper": lambda text: text.upper().replace("ƛ", "\ua7dc").replace("ɤ", "\ua7cb"),  # new in Unicode 16
}
_SPECIAL_CASE = {"lower": "[İΣ]", "upper": r"[ßŉƛǰɤΐΰև\x{1E96}-\x{1E9A}\x{1F50}-\x{1FFC}\x{FB00}-\x{FB17}]"}


def _text(value: SqlValue) -> str:
    return first_of(value.strings.parts.values(), "NULL::TEXT")


def _each(value: SqlValue, function: Callable[[str], str], certain: bool = True) -> SqlValue:
    """The language is kept."""
    return SqlValue(
        {kind: function(sql) for kind, sql in value.strings.parts.items()}, certain and value.strings.certain
    )


def length(_: SqlContext, value: SqlValue) -> SqlValue:
    return SqlValue({INTEGER: f"length({_text(value)})"}, value.strings.certain)


def in_case(case: str, _: SqlContext, value: SqlValue) -> SqlValue:
    """lower or upper"""

    def changed(sql: str) -> str:
        special = f"strlen({sql}) <> length({sql}) AND regexp_matches({sql}, '{_SPECIAL_CASE[case]}')"
        return f"CASE WHEN {special} THEN full_{case}({sql}) ELSE {case}({sql}) END"

    return _each(value, changed)


def substring(_: SqlContext, value: SqlValue, start: SqlValue, count: SqlValue | None = None) -> SqlValue:
    at, known = start.part(INTEGER), start.only(INTEGER).certain and (count is None or count.only(INTEGER).certain)
    limits = f"CASE WHEN {at} < 1 THEN 1 ELSE {at} END"
    if count:
        taken = f"{count.part(INTEGER)} + least({at} - 1, 0)"
        limits += f", CASE WHEN {taken} < 0 THEN 0 ELSE {taken} END"
    return _each(value, lambda sql: f"substring({sql}, {limits})", known)


def _compatible(one: SqlValue, other: SqlValue) -> Iterator[tuple[str, str, str]]:
    for (kind, a), (its_kind, b) in product(one.strings.parts.items(), other.strings.parts.items()):
        if its_kind in (STRING, kind):
            yield kind, a, b


def holds(function: str, _: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    """contains, starts_with or ends_with"""
    tests = (f"{function}({a}, {b})" for _, a, b in _compatible(one, other))
    return boolean(first_of(tests), one.strings.certain and other.only(STRING).certain)


def beside(side: str, _: SqlContext, one: SqlValue, other: SqlValue) -> SqlValue:
    """The text before or after the first occurrence."""
    choices = []
    for kind, a, b in _compatible(one, other):
        at = f"instr({a}, {b})"
        text = f"left({a}, {at} - 1)" if side == "before" else f"substring({a}, {at} + length({b}))"
        choices += [(kind, when(f"{at} > 0", text)), (STRING, when(f"{at} = 0", "''"))]
    return merged(choices, one.strings.certain and other.only(STRING).certain)


def concatenation(context: SqlContext, *values: SqlValue) -> SqlValue:
    text = "(" + " || ".join(["''", *map(_text, values)]) + ")"
    languages = [kind for kind in (values[0].strings.parts if values else ()) if kind != STRING]
    shared = {k: all_of(v.only(k).bound for v in values) for k in languages if all(k in v.parts for v in values)}
    text = context.let(text) if shared else text
    parts = {kind: when(test, text) for kind, test in shared.items()}
    parts[STRING] = when(all_of(f"NOT {test}" for test in shared.values()), text)
    return SqlValue(parts, all(value.strings.certain for value in values))


def encoded(_: SqlContext, value: SqlValue) -> SqlValue:
    return SqlValue({STRING: f"url_encode({_text(value)})"}, value.strings.certain)


def digest(function: str, _: SqlContext, value: SqlValue) -> SqlValue:
    return SqlValue({STRING: f"{function}({value.part(STRING)})"}, value.only(STRING).certain)


def language_matches(context: SqlContext, tag: SqlValue, wanted: SqlValue) -> SqlValue:
    if not _constant(wanted).isascii():
        raise NotCompilable("a language range that is not ASCII")
    pattern = _constant(wanted).lower()
    language = f"translate({tag.part(STRING)}, '{ascii_uppercase}', '{ascii_lowercase}')"
    test = f"{language} <> ''" if pattern == "*" else f"starts_with({language} || '-', {context.text(pattern + '-')})"
    return boolean(test, tag.only(STRING).certain)


def matches(context: SqlContext, value: SqlValue, pattern: SqlValue, flags: SqlValue | None = None) -> SqlValue:
    regex = regexes.translated(_constant(pattern), _constant(flags) if flags else "")
    return boolean(f"regexp_matches({_text(value)}, {context.text(regex)})", value.strings.certain)


def replaced(
    context: SqlContext, value: SqlValue, pattern: SqlValue, by: SqlValue, flags: SqlValue | None = None
) -> SqlValue:
    modes = _constant(flags) if flags else ""
    regex = context.text(regexes.translated(_constant(pattern), modes, replacing=True))
    new = context.text(regexes.replacement(_constant(by), "" if "q" in modes else _constant(pattern)))
    return _each(value, lambda sql: f"regexp_replace({sql}, {regex}, {new}, 'g')")


def _constant(value: SqlValue) -> str:
    if value.constant is None or STRING not in value.parts:
        raise NotCompilable("a pattern that is not a plain string in the query")
    return value.constant
