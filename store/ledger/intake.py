"""Loading records into the ledger: they are staged, the changes are worked out, and only then are they applied."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unioncat.store.admin import proposals
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.records import undoable_loads

UNDO_STEPS = 7


class Seen(NamedTuple):
    """A record that the files hold, changed or not."""

    seq: int  # its place in the load
    key: str
    kind: str
    local_id: str
    stamp: str
    deleted: bool
    digest: bytes
    envelope_id: str | None
    file: str
    number: int


class Derived(NamedTuple):
    """What is derived from one record alone. The last five are JSON lists of hashes."""

    description: bytes | None = None
    host: str | None = None
    sort: str | None = None
    profile: bytes | None = None
    facts: bytes | None = None
    creators: str = "[]"
    blocks: str = "[]"
    identifiers: str = "[]"
    wants: str = "[]"
    uses: str = "[]"


class StagedRecord(NamedTuple):
    """A new or changed record. Its source may be left empty where only the description is replaced."""

    seq: int
    syntax: str = ""
    data: bytes = b""  # packed
    encoding: str = ""
    flavour: str = ""
    derived: Derived = Derived()


class KnownRecord(NamedTuple):
    key: str
    kind: str
    local_id: str
    stamp: str


class Duplicate(NamedTuple):
    local_id: str
    file: str
    number: int
    kept_file: str
    kept_number: int


def known(db: Db, library: int, digests: Sequence[bytes]) -> dict[bytes, KnownRecord]:
    """The library's records that have these digests."""
    marks = ",".join("?" * len(digests))
    query = f"SELECT digest, key, kind, local_id, stamp FROM record WHERE library = ? AND digest IN ({marks})"
    return {row[0]: KnownRecord._make(row[1:]) for row in db.execute(query, (library, *digests))}


