"""Finds the entities that a name may mean: from the manifestations that the index gives, and by the name itself."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from unioncat.queries.describe import Describer
from unioncat.queries.reconcile.request import AGENT, WORK, EntityType
from unioncat.queries.search import Or, Query, Words, search
from unioncat.store.folder import Snapshot

_HITS = 40
_MOST_NAMESAKES = 200


class Gatherer:
    """Finds candidate entities of one type, and the names that each goes by."""

    def __init__(self, snapshot: Snapshot, describer: Describer, kind: EntityType) -> None:
        self._snapshot, self._describer, self._kind = snapshot, describer, kind
        # A work goes by the titles of its editions too.
        self._titles: dict[str, list[str]] = defaultdict(list)

    def through(self, query: Query) -> list[str]:
        """The entities of this kind that the best hits have to do with."""
        hits = search(self._snapshot, query, limit=_HITS, fold=True).hits
        works, books = [hit.work for hit in hits], [hit.iri for hit in hits]
        if self._kind == WORK:
            titles, subtitles = (self._describer.values(name, books) for name in ("title", "subtitle"))
            for hit in hits:
                for title in titles.get(hit.iri, ()):
                    self._titles[hit.work] += [title, *(f"{title}: {more}" for more in subtitles.get(hit.iri, ()))]
            return works
        found = self._linked("subject", works)
        if self._kind == AGENT:
            found += self._linked("creator", works) + self._linked("contributor", self._linked("embodimentOf", books))
            found += self._linked("issuingBody", books) + self._linked("publisher", books)
        return self._of_kind(found)

    def near(self, typed: str) -> list[str]:
        """With one word left out, as it may be misspelt."""
        words = typed.split()
        if not 2 <= len(words) <= 12:
            return []
        rests = (" ".join(words[:at] + words[at + 1 :]) for at in range(len(words)))
        return self.through(Or(tuple(Words(rest, self._kind.fields) for rest in rests)))

    def named(self, names: list[str]) -> list[str]:
        found = (iri for name in self._kind.names for iri in self._describer.bearers(name, set(names)))
        return self._of_kind(found)[:_MOST_NAMESAKES]

    def names(self, iri: str) -> list[str]:
        entity = self._describer.entity(iri)
        return [*chain.from_iterable(map(entity.values, self._kind.names)), *self._titles[iri]]

    def _linked(self, name: str, iris: list[str]) -> list[str]:
        return list(chain.from_iterable(self._describer.values(name, iris).values()))

    def _of_kind(self, iris: Iterable[str]) -> list[str]:
        return [iri for iri in dict.fromkeys(iris) if iri.startswith(f"{self._snapshot.base}/id/{self._kind.path}/")]
