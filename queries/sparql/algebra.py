"""The parts of a query that rewriting needs, each with its place in the text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeGuard

from msgspec import Struct
from pyoxigraph import Literal

from unioncat.queries.sparql.paths import Path
from unioncat.queries.sparql.tokens import Token

Span = tuple[int, int]
NOWHERE = (0, 0)  # the span of a part that rewriting made


class UnreadableQuery(Exception):
    """The text is not a SPARQL query. Give it to the engine as it is: its message says why, and where."""


class Term(Struct, frozen=True):
    """`kind` is variable, iri, string (a plain one) or other. A blank node is a variable of our own."""

    kind: str
    text: str
    value: str = ""
    span: Span | None = None
    variables: tuple[str, ...] = ()
    tag: str = ""  # a literal's language with its @, or its datatype unless that is xsd:string


def variable(name: str) -> Term:
    return Term("variable", name, name, None, (name,))


def iri(value: str, span: Span | None = None) -> Term:
    return Term("iri", f"<{value}>", value, span)


def string(value: str) -> Term:
    return Term("string", str(Literal(value)), value)


class Triple(Struct, frozen=True):
    """A triple pattern, whose verb may be a property path."""

    subject: Term
    verb: Path | Term
    object: Term

    @property
    def variables(self) -> tuple[str, ...]:
        middle = self.verb.variables if isinstance(self.verb, Term) else ()
        return self.subject.variables + middle + self.object.variables


class Triples(Struct, frozen=True):
    """A run of triple patterns, with lists and brackets spelled out."""

    triples: tuple[Triple, ...]
    span: Span = NOWHERE


class Values(Struct, frozen=True):
    """A VALUES block; None stands for UNDEF."""

    variables: tuple[str, ...]
    rows: tuple[tuple[Term | None, ...], ...]


class Expression(Struct, frozen=True):
    """A FILTER, a BIND, or (with no keyword) all the clauses of a query around its WHERE."""

    keyword: str
    tokens: tuple[Token, ...]  # those outside EXISTS
    groups: tuple[Group, ...]  # of EXISTS
    variables: frozenset[str]  # all that are mentioned
    assigned: tuple[str, ...]


class Computed(Expression, frozen=True):
    """A BIND that rewriting made. It never leaves its variable unbound, so it joins as a pattern does."""

    source: Term
    entity: str = ""  # the variable whose IRI is all that stands before the value's #


class Nested(Struct, frozen=True):
    """OPTIONAL, MINUS, LATERAL, GRAPH, SERVICE, or UNION (of one group, for plain braces)."""

    keyword: str
    groups: tuple[Group, ...]
    keyword_span: Span = NOWHERE
    variables: tuple[str, ...] = ()  # a GRAPH's
    text: str = ""  # a GRAPH's name; all of a SERVICE, as it was written


class Query(Struct, frozen=True):
    """A query or subquery."""

    where: Group
    clauses: Expression
    star: Span | None
    projected: tuple[str, ...]
    values: Values | None
    template_at: int | None  # where CONSTRUCT WHERE would have its template
    where_at: int = 0  # how many of the clauses' tokens stand before WHERE's group
    span: Span = NOWHERE  # from the first clause to the end


Element = Triples | Values | Expression | Nested | Query


class Group(Struct, frozen=True):
    """A group graph pattern: what stands between braces."""

    elements: tuple[Element, ...]
    span: Span = NOWHERE


def is_filter(element: Element) -> TypeGuard[Expression]:
    return isinstance(element, Expression) and element.keyword == "FILTER"


def in_scope(part: Element | Group) -> Iterator[str]:
    """The variables that `part` may bind, with repeats."""
    match part:
        case Group():
            for element in part.elements:
                yield from in_scope(element)
        case Triples():
            for triple in part.triples:
                yield from triple.variables
        case Values():
            yield from part.variables
        case Expression():
            yield from part.assigned
        case Nested() if part.keyword != "MINUS":
            yield from part.variables
            for group in part.groups:
                yield from in_scope(group)
        case Query() if part.star:
            yield from in_scope(part.where)
            yield from part.values.variables if part.values else ()
        case Query():
            yield from part.projected


def certain(part: Element | Group) -> set[str]:
    """Variables that every solution of `part` binds."""
    match part:
        case Group():
            return set().union(*map(certain, part.elements))
        case Triples():
            return set(in_scope(part))
        case Values():
            return {name for at, name in enumerate(part.variables) if all(row[at] for row in part.rows)}
        case Computed():
            return set(part.assigned)
        case Expression("BIND", tokens) if len(tokens) == 5 and tokens[1].kind in ("iri", "string", "number"):
            return set(part.assigned)
        case Nested("UNION", groups):
            return set.intersection(*map(certain, groups))
        case Query():
            return certain(part.where).intersection(in_scope(part))
    return set()


def mentioned(part: Element | Group) -> set[str]:
    """The variables whose values outside `part` could matter to it."""
    match part:
        case Group():
            return set().union(*map(mentioned, part.elements))
        case Expression():
            return set(part.variables).union(*map(mentioned, part.groups))
        case Nested():
            return set(part.variables).union(*map(mentioned, part.groups))
    return set(in_scope(part))


def descend(part: Element | Group) -> Iterator[Element]:
    """Every element within `part`, but none within a SERVICE."""
    if isinstance(part, Group):
        for element in part.elements:
            yield from descend(element)
        return
    yield part
    if isinstance(part, Query):
        yield from descend(part.where)
        yield from descend(part.clauses)
        yield from [part.values] if part.values else []
    elif isinstance(part, Nested | Expression) and part.keyword != "SERVICE":
        for group in part.groups:
            yield from descend(group)
