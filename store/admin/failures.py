"""Loads from the command line, from Python or from a harvest that failed."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

KEPT_FAILURES = 100


@dataclass(frozen=True)
class Failure:
    id: int
    finished: str
    follows: int  # the ledger's last load when this ended
    error: str
    files: tuple[str, ...]


def add(db: Db, library: str, follows: int, files: Sequence[str], error: str) -> None:
    db.execute(
        "INSERT INTO failure (library, finished, follows, files, error) VALUES (?, ?, ?, ?, ?)",
        (library, database.now(), follows, json.dumps(files), error.encode(errors="replace").decode()),
    )
    db.execute(
        "DELETE FROM failure WHERE id IN (SELECT id FROM failure WHERE library = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
        (library, KEPT_FAILURES),
    )


def of_library(db: Db, library: str) -> list[Failure]:
    """Earliest first."""
    rows = db.execute(
        "SELECT id, finished, follows, error, files FROM failure WHERE library = ? ORDER BY id", (library,)
    )
    return [Failure(*row[:-1], files=tuple(json.loads(row[-1]))) for row in rows]  # type: ignore[misc]
