"""Runs a search: finds the hits, ranks as many as are asked for, and folds editions under their work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search.cards import Cards, Mask, cards_of
from unioncat.queries.search.parsing import parse
from unioncat.queries.search.plan import ALL, Tier, plan
from unioncat.queries.search.query import BadSearch, Filters, Query
from unioncat.store.folder import Snapshot
from unioncat.store.index import text_index
from unioncat.store.index.facets import FACETS


@dataclass(frozen=True)
class Hit:
    iri: str
    key: str
    work: str
    cross_script: bool
    libraries: tuple[str, ...]
    editions: tuple[str, ...] = ()  # when folding: the work's other hits, most widely held first


@dataclass(frozen=True)
class SearchHits:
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
) -> SearchHits:
    """With `fold`, a work's best hit stands for all of them, and `limit` and `offset` count works."""
    for facet, _ in filters:
        if facet not in FACETS:
            raise BadSearch(f"{facet[:100]!r} is not a facet: they are {', '.join(FACETS)}")
    hits = _Hits(snapshot, query, filters)
    cards, total = hits.cards, int(hits.all.sum())
    ranked = _one_of_each_work(hits.ranked(), cards) if fold else hits.ranked()
    page = list(islice(ranked, min(offset, total), min(offset + limit, total)))
    editions = _editions(page if fold else [], hits)
    paths = hits.paths([*page, *chain(*editions.values())])

    def hit(at: int) -> Hit:
        key, work = paths[at]
        others = tuple(_iri(snapshot, paths[each][0]) for each in editions.get(at, ()))
        work = f"{snapshot.base}/id/{work}"
        return Hit(_iri(snapshot, key), key, work, not hits.direct[at], cards.libraries(at), others)

    works = int(np.count_nonzero(np.bincount(cards.works[hits.all])))
    return SearchHits(total, works, list(map(hit, page)), cards.facets(hits.all) if facets else {})


def matching_iris(snapshot: Snapshot, ontology: Ontology, text: str, limit: int | None = None) -> list[str]:
    """The manifestations that a typed search finds, best first."""
    hits = _Hits(snapshot, parse(text, ontology), ())
    return [_iri(snapshot, key) for key, _ in hits.paths(list(islice(hits.ranked(), limit))).values()]


def _iri(snapshot: Snapshot, key: str) -> str:
    return f"{snapshot.base}/id/manifestation/{key}"


class _Hits:
    """The hits of one search. Each is identified by its position in `cards`."""

    def __init__(self, snapshot: Snapshot, query: Query, filters: Filters) -> None:
        self._db = snapshot.db
        self._groups = direct, across = plan(query)
        browsing = direct.expression == ALL
        found = [[] if browsing else text_index.matching(self._db, group.expression) for group in self._groups]
        self.cards = cards_of(snapshot, None if browsing else found[0] + found[1])
        self._masks = {across.expression: self.cards.among(found[1]), direct.expression: self.cards.among(found[0])}
        kept = self.cards.having(filters)
        self.direct = kept if browsing else kept & self._masks[direct.expression]
        self.all = self.direct | kept & self._masks[across.expression]

    def _mask(self, expression: str) -> Mask:
        if expression not in self._masks:
            self._masks[expression] = self.cards.among(text_index.matching(self._db, expression))
        return self._masks[expression]

    def ranked(self) -> Iterator[int]:
        """The index is asked about a tier only when the reader gets as far as it."""
        for hits, group in zip((self.direct, self.all & ~self.direct), self._groups, strict=True):
            if hits.any():
                complete = hits & self._mask(group.complete)
                yield from self._by_tier(complete, group.tiers, certain=group.some)
                yield from self._by_tier(hits & ~complete, group.tiers)

    def _by_tier(self, hits: Mask, tiers: Sequence[Tier], certain: str = "") -> Iterator[int]:
        """`certain` is an expression known to find every one of the hits, so the index need not be asked."""
        for tier in tiers:
            if 1 < np.count_nonzero(hits) <= tier.most_hits:
                found = hits if tier.expression == certain else hits & self._mask(tier.expression)
                yield from self.in_order(found, by_title=tier.in_title)
                hits = hits & ~found
        yield from self.in_order(hits)

    def in_order(self, hits: Mask, *, by_title: bool = False) -> list[int]:
        places = np.flatnonzero(hits)
        order = self.cards.by_title if by_title else self.cards.by_standing
        ordered: list[int] = places[np.argsort(order[places])].tolist()
        return ordered

    def paths(self, hits: list[int]) -> dict[int, tuple[str, str]]:
        """Each one's key and its work's path."""
        ids = self.cards.ids[hits].tolist()
        return dict(zip(hits, map(text_index.paths(self._db, ids).__getitem__, ids), strict=True))


def _one_of_each_work(ranked: Iterator[int], cards: Cards) -> Iterator[int]:
    seen = set()
    for at in ranked:
        if (work := int(cards.works[at])) not in seen:
            seen.add(work)
            yield at


def _editions(page: list[int], hits: _Hits) -> dict[int, list[int]]:
    works = hits.cards.works
    shown = dict(zip(works[page].tolist(), page, strict=True))
    editions: dict[int, list[int]] = {at: [] for at in page}
    for at in hits.in_order(hits.all & np.isin(works, works[page])):
        if at not in editions:
            editions[shown[works[at]]].append(at)
    return editions
