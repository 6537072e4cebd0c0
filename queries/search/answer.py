"""A page of hits as plain data, labelled in the vocabulary that was asked in."""

from dataclasses import dataclass
from typing import Any

from unioncat.common.scripts import script
from unioncat.ontology.namespaces import property_iri
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.describe import Describer, Entity
from unioncat.queries.engines import engine
from unioncat.queries.errors import BadParameter
from unioncat.queries.search.correction import Correction, correction
from unioncat.queries.search.fields import columns, values
from unioncat.queries.search.finding import Hit, SearchHits, search
from unioncat.queries.search.query import Query, wanted
from unioncat.queries.search.request import SearchRequest
from unioncat.store.folder import Snapshot

MOST_RESULTS = 1000
BRIEF = ("title", "mainCreatorName", "publisherName", "publicationDate")
_ALSO = ("subtitle", "partNumber", "partName", "mainCorporateName", "edition", "publicationPlace", "isbn")


@dataclass(frozen=True)
class Outcome:
    found: SearchHits
    correction: Correction | None = None
    suggestion: str | None = None  # what was typed, with the correction made
    corrected: bool = False  # the search found nothing, so the hits are the suggestion's


def outcome(
    snapshot: Snapshot, asked: SearchRequest, *, limit: int, offset: int, fold: bool, in_script: str
) -> Outcome:
    def run(query: Query) -> SearchHits:
        return search(
            snapshot,
            query,
            asked.filters,
            limit=limit,
            offset=offset,
            fold=fold,
            facets=True,
            sort=asked.sort,
            script=in_script,
        )

    found = run(asked.query)
    if not (meant := correction(snapshot, asked.query, asked.filters, found.total)):
        return Outcome(found)
    suggestion = " ".join(new for text in asked.typed if (new := meant.of_text(text)) != text)
    in_quotes = any(each.phrase and meant.of_text(each.text) != each.text for each in wanted(asked.query))
    corrected = asked.correct and not found.total and not in_quotes
    return Outcome(run(meant.of_query(asked.query)) if corrected else found, meant, suggestion, corrected)


def _readers_script(asked: SearchRequest) -> str:
    return "Arab" if asked.vocabulary == "ar" else "Latn" if asked.vocabulary else script(" ".join(asked.typed))


def label(name: str, vocabulary: str, ontology: Ontology) -> str:
    """A property's label in the vocabulary, or in English if that has no term for it."""
    return ontology.spelling(name, vocabulary or "en") or ontology.label(property_iri(name))


def asked_fields(asked: SearchRequest) -> list[str]:
    return columns(name for reading in asked.readings.values() for name in reading.fields)


def labelled(entity: Entity, names: list[str], vocabulary: str, ontology: Ontology) -> dict[str, list[str]]:
    """The entity's values by label. Properties that the vocabulary does not tell apart share one."""
    found: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        if given := values(entity, name):
            found.setdefault(label(name, vocabulary, ontology), []).extend(given)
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
    came = outcome(snapshot, asked, limit=limit, offset=offset, fold=fold, in_script=_readers_script(asked))
    found = came.found
    notices = [f"nothing was found, so these are the hits for: {came.suggestion}"] if came.corrected else []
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
            "highlights": [
                {"field": label(name, asked.vocabulary, ontology), "text": text, "spans": list(map(list, spans))}
                for name, text, spans in found.highlighter.of(entity)
            ],
            **({"editions": list(hit.editions)} if fold else {}),
        }

    return {
        "total": found.total,
        "works": found.works,
        "results": list(map(result, found.hits, describer.entities(hit.iri for hit in found.hits))),
        "facets": {name: [{"value": v, "count": n} for v, n in counts] for name, counts in found.facets.items()},
        "terms": {typed: reading.term for typed, reading in asked.readings.items()},
        "warnings": asked.warnings + notices,
        "suggestion": came.suggestion,
        "corrected": came.corrected,
        "person": found.person and {"id": found.person.iri, "name": found.person.name, "count": found.person.books},
    }
