"""Which records are compared with which, and what came of it.

Two records are candidates if they share a block that is small, or lie close in the sorted order of one that is
crowded. That depends on the set of records alone, so any order of loads arrives at the same pairs.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, Row, listed

_IN_ORDER = """SELECT b.record, p.sort, b.record IN (SELECT id FROM recompare)
    FROM block b CROSS JOIN profile p ON p.record = b.record CROSS JOIN record r ON r.id = b.record
    WHERE b.key = ? ORDER BY p.sort, r.key"""
_KEYS = "SELECT key FROM recompare r CROSS JOIN block b ON b.record = r.id"
_SIZE = "(SELECT count(*) FROM block WHERE key = k.key)"


def find_candidates(db: Db, limit: int, window: int) -> None:
    if database.value(db, "SELECT 1 FROM profile WHERE record NOT IN (SELECT id FROM recompare) LIMIT 1"):
        _spread(db, limit, window)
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
        members = db.execute(_IN_ORDER, (key,)).fetchall()
        db.executemany(
            "INSERT OR IGNORE INTO candidate VALUES (?, ?)",
            (
                (min(a, b), max(a, b))
                for at, (a, _, a_again) in enumerate(members, 1)
                for b, _, b_again in members[at : at + window]
                if a_again or b_again
            ),
        )
    database.run(db, "DELETE FROM shared; DELETE FROM recompare; DELETE FROM left_block")


def _spread(db: Db, limit: int, window: int) -> None:
    """In a crowded block, a record that comes or goes changes who its neighbours are compared with."""
    db.execute("CREATE INDEX IF NOT EXISTS left_block_by_key ON left_block (key)")
    crowded = database.column(
        db,
        f"""SELECT key FROM ({_KEYS} UNION SELECT key FROM left_block) k
        WHERE {_SIZE} + (SELECT count(*) FROM left_block WHERE key = k.key) > ?""",
        limit,
    )
    disturbed: set[int] = set()
    for key in crowded:
        members = db.execute(_IN_ORDER, (key,)).fetchall()
        if sum(not again for _, _, again in members) <= limit:  # it may have been small before, or be small now
            disturbed.update(record for record, _, _ in members)
            continue
        disturbed.update(_pushed_apart(db, key, members, window))
        gaps = database.column(db, "SELECT DISTINCT sort FROM left_block WHERE key = ?", key)
        db.executemany(
            """INSERT OR IGNORE INTO candidate SELECT ?1, ?2
            WHERE NOT EXISTS (SELECT 1 FROM pair WHERE a = ?1 AND b = ?2)""",
            _drawn_together(members, gaps, window),
        )
    db.execute("INSERT OR IGNORE INTO recompare SELECT value FROM json_each(?)", (listed(disturbed),))


def _pushed_apart(db: Db, key: int, members: list[Row], window: int) -> Iterator[int]:
    """One record of each kept pair that newcomers have parted here. Another block may still bring the two together."""
    staying = ((at, record) for at, (record, _, again) in enumerate(members) if not again)
    places = {record: (at, before) for before, (at, record) in enumerate(staying)}
    for a, b in db.execute("SELECT a, b FROM block CROSS JOIN pair ON a = record WHERE key = ?", (key,)).fetchall():
        if a in places and b in places:
            now, without_newcomers = (abs(x - y) for x, y in zip(places[a], places[b], strict=True))
            if without_newcomers <= window < now:
                yield a


def _drawn_together(members: list[Row], gaps: list[str], window: int) -> set[tuple[int, int]]:
    """The neighbours across each place that a record has left."""
    sorts = [sort for _, sort, _ in members]
    return {
        (min(members[at][0], b), max(members[at][0], b))
        for gap in gaps
        for at in range(max(0, bisect_left(sorts, gap) - window), bisect_right(sorts, gap))
        for b, sort, _ in members[at + 1 : at + 1 + window]
        if sort >= gap
    }


def _forget(db: Db) -> None:
    """Moves the pairs that will be judged again to `earlier`, so that only real differences disturb anything."""
    database.run(
        db,
        """INSERT OR IGNORE INTO earlier SELECT * FROM pair WHERE a IN (SELECT id FROM recompare);
        INSERT OR IGNORE INTO earlier SELECT * FROM pair WHERE b IN (SELECT id FROM recompare);
        DELETE FROM pair WHERE (a, b) IN (SELECT a, b FROM earlier)""",
    )


def candidates(db: Db, size: int) -> Iterator[tuple[list[Row], list[Row]]]:
    """Batches of pairs, each with the profiles that it needs."""
    for batch in database.batches(db, "SELECT a, b FROM candidate", size):
        records = listed({record for pair in batch for record in pair})
        yield batch, db.execute(f"SELECT record, data FROM profile WHERE record IN {AMONG}", (records,)).fetchall()


def record_verdicts(db: Db, verdicts: Iterable[Row]) -> None:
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
        SELECT a FROM differing WHERE outcome = 'alternate'
        UNION ALL SELECT b FROM differing WHERE outcome = 'alternate';
        DROP TABLE differing; DELETE FROM candidate; DELETE FROM earlier; DELETE FROM later""",
    )
