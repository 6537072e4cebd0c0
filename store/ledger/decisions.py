"""What staff have decided about pairs of records, and the pairs that wait for them."""

from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed

Ruling = Literal["merge", "apart"]

# A condition on a pair `p` whose records are members `x` and `y`: staff have not parted them as issues.
LINK_STANDS = """(p.outcome != 'issue' OR NOT EXISTS (
    SELECT 1 FROM member ours CROSS JOIN decision d ON d.a = ours.record CROSS JOIN member theirs ON theirs.record = d.b
    WHERE ours.manifestation IN (x.manifestation, y.manifestation) AND d.verdict = 'apart'
    AND theirs.manifestation IN (x.manifestation, y.manifestation) AND theirs.manifestation != ours.manifestation))"""


class Decision(NamedTuple):
    a: int
    b: int
    verdict: Ruling
    note: str
    made: str


class Pair(NamedTuple):
    a: int
    b: int
    score: float


def decide(db: Db, a: int, b: int, verdict: Ruling | None, note: str = "") -> None:
    """Stores a decision about a pair; None withdraws it."""
    a, b = sorted((a, b))
    db.execute("DELETE FROM decision WHERE a = ? AND b = ?", (a, b))
    if verdict:
        db.execute("INSERT INTO decision VALUES (?, ?, ?, ?, ?)", (a, b, verdict, note, database.now()))
    _queue(db, [a, b])


def decided(db: Db) -> set[int]:
    """The records that any decision is kept on."""
    sides = (f"SELECT {side} FROM {table}" for table in ("decision", "entity_decision") for side in "ab")
    return set(database.column(db, " UNION ".join(sides)))


def follow(db: Db, moves: Mapping[int, int]) -> None:
    """Moves decisions from each old record to its new one, all at once."""
    if not moves:
        return
    old = listed(moves)
    pairs = db.execute(f"DELETE FROM decision WHERE a IN {AMONG} OR b IN {AMONG} RETURNING *", (old, old)).fetchall()
    for a, b, *rest in pairs:
        first, second = sorted((moves.get(a, a), moves.get(b, b)))
        if first != second:
            db.execute("INSERT OR REPLACE INTO decision VALUES (?, ?, ?, ?, ?)", (first, second, *rest))
    for number, a, b in db.execute("SELECT id, a, b FROM entity_decision").fetchall():
        db.execute("UPDATE entity_decision SET a = ?, b = ? WHERE id = ?", (moves.get(a, a), moves.get(b, b), number))
    _queue(db, [*moves, *moves.values(), *(record for pair in pairs for record in pair[:2])])


def forget(db: Db, records: Collection[int]) -> None:
    """Drops the decisions that are kept on these records."""
    ids = listed(records)
    for table in ("decision", "entity_decision"):
        pairs = db.execute(f"DELETE FROM {table} WHERE a IN {AMONG} OR b IN {AMONG} RETURNING a, b", (ids, ids))
        _queue(db, [record for pair in pairs.fetchall() for record in pair])


def _queue(db: Db, records: list[int]) -> None:
    for worklist in ("recluster", "rerender_record"):
        db.execute(f"INSERT OR IGNORE INTO {worklist} SELECT value FROM json_each(?)", (listed(records),))


def among(db: Db, records: list[int]) -> list[Decision]:
    ids = listed(records)
    return [
        Decision(*row) for row in db.execute(f"SELECT * FROM decision WHERE a IN {AMONG} AND b IN {AMONG}", (ids, ids))
    ]


def made(db: Db) -> list[Decision]:
    return [Decision(*row) for row in db.execute("SELECT * FROM decision ORDER BY made, a, b")]


def names(db: Db, records: list[int]) -> dict[int, str]:
    """LIBRARY:ID for each, deleted records too."""
    query = f"SELECT r.id, code || ':' || local_id FROM record r JOIN library l ON l.id = library WHERE r.id IN {AMONG}"
    return dict(db.execute(query, (listed(records),)).fetchall())


def doubtful(db: Db, limit: int, offset: int = 0, library: str | None = None) -> list[Pair]:
    """One pair for each two manifestations that may be one, or that match but were kept apart by a third record.

    With a library's code, only those of which it has a record in either manifestation.
    """
    query = """SELECT a, b, max(score) FROM pair JOIN member x ON x.record = a JOIN member y ON y.record = b
        WHERE outcome IN ('doubtful', 'match') AND x.manifestation != y.manifestation AND NOT EXISTS (
            SELECT 1 FROM member p CROSS JOIN member q CROSS JOIN decision d
            ON d.a = min(p.record, q.record) AND d.b = max(p.record, q.record)
            WHERE p.manifestation = x.manifestation AND q.manifestation = y.manifestation)
        AND (:library IS NULL OR EXISTS (
            SELECT 1 FROM member e CROSS JOIN record r ON r.id = e.record CROSS JOIN library l ON l.id = r.library
            WHERE e.manifestation IN (x.manifestation, y.manifestation) AND l.code = :library))
        GROUP BY min(x.manifestation, y.manifestation), max(x.manifestation, y.manifestation)
        ORDER BY 3 DESC, 1, 2 LIMIT :limit OFFSET :offset"""
    return [Pair(*row) for row in db.execute(query, {"limit": limit, "offset": offset, "library": library})]


def matches(db: Db, records: list[int]) -> list[Pair]:
    ids = listed(records)
    query = f"SELECT a, b, score FROM pair WHERE a IN {AMONG} AND +b IN {AMONG} AND outcome = 'match'"
    return [Pair(*row) for row in db.execute(query + " ORDER BY score DESC, a, b", (ids, ids))]


def overruled(db: Db, a: int, b: int) -> bool:
    """Whether any decision about the manifestations of these two records fails to hold."""
    query = """SELECT 1 FROM decision JOIN member x ON x.record = a JOIN member y ON y.record = b
        WHERE (verdict = 'merge') != (x.manifestation = y.manifestation)
        AND EXISTS (SELECT 1 FROM member WHERE record IN (?, ?)
            AND manifestation IN (x.manifestation, y.manifestation))"""
    return bool(database.value(db, query, a, b))
