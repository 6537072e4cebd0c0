"""What the graph says of some entities, and what points at them. Each question is one look-up in an index."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Template

from pyoxigraph import Literal, NamedNode, QueryResultsFormat, QuerySolutions, Triple, parse_query_results

from unioncat.ontology.namespaces import PREFIXES, UC, shorten
from unioncat.queries import formats
from unioncat.queries.engines.engine import Answer, Question

Node = NamedNode | Literal
Parameter = NamedNode | Sequence[Node] | int | str  # a sequence is for VALUES; a str is SPARQL that we wrote

# Keeps a query far below any limit on its length.
_AT_ONCE = 500


@dataclass(frozen=True)
class Entity:
    """A property is named by its local name in `uc:`, or else with its prefix."""

    iri: str
    said: dict[str, list[Node]]

    def values(self, name: str) -> list[str]:
        return [node.value for node in self.said.get(name, ())]

    def first(self, name: str) -> str:
        return next(iter(self.values(name)), "")

    @property
    def label(self) -> str:
        return self.first("rdfs:label")

    @property
    def classes(self) -> list[str]:
        return [name_of(iri) for iri in self.values("rdf:type")]

    def only(self, names: Iterable[str]) -> "Entity":
        return Entity(self.iri, {name: self.said[name] for name in names if name in self.said})

    def triples(self) -> Iterator[Triple]:
        return (Triple(NamedNode(self.iri), term(name), node) for name, nodes in self.said.items() for node in nodes)


@cache
def name_of(iri: str) -> str:
    return iri.removeprefix(UC) if iri.startswith(UC) else shorten(iri)


def term(name: str) -> NamedNode:
    if name.startswith("<"):
        return NamedNode(name[1:-1])
    prefix, colon, local = name.partition(":")
    return NamedNode(PREFIXES[prefix] + local if colon else UC + name)


class Describer:
    """Remembers the entities that it has read, so it lives no longer than one view of the catalogue."""

    def __init__(self, ask: Callable[[Question], Answer]) -> None:
        self._ask = ask
        self._known: dict[str, Entity] = {}

    def entity(self, iri: str) -> Entity:
        """An IRI that is not in the graph gives an entity with no properties."""
        return self.entities([iri])[0]

    def entities(self, iris: Iterable[str]) -> list[Entity]:
        wanted = list(iris)
        self._known |= self._read("statements", (iri for iri in wanted if iri not in self._known))
        return [self._known[iri] for iri in wanted]

    def briefs(self, iris: Iterable[str], names: Iterable[str]) -> dict[str, Entity]:
        """Entities with only these properties. Reading out text that a list never shows would be most of its cost."""
        wanted, names = list(iris), list(names)
        found = {iri: self._known[iri].only(names) for iri in wanted if iri in self._known}
        if names:
            properties = ", ".join(str(term(name)) for name in names)
            found |= self._read("briefs", (iri for iri in wanted if iri not in found), properties=properties)
        return {iri: found.get(iri) or Entity(iri, {}) for iri in wanted}

    def _read(self, query: str, iris: Iterable[str], **terms: Parameter) -> dict[str, Entity]:
        read = {iri: Entity(iri, {}) for iri in iris}
        for subject, predicate, node in sorted(self._among(query, read, **terms), key=lambda row: row[2].value):
            read[subject.value].said.setdefault(name_of(predicate.value), []).append(node)
        return read

    def values(self, name: str, iris: Iterable[str]) -> dict[str, list[str]]:
        """One property of many entities."""
        return _grouped(self._among("values", iris, property=term(name)))

    def labels(self, iris: Iterable[str]) -> dict[str, str]:
        return {iri: found[0] for iri, found in self.values("rdfs:label", iris).items()}

    def referrers(self, name: str, iris: Iterable[str]) -> dict[str, list[str]]:
        """For each entity, all those that point at it with this property."""
        return _grouped(self._among("referrers", iris, property=term(name)))

    def holders(self, manifestations: Iterable[str]) -> dict[str, list[str]]:
        """The libraries that have a copy of each. Only one copy of a record is sought: a serial may have thousands."""
        return _grouped(self._among("holders", manifestations))

    def bearers(self, name: str, texts: Iterable[str]) -> list[str]:
        """The entities that have one of these few texts as a value of the property."""
        rows = self._rows("referrers", property=term(name), entities=[Literal(text) for text in texts])
        return [row[1].value for row in rows]

    def count_referrers(self, name: str, iri: str) -> int:
        return int(self._rows("count", property=term(name), entity=NamedNode(iri))[0][0].value)

    def some_referrers(self, name: str, iri: str, limit: int, offset: int = 0) -> list[str]:
        """A page of the entities that point at this one, in the store's order, which is stable in a generation."""
        rows = self._rows("page", property=term(name), entity=NamedNode(iri), limit=limit, offset=offset)
        return [row[0].value for row in rows]

    def triples(self, iri: str, most_incoming: int) -> list[Triple]:
        """All that is said of an entity, the links to it, and the label of whatever is at the other end of a link."""
        entity, node = self.entity(iri), NamedNode(iri)
        found = self._rows("incoming", entity=node, limit=most_incoming)
        incoming = [Triple(NamedNode(subject.value), NamedNode(link.value), node) for subject, link in found]
        ends = [each for nodes in entity.said.values() for each in nodes if isinstance(each, NamedNode)]
        others = {each.value for each in (*ends, *(row[0] for row in found))} - {iri, *entity.values("rdf:type")}
        labels = [Triple(NamedNode(i), term("rdfs:label"), Literal(text)) for i, text in self.labels(others).items()]
        return [*sorted(entity.triples(), key=str), *sorted([*incoming, *labels], key=str)]

    def _among(self, query: str, iris: Iterable[str], **terms: Parameter) -> Iterator[tuple[Node, ...]]:
        nodes = [NamedNode(iri) for iri in dict.fromkeys(iris)]
        for at in range(0, len(nodes), _AT_ONCE):
            yield from self._rows(query, entities=nodes[at : at + _AT_ONCE], **terms)

    def _rows(self, query: str, **terms: Parameter) -> list[tuple[Node, ...]]:
        """Only whole numbers and terms that the engine writes enter the text, so it needs no tokenizing."""
        written = {name: _written(each) for name, each in terms.items()}
        answer = self._ask(Question(_query(query).substitute(written), rewrite=False, rows_as=formats.TSV))
        solutions = parse_query_results(answer.body, QueryResultsFormat.TSV)
        assert isinstance(solutions, QuerySolutions)
        return [tuple(solution) for solution in solutions]


def _written(parameter: Parameter) -> str:
    return str(parameter) if isinstance(parameter, NamedNode | int | str) else " ".join(map(str, parameter))


@cache
def _query(name: str) -> Template:
    return Template((Path(__file__).parent / f"{name}.rq").read_text(encoding="utf-8"))


def _grouped(rows: Iterable[tuple[Node, ...]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for key, value in sorted((row[0].value, row[1].value) for row in rows):
        found.setdefault(key, []).append(value)
    return found
