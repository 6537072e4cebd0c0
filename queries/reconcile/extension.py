"""Data extension: the values that a client fetches for the entities that it has reconciled."""

from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta, Struct

from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.describe import Describer
from unioncat.queries.reconcile.request import TYPES, BadReconciliation, is_entity_id
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import redirects

Cell = dict[str, str | int]
Reached = dict[str, list[str]]  # for each id that was asked about

# What is offered for each kind of entity. Any other term of the ontology may be asked for too.
_PROPOSED = {
    "work": ("heldBy", "year", "firstYear", "editions", "creator", "subject", "language", "isbn", "publisherName"),
    "agent": ("dates", "variantName", "owl:sameAs"),
    "concept": ("skos:altLabel", "skos:broader", "skos:exactMatch", "scheme"),
}
_LABELS = {
    "firstYear": "First year",
    "editions": "Number of editions",
    "owl:sameAs": "Same as",
    "skos:altLabel": "Other label",
    "skos:broader": "Broader subject",
    "skos:exactMatch": "Exact match",
}


class WantedProperty(Struct, frozen=True):
    id: str


class ExtensionQuery(Struct, frozen=True):
    ids: Annotated[list[str], Meta(max_length=500)]
    properties: Annotated[list[WantedProperty], Meta(max_length=20)]


def proposed(type_name: str) -> Sequence[str]:
    return _PROPOSED[TYPES[type_name][1].path if type_name in TYPES else "work"]


def label(name: str, ontology: Ontology) -> str:
    return _LABELS.get(name) or ontology.label(UC + _fields(name, ontology)[0])


def _fields(name: str, ontology: Ontology) -> Sequence[str]:
    if name in _LABELS or any(name in names for names in _PROPOSED.values()):
        return (name,)
    found = ontology.lookup(name[:200])
    if not (found and (fields := [field for field in found.fields if ":" not in field])):
        raise BadReconciliation(f"{name[:100]!r} is not a property that can be fetched; try heldBy, year or 260$b")
    return fields


class Extender:
    """A work has its own values, and those of its expressions, editions and copies."""

    def __init__(self, snapshot: Snapshot, ontology: Ontology, describer: Describer, ids: Sequence[str]) -> None:
        self._snapshot, self._ontology, self._describer = snapshot, ontology, describer
        self._root = f"{snapshot.base}/id/"
        entities = {given: self._current(given) for given in ids}
        expressions = self._back("realizationOf", entities)
        self._editions = self._back("embodimentOf", expressions)
        self._levels = (entities, expressions, self._editions, self._back("exemplarOf", self._editions))

    def column(self, name: str) -> dict[str, list[Cell]]:
        if name == "editions":
            return {given: [{"int": len(found)}] if found else [] for given, found in self._editions.items()}
        if name in ("year", "firstYear"):
            most = 1 if name == "firstYear" else None
            years = self._values(["year"]).items()
            return {given: [{"int": year} for year in sorted(map(int, found))[:most]] for given, found in years}
        values = self._values(_fields(name, self._ontology))
        labels = self._describer.labels(v for found in values.values() for v in found if v.startswith(self._root))
        return {given: [self._cell(value, labels) for value in found] for given, found in values.items()}

    def _cell(self, value: str, labels: dict[str, str]) -> Cell:
        path = value.removeprefix(self._root)
        if value in labels and is_entity_id(path):
            return {"id": path, "name": labels[value]}
        return {"str": labels.get(value, value)}

    def _current(self, given: str) -> list[str]:
        """A sheet may have been reconciled before its entity was merged into another."""
        if not is_entity_id(path := given.removeprefix(self._root)):
            return []
        fate = redirects.fate(self._snapshot.db, path)
        return [self._root + (fate.successors[0] if fate.retired and len(fate.successors) == 1 else path)]

    def _back(self, link: str, reached: Reached) -> Reached:
        found = self._describer.referrers(link, (iri for iris in reached.values() for iri in iris))
        return {given: sorted({each for iri in iris for each in found.get(iri, ())}) for given, iris in reached.items()}

    def _values(self, fields: Sequence[str]) -> Reached:
        every = {given: [iri for level in self._levels for iri in level[given]] for given in self._editions}
        said = [self._describer.values(field, (iri for iris in every.values() for iri in iris)) for field in fields]
        return {
            given: sorted({value for found in said for iri in iris for value in found.get(iri, ())})
            for given, iris in every.items()
        }
