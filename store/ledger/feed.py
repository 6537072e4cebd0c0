"""The records in the order of their last change, deleted ones too: what a harvester is given."""

import fcntl
import os
from typing import NamedTuple

from unioncat.store.folder import Folder
from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed


class FeedHeader(NamedTuple):
    load: int
    id: int
    key: str
    library: str
    kind: str
    changed: str


class Selection(NamedTuple):
    kinds: tuple[str, ...]
    library: str | None
    since: str
    until: str


_HEADER = "SELECT r.load, r.id, r.key, l.code, r.kind, d.finished"
_SELECTED = f"""FROM load d CROSS JOIN library l ON l.id = d.library
    CROSS JOIN record r INDEXED BY record_by_load ON r.load = d.id AND r.id > iif(d.id = ?, ?, 0)
    WHERE d.id >= ? AND r.published AND r.kind IN {AMONG}
    AND l.code = coalesce(?, l.code) AND d.finished BETWEEN ? AND ?"""


def _selected(selection: Selection, load: int, record: int) -> tuple[object, ...]:
    """The parameters of `_SELECTED`."""
    return load, record, load, listed(selection.kinds), *selection[1:]


def after(db: Db, selection: Selection, load: int, record: int, most: int) -> list[FeedHeader]:
    """A change moves a record to the end, so a harvester that is paging misses none."""
    query = f"{_HEADER} {_SELECTED} ORDER BY d.id, r.id LIMIT ?"
    return [FeedHeader(*row) for row in db.execute(query, (*_selected(selection, load, record), most))]


def count_after(db: Db, selection: Selection, load: int, record: int) -> int:
    found: int = database.value(db, f"SELECT count(*) {_SELECTED}", *_selected(selection, load, record))
    return found


def header(db: Db, key: str) -> FeedHeader | None:
    query = f"""{_HEADER} FROM record r CROSS JOIN load d ON d.id = r.load CROSS JOIN library l ON l.id = r.library
        WHERE r.key = ? AND r.published"""
    row = db.execute(query, (key,)).fetchone()
    return FeedHeader(*row) if row else None


def sources(db: Db) -> dict[str, str]:
    """Each library's code and name. One that has left stays, for the sake of its deleted records."""
    return dict(db.execute("SELECT code, coalesce(nullif(name, ''), code) FROM library ORDER BY code").fetchall())


def finished(db: Db, load: int) -> str | None:
    found: str | None = database.value(db, "SELECT finished FROM load WHERE id = ?", load)
    return found


def earliest(db: Db) -> str:
    found: str = database.value(db, "SELECT coalesce(min(finished), '1970-01-01T00:00:00Z') FROM load")
    return found


def complete_until(folder: Folder) -> str:
    """A moment before which every change is in any snapshot taken after this call.

    A load is dated before it commits, and reaches a replica later still. So while one is at work, and on a replica,
    only the time of the last load that is here can be vouched for.
    """
    now = database.now()
    with folder.reading() as db:
        if not (folder.read_only or _is_changing(folder)):
            return now
        last = database.value(db, "SELECT finished FROM load ORDER BY id DESC LIMIT 1")
        return min(now, last or earliest(db))


def _is_changing(folder: Folder) -> bool:
    descriptor = os.open(folder.path, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    finally:
        os.close(descriptor)
    return False
