"""One resource's RDF, with its nested nodes, as flat statements."""

import re
from collections.abc import Iterator

from pyoxigraph import Literal

from unioncat.loader.model.source import Statement
from unioncat.loader.readers.rdf.graph import BF, RDF, SCHEMA, Graph, Node, Value
from unioncat.loader.readers.rdf.syntax import NO_BASE
from unioncat.loader.readers.statements import KIND, RELATIONS, SAME_AS, SUBJECTS, TYPE
from unioncat.ontology.namespaces import HOME, PREFIXES, UC, shorten
from unioncat.ontology.properties import ROLES

_SKOS, _FOAF, _DC, _DCTERMS = (PREFIXES[prefix] for prefix in ("skos", "foaf", "dc", "dcterms"))
_BFLC = "http://id.loc.gov/ontologies/bflc/"
_LABELS = (
    *(UC + "name", _SKOS + "prefLabel", "http://www.loc.gov/mads/rdf/v1#authoritativeLabel", _FOAF + "name"),
    *(SCHEMA + "name", UC + "title", _DCTERMS + "title", _DC + "title", BF + "mainTitle", PREFIXES["rdfs"] + "label"),
    *(RDF + "value", SCHEMA + "value", BF + "code", BF + "classificationPortion"),
)
_NAMES = {"mainCreatorName", "addedCreatorName", "mainCorporateName", "addedCorporateName", *ROLES, *SUBJECTS}
_KINDS = {"Person": "Person", "Family": "Family", "PersonalName": "Person", "Concept": "Concept"}
_KINDS |= dict.fromkeys(("Organization", "CorporateBody", "Meeting", "Jurisdiction", "CorporateName"), "CorporateBody")
# Entities of a catalogue like this one are named by their data: a file cannot say which of them an agent is.
_OUR_KIND_OF_IRI = re.compile(r"/id/(work|expression|manifestation|item|record|agent|concept|library)/")
# BIBFRAME tells values apart by the class of the node that holds them.
_BY_CLASS = {
    "Isbn": "isbn",
    "Issn": "issn",
    "Lccn": "lccn",
    "Doi": "doi",
    "OclcNumber": "oclcNumber",
    "ReportNumber": "reportNumber",
    "ClassificationDdc": "deweyNumber",
    "ClassificationLcc": "lcClassification",
    "ClassificationUdc": "udcNumber",
    "VariantTitle": "variantTitle",
    "ParallelTitle": "parallelTitle",
    "AbbreviatedTitle": "variantTitle",
    "KeyTitle": "variantTitle",
}
_ACTIVITIES = {
    "Distribution": ("distributionPlace", "distributorName", "distributionDate"),
    "Manufacture": ("manufacturePlace", "manufacturerName", "manufactureDate"),
    "Production": ("productionPlace", "producerName", "productionDate"),
}
_PUBLICATION = ("publicationPlace", "publisherName", "publicationDate")
_RELATORS = {"aut": "author", "cre": "creator", "trl": "translator", "edt": "editor", "ill": "illustrator"}
_RELATORS |= {"com": "compiler", "cmp": "composer", "art": "artist", "pht": "photographer", "ctg": "cartographer"}
_RELATORS |= {"prf": "performer", "drt": "director", "cwt": "commentator", "isb": "issuingBody", "pbl": "publisher"}
# BIBFRAME predicates that lead to a node where the data model has a string, and that the ontology leaves out.
_HOLDERS = {BF + "content": "contentType", BF + "sublocation": "location"}


def local_name(iri: str) -> str:
    return re.split("[/#]", iri.rstrip("/"))[-1]


def statements(graph: Graph, root: Node) -> Iterator[Statement]:
    reader = _ResourceReader(graph)
    yield from reader.resource(root)
    for work in graph.above(root):
        yield from reader.resource(work, is_work=True)
    for item in graph.items(root):
        yield Statement("item", UC + "Item", "copy")
        yield from reader.item(item)


