"""Which records are compared with which, and what came of it.

Two records are candidates if they share a block that is small, or lie close in the sorted order of one that is
crowded. That depends on the set of records alone, so any order of loads arrives at the same pairs.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed

_IN_ORDER = """SELECT b.record, p.sort, b.record IN (SELECT id FROM recompare)
    FROM block b CROSS JOIN profile p ON p.record = b.record CROSS JOIN record r ON r.id = b.record
    WHERE b.key = ? ORDER BY p.sort, r.key"""
_KEYS = "SELECT key FROM recompare r CROSS JOIN block b ON b.record = r.id"
_SIZE = "(SELECT count(*) FROM block WHERE key = k.key)"


class CandidatePairs(NamedTuple):
    pairs: list[tuple[int, int]]
    profiles: dict[int, bytes]  # by record


class PairOutcome(NamedTuple):
    a: int
    b: int
    outcome: str
    score: float


class _SortedBlock(NamedTuple):
    """A crowded block's records in sorted order, packed small because a load may hold many blocks."""

    records: Sequence[int]
    again: bytes  # for each record, whether it is to be compared again


def _read_block(db: Db, key: int) -> tuple[_SortedBlock, list[str]]:
    """The block, and the sort key of each of its records."""
    rows = db.execute(_IN_ORDER, (key,)).fetchall()
    block = _SortedBlock(array("q", (record for record, _, _ in rows)), bytes(again for _, _, again in rows))
    return block, [sort for _, sort, _ in rows]


def find_candidates(db: Db, limit: int, window: int) -> None:
    blocks: dict[int, _SortedBlock] = {}
    neighbours: set[int] = set()
    if database.value(db, "SELECT 1 FROM profile WHERE record NOT IN (SELECT id FROM recompare) LIMIT 1"):
        blocks, neighbours = _queue_neighbours(db, limit, window)
    _forget(db)
    database.run(
        db,
        f"""INSERT INTO shared SELECT key, size FROM (
            SELECT key, {_SIZE} size FROM ({_KEYS} GROUP BY key) k) WHERE size > 1;
        INSERT OR IGNORE INTO candidate SELECT x.record, y.record
        FROM shared s CROSS JOIN block x ON x.key = s.key CROSS JOIN block y ON y.key = s.key AND y.record > x.record
        WHERE s.size <= :limit AND (+x.record IN (SELECT id FROM recompare) OR +y.record IN (SELECT id FROM recompare))
        ORDER BY 1, 2""",
        limit=limit,
    )
    for key in database.column(db, "SELECT key FROM shared WHERE size > ?", limit):
        block = blocks.pop(key, None) or _read_block(db, key)[0]
        members = [(record, again or record in neighbours) for record, again in zip(*block, strict=True)]
        db.executemany(
            "INSERT OR IGNORE INTO candidate VALUES (?, ?)",
            (
                (min(a, b), max(a, b))
                for at, (a, a_again) in enumerate(members, 1)
                for b, b_again in members[at : at + window]
                if a_again or b_again
            ),
        )
    database.run(db, "DELETE FROM shared; DELETE FROM recompare; DELETE FROM left_block")


def _queue_neighbours(db: Db, limit: int, window: int) -> tuple[dict[int, _SortedBlock], set[int]]:
    """Queues the records whose neighbours in a crowded block have changed. Returns the blocks read, and those."""
    db.execute("CREATE INDEX IF NOT EXISTS left_block_by_key ON left_block (key)")
    crowded = database.column(
        db,
        f"""SELECT key FROM ({_KEYS} UNION SELECT key FROM left_block) k
        WHERE {_SIZE} + (SELECT count(*) FROM left_block WHERE key = k.key) > ?""",
        limit,
    )
    disturbed: set[int] = set()
    blocks = {}
    for key in crowded:
        block, sorts = _read_block(db, key)
        blocks[key] = block
        if block.again.count(0) <= limit:  # it may have been small before, or be small now
            disturbed.update(block.records)
            continue
        disturbed.update(_pushed_apart(db, key, block, window))
        gaps = database.column(db, "SELECT DISTINCT sort FROM left_block WHERE key = ?", key)
        db.executemany(
            """INSERT OR IGNORE INTO candidate SELECT * FROM (SELECT ? a, ? b) drawn
            WHERE NOT EXISTS (SELECT 1 FROM pair WHERE a = drawn.a AND b = drawn.b)""",
            _drawn_together(block.records, sorts, gaps, window),
        )
    db.execute("INSERT OR IGNORE INTO recompare SELECT value FROM json_each(?)", (listed(disturbed),))
    return blocks, disturbed


