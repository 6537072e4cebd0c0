"""The axioms that rewriting follows, read from the ontology's hierarchy, with each property in both directions."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations

from unioncat.ontology.hierarchy import Axiom, Hierarchy, Inclusions, is_blank
from unioncat.ontology.namespaces import OWL, RDFS, UC, shorten
from unioncat.queries.sparql.paths import TYPE, Step

SUBCLASS, EQUIVALENT_CLASS = RDFS + "subClassOf", OWL + "equivalentClass"


class Axioms:
    """Inclusions, chains and disjoint classes. The blank node `[ owl:inverseOf p ]` counts as an unstored property."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self.classes: Inclusions[str] = Inclusions()
        self.properties: Inclusions[Step] = Inclusions()
        self.chains: dict[Step, list[tuple[tuple[Step, ...], Axiom]]] = defaultdict(list)
        self.stored_with: dict[str, list[str]] = defaultdict(list)
        self.disjoint: set[tuple[str, str]] = set()
        self.loads_as = {term: target for term, _, target in hierarchy.stated(UC + "loadsAs")}
        self._read_classes()
        self._read_properties()
        for term, _, companion in self._hierarchy.stated(UC + "storedWith"):
            self.stored_with[term].append(companion)

    def _typed(self, kind: str) -> list[Axiom]:
        return [axiom for axiom in self._hierarchy.stated(TYPE.iri) if axiom[2] == kind]

    def _read_classes(self) -> None:
        for axiom in self._hierarchy.stated(EQUIVALENT_CLASS, SUBCLASS):
            self.classes.add(axiom[0], axiom[2], axiom)
            if axiom[1] == EQUIVALENT_CLASS:
                self.classes.add(axiom[2], axiom[0], axiom)
        hierarchy = self._hierarchy
        groups = (node for node, _, _ in self._typed(OWL + "AllDisjointClasses"))
        sets = [hierarchy.members(head) for node in groups for head in hierarchy.objects(node, OWL + "members")]
        for members in (*sets, *(axiom[::2] for axiom in hierarchy.stated(OWL + "disjointWith"))):
            self.disjoint.update(permutations(members, 2))

    def _read_properties(self) -> None:
        for predicate in (OWL + "equivalentProperty", OWL + "inverseOf"):
            for axiom in self._hierarchy.stated(predicate):
                one, other = Step(axiom[0]), Step(axiom[2], predicate == OWL + "inverseOf")
                self._include(one, other, axiom)
                self._include(other, one, axiom)
        for axiom in self._hierarchy.stated(RDFS + "subPropertyOf"):
            self._include(Step(axiom[0]), Step(axiom[2]), axiom)
        for axiom in self._typed(OWL + "SymmetricProperty"):
            self._include(Step(axiom[0], True), Step(axiom[0]), axiom)
        for axiom in self._typed(OWL + "TransitiveProperty"):
            self._chain(axiom[0], [axiom[0]] * 2, axiom)
        for term, predicate, cell in self._hierarchy.stated(OWL + "propertyChainAxiom"):
            if members := self._hierarchy.members(cell):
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
        inverses = self._hierarchy.links.get(OWL + "inverseOf", {})
        subject, predicate, *rest = (
            shorten(term, prefixes)
            if not is_blank(term)
            else f"[ owl:inverseOf {shorten(inverses[term][0], prefixes)} ]"
            if term in inverses
            else "[]"
            for term in axiom
        )
        value = f"( {' '.join(rest)} )" if axiom[1] == OWL + "propertyChainAxiom" else rest[0]
        return f"{subject} {predicate} {value}"
