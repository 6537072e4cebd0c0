"""The ontology's triples, indexed: equivalent, broader and narrower terms, property chains and labels."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from unioncat.ontology.namespaces import OWL, PREFIXES, RDF, RDFS, UC

EQUIVALENCE = (OWL + "equivalentProperty", OWL + "equivalentClass")
SUBSUMPTION = (RDFS + "subPropertyOf", RDFS + "subClassOf")

Axiom = tuple[str, ...]  # subject, predicate, object; a chain's object is all that follows its predicate
Node = TypeVar("Node", bound=Hashable)


class Text(NamedTuple):
    """A literal, such as a label."""

    value: str
    language: str  # the first subtag, in lower case


def reach(start: str, step: Callable[[str], Iterable[str]]) -> list[str]:
    """`start` and all that repeated steps lead to, nearest first."""
    found, seen = [start], {start}
    for term in found:
        for following in step(term):
            if following not in seen:
                seen.add(following)
                found.append(following)
    return found


def is_blank(node: str) -> bool:
    return node.startswith("_:")


def _name(node: NamedNode | BlankNode) -> str:
    return str(node) if isinstance(node, BlankNode) else node.value


class Inclusions(Generic[Node]):
    """Which classes or properties lie within which, and by what axioms. Cycles are equivalences."""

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


class Hierarchy:
    """An index of the ontology's triples. Everything keeps the order of the files, so the first stated is preferred."""

    def __init__(self, triples: Iterable[Triple | Quad]) -> None:
        self.links: dict[str, dict[str, list[str]]] = defaultdict(dict)  # predicate, subject, objects
        self.texts: dict[str, dict[str, list[Text]]] = defaultdict(dict)
        subjects: dict[str, None] = {}
        for triple in triples:
            subject, value = triple.subject, triple.object
            if isinstance(subject, Triple) or isinstance(value, Triple):
                continue
            node = _name(subject)
            subjects[node] = None
            if isinstance(value, Literal):
                text = Text(value.value, (value.language or "").partition("-")[0].lower())
                self.texts[triple.predicate.value].setdefault(node, []).append(text)
            else:
                self.links[triple.predicate.value].setdefault(node, []).append(_name(value))
        self._up: dict[str, list[str]] = {}
        self._inclusions: Inclusions[str] = Inclusions()
        self._sets: dict[str, tuple[str, ...]] = {}
        self._link_terms()
        self.terms = dict.fromkeys(
            term for term in (*subjects, *self._up, *self._inclusions.lower) if not is_blank(term)
        )

    def _link_terms(self) -> None:
        equivalent = self._between_terms(*EQUIVALENCE)
        inclusions = (
            *((axiom[0], axiom[2], axiom) for axiom in equivalent),
            *((axiom[2], axiom[0], axiom) for axiom in equivalent),
            *((axiom[0], axiom[2], axiom) for axiom in self._between_terms(*SUBSUMPTION)),
        )
        for lower, upper, axiom in inclusions:
            self._up.setdefault(lower, []).append(upper)
            self._inclusions.add(lower, upper, axiom)

    def stated(self, *predicates: str) -> list[Axiom]:
        """Every triple with one of the predicates and no literal. A blank node is written `_:label`."""
        return [
            (subject, predicate, value)
            for predicate in predicates
            for subject, values in self.links.get(predicate, {}).items()
            for value in values
        ]

    def _between_terms(self, *predicates: str) -> list[Axiom]:
        return [axiom for axiom in self.stated(*predicates) if not any(map(is_blank, axiom))]

    def pairs(self, *predicates: str) -> list[tuple[str, str]]:
        """Every subject and object that one of the predicates joins, where both are named."""
        return [(subject, value) for subject, _, value in self._between_terms(*predicates)]

    def objects(self, subject: str, predicate: str) -> list[str]:
        return self.links.get(predicate, {}).get(subject, [])

    def text(self, subject: str, predicate: str, language: str) -> str:
        found = self.texts.get(predicate, {}).get(subject, ())
        return next((text.value for text in found if text.language == language), "")

    def below(self, term: str) -> list[str]:
        return list(self._inclusions.below(term))

    def above(self, term: str) -> list[str]:
        return reach(term, lambda lower: self._up.get(lower, ()))

    def tied(self, term: str) -> list[str]:
        """All that any run of equivalences and sub-terms, upwards or downwards, joins to the term."""
        lower = self._inclusions.lower
        return reach(term, lambda each: (*self._up.get(each, ()), *(low for low, _ in lower.get(each, ()))))

    def same(self, term: str) -> tuple[str, ...]:
        """The term and its equivalents, be they stated or the result of a circle of sub-properties."""
        if term not in self.terms:
            return (term,)
        if term not in self._sets:
            below = set(self.below(term))
            self._sets[term] = tuple(other for other in self.above(term) if other in below)
        return self._sets[term]

    def chains(self, term: str) -> list[list[str]]:
        return [self.members(head) for head in self.objects(term, OWL + "propertyChainAxiom")]

    def members(self, head: str) -> list[str]:
        """The members of the RDF list that starts at this cell."""
        cells = reach(head, lambda cell: self.objects(cell, RDF + "rest"))
        return [member for cell in cells for member in self.objects(cell, RDF + "first")]

    def is_own(self, term: str) -> bool:
        """Whether the graph uses this term, under this name and not an alias."""
        return self.in_model(term) or term in self.declared

    def in_model(self, term: str) -> bool:
        return term.startswith(UC) and bool(self.objects(term, RDFS + "isDefinedBy"))

    @cached_property
    def declared(self) -> dict[str, None]:
        """The string properties of a manifestation that are stored though the data model lacks them.

        They are MARC subfields and an operator's own. Of equivalent ones, the first is stored.
        """
        found: dict[str, None] = {}
        for term, domains in self.links.get(RDFS + "domain", {}).items():
            if is_blank(term) or self.in_model(term) or not self._holds_strings(term):
                continue
            derived = any(
                self.in_model(lower) or lower in found or self.chains(lower) or self.objects(lower, UC + "loadsAs")
                for lower in self.below(term)
            )
            if not derived and any(UC + "Manifestation" in self.above(domain) for domain in domains):
                found[term] = None
        return found

    def _holds_strings(self, term: str) -> bool:
        kinds, ranges = self.objects(term, RDF + "type"), self.objects(term, RDFS + "range")
        literal = all(each == RDFS + "Literal" or each.startswith(PREFIXES["xsd"]) for each in ranges)
        return OWL + "DatatypeProperty" in kinds or (RDF + "Property" in kinds and literal)

    def own(self, term: str) -> str | None:
        """The stored term that this one is equivalent to."""
        return next((other for other in self.same(term) if self.is_own(other)), None)

    def is_a(self, term: str, *kinds: str) -> bool:
        """Whether the term, or an equivalent, is declared as one of these OWL kinds, such as "Class"."""
        wanted = [OWL + kind for kind in kinds]
        return any(kind in wanted for other in self.same(term) for kind in self.objects(other, RDF + "type"))
