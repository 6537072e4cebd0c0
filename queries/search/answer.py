"""A page of hits as plain data, labelled in the vocabulary that was asked in."""

from typing import Any

from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.describe import Describer, Entity
from unioncat.queries.engines import engine
from unioncat.queries.errors import BadParameter
from unioncat.queries.search.fields import columns
from unioncat.queries.search.finding import Hit, search
from unioncat.queries.search.request import SearchRequest
from unioncat.store.folder import Snapshot

MOST_RESULTS = 1000
BRIEF = ("title", "mainCreatorName", "publisherName", "publicationDate")
_ALSO = ("subtitle", "partNumber", "partName", "mainCorporateName", "edition", "publicationPlace", "isbn")


def label(name: str, vocabulary: str, ontology: Ontology) -> str:
    """A property's label in the vocabulary, or in English if that has no term for it."""
    return ontology.spelling(name, vocabulary or "en") or ontology.label(UC + name)


def asked_fields(asked: SearchRequest) -> list[str]:
    return columns(name for reading in asked.readings.values() for name in reading.fields)


def labelled(entity: Entity, names: list[str], vocabulary: str, ontology: Ontology) -> dict[str, list[str]]:
    """The entity's values by label. Properties that the vocabulary does not tell apart share one."""
    found: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        if values := entity.values(name):
            found.setdefault(label(name, vocabulary, ontology), []).extend(values)
    return found


def answer(
    snapshot: Snapshot,
    ontology: Ontology,
    asked: SearchRequest,
    *,
    limit: int = 20,
    offset: int = 0,
    fold: bool = False,
    describer: Describer | None = None,
) -> dict[str, Any]:
    """One page of hits from our own index. Without a describer, the graph is read in this process."""
    if not 0 <= limit <= MOST_RESULTS:
        raise BadParameter("limit", f"it is a whole number from 0 to {MOST_RESULTS:,}")
    if offset < 0:
        raise BadParameter("offset", "it is a whole number, from 0")
    found = search(snapshot, asked.query, asked.filters, limit=limit, offset=offset, fold=fold, facets=True)
    describer = describer or Describer(lambda question: engine.ask(snapshot, question))
    names = [*BRIEF, *_ALSO, *asked_fields(asked)]

    def result(hit: Hit, entity: Entity) -> dict[str, Any]:
        return {
            "id": hit.iri,
            "title": entity.label,
            "author": entity.first("mainCreatorName") or entity.first("mainCorporateName") or None,
            "year": int(entity.first("year")) if entity.first("year") else None,
            "work": hit.work,
            "libraries": list(hit.libraries),
            "cross_script": hit.cross_script,
            "fields": labelled(entity, names, asked.vocabulary, ontology),
            **({"editions": list(hit.editions)} if fold else {}),
        }

    return {
        "total": found.total,
        "works": found.works,
        "results": list(map(result, found.hits, describer.entities(hit.iri for hit in found.hits))),
        "facets": {name: [{"value": v, "count": n} for v, n in values] for name, values in found.facets.items()},
        "terms": {typed: reading.term for typed, reading in asked.readings.items()},
        "warnings": asked.warnings,
    }
