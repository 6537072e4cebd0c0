"""The paged lists on an entity's page: an author's works, a series' members, a work's editions."""

from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.common.folding import fold
from unioncat.endpoint.pages import citations, graph, language
from unioncat.endpoint.pages.citations import Citation
from unioncat.endpoint.pages.paging import Pager, pager

_SIZE = 20
# Sorting reads every label, so a longer list is left in the store's order.
_MOST_SORTED = 2000


@dataclass(frozen=True)
class Listing:
    heading: str
    pager: Pager
    citations: Sequence[Citation]


def listing(name: str, iris: Sequence[str]) -> Listing:
    pages = pager(name, len(iris), _SIZE)
    return Listing(language.say(f"list_{name}"), pages, citations.cite(pages.cut(iris)))


def pointing_at(iri: str, *properties: str) -> list[Listing]:
    """A list for each of these properties by which anything points at the entity."""
    return [found for name in properties if (found := _referrers(iri, name))]


def _referrers(iri: str, name: str) -> Listing | None:
    describer, key = graph.describer(), name.rpartition(":")[2]
    found = describer.some_referrers(name, iri, _MOST_SORTED + 1)
    if len(found) > _MOST_SORTED:
        pages = pager(key, describer.count_referrers(name, iri), _SIZE)
        shown = describer.some_referrers(name, iri, pages.size, pages.offset)
        return Listing(language.say(f"list_{key}"), pages, citations.cite(shown))
    labels = describer.labels(found)
    return listing(key, sorted(found, key=lambda each: (fold(labels[each]), each))) if found else None
