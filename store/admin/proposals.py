"""Records that a live search found or a member proposed, and what an administrator made of them."""

from dataclasses import dataclass
from typing import Literal

from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

Origin = Literal["member", "search"]
Status = Literal["waiting", "accepted", "corrected", "refused", "superseded", "withdrawn"]

# Begins the envelope id of an accepted record, until one of its library's own loads replaces it.
ENVELOPE = "proposal:"

_AMONG = "library = coalesce(:library, library) AND status = coalesce(:status, status)"
_SETTLED = "status NOT IN ('waiting', 'superseded')"


@dataclass(frozen=True)
class Proposal:
    id: int
    library: str
    local_id: str
    origin: Origin
    citation: str
    received: str
    syntax: str
    data: bytes
    encoding: str
    flavour: str
    status: Status
    decided: str | None
    note: str

    def as_dict(self) -> dict[str, object]:
        shown = ("id", "library", "local_id", "origin", "citation", "received", "status", "decided", "note")
        return {name: getattr(self, name) for name in shown}


def add(
    db: Db, library: str, local_id: str, origin: Origin, citation: str, source: tuple[str, bytes, str, str]
) -> Proposal:
    """`source` is the syntax, bytes, encoding and flavour. It supersedes a version that is still waiting."""
    db.execute(
        "UPDATE proposal SET status = 'superseded', decided = ?, data = x'' "
        "WHERE library = ? AND local_id = ? AND status = 'waiting'",
        (database.now(), library, local_id),
    )
    query = """INSERT INTO proposal (library, local_id, origin, citation, received, syntax, data, encoding, flavour)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING *"""
    return Proposal(*db.execute(query, (library, local_id, origin, citation, database.now(), *source)).fetchall()[0])


def find(db: Db, number: int) -> Proposal | None:
    row = db.execute("SELECT * FROM proposal WHERE id = ?", (number,)).fetchone() if number < 1 << 63 else None
    return Proposal(*row) if row else None


def latest(db: Db, library: str, local_id: str) -> Proposal | None:
    query = "SELECT * FROM proposal WHERE library = ? AND local_id = ? ORDER BY id DESC"
    row = db.execute(query, (library, local_id)).fetchone()
    return Proposal(*row) if row else None


def listed(db: Db, library: str | None, status: Status | None, limit: int, offset: int = 0) -> list[Proposal]:
    """Members' own first, so that no number of searches can bury them; then the newest first."""
    query = f"SELECT * FROM proposal WHERE {_AMONG} ORDER BY origin, id DESC LIMIT :limit OFFSET :offset"
    rows = db.execute(query, {"library": library, "status": status, "limit": limit, "offset": offset})
    return [Proposal(*row) for row in rows]


def waiting(db: Db, library: str | None = None, origin: Origin | None = None) -> int:
    query = f"SELECT count(*) FROM proposal WHERE {_AMONG} AND origin = coalesce(:origin, origin)"
    found: int = db.execute(query, {"library": library, "status": "waiting", "origin": origin}).fetchone()[0]
    return found


def settled(db: Db, limit: int, offset: int = 0) -> list[Proposal]:
    """Those that an administrator has decided, the latest first."""
    query = f"SELECT * FROM proposal WHERE {_SETTLED} ORDER BY decided DESC, id DESC LIMIT ? OFFSET ?"
    return [Proposal(*row) for row in db.execute(query, (limit, offset))]


def count_settled(db: Db) -> int:
    found: int = database.value(db, f"SELECT count(*) FROM proposal WHERE {_SETTLED}")
    return found


def settle(db: Db, number: int, status: Status, note: str) -> None:
    query = "UPDATE proposal SET status = ?, decided = ?, note = ? WHERE id = ?"
    db.execute(query, (status, database.now(), note, number))


def discard_found(db: Db, library: str | None) -> int:
    query = f"DELETE FROM proposal WHERE {_AMONG} AND origin = 'search'"
    return db.execute(query, {"library": library, "status": "waiting"}).rowcount
