"""The axioms that rewriting follows, gathered from an ontology's triples."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from typing import Generic, TypeVar

import pyoxigraph

from unioncat.ontology.namespaces import OWL, RDF, RDFS, UC, shorten
from unioncat.queries.sparql.paths import TYPE, Step

SUBCLASS, EQUIVALENT_CLASS = RDFS + "subClassOf", OWL + "equivalentClass"
_READ = (
    *(TYPE.iri, RDF + "first", RDF + "rest", SUBCLASS, EQUIVALENT_CLASS, RDFS + "subPropertyOf", UC + "storedWith"),
    *(OWL + name for name in ("equivalentProperty", "inverseOf", "propertyChainAxiom", "disjointWith", "members")),
)

Axiom = tuple[str, ...]  # subject, predicate, object; a chain's object is all that follows its predicate
Node = TypeVar("Node", str, Step)


class AxiomHierarchy(Generic[Node]):
    """Classes, or properties in each direction, by inclusion. Cycles are equivalences."""

    def __init__(self) -> None:
        self.lower: dict[Node, list[tuple[Node, Axiom]]] = {}
        self._below: dict[Node, dict[Node, tuple[Axiom, ...]]] = {}

    def add(self, lower: Node, upper: Node, axiom: Axiom) -> None:
        self.lower.setdefault(upper, []).append((lower, axiom))

    def below(self, top: Node) -> Mapping[Node, tuple[Axiom, ...]]:
        """`top` and all within it, nearest first, each with the shortest run of axioms that puts it there."""
        if top not in self.lower:  # not kept: askers can name any number of unknown terms
            return {top: ()}
        if top not in self._below:
            found: dict[Node, tuple[Axiom, ...]] = {top: ()}
            queue: list[Node] = [top]
            for upper in queue:
                why: tuple[Axiom, ...] = found[upper]
                for lower, axiom in self.lower.get(upper, ()):
                    if lower not in found:
                        found[lower] = (*why, axiom)
                        queue.append(lower)
            self._below[top] = found
        return self._below[top]


class Axioms:
    """A blank node takes part under its label: `[ owl:inverseOf p ]` is then a property that no store holds."""

    def __init__(self, triples: Iterable[pyoxigraph.Triple | pyoxigraph.Quad]) -> None:
        self._stated: dict[str, list[tuple[str, str]]] = {predicate: [] for predicate in _READ}
        for triple in triples:
            pairs = self._stated.get(triple.predicate.value)
            if pairs is not None and (value := _name(triple.object)):
                pairs.append((_name(triple.subject), value))
        self._first, self._rest = dict(self._stated[RDF + "first"]), dict(self._stated[RDF + "rest"])
        self.classes: AxiomHierarchy[str] = AxiomHierarchy()
        self.properties: AxiomHierarchy[Step] = AxiomHierarchy()
        self.chains: dict[Step, list[tuple[tuple[Step, ...], Axiom]]] = defaultdict(list)
        self.stored_with: dict[str, list[str]] = defaultdict(list)
        self.disjoint: set[tuple[str, str]] = set()
        self._read_classes()
        self._read_properties()
        for term, _, companion in self._all(UC + "storedWith"):
            self.stored_with[term].append(companion)

    def _all(self, predicate: str) -> Iterator[tuple[str, str, str]]:
        return ((subject, predicate, value) for subject, value in self._stated[predicate])

    def _typed(self, kind: str) -> list[tuple[str, str, str]]:
        return [axiom for axiom in self._all(TYPE.iri) if axiom[2] == kind]

    def _members(self, cell: str) -> list[str]:
        cells: dict[str, str] = {}
        while cell in self._first and cell not in cells:
            cells[cell] = self._first[cell]
            cell = self._rest.get(cell, "")
        return list(cells.values())

    def _read_classes(self) -> None:
        for axiom in (*self._all(EQUIVALENT_CLASS), *self._all(SUBCLASS)):
            self.classes.add(axiom[0], axiom[2], axiom)
            if axiom[1] == EQUIVALENT_CLASS:
                self.classes.add(axiom[2], axiom[0], axiom)
        lists = dict(self._stated[OWL + "members"])
        sets = [self._members(lists.get(node, "")) for node, _, _ in self._typed(OWL + "AllDisjointClasses")]
        for members in (*sets, *self._stated[OWL + "disjointWith"]):
            self.disjoint.update(permutations(members, 2))

    def _read_properties(self) -> None:
        for predicate in (OWL + "equivalentProperty", OWL + "inverseOf"):
            for axiom in self._all(predicate):
                one, other = Step(axiom[0]), Step(axiom[2], predicate == OWL + "inverseOf")
                self._include(one, other, axiom)
                self._include(other, one, axiom)
        for axiom in self._all(RDFS + "subPropertyOf"):
            self._include(Step(axiom[0]), Step(axiom[2]), axiom)
        for axiom in self._typed(OWL + "SymmetricProperty"):
            self._include(Step(axiom[0], True), Step(axiom[0]), axiom)
        for axiom in self._typed(OWL + "TransitiveProperty"):
            self._chain(axiom[0], [axiom[0]] * 2, axiom)
        for term, predicate, cell in self._all(OWL + "propertyChainAxiom"):
            if members := self._members(cell):
                self._chain(term, members, (term, predicate, *members))

    def _include(self, lower: Step, upper: Step, axiom: Axiom) -> None:
        self.properties.add(lower, upper, axiom)
        self.properties.add(lower.flipped(), upper.flipped(), axiom)

    def _chain(self, term: str, members: list[str], axiom: Axiom) -> None:
        if len(members) == 1:
            self._include(Step(members[0]), Step(term), axiom)
            return
        self.chains[Step(term)].append((tuple(map(Step, members)), axiom))
        self.chains[Step(term, True)].append((tuple(Step(member, True) for member in reversed(members)), axiom))

    def written(self, axiom: Axiom, prefixes: Mapping[str, str]) -> str:
        """The axiom in Turtle."""
        inverses = dict(self._stated[OWL + "inverseOf"]) if any(t.startswith("_:") for t in axiom) else {}
        subject, predicate, *rest = (
            shorten(term, prefixes)
            if not term.startswith("_:")
            else f"[ owl:inverseOf {shorten(inverses[term], prefixes)} ]"
            if term in inverses
            else "[]"
            for term in axiom
        )
        value = f"( {' '.join(rest)} )" if axiom[1] == OWL + "propertyChainAxiom" else rest[0]
        return f"{subject} {predicate} {value}"


def _name(node: object) -> str:
    if isinstance(node, pyoxigraph.NamedNode):
        return node.value
    return str(node) if isinstance(node, pyoxigraph.BlankNode) else ""
