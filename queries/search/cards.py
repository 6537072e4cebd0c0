"""What ranking and facets know of some documents, as arrays. A set of hits is a mask over them."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import chain, count
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from unioncat.queries.search.query import Filters
from unioncat.store.folder import Snapshot
from unioncat.store.index import text_index
from unioncat.store.index.facets import FACETS

Mask = NDArray[np.bool_]

_FEW = 1000
_MOST_VALUES = 50


class Cards:
    def __init__(self, columns: text_index.CardColumns) -> None:
        numbers = (columns.ids, columns.works, columns.title_lengths, columns.standings)
        self.ids, works, lengths, self.by_standing = (np.array(column, np.int64) for column in numbers)
        self.by_title = lengths << 32 | self.by_standing
        self.works = np.unique(works, return_inverse=True)[1]
        # One entry for each value of a facet that a card has: the card's place, and the value's number.
        self._numbers: dict[tuple[str, str], int] = defaultdict(count().__next__)
        profiles = map(cache(lambda text: self._numbered(text_index.read_profile(text))), columns.profiles)
        subjects = map(cache(lambda text: self._numbered(text_index.read_subjects(text))), columns.subjects)
        held = list(map(tuple.__add__, profiles, subjects))
        self._owners = np.repeat(np.arange(len(held)), np.fromiter(map(len, held), np.int64))
        self._values = np.fromiter(chain.from_iterable(held), np.int32)
        self._names = list(self._numbers)
        facets = np.array([facet for facet, _ in self._names], str)
        self._of_facet = {name: facets == name for name in FACETS}

    def _numbered(self, values: list[tuple[str, str]]) -> tuple[int, ...]:
        return tuple({self._numbers[each] for each in values})

    def libraries(self, place: int) -> tuple[str, ...]:
        start, end = self._owners.searchsorted((place, place + 1))
        names = (self._names[each] for each in self._values[start:end])
        return tuple(sorted(value for facet, value in names if facet == "library"))

    def among(self, ids: Sequence[int]) -> Mask:
        """A superseded document has no card, and so drops out here."""
        many = max(len(self.ids), len(ids)) > _FEW
        return np.isin(self.ids, np.array(ids, np.int64), kind="table" if many else None)

    def having(self, filters: Filters) -> Mask:
        """Those that have every one of the values."""
        kept = np.ones(len(self.ids), bool)
        for each in filters:
            has = np.zeros_like(kept)
            has[self._owners[self._values == self._numbers.get(each, -1)]] = True
            kept &= has
        return kept

    def facets(self, hits: Mask) -> dict[str, list[tuple[str, int]]]:
        """Each facet's commonest values, with how many of the hits have each."""
        counts = np.bincount(self._values.compress(hits.take(self._owners)), minlength=len(self._names))
        found = {}
        for facet, its_values in self._of_facet.items():
            present = np.flatnonzero(its_values & (counts > 0))
            least = np.sort(counts[present])[-_MOST_VALUES] if len(present) > _MOST_VALUES else 0
            common = [(self._names[each][1], int(counts[each])) for each in present[counts[present] >= least]]
            found[facet] = sorted(common, key=lambda each: (-each[1], each[0]))[:_MOST_VALUES]
        return found


_lock = threading.Lock()
_kept: dict[Path, Cards | None] = {}


def keep_cards(snapshot: Snapshot) -> None:
    """For a server, so that no reader waits for them."""
    with _lock:
        if not _kept.get(snapshot.path):
            _kept.clear()
            _kept[snapshot.path] = Cards(text_index.cards(snapshot.db))


def cards_of(snapshot: Snapshot, ids: Sequence[int] | None) -> Cards:
    """Those of the documents, or of all. A process that wants many a second time keeps all of that generation's."""
    if ids is None or len(ids) > _FEW:
        with _lock:
            if snapshot.path in _kept:
                _kept[snapshot.path] = everything = _kept[snapshot.path] or Cards(text_index.cards(snapshot.db))
                return everything
            _kept.clear()
            _kept[snapshot.path] = None
    return Cards(text_index.cards(snapshot.db, ids))
