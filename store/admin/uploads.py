"""The queue of exports that members have pushed. Each waits as a file in `uploads/`, named by its id."""

import fcntl
import json
import os
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from unioncat.store import generations
from unioncat.store.admin import database as admin_database
from unioncat.store.folder import Folder
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

Status = Literal["queued", "running", "done", "failed"]

KEPT_UPLOADS = 100
# A file that is still arriving is written to far more often than this.
_ABANDONED_SECONDS = 3600
_SELECT = "SELECT id, library, name, received, status, attempts, finished, follows, error, options, report FROM upload"
_PENDING = "status IN ('queued', 'running')"


@dataclass(frozen=True)
class Upload:
    id: str
    library: str
    name: str
    received: str
    status: Status
    attempts: int
    finished: str | None
    follows: int
    error: str | None
    options: dict[str, Any]
    report: dict[str, Any] | None


def folder_of(folder: Folder) -> Path:
    return folder.path / "uploads"


@contextmanager
def arriving(folder: Folder, chunks: Iterable[bytes]) -> Iterator[str]:
    """Puts the bytes safely on disk and gives their id. They stay only if the block, which queues them, succeeds."""
    folder.check_writable()
    path = folder_of(folder) / f"u{secrets.token_hex(8)}"
    try:
        with database.needing_room(path.parent):
            path.parent.mkdir(mode=0o700, exist_ok=True)
            with path.open("xb") as file:
                file.writelines(chunks)
            generations.sync(path, path.parent, folder.path)
        yield path.name
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def enqueue(db: Db, upload: str, library: str, name: str, options: dict[str, Any]) -> None:
    db.execute(
        "INSERT INTO upload (id, library, name, options, received) VALUES (?, ?, ?, ?, ?)",
        (upload, library, name, json.dumps(options), database.now()),
    )
    db.execute(
        f"""DELETE FROM upload WHERE NOT {_PENDING} AND place IN (
            SELECT place FROM upload WHERE library = ? ORDER BY place DESC LIMIT -1 OFFSET ?)""",
        (library, KEPT_UPLOADS),
    )


def _select(db: Db, condition: str, *parameters: object) -> list[Upload]:
    rows = db.execute(f"{_SELECT} WHERE {condition} ORDER BY place", parameters)
    return [Upload(*row[:-2], options=json.loads(row[-2]), report=json.loads(row[-1])) for row in rows]  # type: ignore[misc]


def pending(db: Db) -> list[Upload]:
    """In the order of their arrival."""
    return _select(db, _PENDING)


def of_library(db: Db, library: str) -> list[Upload]:
    return _select(db, "library = ?", library)


def find(db: Db, upload: str) -> Upload | None:
    return next(iter(_select(db, "id = ?", upload)), None)


def start(db: Db, upload: str) -> None:
    db.execute("UPDATE upload SET status = 'running', attempts = attempts + 1 WHERE id = ?", (upload,))


def put_back(db: Db) -> None:
    """Queues an upload again after a deliberate stop, without counting a failed attempt."""
    db.execute("UPDATE upload SET status = 'queued', attempts = attempts - 1 WHERE status = 'running'")


def finish(db: Db, upload: str, report: dict[str, Any] | None, error: str | None, follows: int) -> None:
    db.execute(
        "UPDATE upload SET status = ?, finished = ?, follows = ?, report = ?, error = ? WHERE id = ?",
        ("done" if error is None else "failed", database.now(), follows, json.dumps(report), error, upload),
    )


def discard(folder: Folder, upload: str) -> None:
    (folder_of(folder) / upload).unlink(missing_ok=True)


@contextmanager
def turn(folder: Folder) -> Iterator[None]:
    """A lock that keeps uploads in order when two servers share a catalogue, or a load outlives its server."""
    folder_of(folder).mkdir(mode=0o700, exist_ok=True)
    descriptor = os.open(folder_of(folder), os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def sweep(folder: Folder) -> None:
    """Removes what a killed server was receiving."""
    with suppress(FileNotFoundError):
        old = [path for path in folder_of(folder).iterdir() if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS]
        if old:
            with admin_database.reading(folder) as db:
                wanted = {upload.id for upload in pending(db)}
            for path in old:
                if path.name not in wanted:
                    path.unlink()
