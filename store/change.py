"""One change to a catalogue, with one commit point: the ledger transaction that names the new generation."""

import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from unioncat.store import generations
from unioncat.store.folder import DEFAULT_BASE, Folder
from unioncat.store.graph.embedded import GraphDraft
from unioncat.store.index.draft import IndexDraft
from unioncat.store.ledger import database
from unioncat.store.remote import ATTACHMENT_SETTING


class Change:
    """A transaction on the ledger, the graph and the search index. Readers see none of it until `commit`."""

    def __init__(self, folder: Folder, db: database.Db, unpublished: Path | None) -> None:
        self.folder = folder
        self.db = db
        self._unpublished = unpublished
        self._current = database.setting(db, "generation")
        self._generation: Path | None = None
        self._draft: GraphDraft | None = None
        self._index: IndexDraft | None = None
        self.owes_remote = False  # it is committed, and an external store is attached

    @property
    def base(self) -> str:
        return database.setting(self.db, "base", DEFAULT_BASE)

    def draft(self, *, empty: bool = False) -> GraphDraft:
        """The next generation's graph. A change that never asks for it keeps the current generation."""
        if self._draft is None:
            self._generation = generations.create(self.folder.generations, generations.number_of(self._current) + 1)
            previous = self.folder.generations / self._current if self._current and not empty else None
            self._index = IndexDraft(self._generation, previous)
            self._draft = self._new_draft(self._generation, previous)
        return self._draft

    def index(self) -> IndexDraft:
        """The next generation's search index."""
        self.draft()
        assert self._index
        return self._index

    def _new_draft(self, generation: Path, previous: Path | None) -> GraphDraft:
        if not database.setting(self.db, ATTACHMENT_SETTING):
            return GraphDraft(generation, previous)
        from unioncat.store.remote.sending import recorded_draft

        return recorded_draft(self.folder, self.db, generation, previous)

    def finish(self) -> None:
        """Makes the new generation whole on disk, and names it in the transaction."""
        if self._draft and self._generation:
            self._draft.finish()
            self.index().finish()
            self._draft.close()
            self._draft = None
            generations.sync(*self._generation.iterdir(), self._generation, self.folder.generations)
            database.set_setting(self.db, "generation", self._generation.name)

    def commit(self) -> None:
        self.finish()
        attached = bool(database.setting(self.db, ATTACHMENT_SETTING))
        self.db.execute("COMMIT")
        self.owes_remote = attached
        if self._unpublished:
            self.db.execute("PRAGMA main.journal_mode = WAL")
            self.db.close()
            generations.sync(self._unpublished)
            self._unpublished.rename(self.folder.ledger)
        # From here on the change has happened, and tidying up must not make it look as if it had failed.
        self._current = self._generation.name if self._generation else self._current
        self._generation = None
        with suppress(OSError, sqlite3.Error):
            generations.sync(self.folder.path)
            generations.sweep(self.folder.generations, self._current)
            self.db.execute("PRAGMA busy_timeout = 200")
            self.db.execute("PRAGMA main.wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        if self._index:
            self._index.close()
        if self._draft:
            self._draft.close()
        self.db.close()
        if self._unpublished and not self.folder.exists():
            self._unpublished.unlink(missing_ok=True)
            shutil.rmtree(self.folder.generations, ignore_errors=True)
        elif self._generation:
            # An interrupt can land between the commit and the line after it: only the ledger knows what is current.
            with suppress(OSError, sqlite3.Error), closing(database.connect(self.folder.ledger)) as db:
                generations.sweep(self.folder.generations, database.setting(db, "generation"))


@contextmanager
def changing(
    folder: Folder,
    *,
    create: bool = False,
    wait: bool = True,
    on_wait: Callable[[str], None] | None = None,
    upgrading: bool = False,
) -> Iterator[Change]:
    if not (create or folder.exists()):
        raise folder.missing()
    made = not folder.path.exists()
    folder.path.mkdir(parents=True, exist_ok=True)
    with folder.locked(wait=wait, on_wait=on_wait):
        try:
            with closing(_begin(folder)) as change:
                if not upgrading:
                    database.require_current(change.db, folder.path)
                yield change
        except sqlite3.DatabaseError as error:
            raise database.failure(error, folder.ledger) from error
        finally:
            if made and not folder.exists():
                with suppress(OSError):
                    folder.path.rmdir()
    if change.owes_remote:
        from unioncat.store.remote.sending import after_change

        after_change(folder, on_wait)


def _begin(folder: Folder) -> Change:
    if folder.exists():
        db, unpublished = database.connect(folder.ledger, writing=True), None
        generations.sweep(folder.generations, database.setting(db, "generation"))
    else:
        unpublished = folder.ledger.with_suffix(".new")
        unpublished.unlink(missing_ok=True)
        db = database.create(unpublished)
    database.begin_change(db)
    return Change(folder, db, unpublished)
