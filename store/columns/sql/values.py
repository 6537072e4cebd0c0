"""An RDF term in SQL: one expression for each kind of term that it may be, of which at most one is not NULL.

The kinds are known before the query runs, so an operator is written for each kind that it takes. NULL in all of them is
an unbound variable or a type error, which SQL then carries through logic and arithmetic as SPARQL does.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from unioncat.ontology.namespaces import PREFIXES
from unioncat.store.columns.manifest import NODE, STRING

XSD = PREFIXES["xsd"]
NAME = "name"  # a node by its text rather than its id. No value has both kinds
INTEGER = XSD + "integer"
DECIMAL = XSD + "decimal"  # held as Oxigraph holds it: a whole number of 10^-18
BOOLEAN = XSD + "boolean"
UNIT = f"{10**18}::HUGEINT"
GIVING_UP = "giving up on "

_SQL_TYPES = {NODE: "INT", INTEGER: "BIGINT", DECIMAL: "HUGEINT", BOOLEAN: "BOOLEAN"}


class NotCompilable(Exception):
    """Names what SQL cannot be trusted to answer exactly as the graph would. The graph then answers."""


@dataclass(frozen=True)
class SqlValue:
    """`parts` has the SQL by kind. A `certain` value is never unbound."""

    parts: Mapping[str, str]
    certain: bool = False
    constant: str | None = None  # its text, if it is a constant of the query

    def only(self, *kinds: str) -> "SqlValue":
        """Unbound where it is of any other kind."""
        parts = {kind: sql for kind, sql in self.parts.items() if kind in kinds}
        return self if len(parts) == len(self.parts) else SqlValue(parts)

    @property
    def strings(self) -> "SqlValue":
        """With or without a language."""
        return self.only(*filter(is_string, self.parts))

    @property
    def numbers(self) -> "SqlValue":
        if XSD + "double" in self.parts or XSD + "float" in self.parts:
            raise NotCompilable("arithmetic on floating-point numbers")
        return self.only(INTEGER, DECIMAL)

    @property
    def bound(self) -> str:
        return "TRUE" if self.certain else any_of(f"{sql} IS NOT NULL" for sql in self.parts.values())

    def part(self, kind: str) -> str:
        return self.parts.get(kind) or f"NULL::{sql_type(kind)}"


UNBOUND = SqlValue({})


class SqlContext(Protocol):
    """The rows that an expression is evaluated on."""

    def variable(self, name: str) -> SqlValue: ...

    def named(self, value: SqlValue) -> SqlValue:
        """With its nodes as text."""

    def let(self, sql: str) -> str:
        """Short SQL for the same, to be used more than once."""

    def text(self, text: str) -> str:
        """A parameter."""


def sql_type(kind: str) -> str:
    return _SQL_TYPES.get(kind, "TEXT")


def is_string(kind: str) -> bool:
    return kind == STRING or kind.startswith("@")


def is_uninterpreted(kind: str) -> bool:
    """Whether we know a literal's text but not its value, as of a date."""
    return not (is_string(kind) or kind == NAME or kind in _SQL_TYPES)


def any_of(conditions: Iterable[str]) -> str:
    return f"({' OR '.join(conditions) or 'FALSE'})"


def all_of(conditions: Iterable[str]) -> str:
    return f"({' AND '.join(each for each in conditions if each != 'TRUE') or 'TRUE'})"


def first_of(choices: Iterable[str], otherwise: str = "NULL") -> str:
    found = list(choices)
    return f"coalesce({', '.join(found)})" if found[1:] else found[0] if found else otherwise


def when(condition: str, sql: str) -> str:
    return sql if condition in ("TRUE", "(TRUE)") else f"CASE WHEN {condition} THEN {sql} END"


def giving_up(condition: str, why: str) -> str:
    """NULL, but a row that meets the condition stops the query, for the graph to answer."""
    return f"CASE WHEN {condition} THEN error('{GIVING_UP}{why}') END"


def merged(choices: Iterable[tuple[str, str]], certain: bool = False) -> SqlValue:
    """From pairs of kind and SQL, of which at most one is not NULL."""
    parts: dict[str, list[str]] = {}
    for kind, sql in choices:
        parts.setdefault(kind, []).append(sql)
    return SqlValue({kind: first_of(each) for kind, each in parts.items()}, certain)


def boolean(sql: str, certain: bool = False) -> SqlValue:
    return SqlValue({BOOLEAN: f"({sql})::BOOLEAN"}, certain)


def comparable(context: SqlContext, *values: SqlValue) -> list[SqlValue]:
    """The values with their nodes all as ids, or all as text."""
    return [context.named(value) for value in values] if any(NAME in each.parts for each in values) else list(values)


def identical(one: SqlValue, other: SqlValue) -> str:
    """True where both are the same term, and otherwise false or NULL. A hash join can use it."""
    kinds = [kind for kind in one.parts if kind in other.parts]
    if len(kinds) == 1:
        return f"{one.parts[kinds[0]]} = {other.parts[kinds[0]]}"
    same = (f"{one.parts[kind]} IS NOT DISTINCT FROM {other.parts[kind]}" for kind in kinds)
    return all_of((*same, one.only(*kinds).bound))


def parsed(kind: str, text: str) -> str:
    """A literal's value from its canonical text."""
    if kind == DECIMAL:
        return f"replace({text}::DECIMAL(38, 18)::TEXT, '.', '')::HUGEINT"
    return f"{text}::{sql_type(kind)}" if kind in _SQL_TYPES else text


def lexical(kind: str, sql: str) -> str:
    """A literal's canonical text from its value."""
    if kind == DECIMAL:
        digits = f"(abs({sql}) // {UNIT})::TEXT || '.' || lpad((abs({sql}) % {UNIT})::TEXT, 18, '0')"
        return f"(CASE WHEN {sql} < 0 THEN '-' ELSE '' END || rtrim(rtrim({digits}, '0'), '.'))"
    return f"({sql})::TEXT" if kind in _SQL_TYPES else sql


def written(context: SqlContext, value: SqlValue) -> str:
    """The term as in N-Triples."""
    forms = []
    for kind, sql in context.named(value).parts.items():
        if kind == NAME:
            forms.append(node_term(sql))
        else:
            ending = kind if is_string(kind) else f"^^<{kind}>"
            text = lexical(kind, sql) if kind in _SQL_TYPES else escaped(sql)
            forms.append(f"""'"' || {text} || {context.text('"' + ending)}""")
    return first_of(forms, "NULL::TEXT")


def node_term(name: str) -> str:
    return f"CASE WHEN starts_with({name}, '_:') THEN {name} ELSE '<' || {name} || '>' END"


def escaped(text: str) -> str:
    for character, escape in (
        ("'\\'", "\\\\"),
        ("'\"'", '\\"'),
        ("chr(10)", "\\n"),
        ("chr(13)", "\\r"),
        ("chr(9)", "\\t"),
    ):
        text = f"replace({text}, {character}, '{escape}')"
    return text
