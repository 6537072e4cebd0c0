"""Reading records back from the ledger, as received: the public view is `loader.writers.entries`."""

from collections.abc import Iterator
from typing import NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed


class StoredRecord(NamedTuple):
    id: int
    key: str
    library: str
    kind: str
    local_id: str
    digest: bytes
    syntax: str
    data: bytes  # packed
    encoding: str
    flavour: str
    envelope_id: str | None
    description: bytes | None  # packed; None if the record is suppressed, or is the holdings of one that is not public
    manifestation: str | None  # its key


class ReplacedRecord(NamedTuple):
    """A record as it was before a load changed it."""

    id: int
    syntax: str
    data: bytes | None  # packed, or None if that load added the record
    encoding: str
    flavour: str
    envelope_id: str | None


class Holdings(NamedTuple):
    """How much one library has in the catalogue."""

    bibliographic: int
    authority: int
    holdings: int
    suppressed: int


_SELECT = """SELECT r.id, r.key, l.code, r.kind, r.local_id, r.digest, s.syntax, s.data, s.encoding, s.flavour,
        r.envelope_id, iif(r.kind = 'holdings' AND EXISTS (
            SELECT 1 FROM holding h CROSS JOIN record b ON b.key = h.host WHERE h.record = r.id
            AND NOT EXISTS (SELECT 1 FROM description WHERE record = b.id)), NULL, d.data), m.key
    FROM record r CROSS JOIN source s ON s.record = r.id CROSS JOIN library l ON l.id = r.library
    LEFT JOIN description d ON d.record = r.id
    LEFT JOIN member e ON e.record = r.id LEFT JOIN manifestation m ON m.id = e.manifestation"""


def _select(db: Db, condition: str, *parameters: object) -> Iterator[StoredRecord]:
    return map(StoredRecord._make, db.execute(f"{_SELECT} WHERE {condition} ORDER BY r.id", parameters))


def of_library(db: Db, library: int) -> Iterator[StoredRecord]:
    return _select(db, "r.id IN (SELECT id FROM record WHERE library = ? AND digest IS NOT NULL)", library)


def by_ids(db: Db, ids: list[int]) -> list[StoredRecord]:
    return list(_select(db, f"r.id IN {AMONG}", listed(ids)))


def by_key(db: Db, key: str) -> StoredRecord | None:
    return next(_select(db, "r.key = ?", key), None)


def under(db: Db, path: str) -> list[StoredRecord]:
    """The records of a record, manifestation or work, by its path."""
    kind, _, key = path.partition("/")
    if kind == "record":
        return list(_select(db, "r.key = ?", key))
    manifestations = {
        "manifestation": "SELECT id FROM manifestation WHERE key = ?",
        "work": """SELECT m.id FROM unit u, json_each(u.nodes) j CROSS JOIN manifestation m ON m.node = j.value
            WHERE u.path = 'work/' || ?""",
    }.get(kind)
    if manifestations is None:
        return []
    return list(_select(db, f"r.id IN (SELECT record FROM member WHERE manifestation IN ({manifestations}))", key))


def live_ids(db: Db, library: int) -> list[int]:
    return database.column(db, "SELECT id FROM record WHERE library = ? AND digest IS NOT NULL", library)


def count(db: Db, library: int) -> int:
    found: int = database.value(db, "SELECT count(*) FROM record WHERE library = ? AND digest IS NOT NULL", library)
    return found


def census(db: Db, library: int) -> Holdings:
    row = db.execute(
        """SELECT total(kind = 'bibliographic'), total(kind = 'authority'), total(kind = 'holdings'),
            total(NOT EXISTS (SELECT 1 FROM description WHERE record = id))
        FROM record WHERE library = ? AND digest IS NOT NULL""",
        (library,),
    ).fetchone()
    return Holdings(*map(int, row))


def entity_counts(db: Db) -> dict[str, int]:
    def entities(kind: str) -> int:
        found: int = database.value(db, "SELECT count(*) FROM unit WHERE path > ? AND path < ?", f"{kind}/", f"{kind}0")
        return found

    return {
        "manifestations": database.value(db, "SELECT count(*) FROM manifestation"),
        "works": entities("work"),
        "agents": entities("agent"),
        "concepts": entities("concept"),
    }


def orphan_holdings(db: Db, library: int) -> int:
    """Holdings records whose bibliographic record has not arrived."""
    found: int = database.value(
        db,
        """SELECT count(*) FROM holding h CROSS JOIN record r ON r.id = h.record
        CROSS JOIN description d ON d.record = r.id WHERE r.library = ?
        AND NOT EXISTS (SELECT 1 FROM record b WHERE b.key = h.host AND b.digest IS NOT NULL)""",
        library,
    )
    return found


def undoable_loads(db: Db, library: int) -> list[int]:
    """Latest first."""
    return database.column(db, "SELECT DISTINCT load FROM replaced WHERE library = ? ORDER BY load DESC", library)


def as_before(db: Db, library: int, load: int) -> Iterator[ReplacedRecord]:
    """The records that this load or a later one changed, as they were before it."""
    query = """SELECT record, syntax, data, encoding, flavour, envelope_id FROM replaced WHERE rowid IN (
        SELECT min(rowid) FROM replaced WHERE library = ? AND load >= ? GROUP BY record)"""
    return map(ReplacedRecord._make, db.execute(query, (library, load)))


def inconsistencies(db: Db) -> list[str]:
    checks = {
        "records have lost their bytes": """SELECT count(*) FROM record
            WHERE digest IS NOT NULL AND id NOT IN (SELECT record FROM source)""",
        "descriptions have no record": """SELECT count(*) FROM description
            WHERE record NOT IN (SELECT record FROM source)""",
        "records are in no manifestation": """SELECT count(*) FROM profile WHERE record NOT IN (
            SELECT record FROM member JOIN manifestation m ON m.id = manifestation JOIN work_node n ON n.id = m.node
            JOIN unit u ON u.path = n.entity)""",
    }
    return [f"{found} {what}" for what, query in checks.items() if (found := database.value(db, query))]
