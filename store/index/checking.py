"""Compares a generation's search index with the documents that the ledger calls for."""

from collections.abc import Iterable

from unioncat.store.folder import Snapshot
from unioncat.store.index import text_index
from unioncat.store.index.text_index import Document


class IndexCheck:
    def __init__(self, snapshot: Snapshot) -> None:
        self._db = snapshot.db
        self._expected = self._wrong = 0

    def compare(self, documents: Iterable[Document]) -> None:
        listed = list(documents)
        self._expected += len(listed)
        self._wrong += text_index.differing(self._db, listed)

    def problems(self) -> list[str]:
        """Once every document has been compared."""
        surplus = max(0, text_index.count(self._db) - self._expected)
        counts = {
            "the index lacks or misstates {:,} manifestations": self._wrong,
            "the index has {:,} manifestations that the ledger does not": surplus,
            "the index is out by {:,} words": text_index.miscounted(self._db),
        }
        return [message.format(number) for message, number in counts.items() if number]
