"""What became of an IRI. Successors are found through the members that it had, so chains of merges need no upkeep."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import msgspec

from unioncat.store.ledger import database, render_queue
from unioncat.store.ledger.database import Db

_WORKS = """FROM former f CROSS JOIN member e ON e.record = f.member
    CROSS JOIN manifestation m ON m.id = e.manifestation CROSS JOIN work_node n ON n.id = m.node"""


@dataclass(frozen=True)
class Fate:
    """Paths are IRIs less `{base}/id/`.

    Retired with one successor, it was merged or renamed; with several, split; with none, deleted. If it is not
    retired it is in the graph or never was, and its successors are where some of its records have gone.
    """

    retired: bool
    successors: tuple[str, ...]


def fate(db: Db, path: str) -> Fate:
    retired = bool(database.value(db, "SELECT 1 FROM tombstone WHERE path = ?", path))
    return Fate(retired, tuple(sorted(_successors(db, path) - {path})))


def _successors(db: Db, path: str) -> set[str]:
    def by_node(table: str) -> list[str]:
        return database.column(db, f"SELECT entity FROM former CROSS JOIN {table} ON id = member WHERE path = ?", path)

    match path.partition("/")[0]:
        case "manifestation":
            return set(database.column(db, f"SELECT 'manifestation/' || m.key {_WORKS} WHERE f.path = ?", path))
        case "work":
            return set(database.column(db, f"SELECT n.entity {_WORKS} WHERE f.path = ?", path) or by_node("work_node"))
        case "expression":
            query = f"SELECT f.member, u.published {_WORKS} CROSS JOIN unit u ON u.path = n.entity WHERE f.path = ?"
            return {
                found.path
                for record, published in db.execute(query, (path,))
                for found in render_queue.subjects(published)
                if found.path.startswith("expression/") and record in found.members
            }
        case _:
            return set(by_node("heading_node"))


class LostNode(NamedTuple):
    id: int
    data: bytes
    entity: str
    records: list[int]  # some that used it


def remember_nodes(db: Db) -> None:
    """Keeps, for the length of a rebuild, the nodes through which IRIs are followed."""
    database.run(
        db,
        """CREATE TEMP TABLE IF NOT EXISTS old_heading AS SELECT id, data, entity, (
            SELECT json_group_array(record) FROM (SELECT record FROM heading_use WHERE node = id LIMIT 50)
        ) records FROM heading_node;
        CREATE TEMP TABLE IF NOT EXISTS old_work AS SELECT id, data, entity, (
            SELECT json_group_array(record) FROM (
                SELECT record FROM work_use CROSS JOIN member USING (manifestation)
                WHERE node = id AND relation != '' LIMIT 50)
        ) records FROM work_node WHERE id IN (SELECT node FROM work_use WHERE relation != '');
        CREATE TEMP TABLE IF NOT EXISTS old_former AS SELECT member, path FROM former WHERE member < 0;
        CREATE INDEX IF NOT EXISTS old_former_by_member ON old_former (member)""",
    )


def _rebuilding(db: Db) -> bool:
    return bool(database.value(db, "SELECT 1 FROM temp.sqlite_schema WHERE name = 'old_former'"))


def lost_nodes(db: Db, space: Literal["heading", "work"]) -> Iterator[LostNode]:
    """The nodes that a rebuild did not make again, where some IRI has nothing else to go by."""
    query = f"""SELECT * FROM old_{space} WHERE id NOT IN (SELECT id FROM {space}_node)
        AND (id IN (SELECT member FROM old_former) OR entity NOT IN (SELECT path FROM unit WHERE data IS NOT NULL))"""
    for *node, records in db.execute(query) if _rebuilding(db) else ():
        yield LostNode._make((*node, msgspec.json.decode(records)))


def succeed(db: Db, node: int, entity: str, successors: Iterable[int]) -> None:
    """Leads every IRI that was followed through a node, its entity's included, to the nodes that replace it."""
    paths = f"SELECT ? path UNION SELECT path FROM {'old_former' if _rebuilding(db) else 'former'} WHERE member = ?"
    db.execute(
        f"INSERT OR IGNORE INTO former SELECT p.path, j.value FROM ({paths}) p, json_each(?) j",
        (entity, node, database.listed(successors)),
    )


def forget_nodes(db: Db) -> None:
    for table in ("old_heading", "old_work", "old_former"):
        db.execute(f"DROP TABLE IF EXISTS temp.{table}")
