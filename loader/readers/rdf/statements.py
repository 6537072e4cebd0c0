"""One resource's RDF, with its nested nodes, as flat statements."""

import re
from collections.abc import Iterator

from pyoxigraph import Literal

from unioncat.loader.model.source import Statement
from unioncat.loader.readers.rdf.bibframe import ACTIVITIES, BY_CLASS, PUBLICATION, RELATIONSHIPS, SAID_MORE_FULLY
from unioncat.loader.readers.rdf.graph import BF, RDF, SCHEMA, Graph, Node, Value
from unioncat.loader.readers.rdf.syntax import NO_BASE
from unioncat.loader.readers.statements import KIND, RELATIONS, SAME_AS, SUBJECTS, TYPE
from unioncat.ontology.namespaces import HOME, PREFIXES, RDFS, UC, property_iri, shorten
from unioncat.ontology.properties import ITEM_PROPERTIES, ROLES

_SKOS, _FOAF, _DC, _DCTERMS = (PREFIXES[prefix] for prefix in ("skos", "foaf", "dc", "dcterms"))
_BFLC, _MADS = PREFIXES["bflc"], PREFIXES["madsrdf"]
_SAME = (SAME_AS, SCHEMA + "sameAs", _SKOS + "exactMatch", _MADS + "isIdentifiedByAuthority")
_LABELS = (
    *(UC + "name", _SKOS + "prefLabel", _MADS + "authoritativeLabel", _FOAF + "name"),
    *(SCHEMA + "name", UC + "title", _DCTERMS + "title", _DC + "title", BF + "mainTitle", RDFS + "label"),
    *(RDF + "value", SCHEMA + "value", BF + "code", BF + "classificationPortion"),
)
_NAMES = {"mainCreatorName", "addedCreatorName", "mainCorporateName", "addedCorporateName", *ROLES, *SUBJECTS}
_KINDS = {"Person": "Person", "Family": "Family", "PersonalName": "Person", "Concept": "Concept"}
_KINDS |= dict.fromkeys(("Organization", "CorporateBody", "Meeting", "Jurisdiction", "CorporateName"), "CorporateBody")
# Entities of a catalogue like this one are named by their data: a file cannot say which of them an agent is.
_OUR_KIND_OF_IRI = re.compile(r"/id/(work|expression|manifestation|item|record|agent|concept|library)/")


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
        said = self._graph.about.get(subject, {})
        for predicate, values in said.items():
            if predicate not in self._spine and SAID_MORE_FULLY.get(predicate) not in said:
                name = shorten(predicate, PREFIXES)
                yield from ((name, predicate, member) for v in values for member in self._graph.members(v))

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
            target = "itemNote" if predicate == BF + "note" else self._graph.terms.target(predicate)
            if target in (*ITEM_PROPERTIES, "url"):
                yield from (Statement(name, UC + target, text) for _, text in self._read(predicate, value) if text)

    def _read(self, predicate: str, value: Value) -> Iterator[tuple[str, str]]:
        target = self._graph.terms.target(predicate)
        if predicate == TYPE:
            yield from ((TYPE, kind) for kind in self._kinds(value))
        elif predicate == BF + "title" and isinstance(value, str):
            yield from self._title(value)
        elif predicate == BF + "provisionActivity":
            yield from self._activity(value)
        elif predicate == BF + "contribution":
            yield from self._contribution(value)
        elif predicate == BF + "relation":
            yield from self._relation(value)
        elif isinstance(value, Literal):
            yield (property_iri(target) if target else ""), value.value
        elif target in _NAMES:
            yield from self._heading(target, value)
        elif target in ("url", "language", "originalLanguage") and not value.startswith("_:"):
            yield UC + target, value if target == "url" else self._code(value)
        elif target:
            term = property_iri(self._by_class(value, target))
            if "Local" in self._classes(value) and (source := self._source(value)):
                yield term, f"({source}){self._label(value)}"
                return
            texts = self._texts(value, RDFS + "label") if target not in RELATIONS else []
            yield from ((term, text) for text in texts or [self._label(value) or self._address(value, target)])

    def _kinds(self, value: Value) -> list[str]:
        if isinstance(value, Literal):
            return [value.value]
        ours = [iri for iri in self._graph.terms.ontology.equivalents(value) if iri.startswith(UC)]
        return [UC + local_name(iri) for iri in ours or [value]]

    def _classes(self, value: Value) -> list[str]:
        return [local_name(kind) for kind in self._graph.types(value)]

    def _by_class(self, value: Value, otherwise: str) -> str:
        classes = self._classes(value)
        target = next((target for kind, target in BY_CLASS.items() if kind in classes), otherwise)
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
        nodes = sorted(graph.values(value, BF + "title"), key=lambda node: self._by_class(node, "") != "")
        titles = (graph.text(title, *_LABELS) for title in nodes)
        return next(titles, "") or graph.text(value, *_LABELS, *others) or family

    def _source(self, node: Value) -> str:
        sources = (each for part in ("source", "assigner") for each in self._graph.values(node, BF + part))
        return next((self._graph.text(each, BF + "code", RDFS + "label") for each in sources), "")

    def _texts(self, node: Value, predicate: str) -> list[str]:
        """One for each script."""
        return [value.value for value in self._graph.values(node, predicate) if isinstance(value, Literal)]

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
        yield from ((UC + target, text) for text in self._texts(node, BF + "mainTitle") or [self._label(node)])
        for part in ("subtitle", "partNumber", "partName") if target == "title" else ():
            yield from ((UC + part, text) for text in self._texts(node, BF + part))

    def _relation(self, node: Value) -> Iterator[tuple[str, str]]:
        graph = self._graph
        names = (self._code(each).lower().replace(" ", "") for each in graph.values(node, BF + "relationship"))
        target = next((RELATIONSHIPS[name] for name in names if name in RELATIONSHIPS), "relatedWork")
        for other in graph.values(node, BF + "associatedResource") if target else ():
            # A series of ours is the work's; what each edition prints is in its bf:seriesStatement.
            if target == "inSeries" and not _OUR_KIND_OF_IRI.search(str(other)):
                yield UC + "seriesTitle", self._label(other)
                yield UC + "seriesNumber", graph.text(node, BF + "seriesEnumeration")
            else:
                yield UC + target, self._label(other)

    def _activity(self, node: Value) -> Iterator[tuple[str, str]]:
        targets = next((ACTIVITIES[kind] for kind in self._classes(node) if kind in ACTIVITIES), PUBLICATION)
        for target, part in zip(targets, ("place", "agent", "date"), strict=True):
            values = self._graph.values(node, f"{_BFLC}simple{part.title()}") or self._graph.values(node, BF + part)
            yield from ((UC + target, self._label(value)) for value in values)

    def _contribution(self, node: Value) -> Iterator[tuple[str, str]]:
        codes = [self._code(role).lower().strip(" .,") for role in self._graph.values(node, BF + "role")]
        named = (self._graph.terms.target(PREFIXES["relators"] + code) or code for code in codes)
        roles = [role for role in named if role in ROLES]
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
        yield UC + "scheme", graph.text(node, UC + "scheme") or self._source(node)
        forms = (
            v
            for p in (UC + "name", UC + "variantName", _SKOS + "prefLabel", _SKOS + "altLabel", _MADS + "variantLabel")
            for v in graph.values(node, p)
        )
        yield from ((UC + "variantName", form.value) for form in forms if isinstance(form, Literal))
        same = [v for p in _SAME for v in graph.values(node, p)]
        for iri in (v if isinstance(v, str) else v.value for v in (node, *same)):
            ours = iri.startswith((HOME, NO_BASE)) or _OUR_KIND_OF_IRI.search(iri) or graph.terms.ontology.knows(iri)
            if re.fullmatch(r'https?://[^\s<>"{}|^`\\]+', iri) and not ours:
                yield SAME_AS, iri
