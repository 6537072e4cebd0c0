"""Compares a generation's search index with the documents that the ledger calls for."""

from collections.abc import Iterable

from unioncat.store.folder import Snapshot
from unioncat.store.index import files
from unioncat.store.index.documents import Document
from unioncat.store.index.reader import IndexReader


class IndexCheck:
    def __init__(self, snapshot: Snapshot) -> None:
        self._damaged = files.damaged(snapshot.path / files.FOLDER)
        self._index = None if self._damaged else IndexReader(snapshot.path / files.FOLDER)
        self._expected = self._wrong = 0

    def compare(self, documents: Iterable[Document]) -> None:
        wanted = {(document.manifestation, document.digest) for document in documents}
        if self._index and wanted:
            self._expected += len(wanted)
            self._wrong += len(wanted - self._index.digests([manifestation for manifestation, _ in wanted]))

    def problems(self) -> list[str]:
        """Once every document has been compared."""
        if not self._index:
            return [f"the index's file {name} is missing or damaged" for name in self._damaged]
        counts = {
            "the index lacks or misstates {:,} manifestations": self._wrong,
            "the index has {:,} manifestations that the ledger does not": max(0, self._index.size - self._expected),
        }
        return [message.format(number) for message, number in counts.items() if number]
