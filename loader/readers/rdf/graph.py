"""A member's RDF in memory: which of its resources are records, and which statements belong to each."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode

from unioncat.loader.readers.statements import TYPE, target
from unioncat.ontology.namespaces import HOME, OWL, PREFIXES, UC
from unioncat.ontology.vocabulary import Ontology

Node = str  # an IRI, or "_:" and a label
Value = Node | Literal
Arc = tuple[Node, str, Value]

RDF, BF, SCHEMA, FRBR = (PREFIXES[prefix] for prefix in ("rdf", "bf", "schema", "frbr"))
MARC_RECORD = UC + "MarcRecord"
MAX_STATEMENTS = 500_000  # of one record
_MAX_STEPS = 6
_RDA = "http://rdaregistry.info/Elements/"
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_NEVER_RECORDS = re.compile(
    r"(Ontology|Class|Property|Restriction|Concept|ConceptScheme|Person|Agent|Organization|CorporateBody|Family|Library"
    r"|Record|Title|Topic|Place|Item|Offer|Event|AdminMetadata|WebSite|Review|Role)$"
)


class Terms:
    """The predicates and classes that link works, expressions, manifestations and items, in every vocabulary."""

    def __init__(self, ontology: Ontology) -> None:
        def under(*names: str) -> set[str]:
            return {iri for name in names for iri in ontology.narrower(UC + name)}

        self.ontology = ontology
        self.up = under("embodimentOf", "realizationOf") | {BF + "instanceOf", SCHEMA + "exampleOfWork"}
        self.up |= {BF + "expressionOf", FRBR + "embodimentOf", FRBR + "realizationOf"}
        self.down = under("hasEmbodiment", "hasRealization") | {BF + "hasInstance", SCHEMA + "workExample"}
        self.down |= {BF + "hasExpression", FRBR + "embodiment", FRBR + "realization"}
        self.up |= {_RDA + "m/expressionManifested", _RDA + "e/workExpressed"}
        self.down |= {_RDA + "e/manifestationOfExpression", _RDA + "w/expressionOfWork"}
        self.has_item = under("hasExemplar") | {BF + "hasItem", FRBR + "exemplar"}
        self.item_of = under("exemplarOf") | {BF + "itemOf", FRBR + "exemplarOf"}
        self.abstract = under("Work", "Expression") | {BF + "Work", BF + "Hub", FRBR + "Work", FRBR + "Expression"}
        self.concrete = under("Manifestation") | {BF + "Instance", FRBR + "Manifestation"}
        self.other = under("Agent", "Item")
        self._targets: dict[str, str] = {}
        self.onward = self._onward()

    def _onward(self) -> set[str]:
        """The predicates that lead from an agent, subject or work to other works, and so to the whole of a file."""
        hierarchy = self.ontology.hierarchy
        links = (term for term in hierarchy.terms if hierarchy.is_own(term) and hierarchy.is_a(term, "ObjectProperty"))
        found = {above for term in links for above in hierarchy.above(term)}
        found |= {term for pair in hierarchy.pairs(OWL + "inverseOf") if not found.isdisjoint(pair) for term in pair}
        return {term for term in found if not term.startswith(HOME)} | {BF + "relation", BF + "contribution"}

    def target(self, predicate: str) -> str:
        """The uc: name, or else the IRI, of the property that the predicate's values load into."""
        if predicate not in self._targets:
            found = target(self.ontology, predicate) if self.ontology.knows(predicate) else ""
            if not found and predicate.startswith(_RDA):  # RDA also names each element by its English label
                found = target(self.ontology, predicate.rpartition("/")[2].removesuffix(".en"))
            self._targets[predicate] = found.removeprefix(UC)
        return self._targets[predicate]


terms_of = lru_cache(maxsize=4)(Terms)


@lru_cache(maxsize=1 << 14)
def node(term: Any) -> Node:
    if isinstance(term, BlankNode):
        return "_:" + term.value
    iri: str = term.value.strip().replace("https://schema.org/", SCHEMA)
    return _NOT_IN_IRI.sub(lambda found: quote(found[0]), iri)


