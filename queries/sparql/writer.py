"""Writes a query's tree as SPARQL. IRIs are written in full, since the asker may have changed any prefix."""

from collections.abc import Iterator, Sequence

from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import (
    Computed,
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triple,
    Triples,
    Values,
)
from unioncat.queries.sparql.tokens import Token


def written(group: Group, margin: str = "") -> str:
    inner = margin + "  "
    lines = [line for element in group.elements for line in _lines(element, inner)]
    if len(lines) < 2 and not any("\n" in line for line in lines):
        return " ".join(("{", *(line.removesuffix(" .") for line in lines), "}"))
    return "{" + "".join(f"\n{inner}{line}" for line in lines) + f"\n{margin}}}"


def after_form(query: Query, margin: str = "") -> str:
    """All of a query that follows its first keyword, or a CONSTRUCT's template."""
    groups, tokens = iter(query.clauses.groups), query.clauses.tokens
    parts = (
        expression_text(tokens[: query.where_at], groups, margin),
        written(query.where, margin),
        expression_text(tokens[query.where_at :], groups, margin),
        _values(query.values) if query.values else "",
    )
    return " ".join(filter(None, parts))


def expression_text(tokens: Sequence[Token], groups: Iterator[Group] | None = None, margin: str = "") -> str:
    """Tokens that touched still do: `-1` is a number, and Oxigraph allows no space after CONCAT."""
    words, last = [], None
    for token in tokens:
        if last and (last.end != token.start or (token.kind == "iri" and last.value == "<")):
            words.append(" ")
        words.append(f"<{token.value}>" if token.kind == "iri" else token.value)
        if groups and token.value == "EXISTS":
            words.append(" " + written(next(groups), margin))
        last = token
    return "".join(words)


def _lines(element: Element, margin: str) -> list[str]:
    match element:
        case Triples(triples):
            return list(map(_triple, triples))
        case Values():
            return [_values(element)]
        case Computed():
            return [f"BIND({element.source.text} AS {element.assigned[0]})"]
        case Expression(keyword, tokens, groups):
            return [f"{keyword} {expression_text(tokens, iter(groups), margin)}"]
        case Query():
            return [f"SELECT {after_form(element, margin)}"]
        case Nested("SERVICE"):
            return [element.text]
        case Nested("UNION", groups):
            return [" UNION ".join(written(group, margin) for group in groups)]
        case Nested(keyword, groups):
            return [" ".join(filter(None, (keyword, element.text, written(groups[0], margin))))]


def _triple(triple: Triple) -> str:
    subject, verb, value = triple.subject.text, triple.verb, triple.object.text
    if isinstance(verb, paths.Step) and verb.inverse:
        return f"{value} <{verb.iri}> {subject} ."
    return f"{subject} {verb.text if isinstance(verb, Term) else paths.written(verb)} {value} ."


def _values(values: Values) -> str:
    rows = (" ".join(cell.text if cell else "UNDEF" for cell in row) for row in values.rows)
    if len(values.variables) == 1:
        return f"VALUES {values.variables[0]} {{ {' '.join(rows)} }}"
    return f"VALUES ({' '.join(values.variables)}) {{ {' '.join(f'({row})' for row in rows)} }}"
