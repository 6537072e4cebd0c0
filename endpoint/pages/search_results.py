"""A search's hits as the page lists them, with the words that matched marked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from unioncat.endpoint import context
from unioncat.endpoint.pages import citations, graph, language
from unioncat.endpoint.pages.citations import Citation
from unioncat.queries.search import NAMES, TITLES, Hit, SearchHits, answer
from unioncat.queries.search.fields import values
from unioncat.queries.search.highlighting import Span
from unioncat.queries.search.request import SearchRequest

_EDITIONS_SHOWN = 3

Pieces = list[tuple[str, bool]]  # of a text, each with whether it matched


@dataclass(frozen=True)
class SearchResult:
    hit: Hit
    citation: Citation
    fields: dict[str, list[str]]  # those that were asked for
    reasons: list[tuple[str, Pieces]]  # by label: what matched and is not otherwise shown
    editions: Sequence[Citation]


def _pieces(text: str, spans: Sequence[Span]) -> Pieces:
    ends = [0, *(end for span in spans for end in span), len(text)]
    return [(text[ends[at] : ends[at + 1]], at % 2 == 1) for at in range(len(ends) - 1)]


def marks(found: SearchHits, fields: Sequence[str]) -> Callable[[str], Pieces]:
    """For text from these properties."""
    return lambda text: _pieces(text, found.highlighter.spans(text, fields))


def results(asked: SearchRequest, found: SearchHits) -> list[SearchResult]:
    entities = graph.describer().entities(hit.iri for hit in found.hits)
    iris = [iri for hit in found.hits for iri in (hit.iri, *hit.editions[:_EDITIONS_SHOWN])]
    cited = dict(zip(iris, citations.cite(iris), strict=True))
    fields, ontology = answer.asked_fields(asked), context.ontology()
    listed = []
    for hit, entity in zip(found.hits, entities, strict=True):
        citation = cited[hit.iri]
        shown: list[tuple[str, Sequence[str]]] = [(citation.title, TITLES), (citation.other_title, TITLES)]
        shown += [(creator.text, NAMES) for creator in citation.creators]
        shown += [(value, (name,)) for name in fields for value in values(entity, name)]
        reasons = [
            (answer.label(name, asked.vocabulary or language.current(), ontology), _pieces(text, spans))
            for name, text, spans in found.highlighter.of(entity, shown)
        ]
        labelled = answer.labelled(entity, fields, asked.vocabulary, ontology)
        editions = [cited[iri] for iri in hit.editions[:_EDITIONS_SHOWN]]
        listed.append(SearchResult(hit, citation, labelled, reasons, editions))
    return listed