class Graph:
    """A subject's values keep the order of the file, which is the only hint of who is the first author."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.about: dict[Node, dict[str, dict[Value, None]]] = {}
        self._towards: dict[Node, list[tuple[str, Node]]] = {}

    def add(self, quad: Any) -> None:
        subject, value = quad.subject, quad.object
        if not isinstance(subject, NamedNode | BlankNode) or not isinstance(value, NamedNode | BlankNode | Literal):
            return
        subject, predicate = node(subject), node(quad.predicate)
        if not isinstance(value, Literal) or (predicate == TYPE and "://" in value.value):
            value = node(value)
            self._towards.setdefault(value, []).append((predicate, subject))
        self.about.setdefault(subject, {}).setdefault(predicate, {})[value] = None

    def values(self, subject: Value, predicate: str) -> list[Value]:
        return list(self.about.get(subject, {}).get(predicate, ())) if isinstance(subject, str) else []

    def text(self, subject: Value, *predicates: str) -> str:
        found = (v.value for p in predicates for v in self.values(subject, p) if isinstance(v, Literal))
        return next(found, "")

    def types(self, subject: Value) -> list[str]:
        return [value for value in self.values(subject, TYPE) if isinstance(value, str)]

    def members(self, value: Value) -> list[Value]:
        """The members of a list or container in order; of anything else, itself."""
        said = self.about.get(value, {}) if isinstance(value, str) else {}
        numbered = sorted((int(p[len(RDF) + 1 :]), p) for p in said if re.fullmatch(re.escape(RDF) + r"_\d{1,9}", p))
        found = [member for _, predicate in numbered for member in said[predicate]]
        seen: set[Value] = set()
        while value not in seen and (first := self.values(value, RDF + "first")):
            seen.add(value)
            found += first
            value = next(iter(self.values(value, RDF + "rest")), value)
        return found or [value]

    def _linked(self, subject: Node, forward: set[str], backward: set[str]) -> Iterator[tuple[Node, Arc]]:
        for predicate in sorted(forward.intersection(self.about.get(subject, ()))):
            yield from ((v, (subject, predicate, v)) for v in self.values(subject, predicate) if isinstance(v, str))
        yield from ((other, (other, p, subject)) for p, other in self._towards.get(subject, ()) if p in backward)

    def above(self, root: Node) -> dict[Node, Arc]:
        """A manifestation's expressions and works, each with the statement that leads to it."""
        found = dict(self._linked(root, self.terms.up, self.terms.down))
        for expression in list(found):
            found = found | dict(self._linked(expression, self.terms.up, self.terms.down))
        found.pop(root, None)
        return found

    def items(self, root: Node) -> dict[Node, Arc]:
        return dict(self._linked(root, self.terms.has_item, self.terms.item_of))

    def records(self) -> list[Node]:
        """The resources that the file describes for their own sake, and not as another's work, series or subject."""
        candidates = [subject for subject in self.about if self._may_be_record(subject)]
        embodied = {work for subject in candidates for work in self.above(subject)}
        return [subject for subject in candidates if subject not in embodied and not self._is_mention(subject)]

    def _may_be_record(self, subject: Node) -> bool:
        types, terms = self.types(subject), self.terms
        if subject.startswith(HOME) or terms.ontology.knows(subject):
            return False
        if MARC_RECORD in types or terms.concrete.intersection(types):
            return True
        if any(kind in terms.other or _NEVER_RECORDS.search(kind) for kind in types):
            return False
        titles = [p for p in self.about[subject] if p in (BF + "title", SCHEMA + "name") or terms.target(p) == "title"]
        return bool(titles) and (titles != [SCHEMA + "name"] or bool(types) or subject not in self._towards)

    def _is_mention(self, subject: Node) -> bool:
        spine = self.terms.up | self.terms.down | self.terms.item_of | {UC + "describes", RDF + "first"}
        listing = (SCHEMA + "item", SCHEMA + "mainEntity", SCHEMA + "dataFeedElement", SCHEMA + "itemListElement")
        citing = (other for p, other in self._towards.get(subject, ()) if p not in spine and p not in listing)
        if not any(other != subject for other in citing):
            return False
        slight = len(self.about[subject].keys() - {TYPE}) <= 2
        return slight or subject.startswith("_:") or bool(self.terms.abstract.intersection(self.types(subject)))

    def extract(self, root: Node, records: set[Node]) -> Iterator[Arc]:
        """What the file says of a record, its works and copies and the nodes that they name; the record comes first."""
        spine = self.above(root) | self.items(root)
        away = self.terms.down | self.terms.item_of
        queue, seen = [(subject, 0) for subject in (root, *spine)], {root, *spine}
        for subject, steps in queue:
            for predicate, values in sorted(self.about.get(subject, {}).items(), key=lambda said: said[0]):
                if predicate in away or (steps and not self._tells_name(subject, predicate, records)):
                    continue
                for value in values:
                    yield subject, predicate, value
                    if isinstance(value, str) and value not in seen and predicate != TYPE and steps < _MAX_STEPS:
                        seen.add(value)
                        queue.append((value, steps + (predicate != RDF + "rest")))
        yield from (arc for arc in spine.values() if arc[1] in away)

    def _tells_name(self, subject: Node, predicate: str, records: set[Node]) -> bool:
        """Whether to keep a statement about a node that a record only points to, so as not to wander the whole file."""
        if subject in records:
            return self.terms.target(predicate) == "title" or predicate in (BF + "title", SCHEMA + "name")
        if predicate in self.terms.onward and not subject.startswith("_:"):
            return False
        if subject.startswith("_:") or not predicate.startswith(HOME) or predicate == UC + "marcSubfield":
            return not predicate.startswith(PREFIXES["skos"]) or predicate.endswith(("Label", "Match"))
        return all(isinstance(value, Literal) for value in self.about[subject][predicate])


def ntriples(arcs: Iterable[Arc]) -> Iterator[str]:
    """Lines of N-Triples, with blank nodes numbered as they come so that the same record gives the same bytes."""
    labels: dict[str, str] = {}

    def written(value: Value) -> str:
        if isinstance(value, Literal):
            return str(value)
        return labels.setdefault(value, f"_:b{len(labels)}") if value.startswith("_:") else f"<{value}>"

    return (f"{written(subject)} <{predicate}> {written(value)} .\n" for subject, predicate, value in arcs)
