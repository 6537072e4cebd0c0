"""Questions about a load that is settled, for the guards that look at it before it is committed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unioncat.store.ledger.database import AMONG, Db, listed


class Replacement(NamedTuple):
    """A bibliographic record that the load replaces, with its packed descriptions."""

    record: int
    local_id: str
    file: str
    number: int
    before: bytes
    after: bytes


class Backdated(NamedTuple):
    """A record whose stamp sorts before that of the version that the ledger has, or had when it was deleted."""

    seq: int
    local_id: str
    stamp: str
    held_stamp: str
    revealed: bool  # it is public, and the ledger's version is suppressed or deleted


def held(db: Db, library: int) -> Counter[str]:
    """The library's records before the load, by kind."""
    query = "SELECT kind, count(*) FROM record WHERE library = ? AND digest IS NOT NULL GROUP BY kind"
    return Counter(dict(db.execute(query, (library,)).fetchall()))


def absent(db: Db) -> Counter[str]:
    query = "SELECT kind, count(*) FROM absent CROSS JOIN record USING (id) GROUP BY kind"
    return Counter(dict(db.execute(query).fetchall()))


def deleted(db: Db) -> Counter[str]:
    """The records that the load says are deleted, by kind."""
    query = "SELECT kind, count(*) FROM chosen CROSS JOIN seen USING (seq) WHERE outcome = 'deleted' GROUP BY kind"
    return Counter(dict(db.execute(query).fetchall()))


def replacements(db: Db) -> Iterator[Replacement]:
    """Only those that matching would see differently: most changes are to copies, notes and subjects."""
    query = """SELECT c.record, e.local_id, e.file, e.number, d.data, s.description FROM chosen c
        CROSS JOIN staged s ON s.seq = c.seq CROSS JOIN profile p ON p.record = c.record
        CROSS JOIN seen e ON e.seq = c.seq CROSS JOIN description d ON d.record = c.record
        WHERE c.outcome = 'changed' AND p.sort != s.sort ORDER BY c.seq"""
    return map(Replacement._make, db.execute(query))


def backdated(db: Db) -> Iterator[Backdated]:
    query = """SELECT c.seq, s.local_id, s.stamp, r.stamp,
            EXISTS (SELECT 1 FROM staged WHERE seq = c.seq AND description IS NOT NULL)
            AND NOT EXISTS (SELECT 1 FROM description WHERE record = r.id)
        FROM chosen c CROSS JOIN record r ON r.id = c.record CROSS JOIN seen s ON s.seq = c.seq
        WHERE c.outcome != 'unchanged' AND s.stamp != '' AND s.stamp < r.stamp ORDER BY c.seq"""
    return map(Backdated._make, db.execute(query))


def skip(db: Db, seqs: Iterable[int]) -> None:
    db.execute(f"UPDATE chosen SET outcome = 'unchanged' WHERE seq IN {AMONG}", (listed(seqs),))


def leaving(db: Db, decided: Iterable[int], displaced: Iterable[int]) -> list[tuple[int, str, str, bytes]]:
    """After `intake.apply`: of these records, those deleted or displaced, with id, sort key and former description."""
    query = f"""SELECT r.id, r.local_id, p.sort, d.data FROM record r
        CROSS JOIN profile p ON p.record = r.id CROSS JOIN description d ON d.record = r.id
        WHERE r.id IN {AMONG} AND (r.id IN (SELECT id FROM to_delete) OR r.id IN {AMONG}) ORDER BY r.id"""
    return db.execute(query, (listed(decided), listed(displaced))).fetchall()


def arriving(db: Db, sorts: Iterable[str], displaced: Iterable[int]) -> list[tuple[int, str, bytes, bytes]]:
    """After `intake.apply`: the new books with these sort keys, each with its packed description and bytes."""
    query = f"""SELECT c.record, s.sort, s.description, s.data FROM chosen c CROSS JOIN staged s ON s.seq = c.seq
        WHERE s.sort IN {AMONG} AND (c.outcome = 'added' OR c.record IN {AMONG})"""
    return db.execute(query, (listed(sorts), listed(displaced))).fetchall()
