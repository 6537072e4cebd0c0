"""Who may read a database's file, and how it is read by someone who may not write to its folder."""

import fcntl
import os
import sqlite3
import stat
from contextlib import suppress
from pathlib import Path


class Unlogged(sqlite3.Connection):
    """A reader of a database that has no write-ahead log, in a folder where it cannot make one.

    SQLite takes no lock for it, so it holds one of our own, which keeps a writer waiting. Close it soon.
    """

    lock: int | None = None

    def close(self) -> None:
        super().close()
        if (lock := self.lock) is not None:
            self.lock = None
            os.close(lock)


def connect(target: str, factory: type[sqlite3.Connection] = sqlite3.Connection) -> sqlite3.Connection:
    return sqlite3.connect(target, uri=True, isolation_level=None, timeout=60, check_same_thread=False, factory=factory)


def open_existing(path: Path) -> sqlite3.Connection:
    """For writing too, if this user may. Raises sqlite3.Error if it cannot even be read."""
    path = path.resolve()
    try:
        return _opened(path)
    except sqlite3.OperationalError:
        if os.access(path.parent, os.W_OK) or not os.access(path, os.R_OK):
            raise
    db = connect(f"{path.as_uri()}?mode=ro&immutable=1", Unlogged)
    assert isinstance(db, Unlogged)
    db.lock = _locked(path, fcntl.LOCK_SH)
    if Path(f"{path}-wal").exists():  # a writer has come meanwhile
        db.close()
        return _opened(path)
    return db


def _opened(path: Path) -> sqlite3.Connection:
    db = connect(f"{path.as_uri()}?mode=rw")
    try:
        db.execute("PRAGMA user_version")
    except sqlite3.Error:
        db.close()
        raise
    return db


def outwait_unlogged(path: Path) -> None:
    """For a writer that has opened the log, so that no more such readers can come."""
    if (lock := _locked(path, fcntl.LOCK_EX)) is not None:
        os.close(lock)


def _locked(path: Path, how: int) -> int | None:
    """Not on the file itself: to close it would drop SQLite's locks. The catalogue's folder has the writer's lock."""
    try:
        lock = os.open(path.with_name("generations"), os.O_RDONLY)
    except FileNotFoundError:
        return None
    fcntl.flock(lock, how)
    return lock


def make_private(path: Path) -> None:
    """Closes a file that everyone may read. A group keeps the access that an operator has given it."""
    for file in (path, Path(f"{path}-wal"), Path(f"{path}-shm")):
        with suppress(OSError):  # it may be another user's
            if (mode := stat.S_IMODE(file.stat().st_mode)) & 0o007:
                file.chmod(mode & (0o770 if mode & stat.S_IWGRP else 0o700))


def create_like(path: Path, model: Path) -> None:
    """An empty file that is as private as `model`, and that its owner may write."""
    path.touch(mode=0o600)
    found = model.stat()
    if not found.st_mode & 0o007:
        with suppress(OSError):
            os.chown(path, -1, found.st_gid)
            path.chmod(0o600 | found.st_mode & 0o060)
