"""Ties between nodes: the agents that merged records name, and the works of linked manifestations."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed
from unioncat.store.ledger.decisions import LINK_STANDS


class MergedRecords(NamedTuple):
    manifestation: int
    descriptions: list[bytes]  # packed, in the order of their records' keys


class HeadingTie(NamedTuple):
    manifestation: int
    a: int
    b: int


# Every record that has changed, or whose manifestation has, is waiting to be rendered.
_BEGIN = """
    CREATE TEMP TABLE IF NOT EXISTS retied (id INTEGER PRIMARY KEY);
    CREATE TEMP TABLE IF NOT EXISTS old_tie (a INTEGER, b INTEGER);
    CREATE TEMP TABLE IF NOT EXISTS new_tie (record INTEGER, other INTEGER, a INTEGER, b INTEGER);
    INSERT INTO retied SELECT id FROM rerender_record;
    INSERT OR IGNORE INTO retied SELECT record FROM member WHERE manifestation IN (
        SELECT manifestation FROM rerender_record CROSS JOIN member ON record = id)"""
_RETIED = "record IN (SELECT id FROM retied) OR other IN (SELECT id FROM retied)"
_REPLACE = f"""
    INSERT INTO old_tie SELECT a, b FROM @_tie WHERE {_RETIED};
    DELETE FROM @_tie WHERE {_RETIED};
    INSERT INTO @_tie SELECT * FROM new_tie;
    WITH differing AS (
        SELECT * FROM (SELECT a, b FROM old_tie EXCEPT SELECT a, b FROM new_tie)
        UNION ALL SELECT * FROM (SELECT a, b FROM new_tie EXCEPT SELECT a, b FROM old_tie))
    INSERT OR IGNORE INTO regroup_@ SELECT a FROM differing UNION ALL SELECT b FROM differing;
    DELETE FROM old_tie; DELETE FROM new_tie; DELETE FROM retied"""
_LINKED = f"""
    WITH linked AS (
        SELECT a, b, outcome FROM retied CROSS JOIN pair ON a = id WHERE outcome IN ('issue', 'alternate')
        UNION SELECT a, b, outcome FROM retied CROSS JOIN pair ON b = id WHERE outcome IN ('issue', 'alternate'))
    INSERT INTO new_tie SELECT p.a, p.b, m.node, n.node FROM linked p
    CROSS JOIN member x ON x.record = p.a CROSS JOIN manifestation m ON m.id = x.manifestation
    CROSS JOIN member y ON y.record = p.b CROSS JOIN manifestation n ON n.id = y.manifestation
    WHERE m.node != n.node AND {LINK_STANDS}"""


def merged_records(db: Db, size: int) -> Iterator[list[MergedRecords]]:
    """The changed manifestations that have several records. `tie_headings` must follow."""
    database.run(db, _BEGIN)
    several = "SELECT DISTINCT manifestation FROM retied CROSS JOIN member ON record = id WHERE record != manifestation"
    query = f"""SELECT e.manifestation, d.data FROM member e CROSS JOIN record r ON r.id = e.record
        CROSS JOIN description d ON d.record = r.id WHERE e.manifestation IN {AMONG} ORDER BY 1, r.key"""
    for batch in database.batches(db, several, size):
        rows = db.execute(query, (listed(id_ for (id_,) in batch),))
        yield [MergedRecords(id_, [data for _, data in found]) for id_, found in groupby(rows, lambda row: row[0])]


def tie_headings(db: Db, batches: Iterable[list[HeadingTie]]) -> bool:
    """Replaces the ties of the changed manifestations. Returns whether any headings must be grouped again."""
    for batch in batches:
        db.executemany("INSERT INTO new_tie VALUES (?, ?, ?, ?)", [(tie.manifestation, *tie) for tie in batch])
    database.run(db, _REPLACE.replace("@", "heading"))
    return bool(database.value(db, "SELECT 1 FROM regroup_heading LIMIT 1"))


def tie_works(db: Db) -> None:
    """Ties the works of changed manifestations to those of their other issues and other forms."""
    database.run(db, ";".join((_BEGIN, _LINKED, _REPLACE.replace("@", "work"))))
