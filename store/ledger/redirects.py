"""What became of an IRI. Successors are found through the members that it had, so chains of merges need no upkeep."""

from dataclasses import dataclass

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
