"""The text index."""

from collections.abc import Sequence
from typing import NamedTuple

from unioncat.store import ledger
from unioncat.store.ledger import AMONG, Db, listed


class Document(NamedTuple):
    id: int
    words: str


def replace(db: Db, documents: Sequence[Document]) -> None:
    db.executemany("INSERT OR REPLACE INTO text_index (rowid, words) VALUES (?, ?)", documents)


def remove(db: Db, ids: Sequence[int]) -> None:
    db.execute(f"DELETE FROM text_index WHERE rowid IN {AMONG}", (listed(ids),))


def clear(db: Db) -> None:
    db.execute("DELETE FROM text_index")


def finish(db: Db) -> None:
    """Called once, when a change has made its last edit to the index."""


def count(db: Db) -> int:
    found: int = ledger.value(db, "SELECT count(*) FROM text_index")
    return found


def differing(db: Db, documents: Sequence[Document]) -> int:
    """How many of these documents the index lacks, or holds otherwise."""
    query = f"SELECT rowid, words FROM text_index WHERE rowid IN {AMONG}"
    return len(set(documents) - set(db.execute(query, (listed(d.id for d in documents),))))


def matching(db: Db, expression: str) -> list[str]:
    query = "SELECT m.key FROM text_index t JOIN manifestation m ON m.id = t.rowid WHERE t.words MATCH ? ORDER BY rank"
    return ledger.column(db, query, expression)
