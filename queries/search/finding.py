"""Runs a search: finds the hits, ranks as many as are asked for, and folds editions under their work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import nsmallest
from itertools import islice
from operator import attrgetter

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import facets as faceting
from unioncat.queries.search.cards import Card, cards
from unioncat.queries.search.facets import Filters
from unioncat.queries.search.parsing import parse
from unioncat.queries.search.plan import Merit, plan
from unioncat.queries.search.query import Query
from unioncat.store import index
from unioncat.store.folder import Snapshot

# Choosing this many is far quicker than sorting them all, and it is enough for the first pages.
_FIRST_FEW = 100


@dataclass(frozen=True)
class Hit:
    iri: str
    key: str
    work: str
    cross_script: bool
    libraries: tuple[str, ...]
    editions: tuple[str, ...] = ()  # when folding: the work's other hits, most widely held first


@dataclass(frozen=True)
class Found:
    total: int  # manifestations
    works: int
    hits: list[Hit]
    facets: dict[str, list[tuple[str, int]]]


def search(
    snapshot: Snapshot,
    query: Query,
    filters: Filters = (),
    *,
    limit: int = 20,
    offset: int = 0,
    fold: bool = False,
    facets: bool = False,
) -> Found:
    """With `fold`, a work's best hit stands for all of them, and `limit` and `offset` count works."""
    faceting.check(filters)
    hits = _Hits(snapshot, query)
    everything = hits.direct | hits.across if hits.across else hits.direct
    kept = faceting.narrowed(map(cards(snapshot, everything).__getitem__, everything), filters)
    if filters:
        hits.keep({card.id for card in kept})
    ranked = _one_of_each_work(hits.ranked()) if fold else hits.ranked()
    page = list(islice(ranked, min(offset, len(kept)), min(offset + limit, len(kept))))
    editions: dict[int, list[Card]] = {card.work: [] for card in page}
    for card in sorted((each for each in kept if each.work in editions), key=attrgetter("by_standing")) if fold else ():
        editions[card.work].append(card)
    places = index.places(snapshot.db, (each.id for card in page for each in (card, *editions[card.work])))

    def hit(card: Card) -> Hit:
        key, work = places[card.id]
        libraries = tuple(sorted(value for facet, value in card.profile if facet == "library"))
        others = tuple(_iri(snapshot, places[each.id][0]) for each in editions[card.work] if each.id != card.id)
        return Hit(_iri(snapshot, key), key, f"{snapshot.base}/id/{work}", card.id in hits.across, libraries, others)

    works = len(set(map(attrgetter("work"), kept)))
    return Found(len(kept), works, list(map(hit, page)), faceting.counted(kept) if facets else {})


def matching_iris(snapshot: Snapshot, ontology: Ontology, text: str, limit: int | None = None) -> list[str]:
    """The manifestations that a typed search finds, best first."""
    ids = [card.id for card in islice(_Hits(snapshot, parse(text, ontology)).ranked(), limit)]
    places = index.places(snapshot.db, ids)
    return [_iri(snapshot, places[each][0]) for each in ids]


def _iri(snapshot: Snapshot, key: str) -> str:
    return f"{snapshot.base}/id/manifestation/{key}"


def _one_of_each_work(ranked: Iterator[Card]) -> Iterator[Card]:
    seen = set()
    for card in ranked:
        if card.work not in seen:
            seen.add(card.work)
            yield card


class _Hits:
    def __init__(self, snapshot: Snapshot, query: Query) -> None:
        self._snapshot = snapshot
        self._groups = plan(query)
        self._found: dict[str, set[int]] = {"": set()}
        self.direct = self._matching(self._groups[0].expression)
        self.across = self._matching(self._groups[1].expression) - self.direct

    def _matching(self, expression: str) -> set[int]:
        if expression not in self._found:
            self._found[expression] = index.matching(self._snapshot.db, expression)
        return self._found[expression]

    def keep(self, ids: set[int]) -> None:
        self.direct, self.across = self.direct & ids, self.across & ids

    def ranked(self) -> Iterator[Card]:
        for ids, group in zip((self.direct, self.across), self._groups, strict=True):
            yield from self._by_merit(ids, group.merits, in_title=False)

    def _by_merit(self, ids: set[int], merits: Sequence[Merit], *, in_title: bool) -> Iterator[Card]:
        """The index is asked about a merit only when the reader gets as far as the hits that it would part."""
        if len(ids) > 1 and merits:
            merit, rest = merits[0], merits[1:]
            better = ids & self._matching(merit.expression)
            yield from self._by_merit(better, rest, in_title=in_title or merit.in_title)
            yield from self._by_merit(ids - better, rest, in_title=in_title)
        elif ids:
            equals = list(map(cards(self._snapshot, ids).__getitem__, ids))
            order = attrgetter("by_title" if in_title else "by_standing")
            yield from nsmallest(_FIRST_FEW, equals, key=order)
            yield from sorted(equals, key=order)[_FIRST_FEW:]
