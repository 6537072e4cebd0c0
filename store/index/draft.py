"""The search index of a generation that no reader has yet."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from unioncat.store.index import files
from unioncat.store.ledger.database import NoRoom

if TYPE_CHECKING:
    from tantivy import IndexWriter

    from unioncat.store.index.documents import Document

# Tantivy writes a segment whenever this much memory is full, and each segment slows every search a little.
_MEMORY = 200 << 20
_MOST_DELETED = 1 / 3


class IndexDraft:
    """A hard-link copy of the index before, or empty. Tantivy replaces its files and never edits one."""

    def __init__(self, generation: Path, previous: Path | None) -> None:
        self._path = generation / files.FOLDER
        self._path.mkdir()
        self._writer: IndexWriter | None = None
        self._began_empty = previous is None
        for file in files.of(previous / files.FOLDER) if previous else ():
            os.link(file, self._path / file.name)

    @property
    def needs_remaking(self) -> bool:
        """Whether it is damaged, or holds many deleted documents: Tantivy drops those only when it chooses to merge."""
        return not self._began_empty and (bool(files.missing(self._path)) or files.deleted(self._path) > _MOST_DELETED)

    def clear(self) -> None:
        self.close()
        shutil.rmtree(self._path)
        self._path.mkdir()
        self._began_empty = True

    def replace(self, documents: Iterable["Document"]) -> None:
        """Tantivy indexes them in a thread of its own."""
        with self._writing() as writer:
            for document in documents:
                if not self._began_empty:
                    writer.delete_documents_by_term("id", document.manifestation)
                writer.add_json(document.json.decode())

    def remove(self, manifestations: Iterable[int]) -> None:
        with self._writing() as writer:
            for manifestation in manifestations:
                writer.delete_documents_by_term("id", manifestation)

    def finish(self) -> None:
        """Makes it whole on disk."""
        if not (self._writer or self._began_empty):
            return
        with self._writing() as writer:
            writer.commit()
            self._writer = None
            writer.wait_merging_threads()
        for path in self._path.iterdir():
            if path.suffix == ".lock":
                path.unlink()
            elif path.suffix == ".json" and path.stat().st_nlink == 1:
                # Tantivy leaves these to their owner alone, and the server may be another user.
                path.chmod(self._path.stat().st_mode & 0o666)

    def close(self) -> None:
        """Gives up whatever is not finished."""
        writer, self._writer = self._writer, None
        if writer:
            with suppress(ValueError, RuntimeError):
                writer.wait_merging_threads()

    @contextmanager
    def _writing(self) -> Iterator["IndexWriter"]:
        try:
            self._writer = self._writer or self._open()
            yield self._writer
        except ValueError as error:  # as Tantivy reports any failure
            raise NoRoom(
                f"the search index could not be written ({error}): is there disk space left? "
                "If there is, `unioncat rebuild` makes the index again"
            ) from error

    def _open(self) -> "IndexWriter":
        from tantivy import Index

        from unioncat.store.index.schema import schema

        index = Index(schema(), str(self._path)) if self._began_empty else Index.open(str(self._path))
        index.config_reader("manual")
        return index.writer(_MEMORY, 1)
