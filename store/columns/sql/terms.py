"""Functions that take terms apart, test them and make them."""

import re

from unioncat.ontology.namespaces import RDF
from unioncat.store.columns.manifest import NODE, STRING
from unioncat.store.columns.sql.values import (
    INTEGER,
    NAME,
    XSD,
    NotCompilable,
    SqlContext,
    SqlValue,
    boolean,
    first_of,
    giving_up,
    is_string,
    lexical,
    merged,
    when,
)

# IRIs that are surely valid. Whether any other text is one is left to the graph.
_CHARACTER = r"(?:[-A-Za-z0-9._~!$&()*+,;=:@/?\x{A0}-\x{D7FF}]|%[0-9A-Fa-f]{2})"
_PLAIN_IRI = (
    rf"[A-Za-z][-+.A-Za-z0-9]*:(?://[-A-Za-z0-9.]+(?::[0-9]+)?(?:[/?]{_CHARACTER}*)?|[A-Za-z0-9]{_CHARACTER}*)"
    rf"(?:#{_CHARACTER}*)?"
)
# Text that Oxigraph keeps as it is, as a literal of these datatypes.
_CANONICAL = {INTEGER: "0|-?[1-9][0-9]{0,17}", XSD + "gYear": "[0-9]{4}"}


def _literals(value: SqlValue) -> SqlValue:
    return value.only(*(value.parts.keys() - {NODE, NAME}))


def text_of(context: SqlContext, value: SqlValue) -> SqlValue:
    forms = [
        when(f"NOT starts_with({sql}, '_:')", sql) if kind == NAME else lexical(kind, sql)
        for kind, sql in context.named(value).parts.items()
    ]
    return SqlValue({STRING: first_of(forms)} if forms else {}, _literals(value).certain)


def language(context: SqlContext, value: SqlValue) -> SqlValue:
    literals = _literals(value)
    tags = {kind: kind[1:] if is_string(kind) else "" for kind in literals.parts}
    forms = ((STRING, when(value.only(kind).bound, context.text(tag))) for kind, tag in tags.items())
    return merged(forms, literals.certain)


def datatype(context: SqlContext, value: SqlValue) -> SqlValue:
    literals = _literals(value)
    iris = {kind: RDF + "langString" if kind.startswith("@") else kind or XSD + "string" for kind in literals.parts}
    forms = ((NAME, when(value.only(kind).bound, context.text(iri))) for kind, iri in iris.items())
    return merged(forms, literals.certain)


def is_literal(_: SqlContext, value: SqlValue) -> SqlValue:
    return boolean(when(value.bound, _literals(value).bound), value.certain)


def is_numeric(_: SqlContext, value: SqlValue) -> SqlValue:
    return boolean(when(value.bound, value.numbers.bound), value.certain)


def is_node(blank: bool, context: SqlContext, value: SqlValue) -> SqlValue:
    test = f"{'' if blank else 'NOT '}starts_with({context.named(value).part(NAME)}, '_:')"
    return boolean(when(value.bound, f"coalesce({test}, FALSE)"), value.certain)


def iri(context: SqlContext, value: SqlValue) -> SqlValue:
    parts = context.named(value).parts
    forms = [when(f"NOT starts_with({parts[NAME]}, '_:')", parts[NAME])] if NAME in parts else []
    if text := parts.get(STRING):
        forms += [giving_up(f"NOT regexp_full_match({text}, '{_PLAIN_IRI}')", "an unusual IRI"), text]
    return SqlValue({NAME: first_of(forms)} if forms else {}, value.only(STRING).certain)


def with_language(_: SqlContext, value: SqlValue, tag: SqlValue) -> SqlValue:
    if STRING not in tag.parts or not re.fullmatch("[A-Za-z]{2,3}(-[A-Za-z]{2})?", tag.constant or ""):
        raise NotCompilable("STRLANG with a computed or unusual language")
    return SqlValue({f"@{tag.constant}".lower(): value.part(STRING)}, value.only(STRING).certain)


def with_datatype(_: SqlContext, value: SqlValue, wanted: SqlValue) -> SqlValue:
    kind, text, certain = wanted.constant, value.part(STRING), value.only(STRING).certain
    if kind is None or _literals(wanted).parts:
        raise NotCompilable("STRDT with a computed datatype")
    if kind in _CANONICAL:
        text = first_of((giving_up(f"NOT regexp_full_match({text}, '{_CANONICAL[kind]}')", "an unusual literal"), text))
        return SqlValue({kind: f"{text}::BIGINT" if kind == INTEGER else text}, certain)
    if kind == XSD + "string":
        return SqlValue({STRING: text}, certain)
    if kind.startswith((XSD, RDF)):
        raise NotCompilable(f"STRDT to <{kind}>")
    return SqlValue({kind: text}, certain)
