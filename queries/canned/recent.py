"""The aggregates that a server gave lately. The front page asks for the same few on every visit."""

import threading
from collections.abc import Callable, Hashable

from unioncat.queries.canned.page import Page
from unioncat.queries.errors import OutOfMemory, OutOfTime

_MOST_ROWS = 20_000
_LEAST_WEIGHT = 50


class RecentPages:
    """Holds one generation's pages, and forgets first those that were least lately used."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tag = ""
        self._kept: dict[Hashable, Page | OutOfTime | OutOfMemory] = {}

    def page(self, tag: str, key: Hashable, run: Callable[[], Page]) -> Page:
        """A query that passed a limit is remembered too, so that every visitor does not hold a worker for as long."""
        with self._lock:
            found = self._kept.get(key) if tag == self._tag else None
        try:
            found = found or run()
        except (OutOfTime, OutOfMemory) as error:
            found = type(error)(*error.args)
        with self._lock:
            if tag != self._tag:
                self._tag, self._kept = tag, {}
            self._kept.pop(key, None)
            self._kept[key] = found
            while sum(map(_weight, self._kept.values())) > _MOST_ROWS:
                del self._kept[next(iter(self._kept))]
        if isinstance(found, Page):
            return found
        raise type(found)(*found.args)


def _weight(kept: object) -> int:
    return max(_LEAST_WEIGHT, len(kept.bindings) if isinstance(kept, Page) else 0)
