"""Makes parts of a query's tree, and copies of parts with changes."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from msgspec.structs import replace
from pyoxigraph import Literal, NamedNode

from unioncat.ontology.namespaces import PREFIXES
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
    in_scope,
    mentioned,
)
from unioncat.queries.sparql.tokens import Token
from unioncat.queries.sparql.triple_patterns import FreshVariables


def verbatim(text: str) -> Token:
    """A piece of an expression that is written as it stands."""
    return Token("text", text, -1, -2)


def block(*triples: Triple) -> Triples:
    return Triples(triples)


def legs(triple: Triple, helpers: FreshVariables) -> list[Triple]:
    """One triple for each leg of a sequence. One that runs backwards, or from a literal, is turned."""
    if isinstance(triple.verb, Term) or (isinstance(triple.verb, paths.Step) and not triple.verb.inverse):
        return [triple]
    parts = paths.legs(triple.verb)
    nodes = [triple.subject, *(helpers.fresh() for _ in parts[1:]), triple.object]
    return [
        Triple(nodes[at + 1], paths.reverse(leg), nodes[at])
        if (leg.inverse if isinstance(leg, paths.Step) else nodes[at].kind == "string")
        else Triple(nodes[at], leg, nodes[at + 1])
        for at, leg in enumerate(parts)
    ]


def union(branches: Iterable[Iterable[Element]]) -> Nested:
    """With one branch, plain braces."""
    return Nested("UNION", tuple(Group(tuple(branch)) for branch in branches))


def condition(text: str, variables: Iterable[str] = ()) -> Expression:
    return Expression("FILTER", (verbatim(f"({text})"),), (), frozenset(variables), ())


def same_term(one: Term, other: Term) -> Expression:
    return condition(f"sameTerm({one.text}, {other.text})", one.variables + other.variables)


def exists(*elements: Element, negated: bool = False) -> Expression:
    group = Group(elements)
    tokens = (verbatim("NOT"), verbatim("EXISTS"))[not negated :]
    return Expression("FILTER", tokens, (group,), frozenset(mentioned(group)), ())


def computed(name: str, source: Term, entity: str = "") -> Computed:
    return Computed("BIND", (), (), frozenset((name, *source.variables)), (name,), source, entity)


def once(variables: Iterable[str], elements: Sequence[Element], *, grouped: bool = False) -> Nested:
    """Each solution once. Virtuoso 7 needs it `grouped`: it loses rows of a DISTINCT subquery that it runs again."""
    names = tuple(dict.fromkeys(variables))
    if not names:
        return union([[exists(*elements)]])
    listed = tuple(Token("variable", name, -1, -2) for name in names)
    head = listed if grouped else (verbatim("DISTINCT"), *listed)
    tail = (verbatim("GROUP BY"), *listed, verbatim("HAVING (COUNT(*) > 0)")) if grouped else ()
    clauses = Expression("", head + tail, (), frozenset(), ())
    return union([[Query(Group(tuple(elements)), clauses, None, names, None, None, len(head))]])


def subquery(elements: Sequence[Element]) -> Query | None:
    """One that selects all that the elements bind, if they bind anything."""
    where = Group(tuple(elements))
    query = also_selecting(Query(where, Expression("", (), (), frozenset(), ()), None, (), None, None), in_scope(where))
    return query if query.projected else None


def also_selecting(query: Query, variables: Iterable[str]) -> Query:
    """A subquery that only lists its variables, with more of them."""
    added = tuple(name for name in dict.fromkeys(variables) if name not in query.projected)
    listed = tuple(Token("variable", name, -1, -2) for name in added)
    head = tuple(token for token in query.clauses.tokens[: query.where_at] if token.value != "WHERE") + listed
    tail = query.clauses.tokens[query.where_at :]
    clauses = replace(query.clauses, tokens=head + (tail and tail[:1] + listed + tail[1:]))
    return replace(query, clauses=clauses, projected=query.projected + added, where_at=len(head))


def with_groups(element: Element, change: Callable[[Group], Group]) -> Element:
    """The element with each group directly within it changed. What a SERVICE holds is another's to answer."""
    match element:
        case Query():
            clauses = replace(element.clauses, groups=tuple(map(change, element.clauses.groups)))
            return replace(element, where=change(element.where), clauses=clauses)
        case Nested() | Expression() if element.groups and element.keyword != "SERVICE":
            return replace(element, groups=tuple(map(change, element.groups)))
    return element


def substituted(element: Element, terms: Mapping[str, Term]) -> Element:
    """Triples, expressions and the groups within them, with `terms` in place of variables."""

    def put(term: Term) -> Term:
        return terms.get(term.value, term) if term.kind == "variable" else term

    if isinstance(element, Triples):
        return Triples(tuple(Triple(put(t.subject), t.verb, put(t.object)) for t in element.triples))
    if isinstance(element, Expression):
        tokens = tuple(
            t._replace(kind="text", value=f" {terms[t.value].text} ") if t.value in terms else t for t in element.tokens
        )
        names = (each for name in element.variables for each in (terms[name].variables if name in terms else (name,)))
        element = replace(element, tokens=tokens, variables=frozenset(names))
    return with_groups(element, lambda group: Group(tuple(substituted(each, terms) for each in group.elements)))


def rdf_term(term: Term) -> NamedNode | Literal | None:
    """The IRI, string, tagged or typed literal, or whole number that a term stands for."""
    try:
        if term.kind == "iri":
            return NamedNode(term.value)
        if term.tag.startswith("@"):
            return Literal(term.value, language=term.tag[1:])
        if term.kind == "string" or term.tag:
            return Literal(term.value, datatype=NamedNode(term.tag or PREFIXES["xsd"] + "string"))
    except ValueError:
        return None
    return Literal(term.text, datatype=NamedNode(PREFIXES["xsd"] + "integer")) if term.text.isdecimal() else None
