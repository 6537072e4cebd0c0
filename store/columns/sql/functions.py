"""The operators and functions that compile, by their names in SPARQL."""

from collections.abc import Callable, Sequence
from functools import partial

from unioncat.store.columns.sql import logic, numbers, strings, terms
from unioncat.store.columns.sql.values import XSD, NotCompilable, SqlContext, SqlValue

_FUNCTIONS: dict[str, Callable[..., SqlValue]] = {
    "!": logic.negation,
    "&&": logic.conjunction,
    "||": logic.disjunction,
    "=": logic.equal,
    "!=": logic.not_equal,
    **{sign: partial(logic.ordered, sign) for sign in ("<", ">", "<=", ">=")},
    "IN": logic.among,
    "SAMETERM": logic.same_term,
    "BOUND": logic.bound,
    "IF": logic.choice,
    "COALESCE": logic.coalesce,
    **{sign: partial(numbers.arithmetic, sign) for sign in "+-*/"},
    **{name: partial(numbers.rounded, name) for name in ("FLOOR", "CEIL", "ROUND")},
    "ABS": numbers.absolute,
    XSD + "integer": numbers.to_integer,
    XSD + "decimal": numbers.to_decimal,
    XSD + "string": terms.text_of,
    "STR": terms.text_of,
    "LANG": terms.language,
    "DATATYPE": terms.datatype,
    "ISLITERAL": terms.is_literal,
    "ISNUMERIC": terms.is_numeric,
    "ISBLANK": partial(terms.is_node, True),
    **dict.fromkeys(("ISIRI", "ISURI"), partial(terms.is_node, False)),
    **dict.fromkeys(("IRI", "URI"), terms.iri),
    "STRLANG": terms.with_language,
    "STRDT": terms.with_datatype,
    "STRLEN": strings.length,
    "LCASE": partial(strings.in_case, "lower"),
    "UCASE": partial(strings.in_case, "upper"),
    "SUBSTR": strings.substring,
    "CONTAINS": partial(strings.holds, "contains"),
    "STRSTARTS": partial(strings.holds, "starts_with"),
    "STRENDS": partial(strings.holds, "ends_with"),
    "STRBEFORE": partial(strings.beside, "before"),
    "STRAFTER": partial(strings.beside, "after"),
    "CONCAT": strings.concatenation,
    "ENCODE_FOR_URI": strings.encoded,
    **{name: partial(strings.digest, name.lower()) for name in ("MD5", "SHA1", "SHA256")},
    "LANGMATCHES": strings.language_matches,
    "REGEX": strings.matches,
    "REPLACE": strings.replaced,
}
# These write each argument once.
_LOGICAL = ("!", "&&", "||")


def call(context: SqlContext, name: str, arguments: Sequence[SqlValue]) -> SqlValue:
    if name not in _FUNCTIONS or (name.startswith(XSD) and len(arguments) != 1):
        raise NotCompilable(f"the function {name}")
    if name not in _LOGICAL:
        arguments = [
            SqlValue({k: context.let(sql) for k, sql in a.parts.items()}, a.certain, a.constant) for a in arguments
        ]
    return _FUNCTIONS[name](context, *arguments)
