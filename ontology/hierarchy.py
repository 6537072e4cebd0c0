"""What the axioms say of the terms: which are the same, which lie under which, and what each is called."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from pyoxigraph import Literal, Triple

from unioncat.ontology.namespaces import OWL, RDF, RDFS, UC

EQUIVALENCE = (OWL + "equivalentProperty", OWL + "equivalentClass")
SUBSUMPTION = (RDFS + "subPropertyOf", RDFS + "subClassOf")


class Text(NamedTuple):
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
    return ":" not in node


class Hierarchy:
    """An index of the ontology's triples. Everything keeps the order of the files, so the first stated is preferred."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        self.links: dict[str, dict[str, list[str]]] = defaultdict(dict)  # predicate, subject, objects
        self.texts: dict[str, dict[str, list[Text]]] = defaultdict(dict)
        subjects: dict[str, None] = {}
        for triple in triples:
            subject, value = triple.subject, triple.object
            if isinstance(subject, Triple) or isinstance(value, Triple):
                continue
            node = subject.value
            subjects[node] = None
            if isinstance(value, Literal):
                text = Text(value.value, (value.language or "").partition("-")[0].lower())
                self.texts[triple.predicate.value].setdefault(node, []).append(text)
            else:
                self.links[triple.predicate.value].setdefault(node, []).append(value.value)
        self._up: dict[str, list[str]] = {}
        self._down: dict[str, list[str]] = {}
        self._sets: dict[str, tuple[str, ...]] = {}
        self._link_terms()
        self.terms = dict.fromkeys(term for term in (*subjects, *self._up, *self._down) if not is_blank(term))

    def _link_terms(self) -> None:
        equivalent = self.pairs(*EQUIVALENCE)
        for lower, upper in (*equivalent, *((b, a) for a, b in equivalent), *self.pairs(*SUBSUMPTION)):
            self._up.setdefault(lower, []).append(upper)
            self._down.setdefault(upper, []).append(lower)

    def pairs(self, *predicates: str) -> list[tuple[str, str]]:
        """Every subject and object that one of the predicates joins, where both are named."""
        return [
            (subject, value)
            for predicate in predicates
            for subject, values in self.links.get(predicate, {}).items()
            for value in values
            if not is_blank(subject) and not is_blank(value)
        ]

    def objects(self, subject: str, predicate: str) -> list[str]:
        return self.links.get(predicate, {}).get(subject, [])

    def text(self, subject: str, predicate: str, language: str) -> str:
        found = self.texts.get(predicate, {}).get(subject, ())
        return next((text.value for text in found if text.language == language), "")

    def below(self, term: str) -> list[str]:
        return reach(term, lambda upper: self._down.get(upper, ()))

    def above(self, term: str) -> list[str]:
        return reach(term, lambda lower: self._up.get(lower, ()))

    def tied(self, term: str) -> list[str]:
        """All that any run of equivalences and sub-terms, upwards or downwards, joins to the term."""
        return reach(term, lambda each: (*self._up.get(each, ()), *self._down.get(each, ())))

    def same(self, term: str) -> tuple[str, ...]:
        """The term and its equivalents, be they stated or the result of a circle of sub-properties."""
        if term not in self.terms:
            return (term,)
        if term not in self._sets:
            below = set(self.below(term))
            self._sets[term] = tuple(other for other in self.above(term) if other in below)
        return self._sets[term]

    def chains(self, term: str) -> list[list[str]]:
        return [self._members(head) for head in self.objects(term, OWL + "propertyChainAxiom")]

    def _members(self, head: str) -> list[str]:
        cells = reach(head, lambda cell: self.objects(cell, RDF + "rest"))
        return [member for cell in cells for member in self.objects(cell, RDF + "first")]

    def is_own(self, term: str) -> bool:
        """Whether this is a term of the data model, under the name that the graph uses and not an alias."""
        return term.startswith(UC) and bool(self.objects(term, RDFS + "isDefinedBy"))

    def own(self, term: str) -> str | None:
        """The term of the data model that this one is equivalent to."""
        return next((other for other in self.same(term) if self.is_own(other)), None)

    def is_a(self, term: str, *kinds: str) -> bool:
        """Whether the term, or an equivalent, is declared as one of these OWL kinds, such as "Class"."""
        wanted = [OWL + kind for kind in kinds]
        return any(kind in wanted for other in self.same(term) for kind in self.objects(other, RDF + "type"))