def _pushed_apart(db: Db, key: int, block: _SortedBlock, window: int) -> Iterator[int]:
    """One record of each stored pair that new records have moved out of each other's window in this block."""
    staying = ((at, record) for at, record in enumerate(block.records) if not block.again[at])
    places = {record: (at, before) for before, (at, record) in enumerate(staying)}
    for a, b in db.execute("SELECT a, b FROM block CROSS JOIN pair ON a = record WHERE key = ?", (key,)).fetchall():
        if a in places and b in places:
            now, without_newcomers = (abs(x - y) for x, y in zip(places[a], places[b], strict=True))
            if without_newcomers <= window < now:
                yield a


def _drawn_together(records: Sequence[int], sorts: list[str], gaps: list[str], window: int) -> set[tuple[int, int]]:
    """The pairs that a record's removal has brought within the window."""
    return {
        (min(records[at], records[to]), max(records[at], records[to]))
        for gap in gaps
        for at in range(max(0, bisect_left(sorts, gap) - window), bisect_right(sorts, gap))
        for to in range(at + 1, min(at + 1 + window, len(records)))
        if sorts[to] >= gap
    }


def _forget(db: Db) -> None:
    """Moves the pairs that will be compared again to `earlier`, so that only changed outcomes cause more work."""
    database.run(
        db,
        """INSERT OR IGNORE INTO earlier SELECT * FROM pair WHERE a IN (SELECT id FROM recompare);
        INSERT OR IGNORE INTO earlier SELECT * FROM pair WHERE b IN (SELECT id FROM recompare);
        DELETE FROM pair WHERE (a, b) IN (SELECT a, b FROM earlier)""",
    )


def candidates(db: Db, size: int) -> Iterator[CandidatePairs]:
    """Batches of pairs, each with the profiles that it needs."""
    for batch in database.batches(db, "SELECT a, b FROM candidate", size):
        records = listed({record for pair in batch for record in pair})
        profiles = db.execute(f"SELECT record, data FROM profile WHERE record IN {AMONG}", (records,))
        yield CandidatePairs(batch, dict(profiles))


def record_verdicts(db: Db, verdicts: Iterable[PairOutcome]) -> None:
    db.executemany("INSERT INTO later VALUES (?, ?, ?, ?)", verdicts)


def finish(db: Db) -> None:
    database.run(
        db,
        """INSERT INTO pair SELECT * FROM later;
        CREATE TEMP TABLE differing AS
        SELECT * FROM (SELECT * FROM earlier EXCEPT SELECT * FROM later)
        UNION ALL SELECT * FROM (SELECT * FROM later EXCEPT SELECT * FROM earlier);
        INSERT OR IGNORE INTO recluster
        SELECT a FROM differing WHERE outcome = 'match' UNION ALL SELECT b FROM differing WHERE outcome = 'match';
        INSERT OR IGNORE INTO rerender_record
        SELECT a FROM differing WHERE outcome IN ('alternate', 'issue')
        UNION ALL SELECT b FROM differing WHERE outcome IN ('alternate', 'issue');
        DROP TABLE differing; DELETE FROM candidate; DELETE FROM earlier; DELETE FROM later""",
    )
