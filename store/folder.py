"""A catalogue's folder, and a consistent view of it for readers."""

import fcntl
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from unioncat.common.errors import UnioncatError
from unioncat.store import generations
from unioncat.store.ledger import database, files

DEFAULT_BASE = "http://localhost:8000"


class NoCatalogue(UnioncatError):
    pass


class DamagedGraph(UnioncatError):
    def __init__(self, cause: object) -> None:
        super().__init__(f"the graph is missing or damaged ({cause}): `unioncat rebuild` derives it from the ledger")

    def __reduce__(self) -> tuple[object, ...]:
        return UnioncatError, self.args


class Busy(UnioncatError):
    pass


class ReadOnly(UnioncatError):
    pass


@dataclass(frozen=True)
class Snapshot:
    """One generation of the graph, with the ledger as it was then."""

    folder: "Folder"
    db: database.Db
    tag: str
    base: str
    generations: Path  # with links resolved: the folder may be a link that is turned to a newer backup

    @property
    def generation(self) -> int:
        return generations.number_of(self.tag)

    @property
    def path(self) -> Path:
        return self.generations / self.tag

    @property
    def graph_path(self) -> Path:
        return self.path / "graph"

    @property
    def cache_path(self) -> Path:
        """For whatever is computed once per generation; it goes when the generation does."""
        return self.path / "cache"


class Folder:
    def __init__(self, path: str | os.PathLike[str], read_only: bool = False) -> None:
        self.path = Path(path).absolute()
        self.read_only = read_only
        self.ledger = self.path / "ledger.sqlite"
        self.admin = self.path / "desk.sqlite"
        self.generations = self.path / "generations"
        self.ontology = self.path / "ontology"
        self.queries = self.path / "queries"
        self.libraries = self.path / "libraries"
        self.messages = self.path / "messages"
        self._idle: list[tuple[object, database.Db]] = []

    def __reduce__(self) -> tuple[object, ...]:
        return Folder, (self.path, self.read_only)

    def __del__(self) -> None:
        self.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop()[1].close()

    def exists(self) -> bool:
        return self.ledger.is_file()

    def check_writable(self) -> None:
        if self.read_only:
            raise ReadOnly("this server is read-only: send changes to the catalogue's main server")

    def _has_lost_its_ledger(self) -> bool:
        """Whether it holds what only a catalogue leaves; a first load that was killed leaves only generation 1."""
        if self.exists():
            return False
        later = (path for path in self.generations.glob("[0-9]*-*") if not path.name.startswith("1-"))
        return any(later) or self.admin.exists() or Path(f"{self.ledger}-wal").exists()

    def missing(self) -> UnioncatError:
        if self._has_lost_its_ledger():
            return database.DamagedLedger(
                f"{self.ledger} is missing: `unioncat restore --force` a backup, or empty the folder to start anew"
            )
        return NoCatalogue(
            f"there is no catalogue in {self.path}: `unioncat load` makes one, --catalogue names another"
        )

    @contextmanager
    def reading(self) -> Iterator[database.Db]:
        """The ledger alone, unchanging while it is open. This works even when the graph is damaged."""
        inode, db = self._connection()
        try:
            db.execute("BEGIN")
            yield db
        except sqlite3.DatabaseError as error:
            raise database.failure(error, self.ledger) from error
        finally:
            db.rollback()
            if isinstance(db, files.Unlogged):
                db.close()
            else:
                self._idle.append((inode, db))

    def _connection(self) -> tuple[object, database.Db]:
        """Connections are kept, as opening one costs more than a small query; a restored ledger is another file."""
        inode = self._inode()
        with suppress(IndexError):
            while (kept := self._idle.pop())[0] != inode:
                kept[1].close()
            return kept
        db = database.connect(self.ledger)
        return inode if inode == self._inode() else None, db

    def _inode(self) -> tuple[int, int]:
        try:
            found = self.ledger.stat()
        except (FileNotFoundError, NotADirectoryError):
            raise self.missing() from None
        return found.st_dev, found.st_ino

    @contextmanager
    def snapshot(self, *, any_format: bool = False) -> Iterator[Snapshot]:
        tried = None
        while True:
            with self.reading() as db:
                if not any_format:
                    database.require_current(db, self.path)
                tag, base = database.setting(db, "generation"), database.setting(db, "base", DEFAULT_BASE)
                view = Snapshot(self, db, tag, base, self._real_generations())
                pin = generations.pin(view.path)
                if pin is not None:
                    try:
                        if not (view.graph_path / "CURRENT").exists():
                            raise DamagedGraph(f"generation {view.generation} has no store")
                        yield view
                    finally:
                        os.close(pin)
                    return
            # A load may have swept it in the moment since the ledger named it; then the ledger names another now.
            if view.tag == tried:
                raise DamagedGraph(f"generation {view.generation} is not there")
            tried = view.tag

    def _real_generations(self) -> Path:
        return self.generations.resolve() if self.read_only else self.generations

    @contextmanager
    def locked(
        self, *, wait: bool = True, on_wait: Callable[[str], None] | None = None, replacing: bool = False
    ) -> Iterator[None]:
        """The one writer's lock. It is held on the folder itself, and ends with the process however that ends."""
        self.check_writable()
        descriptor = os.open(self.path, os.O_RDONLY)
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                message = f"another load is changing {self.path}"
                if not wait:
                    raise Busy(message) from None
                if on_wait:
                    on_wait(f"{message}; waiting for it to end")
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            # Otherwise the next nightly load would quietly begin an empty catalogue among the remains.
            if not replacing and self._has_lost_its_ledger():
                raise self.missing()
            with database.needing_room(self.path):
                yield
        finally:
            os.close(descriptor)

    def sweep(self) -> None:
        """Removes the old generations that no reader has, unless a load is at work (it sweeps when it ends)."""
        with suppress(Busy, ReadOnly), self.locked(wait=False), self.reading() as db:
            generations.sweep(self.generations, database.setting(db, "generation"))
