"""Each library's loads, and the records that they set aside."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

# A nightly export repeats its bad records every night, so only the latest loads keep them.
KEPT_LOADS = 30


@dataclass(frozen=True)
class PastLoad:
    id: int
    finished: str
    report: dict[str, Any]


@dataclass(frozen=True)
class SetAside:
    file: str
    number: int
    position: str
    reason: str
    local_id: str | None
    data: bytes


class Growth(NamedTuple):
    """One load, and how many records its library had after it."""

    library: str
    load: int
    finished: str
    added: int
    changed: int
    deleted: int
    records: int


def next_id(db: Db) -> int:
    number: int = database.value(db, "SELECT coalesce(max(id), 0) + 1 FROM load")
    return number


def add(db: Db, load: int, library: int, report: dict[str, Any]) -> None:
    database.run(
        db,
        """INSERT INTO load VALUES (:load, :library, :finished, :report);
        INSERT INTO set_aside SELECT :load, * FROM fault;
        DELETE FROM set_aside WHERE load IN (
            SELECT id FROM load WHERE library = :library ORDER BY id DESC LIMIT -1 OFFSET :kept)""",
        load=load,
        library=library,
        finished=database.now(),
        report=json.dumps(report),
        kept=KEPT_LOADS,
    )


def finish(db: Db, load: int, report: dict[str, Any]) -> None:
    db.execute("UPDATE load SET finished = ?, report = ? WHERE id = ?", (database.now(), json.dumps(report), load))


def loads(db: Db, library: int, most: int = KEPT_LOADS) -> list[PastLoad]:
    """Latest first."""
    rows = db.execute(
        "SELECT id, finished, report FROM load WHERE library = ? ORDER BY id DESC LIMIT ?", (library, most)
    )
    return [PastLoad(load, finished, json.loads(report)) for load, finished, report in rows]


def growth(db: Db, library: str | None, limit: int, offset: int) -> list[Growth]:
    """The loads of the library with this code, or of all, latest first. An empty report marks a removal."""
    query = """SELECT *, sum(added - deleted) OVER (PARTITION BY code ORDER BY number) FROM (
            WITH removal AS MATERIALIZED (SELECT library, max(id) AS id FROM load WHERE report = '{}' GROUP BY library)
            SELECT code, load.id AS number, finished, coalesce(json_extract(report, '$.added'), 0) AS added,
                coalesce(json_extract(report, '$.changed'), 0),
                coalesce(json_extract(report, '$.deleted'), 0) AS deleted
            FROM load JOIN library ON library.id = load.library LEFT JOIN removal ON removal.library = library.id
            WHERE code = coalesce(?, code) AND load.id > coalesce(removal.id, 0))
        ORDER BY number DESC LIMIT ? OFFSET ?"""
    return [Growth(*row) for row in db.execute(query, (library, limit, offset))]


def last_delivery(db: Db, library: int) -> PastLoad | None:
    """The last load of what the library sent: not an undo, a proposal or a change of rules."""
    query = """SELECT id, finished, report FROM load WHERE library = ? AND json_extract(report, '$.read') IS NOT NULL
        AND json_extract(report, '$.files') != '["undo"]' AND json_extract(report, '$.files') NOT GLOB ?
        ORDER BY id DESC LIMIT 1"""
    row = db.execute(query, (library, '[[]"proposal [0-9]*"]')).fetchone()
    return PastLoad(row[0], row[1], json.loads(row[2])) if row else None


def add_upload(db: Db, upload: str, load: int) -> None:
    db.execute("INSERT INTO load_upload VALUES (?, ?)", (load, upload))


def of_upload(db: Db, upload: str) -> PastLoad | None:
    query = "SELECT id, finished, report FROM load_upload JOIN load ON id = load WHERE upload = ?"
    row = db.execute(query, (upload,)).fetchone()
    return PastLoad(row[0], row[1], json.loads(row[2])) if row else None


def uploads_of(db: Db, loads: list[int]) -> dict[int, str]:
    query = f"SELECT load, upload FROM load_upload WHERE load IN {database.AMONG}"
    return dict(db.execute(query, (database.listed(loads),)).fetchall())


def set_aside(db: Db, load: int, limit: int = -1, offset: int = 0) -> list[SetAside]:
    query = "SELECT file, number, position, reason, local_id, data FROM set_aside WHERE load = ? ORDER BY rowid"
    return [SetAside(*row) for row in db.execute(f"{query} LIMIT ? OFFSET ?", (load, limit, offset))]
