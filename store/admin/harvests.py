"""How far each library's feed has been harvested, and the pages of a harvest that is not yet loaded."""

import fcntl
import hashlib
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from unioncat.store import generations
from unioncat.store.folder import Busy, Folder
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db


def since(db: Db, library: str, feed: str) -> str:
    """Empty if the library has not been harvested from this feed."""
    return database.value(db, "SELECT since FROM harvest WHERE library = ? AND feed = ?", library, feed) or ""


def advance(db: Db, library: str, feed: str, moment: str) -> None:
    db.execute("INSERT OR REPLACE INTO harvest VALUES (?, ?, ?)", (library, feed, moment))


class EmptyHarvest(NamedTuple):
    finished: str = ""
    failure: int = 0  # the last that came before it


def note_empty(db: Db, library: str) -> None:
    db.execute(
        "INSERT OR REPLACE INTO empty_harvest SELECT ?, ?, coalesce(max(id), 0) FROM failure WHERE library = ?",
        (library, database.now(), library),
    )


def last_empty(db: Db, library: str) -> EmptyHarvest:
    row = db.execute("SELECT finished, failure FROM empty_harvest WHERE library = ?", (library,)).fetchone()
    return EmptyHarvest(*row or ())


class Spool:
    """The pages of one list, each whole or absent. The last holds the token to go on with, so nothing else is kept."""

    def __init__(self, folder: Path, request: str) -> None:
        self._folder = folder
        self._name = hashlib.blake2s(request.encode(), digest_size=8).hexdigest()
        self.pages = sorted(folder.glob(f"{self._name}-*.xml"))
        for other in set(folder.iterdir()) - set(self.pages):
            other.unlink()

    def add(self, page: bytes) -> None:
        draft = self._folder / "draft"
        draft.write_bytes(page)
        generations.sync(draft)
        self.pages.append(draft.rename(self._folder / f"{self._name}-{len(self.pages) + 1:08}.xml"))

    def clear(self) -> None:
        # From the end, so that what an interruption leaves is still the beginning of a list.
        while self.pages:
            self.pages.pop().unlink()


@contextmanager
def spool_folder(folder: Folder, library: str) -> Iterator[Path]:
    """Held by one harvest at a time, and private, as records come with their private fields."""
    folder.check_writable()
    path = folder.path / "harvests" / library
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Busy("another harvest of this library is at work") from None
        yield path
    finally:
        os.close(descriptor)


def sweep(folder: Folder, libraries: Collection[str]) -> None:
    """Removes the pages of all but these libraries."""
    for path in folder.path.glob("harvests/*"):
        if path.name not in libraries:
            shutil.rmtree(path, ignore_errors=True)
