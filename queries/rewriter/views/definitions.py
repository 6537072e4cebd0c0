"""Reads a view as rules: each is one triple of its template, with one way in which its WHERE can match."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from msgspec import Struct
from msgspec.structs import replace

from unioncat.ontology.sources import BadOntology
from unioncat.ontology.views import View
from unioncat.queries.engines import embedded
from unioncat.queries.errors import BadQuery
from unioncat.queries.rewriter.views.formulas import Formula, formula
from unioncat.queries.sparql import building, diagnosis, guards
from unioncat.queries.sparql.algebra import (
    Element,
    Expression,
    Group,
    Nested,
    Term,
    Triple,
    Triples,
    UnreadableQuery,
    Values,
    certain,
    descend,
    in_scope,
    is_filter,
    mentioned,
)
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.paths import Step
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables, TripleReader

Slot = Term | Formula
_MOST_WAYS = 2000
_REFUSED = {"BOUND", "SERVICE", "GRAPH", "LATERAL", "MINUS", "SELECT", "UNDEF", "FROM", "BASE", "<<", "<<("}
_REFUSED |= {"BNODE", "RAND", "NOW", "UUID", "STRUUID"}


class Body(Struct, frozen=True):
    """One way for a WHERE to match: patterns that must all hold, and the variables that are then given or computed."""

    triples: tuple[Triple, ...] = ()
    filters: tuple[Expression, ...] = ()
    known: Mapping[str, Slot] = {}
    optional: frozenset[str] = frozenset()  # the variables of its one OPTIONAL, if it took one


class ViewRule(Struct, frozen=True):
    """`subject predicate object` holds wherever the triples and filters do."""

    subject: Slot
    predicate: str
    object: Slot
    triples: tuple[Triple, ...]
    filters: tuple[Expression, ...]


class _Refusal(Exception):
    """Why a query cannot be a view."""


def rules_of(view: View, prefixes: Mapping[str, str]) -> tuple[ViewRule, ...]:
    """Raises BadOntology, which names the file and the cause."""
    return _rules(view, tuple(prefixes.items()))


@lru_cache(maxsize=128)
def _rules(view: View, prefixes: tuple[tuple[str, str], ...]) -> tuple[ViewRule, ...]:
    tokens = tokenize(view.text, dict(prefixes))
    try:
        guards.check_depth(tokens)
        if refused := next((token.value for token in tokens if token.value in _REFUSED), None):
            raise _Refusal(f"a view cannot use {refused}")
        try:
            embedded.check_syntax(view.text, dict(prefixes))
        except SyntaxError as error:
            raise diagnosis.diagnose(view.text, tokens, dict(prefixes), error) from None
        return tuple(dict.fromkeys(_read(view.text, tokens)))
    except (_Refusal, BadQuery, UnreadableQuery) as error:
        raise BadOntology(f"the view {view.path.name} is not used: {error}") from None


def _read(text: str, tokens: list[Token]) -> Iterator[ViewRule]:
    helpers = FreshVariables(tokens)
    query = parse(text, tokens, helpers)
    start = next((at for at, token in enumerate(tokens) if token.value == "CONSTRUCT"), None)
    if start is None or query.template_at or query.values or [t for t in query.clauses.tokens if t.value != "WHERE"]:
        raise _Refusal("a view is CONSTRUCT { ... } WHERE { ... }, with no clause after it")
    blanks = set(helpers.names)
    template = TripleReader(text, tokens[start + 2 :], helpers).triples().triples
    if helpers.names != blanks:
        raise _Refusal('a node needs an IRI, not a blank node: BIND(IRI(CONCAT(STR(?m), "#name")) AS ?node)')
    for body in _ways(query.where, Body(), helpers, frozenset()):
        yield from filter(None, (_rule(triple, body) for triple in template))


def _rule(head: Triple, body: Body) -> ViewRule | None:
    """None if the body leaves a variable of the triple unbound, or if the triple does not need its OPTIONAL."""
    if body.optional and body.optional.isdisjoint(head.variables):
        return None
    bound = {name for triple in body.triples for name in triple.variables}
    if not bound.union(body.known).issuperset(head.variables):
        return None
    subject, value = (_slot(term, body) for term in (head.subject, head.object))
    verb = _slot(head.verb, body) if isinstance(head.verb, Term) else head.verb
    if not isinstance(verb, Step) and not (isinstance(verb, Term) and verb.kind == "iri"):
        raise _Refusal("a variable that stands for a property must be given by VALUES")
    if not bound.issuperset(subject.variables + value.variables):
        return None
    return ViewRule(subject, verb.iri if isinstance(verb, Step) else verb.value, value, body.triples, body.filters)


def _slot(term: Term, body: Body) -> Slot:
    return body.known.get(term.value, term) if term.kind == "variable" else _plain(term)


def _plain(term: Term) -> Term:
    """Without its place, or a prefix that only the view declares."""
    value = building.rdf_term(term) if term.kind == "string" or term.tag else None
    return replace(term, span=None, text=term.text if value is None else str(value))


def _ways(group: Group, start: Body, helpers: FreshVariables, later: frozenset[str]) -> list[Body]:
    """`later` are the variables that the view goes on to use, which an OPTIONAL may not bind."""
    bodies = [start]
    for at, element in enumerate(group.elements):
        if is_filter(element):
            continue
        rest = (each for place, each in enumerate(group.elements) if place > at or is_filter(each))
        used = later.union(*map(mentioned, rest)) if isinstance(element, Nested) else later
        bodies = [way for body in bodies for way in _step(element, body, helpers, used)]
        if len(bodies) > _MOST_WAYS:
            raise _Refusal(f"its UNIONs and VALUES can match in over {_MOST_WAYS:,} ways")
    filters = [each for each in group.elements if is_filter(each)]
    return [replace(body, filters=body.filters + tuple(_test(each, body) for each in filters)) for body in bodies]


def _step(element: Element, body: Body, helpers: FreshVariables, later: frozenset[str]) -> Iterator[Body]:
    bound = {*body.known, *(name for triple in body.triples for name in triple.variables)}
    match element:
        case Triples(triples):
            legs = (leg for triple in triples for leg in building.legs(_pattern(triple, body), helpers))
            yield replace(body, triples=body.triples + tuple(legs))
        case Values(names, rows):
            if not bound.isdisjoint(names):
                raise _Refusal("VALUES must come before the patterns that use its variables")
            given = ({name: _plain(cell) for name, cell in zip(names, row, strict=True) if cell} for row in rows)
            yield from (replace(body, known={**body.known, **row}) for row in given)
        case Expression("BIND", tokens, groups, _, (name,)):
            if groups:
                raise _Refusal("a view cannot use EXISTS in a BIND")
            yield replace(body, known={**body.known, name: formula(tokens[1:-3], body.known)})
        case Nested("UNION", groups):
            for group in groups:
                if unseen := _tested(group) & bound - set(in_scope(group)):
                    raise _Refusal(f"a BIND or FILTER within braces cannot see {min(unseen)}, which is bound outside")
                yield from _ways(group, body, helpers, later)
        case Nested("OPTIONAL", (group,)):
            own = frozenset(in_scope(group)) - bound
            if own & later:
                raise _Refusal(f"{min(own & later)} is bound in an OPTIONAL, and may not be used after it")
            yield body
            for way in _ways(group, replace(body, optional=frozenset()), helpers, later) if not body.optional else ():
                yield replace(way, optional=way.optional or own)


def _tested(group: Group) -> set[str]:
    return set().union(*(each.variables - certain(group) for each in group.elements if isinstance(each, Expression)))


def _pattern(triple: Triple, body: Body) -> Triple:
    subject, value = _slot(triple.subject, body), _slot(triple.object, body)
    verb = _slot(triple.verb, body) if isinstance(triple.verb, Term) else triple.verb
    if isinstance(subject, Formula) or isinstance(value, Formula):
        raise _Refusal("a pattern cannot use the variable of a BIND")
    if isinstance(verb, Formula) or (isinstance(verb, Term) and verb.kind != "iri"):
        raise _Refusal("a variable that stands for a property must be given by VALUES")
    return Triple(subject, Step(verb.value) if isinstance(verb, Term) else verb, value)


def _test(test: Expression, body: Body) -> Expression:
    if not all(isinstance(each, Triples) or is_filter(each) for each in descend(test)):
        raise _Refusal("an EXISTS in a view may hold only triples and filters")
    given = {
        name: slot.term(lambda term: term) if isinstance(slot, Formula) else slot for name, slot in body.known.items()
    }
    found = building.substituted(test, given)
    assert isinstance(found, Expression)
    return found
