"""An entity's properties as labelled values, in the order of the ontology."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pyoxigraph import NamedNode

from unioncat.common.folding import fold
from unioncat.common.scripts import script
from unioncat.endpoint import context
from unioncat.endpoint.pages import graph, links, names, notes
from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.describe import Entity, Node

# These are stored for queries' sake, and only repeat parts of what a page shows.
_NEVER = (
    "rdf:type", "rdfs:label", "skos:prefLabel", "workTitle", "familyName", "givenName", "birthYear", "deathYear",
    "omits",
)  # fmt: skip
_NEVER_IN = ("marc21:", "unimarc:", "rec:")
_ALSO_UNDER = {"note": ("performerNote",), "otherClassification": ("documentNumber",)}
_NOTES = ("note", "summary", "contents", "dissertationNote", "performerNote", "rights")
_LANGUAGES = ("language", "originalLanguage")


@dataclass(frozen=True)
class Value:
    text: str
    href: str = ""
    note: str = ""
    numeric: bool = False


@dataclass(frozen=True)
class Fact:
    label: str
    values: Sequence[Value]


@dataclass(frozen=True)
class Choice:
    """One value of a facet."""

    label: str
    count: int
    href: str
    chosen: bool = False


def facts(entity: Entity, *, only: Collection[str] = (), without: Collection[str] = ()) -> list[Fact]:
    shown = (name for name in entity.said if name not in (*_NEVER, *without) and not name.startswith(_NEVER_IN))
    said = {name: _particular(entity, name) for name in shown}
    said = {name: nodes for name, nodes in said.items() if nodes and (not only or name in only)}
    linked = graph.describer().entities(n.value for nodes in said.values() for n in nodes if isinstance(n, NamedNode))
    labels = _labels(linked)
    order = _order(context.ontology())
    return [
        Fact(names.term(name), sorted((_value(name, node, labels) for node in said[name]), key=lambda v: fold(v.text)))
        for name in sorted(said, key=lambda name: (order.get(name, len(order)), name))
    ]


def _labels(entities: Sequence[Entity]) -> dict[str, Value]:
    """Subjects that read alike are told apart by their thesauri."""
    alike = Counter(label for _, label in {(each.iri, each.label) for each in entities})
    return {
        each.iri: Value(names.of_entity(each), links.page_for(each.iri), each.first("scheme") * (alike[each.label] > 1))
        for each in entities
        if each.label
    }


def _particular(entity: Entity, name: str) -> list[Node]:
    """An author is stored as a creator too, and need not be shown twice."""
    hierarchy = context.ontology().hierarchy
    special = [other for other in entity.said if UC + name in hierarchy.objects(UC + other, UC + "storedWith")]
    shown = {node for other in (*special, *_ALSO_UNDER.get(name, ())) for node in entity.said.get(other, ())}
    nodes = {node.value: node for node in entity.said[name] if node not in shown}
    return [nodes[text] for text in (notes.distinct(list(nodes)) if name in _NOTES else nodes)]


@lru_cache(maxsize=2)
def _order(ontology: Ontology) -> dict[str, int]:
    return {iri.removeprefix(UC): at for at, iri in enumerate(ontology.terms_in("uc"))}


def _value(name: str, node: Node, labels: dict[str, Value]) -> Value:
    if isinstance(node, NamedNode):
        return labels.get(node.value) or Value(node.value, links.page_for(node.value))
    if name == "countryOfPublication":
        return Value(names.of_country(node.value))
    return Value(names.of_language(node.value) if name in _LANGUAGES else node.value)


def in_script(values: Sequence[str], wanted: str) -> list[str]:
    """The values in one script, or else all of them: each 880 gives a property a second value."""
    return [value for value in values if script(value) == wanted] or list(values)