def see(db: Db, rows: Iterable[Seen]) -> None:
    db.executemany("INSERT INTO seen VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def stage(db: Db, records: Iterable[StagedRecord]) -> None:
    rows = ((*record[:-1], *record.derived) for record in records)
    db.executemany(f"INSERT INTO staged VALUES ({','.join('?' * (5 + len(Derived._fields)))})", rows)


def withdraw(db: Db, seq: int, envelope_id: str) -> None:
    db.execute("INSERT INTO withdrawal VALUES (?, ?)", (seq, envelope_id))


def delete_listed(
    db: Db, seq: int, library: int, keys: Sequence[str], local_id: str, file: str, number: int
) -> str | None:
    """Deletes the record of the first of these keys that the library ever had, and gives its kind.

    An OAI-PMH identifier will do for an id. Call this when all the records of the load have been seen.
    """
    db.execute("CREATE INDEX IF NOT EXISTS seen_by_key ON seen (key)")
    by_key = "SELECT key, kind FROM record WHERE key = ? UNION ALL SELECT key, kind FROM seen WHERE key = ?"
    by_envelope = "SELECT key, kind FROM record WHERE library = ? AND envelope_id = ? AND digest IS NOT NULL"
    found = next((row for key in keys for row in db.execute(by_key, (key, key)).fetchall()), None)
    if not (found := found or db.execute(by_envelope, (library, local_id)).fetchone()):
        return None
    db.execute("INSERT OR REPLACE INTO overridden SELECT seq, ? FROM seen WHERE key = ?", (seq, found[0]))
    see(db, [Seen(seq, found[0], found[1], local_id, "", True, b"", None, file, number)])
    return str(found[1])


def set_aside(db: Db, file: str, number: int, position: str, reason: str, local_id: str | None, data: bytes) -> None:
    db.execute("INSERT INTO fault VALUES (?, ?, ?, ?, ?, ?)", (file, number, position, reason, local_id, data))


def settle(db: Db, library: int) -> int:
    """Chooses one record for each key, whatever the order of the files. Says how many deleted headers were idle."""
    database.run(
        db,
        """CREATE INDEX IF NOT EXISTS seen_by_key ON seen (key);
        INSERT INTO overridden SELECT seq, winner FROM (
            SELECT seq, first_value(seq) OVER (PARTITION BY key ORDER BY stamp DESC, deleted DESC, digest DESC, seq)
            AS winner FROM seen WHERE key IN (SELECT key FROM seen GROUP BY key HAVING count(*) > 1)
            AND seq NOT IN (SELECT seq FROM overridden)
        ) WHERE seq != winner""",
    )
    idle = _settle_withdrawals(db, library)
    db.execute(
        """INSERT INTO chosen SELECT s.seq, r.id, CASE
            WHEN s.deleted THEN iif(r.digest IS NULL, 'unchanged', 'deleted')
            WHEN r.digest IS NULL THEN 'added'
            ELSE iif(r.digest = s.digest, 'unchanged', 'changed') END
        FROM seen s LEFT JOIN record r ON r.key = s.key WHERE s.seq NOT IN (SELECT seq FROM overridden)"""
    )
    return idle


def outcomes(db: Db) -> Counter[str]:
    """What becomes of the records that were read, by the names of a load's report."""
    counts = Counter(dict(db.execute("SELECT outcome, count(*) FROM chosen GROUP BY outcome").fetchall()))
    counts["duplicates"] = database.value(db, "SELECT count(*) FROM overridden")
    counts["suppressed"] = database.value(
        db,
        """SELECT count(*) FROM chosen JOIN staged USING (seq)
        WHERE outcome IN ('added', 'changed') AND description IS NULL""",
    )
    return counts


def _settle_withdrawals(db: Db, library: int) -> int:
    """A deleted header overrides what came before it in the feed. Returns how many have nothing to delete."""
    withdrawals = db.execute("SELECT seq, envelope_id FROM withdrawal").fetchall()
    if withdrawals:
        db.execute("CREATE INDEX seen_by_envelope ON seen (envelope_id)")
    idle = 0
    for seq, envelope_id in withdrawals:
        found = (
            db.execute(
                "SELECT seq, key, kind, local_id FROM seen WHERE envelope_id = ? ORDER BY seq DESC", (envelope_id,)
            ).fetchone()
            or db.execute(
                """SELECT 0, key, kind, local_id FROM record INDEXED BY record_by_envelope
                WHERE library = ? AND envelope_id = ? AND digest IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM seen WHERE seen.key = record.key)""",
                (library, envelope_id),
            ).fetchone()
        )
        if found is None or found[0] > seq:
            idle += 1
            continue
        _, key, kind, local_id = found
        db.execute("INSERT OR REPLACE INTO overridden SELECT seq, ? FROM seen WHERE key = ?", (seq, key))
        see(db, [Seen(seq, key, kind, local_id, "", True, b"", envelope_id, f"deleted header {envelope_id}", 1)])
    return idle


def mark_superseded_deleted(db: Db, library: int) -> int:
    """Marks for removal each record whose OAI-PMH identifier now comes with another local id."""
    return db.execute(
        """INSERT OR IGNORE INTO to_delete SELECT r.id FROM seen s CROSS JOIN record r INDEXED BY record_by_envelope
        WHERE r.library = ? AND r.envelope_id = s.envelope_id AND r.digest IS NOT NULL AND r.kind = s.kind
        AND NOT EXISTS (SELECT 1 FROM seen WHERE seen.key = r.key)""",
        (library,),
    ).rowcount


def duplicates(db: Db, most: int) -> list[Duplicate]:
    query = """SELECT s.local_id, s.file, s.number, w.file, w.number
        FROM overridden o JOIN seen s ON s.seq = o.seq JOIN seen w ON w.seq = o.winner ORDER BY o.seq LIMIT ?"""
    return [Duplicate(*row) for row in db.execute(query, (most,))]


def find_absent(db: Db, library: int) -> int:
    """Lists the library's records that a full export lacks, of the kinds that it holds, and says how many."""
    return db.execute(
        """INSERT INTO absent SELECT id FROM record r
        WHERE library = ? AND digest IS NOT NULL AND id NOT IN (SELECT record FROM chosen WHERE record IS NOT NULL)
        AND kind IN (SELECT DISTINCT kind FROM seen WHERE NOT deleted)
        AND local_id NOT IN (SELECT local_id FROM fault WHERE local_id IS NOT NULL)
        AND coalesce(envelope_id, '') NOT GLOB ?""",
        (library, proposals.ENVELOPE + "*"),  # an accepted proposal was never in an export, so none can drop it
    ).rowcount


def nameless_faults(db: Db) -> int:
    count: int = database.value(db, "SELECT count(*) FROM fault WHERE local_id IS NULL")
    return count


def mark_absent_deleted(db: Db) -> int:
    """Marks the absent for removal, except any whose id shows in the bytes of a record that could not be named."""
    db.execute(
        """INSERT OR IGNORE INTO to_delete SELECT r.id FROM absent a JOIN record r ON r.id = a.id WHERE NOT EXISTS (
            SELECT 1 FROM fault f WHERE f.local_id IS NULL AND instr(f.data, CAST(r.local_id AS BLOB)))"""
    )
    count: int = database.value(db, "SELECT count(*) FROM to_delete")
    return count


def mark_deleted(db: Db, records: Iterable[int]) -> int:
    return db.executemany("INSERT OR IGNORE INTO to_delete VALUES (?)", ((record,) for record in records)).rowcount


def take_back(db: Db, record: int) -> int:
    """Marks for removal a record that should never have come. Its stamp goes too, or its id could stay stale."""
    db.execute("UPDATE record SET stamp = '' WHERE id = ?", (record,))
    query = "INSERT OR IGNORE INTO to_delete SELECT id FROM record WHERE id = ? AND digest IS NOT NULL"
    return db.execute(query, (record,)).rowcount


def apply(db: Db, library: int, load: int) -> None:
    """Writes the changes that `settle` chose, and lists the records whose descriptions must be replaced."""
    db.execute("INSERT OR IGNORE INTO to_delete SELECT record FROM chosen WHERE outcome = 'deleted'")
    db.execute(
        """UPDATE record SET stamp = s.stamp FROM chosen c CROSS JOIN seen s ON s.seq = c.seq
        WHERE c.outcome = 'deleted' AND record.id = c.record AND s.stamp > record.stamp"""
    )
    db.execute("DELETE FROM chosen WHERE outcome IN ('deleted', 'unchanged')")
    if not database.value(db, "SELECT EXISTS (SELECT 1 FROM chosen) OR EXISTS (SELECT 1 FROM to_delete)"):
        return
    with database.filling(db, "record"):
        database.run(
            db,
            """UPDATE chosen SET record = seq + (SELECT coalesce(max(id), 0) FROM record) WHERE record IS NULL;
            INSERT OR REPLACE INTO changed SELECT record, seq FROM chosen UNION ALL SELECT id, NULL FROM to_delete;

            DELETE FROM replaced WHERE library = :library AND load <= :forgotten;
            INSERT INTO replaced SELECT :library, :load, c.id, syntax, data, encoding, flavour, envelope_id
            FROM changed c LEFT JOIN source s ON s.record = c.id LEFT JOIN record r ON r.id = c.id;

            INSERT INTO record (id, key, library, kind, local_id, digest, stamp, envelope_id, load)
            SELECT record, key, :library, kind, local_id, digest, stamp, envelope_id, :load
            FROM chosen CROSS JOIN seen USING (seq) WHERE true
            ON CONFLICT (id) DO UPDATE SET
                digest = excluded.digest, stamp = excluded.stamp, envelope_id = excluded.envelope_id, load = :load;
            INSERT OR REPLACE INTO source
            SELECT record, syntax, data, encoding, flavour FROM chosen CROSS JOIN staged USING (seq);

            UPDATE record SET digest = NULL, load = :load WHERE id IN (SELECT id FROM to_delete);
            DELETE FROM source WHERE record IN (SELECT id FROM to_delete)""",
            library=library,
            load=load,
            forgotten=max(undoable_loads(db, library)[UNDO_STEPS - 1 :], default=-1),
        )
    _follow_hosts(db, load)


def _follow_hosts(db: Db, load: int) -> None:
    """Holdings records leave and enter the public view with their bibliographic record, and harvesters must be told."""
    if database.value(db, "SELECT 1 FROM holding LIMIT 1"):
        db.execute(
            """UPDATE record SET load = ? WHERE id IN (
                SELECT h.record FROM changed c CROSS JOIN record b ON b.id = c.id CROSS JOIN holding h ON h.host = b.key
                WHERE NOT EXISTS (SELECT 1 FROM description WHERE record = c.id)
                OR NOT EXISTS (SELECT 1 FROM staged WHERE seq = c.seq AND description IS NOT NULL))""",
            (load,),
        )


def clear(db: Db) -> None:
    """Forgets a load, whether it was refused or applied and posted, so that the same change can take another."""
    db.execute("DROP INDEX IF EXISTS seen_by_key")
    db.execute("DROP INDEX IF EXISTS seen_by_envelope")
    for table in ("seen", "staged", "overridden", "chosen", "withdrawal", "fault", "to_delete", "absent"):
        db.execute(f"DELETE FROM {table}")


def restage(db: Db, load: int | None) -> None:
    """Applies the new descriptions and ids of stored records that were mapped again, staged with their id as `seq`.

    With a `load`, what the public sees has changed, and harvesters must fetch them again.
    """
    database.run(
        db,
        """INSERT OR REPLACE INTO changed SELECT seq, seq FROM staged;
        UPDATE OR IGNORE record SET key = s.key, local_id = s.local_id, kind = s.kind
        FROM seen s WHERE record.id = s.seq AND record.key != s.key;
        UPDATE record SET load = :load WHERE :load IS NOT NULL AND id IN (SELECT seq FROM staged);
        INSERT OR IGNORE INTO recompare SELECT seq FROM staged;
        DELETE FROM seen""",
        load=load,
    )


def enter(db: Db, seq: int, key: str, library: int, kind: str, local_id: str) -> None:
    """Adds a staged description as a record without a load. Only for a temporary ledger."""
    query = (
        "INSERT OR REPLACE INTO record (id, key, library, kind, local_id, stamp, load) VALUES (?, ?, ?, ?, ?, '', 0)"
    )
    db.execute("DELETE FROM changed WHERE id = (SELECT id FROM record WHERE key = ?)", (key,))
    db.execute(query, (seq, key, library, kind, local_id))
    db.execute("INSERT INTO changed VALUES (?, ?)", (seq, seq))