class _ResourceReader:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._spine = graph.terms.up | graph.terms.down | graph.terms.has_item | graph.terms.item_of

    def _said(self, subject: Node) -> Iterator[tuple[str, str, Value]]:
        for predicate, values in self._graph.about.get(subject, {}).items():
            if predicate not in self._spine:
                name = shorten(predicate, PREFIXES)
                yield from ((name, predicate, member) for v in values for member in self._graph.members(v))

    def _target(self, predicate: str) -> str:
        return _HOLDERS[predicate] if predicate in _HOLDERS else self._graph.terms.target(predicate)

    def resource(self, subject: Node, is_work: bool = False) -> Iterator[Statement]:
        before = ""
        for name, predicate, value in self._said(subject):
            # There is one main entry, so a second value is the same name in another script.
            is_other_script = predicate == before and predicate in (UC + "mainCreatorName", UC + "mainCorporateName")
            before = predicate
            for term, text in self._read(predicate, value):
                term = UC + "variantName" if is_other_script and term == predicate else term
                if is_work and term == UC + "title":
                    term = UC + "uniformTitle"
                if text:
                    yield Statement(name, term, text)

    def item(self, subject: Node) -> Iterator[Statement]:
        for name, predicate, value in self._said(subject):
            target = self._target(predicate)
            if target in ("callNumber", "location", "copyNumber", "enumeration", "itemNote", "url"):
                yield from (Statement(name, term, text) for term, text in self._read(predicate, value) if text)

    def _read(self, predicate: str, value: Value) -> Iterator[tuple[str, str]]:
        target = self._target(predicate)
        if predicate == TYPE:
            yield from ((TYPE, kind) for kind in self._kinds(value))
        elif predicate == BF + "title" and isinstance(value, str):
            yield from self._title(value)
        elif predicate == BF + "provisionActivity":
            yield from self._activity(value)
        elif predicate == BF + "contribution":
            yield from self._contribution(value)
        elif isinstance(value, Literal):
            yield (UC + target if target else ""), value.value
        elif target in _NAMES:
            yield from self._heading(target, value)
        elif target in ("url", "language", "originalLanguage") and not value.startswith("_:"):
            yield UC + target, value if target == "url" else self._code(value)
        elif target:
            yield UC + self._by_class(value, target), self._label(value) or self._address(value, target)

    def _kinds(self, value: Value) -> list[str]:
        if isinstance(value, Literal):
            return [value.value]
        ours = [iri for iri in self._graph.terms.ontology.equivalents(value) if iri.startswith(UC)]
        return [UC + local_name(iri) for iri in ours or [value]]

    def _classes(self, value: Value) -> list[str]:
        return [local_name(kind) for kind in self._graph.types(value)]

    def _by_class(self, value: Value, otherwise: str) -> str:
        target = next((_BY_CLASS[kind] for kind in self._classes(value) if kind in _BY_CLASS), otherwise)
        statuses = [self._code(status) for status in self._graph.values(value, BF + "status")]
        if any(re.search("inv|cancel|incorrect", status) for status in statuses):
            return "invalidIsbn" if target == "isbn" else "otherIdentifier"
        return target

    def _label(self, value: Value) -> str:
        graph = self._graph
        if isinstance(value, Literal):
            return value.value
        family = graph.text(value, SCHEMA + "familyName", _FOAF + "familyName", _FOAF + "surname")
        given = graph.text(value, SCHEMA + "givenName", _FOAF + "givenName", _FOAF + "firstName")
        if family and given:
            return f"{family}, {given}"
        others = [p for p in graph.about.get(value, ()) if graph.terms.target(p) in ("name", "title", "uniformTitle")]
        titles = (graph.text(title, *_LABELS) for title in graph.values(value, BF + "title"))
        return next(titles, "") or graph.text(value, *_LABELS, *others) or family

    def _code(self, value: Value) -> str:
        """What a node from a code list stands for: the end of its IRI, else its label."""
        is_iri = isinstance(value, str) and not value.startswith("_:")
        return local_name(str(value)) if is_iri else self._graph.text(value, BF + "code") or self._label(value)

    def _address(self, value: Node, target: str) -> str:
        if value.startswith(("_:", NO_BASE)) or target in RELATIONS:
            return ""
        return (
            local_name(value)
            if target == "carrierType"
            else value
            if target in ("rights", "otherIdentifier", "doi")
            else ""
        )

    def _title(self, node: Node) -> Iterator[tuple[str, str]]:
        target = self._by_class(node, "title")
        yield UC + target, self._label(node)
        for part in ("subtitle", "partNumber", "partName") if target == "title" else ():
            yield UC + part, self._graph.text(node, BF + part)

    def _activity(self, node: Value) -> Iterator[tuple[str, str]]:
        targets = next((_ACTIVITIES[kind] for kind in self._classes(node) if kind in _ACTIVITIES), _PUBLICATION)
        for target, part in zip(targets, ("place", "agent", "date"), strict=True):
            values = self._graph.values(node, f"{_BFLC}simple{part.title()}") or self._graph.values(node, BF + part)
            yield from ((UC + target, self._label(value)) for value in values)

    def _contribution(self, node: Value) -> Iterator[tuple[str, str]]:
        codes = [self._code(role).lower().strip(" .,") for role in self._graph.values(node, BF + "role")]
        roles = [role for code in codes if (role := _RELATORS.get(code, code)) in ROLES]
        is_main = "PrimaryContribution" in self._classes(node)
        for agent in self._graph.values(node, BF + "agent"):
            for target in ["mainCreatorName"] * is_main + (roles or ["contributor"] * (not is_main)):
                yield from self._heading(target, agent)

    def _heading(self, target: str, node: Value) -> Iterator[tuple[str, str]]:
        graph = self._graph
        if not (label := self._label(node)):
            return
        yield UC + target, label
        yield KIND, next((_KINDS[kind] for kind in self._classes(node) if kind in _KINDS), "")
        life = [graph.text(node, SCHEMA + event)[:4] for event in ("birthDate", "deathDate")]
        yield UC + "dates", graph.text(node, UC + "dates") or ("-".join(life) if any(life) else "")
        yield UC + "scheme", graph.text(node, UC + "scheme")
        forms = (
            v
            for p in (UC + "name", UC + "variantName", _SKOS + "prefLabel", _SKOS + "altLabel")
            for v in graph.values(node, p)
        )
        yield from ((UC + "variantName", form.value) for form in forms if isinstance(form, Literal))
        same = [v for p in (SAME_AS, SCHEMA + "sameAs", _SKOS + "exactMatch") for v in graph.values(node, p)]
        for iri in (v if isinstance(v, str) else v.value for v in (node, *same)):
            ours = iri.startswith((HOME, NO_BASE)) or _OUR_KIND_OF_IRI.search(iri) or graph.terms.ontology.knows(iri)
            if re.fullmatch(r'https?://[^\s<>"{}|^`\\]+', iri) and not ours:
                yield SAME_AS, iri
