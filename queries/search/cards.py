"""What ranking and facets know of each document. A search with many hits reads them all, once for a generation."""

import threading
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from sys import intern

from msgspec import Struct

from unioncat.store import index
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import Row

_FEW = 2000
_PROFILED = ("library", "language", "decade", "kind")


class Card(Struct, frozen=True, gc=False):
    id: int
    work: int
    by_standing: int  # sort keys
    by_title: int
    profile: frozenset[tuple[str, str]]  # facet and value; many documents share one
    subjects: tuple[str, ...]


_lock = threading.Lock()
_kept: dict[Path, dict[int, Card]] = {}


def cards(snapshot: Snapshot, ids: Collection[int]) -> dict[int, Card]:
    """It may hold others too."""
    if (everything := _kept.get(snapshot.path)) is not None:
        return everything
    if len(ids) <= _FEW:
        return _read(index.cards(snapshot.db, ids))
    with _lock:
        if snapshot.path not in _kept:
            _kept.clear()
            _kept[snapshot.path] = _read(index.cards(snapshot.db))
        return _kept[snapshot.path]


def _read(rows: Iterable[Row]) -> dict[int, Card]:
    @cache
    def pairs(profile: str) -> frozenset[tuple[str, str]]:
        listed = zip(_PROFILED, profile.split("\n"), strict=True)
        return frozenset((facet, value) for facet, line in listed for value in line.split("\t") if value)

    @cache
    def lines(subjects: str) -> tuple[str, ...]:
        return tuple(map(intern, subjects.split("\n"))) if subjects else ()

    return {
        at: Card(at, work, standing, length << 30 | standing, pairs(profile), lines(subjects))
        for at, work, length, standing, profile, subjects in rows
    }
