"""Triple patterns, property paths and VALUES as relations."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from unioncat.queries.sparql import expressions, paths
from unioncat.queries.sparql.algebra import Term, Triple, Values
from unioncat.queries.sparql.paths import Alternative, Path, Repeat, Step
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.sql import joins, modifiers, repeats, tables
from unioncat.store.columns.sql.relation import SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.tables import Place
from unioncat.store.columns.sql.values import NotCompilable


class _Edge(NamedTuple):
    subject: Place
    verb: Path | str  # a path that is no sequence, or a variable
    object: Place

    @property
    def ends(self) -> list[str]:
        return [end for end in (self.subject, self.object) if isinstance(end, str)]


class Patterns:
    def __init__(self, statement: SqlStatement, tokens: list[Token], helpers: FreshVariables) -> None:
        self._statement, self._tokens, self._helpers = statement, tokens, helpers

    def listed(self, values: Values) -> SqlRelation:
        rows = [[None if cell is None else self._constant(cell) for cell in row] for row in values.rows]
        return tables.listed(self._statement, values.variables, rows)

    def matched(self, triples: Iterable[Triple]) -> list[SqlRelation]:
        """Relations whose join is the triples' solutions."""
        edges: list[_Edge] = []
        for triple in triples:
            verb = triple.verb.value if isinstance(triple.verb, Term) else triple.verb
            edges += self._edges(self._place(triple.subject), verb, self._place(triple.object))
        return [self._relation(edge, edges) for edge in edges]

    def _place(self, term: Term) -> Place:
        return term.value if term.kind == "variable" else self._constant(term)

    def _constant(self, term: Term) -> NamedNode | Literal:
        if term.kind == "iri":
            return NamedNode(term.value)
        if term.span is None:
            return expressions.constant_of(tokenize(term.text))
        first = bisect_left(self._tokens, term.span[0], key=lambda token: token.start)
        return expressions.constant_of(self._tokens[first : first + 3])

    def _edges(self, subject: Place, verb: Path | str, value: Place) -> Iterator[_Edge]:
        legs = (verb,) if isinstance(verb, str) else paths.legs(verb)
        stops = [subject, *(self._helpers.fresh().text for _ in legs[1:]), value]
        return (_Edge(stops[at], leg, stops[at + 1]) for at, leg in enumerate(legs))

    def _route(self, subject: Place, path: Path, value: Place) -> SqlRelation:
        edges = list(self._edges(subject, path, value))
        found = joins.join(self._statement, [self._relation(edge, edges) for edge in edges])
        return found.projected(_Edge(subject, path, value).ends)

    def _relation(self, edge: _Edge, beside: Sequence[_Edge] = ()) -> SqlRelation:
        subject, verb, value = edge
        match verb:
            case str():
                return tables.matches(self._statement, subject, verb, value)
            case Step(iri, inverse):
                subject, value = (value, subject) if inverse else (subject, value)
                return tables.matches(self._statement, subject, NamedNode(iri), value)
            case Alternative(choices):
                used = [choice for choice in choices if self._may_match(choice)] or [choices[0]]
                routes = [self._route(subject, choice, value) for choice in used]
                return routes[0] if len(used) == 1 and isinstance(used[0], Step) else self._once(routes)
            case Repeat(inner, "+"):
                return self._repeated(subject, inner, value)
            case Repeat(inner, sign):
                moved = (self._route if sign == "?" else self._repeated)(subject, inner, value)
                return self._once([self._unmoved(edge, beside), moved])
        raise NotCompilable("a path with !")

    def _may_match(self, path: Path) -> bool:
        steps = (leg for leg in paths.legs(path) if isinstance(leg, Step))
        return all(step.iri in self._statement.statistics.predicates for step in steps)

    def _once(self, routes: list[SqlRelation]) -> SqlRelation:
        """Oxigraph gives each pair of an alternative or a repeat once."""
        return modifiers.distinct(joins.union(self._statement, routes))

    def _repeated(self, subject: Place, path: Path, value: Place) -> SqlRelation:
        if isinstance(subject, str) and not isinstance(value, str):
            subject, path, value = value, paths.reverse(path), subject
        start, end = self._helpers.fresh().text, self._helpers.fresh().text
        return repeats.closure(self._statement, self._route(start, path, end), (start, end), (subject, value))

    def _unmoved(self, edge: _Edge, beside: Sequence[_Edge]) -> SqlRelation:
        """A path of no steps leads from every term to itself, but only the terms that a neighbour binds can matter."""
        for other in beside:
            shared = [end for end in edge.ends if end in other.ends]
            if shared and not (isinstance(other.verb, Repeat) and other.verb.sign != "+"):
                terms = modifiers.distinct(self._relation(other).projected(shared[:1]))
                return tables.placed(self._statement, terms, (shared[0], shared[0]), (edge.subject, edge.object))
        raise NotCompilable("a path with * or ? that no pattern beside it narrows")
