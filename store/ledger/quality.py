"""What the ledger can tell about the quality of one library's records."""

from collections.abc import Iterator
from typing import NamedTuple

from unioncat.store.ledger import database, decisions
from unioncat.store.ledger.database import Db

_OWN = "r.library = :library AND r.digest IS NOT NULL"


class LocalRecord(NamedTuple):
    local_id: str
    description: bytes | None  # packed, or None if the record is suppressed


class ListedRecord(NamedTuple):
    local_id: str
    kind: str
    syntax: str
    public: bool


def descriptions(db: Db, library: int) -> Iterator[tuple[str, bytes, bool]]:
    """Of each public bibliographic record: its id, its packed description, and whether a holdings record names it."""
    return db.execute(
        f"""SELECT r.local_id, d.data, EXISTS (SELECT 1 FROM holding WHERE host = r.key)
        FROM description d CROSS JOIN record r ON r.id = d.record
        WHERE {_OWN} AND r.kind = 'bibliographic' ORDER BY d.record""",
        {"library": library},
    )


def without_id(db: Db, library: int) -> Iterator[LocalRecord]:
    """The records that came with no id, and so are named by a hash of their content."""
    rows = db.execute(
        f"""SELECT r.local_id, d.data FROM record r LEFT JOIN description d ON d.record = r.id
        WHERE {_OWN} AND r.local_id LIKE '~%' AND length(r.local_id) = 21 ORDER BY r.id""",
        {"library": library},
    )
    return map(LocalRecord._make, rows)


def duplicates(db: Db, library: int) -> Iterator[tuple[str]]:
    """The ids, as a JSON list, of each set of its records that were merged into one manifestation."""
    return db.execute(
        f"""SELECT json_group_array(r.local_id) FROM record r CROSS JOIN member m ON m.record = r.id WHERE {_OWN}
        GROUP BY m.manifestation HAVING count(*) > 1 ORDER BY min(r.id)""",
        {"library": library},
    )


def doubtful(db: Db, library: int) -> list[tuple[str, str]]:
    """Of the pairs that wait for review, those with a record of its own: its id, and the other as LIBRARY:ID."""
    query = f"""SELECT r.local_id, l.code || ':' || o.local_id FROM json_each(:pairs) j
        CROSS JOIN record a ON a.id = json_extract(j.value, '$[0]')
        CROSS JOIN record b ON b.id = json_extract(j.value, '$[1]')
        CROSS JOIN record r ON r.id = iif(a.library = :library, a.id, b.id)
        CROSS JOIN record o ON o.id = iif(a.library = :library, b.id, a.id)
        CROSS JOIN library l ON l.id = o.library WHERE {_OWN} ORDER BY j.key"""
    pairs = database.listed([pair.a, pair.b] for pair in decisions.doubtful(db, -1))
    return db.execute(query, {"library": library, "pairs": pairs}).fetchall()


def orphan_holdings(db: Db, library: int) -> Iterator[LocalRecord]:
    """The holdings records whose bibliographic record is not there."""
    rows = db.execute(
        f"""SELECT r.local_id, d.data FROM holding h CROSS JOIN record r ON r.id = h.record
        CROSS JOIN description d ON d.record = r.id WHERE {_OWN}
        AND NOT EXISTS (SELECT 1 FROM record b WHERE b.key = h.host AND b.digest IS NOT NULL) ORDER BY r.id""",
        {"library": library},
    )
    return map(LocalRecord._make, rows)


def received(db: Db, library: int, limit: int, offset: int) -> list[ListedRecord]:
    """A page of the library's records."""
    rows = db.execute(
        f"""SELECT local_id, kind, (SELECT syntax FROM source WHERE record = page.id),
            EXISTS (SELECT 1 FROM description WHERE record = page.id)
        FROM (SELECT id, local_id, kind FROM record r WHERE {_OWN} ORDER BY id LIMIT :limit OFFSET :offset) page""",
        {"library": library, "limit": limit, "offset": offset},
    )
    return [ListedRecord(local_id, kind, syntax, bool(public)) for local_id, kind, syntax, public in rows]
