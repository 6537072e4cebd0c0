"""What an external store is trusted with: plain SPARQL 1.1 over the default graph, where engines agree.

A store may hold other people's graphs and have functions of its own. Virtuoso also answers much of the standard
wrongly without a word, and a proxy can hide which store it is, so every store gets only what is listed here.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from unioncat.queries.engines.external import shapes
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Element, Expression, Group, Nested, Query, Term, Triples, certain, descend
from unioncat.queries.sparql.tokens import Token, string_value

COMPARISONS = frozenset({"<", "<=", ">", ">="})

_NEVER = frozenset(
    {"DESCRIBE", "FROM", "GRAPH", "SERVICE", "BASE", "LATERAL", "MINUS", "UNDEF", "VERSION", "<<", "<<(", "{|", "~"}
)
_OWN_SCHEMES = ("bif:", "sql:")  # Virtuoso runs these even as properties
_IN_FILTERS = frozenset(
    {"(", ")", ",", "!", "&&", "||", "=", "!=", "IN", "NOT", "EXISTS", "BOUND", "SAMETERM"}
    | {"ISIRI", "ISURI", "ISLITERAL", "ISBLANK", "STR", "LANG", "LANGMATCHES"}
    | {"CONTAINS", "STRSTARTS", "STRENDS", "LCASE", "UCASE"}
)
_IN_CLAUSES = frozenset(
    {"(", ")", "*", "=", "AS", "WHERE", "DISTINCT", "COUNT", "SAMPLE", "GROUP", "BY", "HAVING", "LIMIT", "OFFSET"}
    | {"ORDER", "ASC", "DESC", *COMPARISONS}
)
_EQUATING_TRUTHS = frozenset({(")", "="), (")", "!="), ("=", "("), ("!=", "(")})


def in_query(query: Query, tokens: Sequence[Token]) -> Iterator[str]:
    """The reasons why the query, as it was written, cannot go to the store."""
    for token in tokens:
        if token.value in _NEVER or (token.kind == "iri" and token.value.lower().startswith(_OWN_SCHEMES)):
            yield token.value
    if query.clauses.groups:
        yield "EXISTS outside WHERE"
    if query.values:
        yield "VALUES after WHERE"
    for element in descend(query.where):
        yield from _in_paths(element)


def in_pattern(where: Group, tokens: Sequence[Token]) -> Iterator[str]:
    """The reasons why a rewritten WHERE cannot go to the store."""
    for token in tokens:
        # Virtuoso takes 1.0 and true for 1, and "a"^^xsd:string for something other than "a".
        if token.value in ("^^", "true", "false") or (token.kind == "number" and not token.value.isdigit()):
            yield "typed literals other than integers"
    yield from _in_group(where)


def _in_group(group: Group) -> Iterator[str]:
    yield from shapes.faults(group)
    for element in group.elements:
        yield from _in_paths(element)
        match element:
            case Expression("FILTER", tokens):
                yield from _in_filter(tokens, certain(group))
            case Expression("BIND", tokens) if len(tokens) > 5:
                yield "a calculation in BIND"
            case Query():
                yield from _in_subquery(element)
        for inner in element.groups if isinstance(element, Nested | Expression) else ():
            yield from _in_group(inner)


def in_clauses(tokens: Sequence[Token]) -> Iterator[str]:
    """Virtuoso counts well, but divides integers as C does and compares strings by their first few letters."""
    yield from _beyond(_IN_CLAUSES, tokens)
    values = [token.value for token in tokens]
    counts = {values[at + 1] for at, value in enumerate(values) if value == "AS" and _is_count(values[:at])}
    for at, token in enumerate(tokens):
        value, before = token.value, values[:at]
        if token.kind == "variable" and "ORDER" in before and value not in counts:
            yield "ORDER BY in a subquery"
        if value in ("=", *COMPARISONS) and not ("HAVING" in before and _is_count(before)):
            yield value
        if value == "*" and before not in ([], ["DISTINCT"]) and before[-2:] != ["COUNT", "("]:
            yield value


def compares_number(tokens: Sequence[Token]) -> bool:
    """Whether they are `?year > 1990` and the like."""
    kinds = sorted(token.kind for token in tokens)
    return kinds == ["number", "symbol", "variable"] and tokens[1].value in COMPARISONS


def _is_count(before: Sequence[str]) -> bool:
    """Whether what has just ended is a COUNT."""
    return list(before[-1:]) == [")"] and "COUNT" in before[-5:-3]


def _in_subquery(query: Query) -> Iterator[str]:
    yield from in_clauses(query.clauses.tokens)
    yield from _in_group(query.where)
    values = {token.value for token in query.clauses.tokens}
    # Virtuoso loses rows of these when it runs them more than once.
    if "COUNT" not in values and "LIMIT" not in values and values & {"DISTINCT", "GROUP"}:
        yield "DISTINCT or GROUP BY in a subquery"


def _in_filter(tokens: Sequence[Token], bound: set[str]) -> Iterator[str]:
    yield from _beyond(_IN_FILTERS | COMPARISONS, tokens)
    values = [token.value for token in tokens]
    # A comparison is sent behind a test for a number, which means the same only where nothing negates it.
    negated = "!" in values or not _EQUATING_TRUTHS.isdisjoint(pairwise(values))
    for at, token in enumerate(tokens):
        if token.kind == "variable" and token.value not in bound and values[at - 2] != "BOUND":
            yield "a FILTER on a variable that may be unbound"  # Virtuoso lets such rows pass
        if token.kind == "string" and not string_value(token) and values[at - 1] == ",":
            yield "an empty string as an argument"
        if token.value == "IN" and tokens[at - 1 - (values[at - 1] == "NOT")].kind != "variable":
            yield "IN on a calculated value"
        if token.value in COMPARISONS and (negated or not compares_number(tokens[at - 1 : at + 2])):
            yield f"such a use of {token.value}"


def _in_paths(element: Element) -> Iterator[str]:
    """Engines count `a|b` differently, and Virtuoso may find nothing for `a+`, above all with both ends unknown."""
    for triple in element.triples if isinstance(element, Triples) else ():
        if not isinstance(triple.verb, Term) and not all(
            isinstance(leg, paths.Step) for leg in paths.legs(triple.verb)
        ):
            yield "a path that repeats, negates or has alternatives"


def _beyond(allowed: frozenset[str], tokens: Sequence[Token]) -> Iterator[str]:
    for at, token in enumerate(tokens):
        if token.kind in ("keyword", "symbol") and token.value not in allowed:
            yield token.value
        elif token.value == "(" and at and tokens[at - 1].kind == "iri":
            yield "a function named by an IRI"
