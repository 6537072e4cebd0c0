"""What staff have decided about pairs of works and pairs of agents."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed
from unioncat.store.ledger.decisions import Ruling

EntityKind = Literal["work", "agent"]
_SPACES = {"work": "work", "agent": "heading"}


class Anchor(NamedTuple):
    """A work or agent as one record names it."""

    record: int
    name: str  # empty for the record's own work


class EntityDecision(NamedTuple):
    number: int
    kind: EntityKind
    sides: tuple[Anchor, Anchor]
    verdict: Ruling
    note: str
    made: str


class PlacedNode(NamedTuple):
    id: int
    data: bytes
    entity: str


def add(db: Db, kind: EntityKind, a: Anchor, b: Anchor, verdict: Ruling, note: str) -> EntityDecision:
    query, now = "INSERT INTO entity_decision VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", database.now()
    number = db.execute(query, (kind, *a, *b, verdict, note, now)).lastrowid or 0
    return EntityDecision(number, kind, (a, b), verdict, note, now)


def remove(db: Db, number: int) -> None:
    db.execute("DELETE FROM entity_decision WHERE id = ?", (number,))


def move(db: Db, number: int, side: int, record: int) -> None:
    db.execute(f"UPDATE entity_decision SET {'ab'[side]} = ? WHERE id = ?", (record, number))


def made(db: Db) -> list[EntityDecision]:
    """The oldest first."""
    return [
        EntityDecision(number, kind, (Anchor(a, a_name), Anchor(b, b_name)), *rest)
        for number, kind, a, a_name, b, b_name, *rest in db.execute("SELECT * FROM entity_decision ORDER BY id")
    ]


def queued(db: Db, records: Iterable[int]) -> list[int]:
    """Those of the records that wait to be derived again."""
    return database.column(db, f"SELECT id FROM recluster WHERE id IN {AMONG}", listed(records))


def rewrite(db: Db, record: int, description: bytes, uses: str, facts: bytes, creators: str) -> None:
    """Replaces what is stored of a record's headings and works, and queues it."""
    database.run(
        db,
        """INSERT OR IGNORE INTO unused_heading SELECT node FROM heading_use WHERE record = :record;
        DELETE FROM heading_use WHERE record = :record;
        INSERT INTO heading_use SELECT :record, value FROM json_each(:uses);
        UPDATE description SET data = :description WHERE record = :record;
        UPDATE profile SET facts = :facts, creators = :creators WHERE record = :record;
        INSERT OR IGNORE INTO recluster VALUES (:record);
        INSERT OR IGNORE INTO rerender_record VALUES (:record)""",
        record=record,
        description=description,
        uses=uses,
        facts=facts,
        creators=creators,
    )


def nodes_with_key(db: Db, kind: EntityKind, key: int) -> list[PlacedNode]:
    query = "SELECT id, data, entity FROM @_key CROSS JOIN @_node ON id = node WHERE key = ?"
    return list(map(PlacedNode._make, db.execute(query.replace("@", _SPACES[kind]), (key,))))


def heading_node(db: Db, node: int) -> PlacedNode | None:
    row = db.execute("SELECT id, data, entity FROM heading_node WHERE id = ?", (node,)).fetchone()
    return row and PlacedNode._make(row)


def work_nodes(db: Db, record: int) -> list[PlacedNode]:
    """The record's own work, then those that its manifestation mentions."""
    query = """SELECT n.id, n.data, n.entity FROM member e CROSS JOIN work_use u ON u.manifestation = e.manifestation
        CROSS JOIN work_node n ON n.id = u.node WHERE e.record = ? ORDER BY u.relation, n.id"""
    return list(map(PlacedNode._make, db.execute(query, (record,))))


def unit(db: Db, path: str) -> bytes | None:
    found: bytes | None = database.value(db, "SELECT data FROM unit WHERE path = ?", path)
    return found


def records_of(db: Db, path: str) -> Iterator[int]:
    """The records that name an agent or a work. A work's own come first."""
    users = (
        """work_use w ON w.node = j.value CROSS JOIN member e ON e.manifestation = w.manifestation
        WHERE u.path = ? ORDER BY w.relation, record"""
        if path.startswith("work/")
        else "heading_use ON node = j.value WHERE u.path = ? ORDER BY record"
    )
    return iter(database.column(db, f"SELECT record FROM unit u, json_each(u.nodes) j CROSS JOIN {users}", path))
