"""The nodes of headings and of works, and their grouping into entities.

A node is one distinct heading, or one distinct set of facts about a work. Nodes that share a key are compared, and
each group of them becomes an agent, a concept or a work.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from unioncat.store.ledger import database, render_queue
from unioncat.store.ledger.database import AMONG, Db, listed


class NewNode(NamedTuple):
    id: int
    data: bytes
    keys: str  # a JSON list
    links: str  # a JSON list of the nodes that it links to


class StoredNode(NamedTuple):
    id: int
    data: bytes
    keys: str  # a JSON list
    entity: str | None
    aliases: str | None
    ties: str  # a JSON list of nodes


class NodeMove(NamedTuple):
    """A node's new entity and aliases."""

    entity: str
    aliases: str | None
    node: int


class Regrouped(NamedTuple):
    units: list[render_queue.RenderUnit]
    moves: list[NodeMove]  # only those that differ from what is stored
    vacated: list[str]  # entities that some node has left


class Nodes:
    def __init__(self, db: Db, space: Literal["heading", "work"]) -> None:
        self._db = db
        self._space = space

    def _run(self, script: str) -> None:
        database.run(self._db, script.replace("@", self._space))

    def _sql(self, statement: str) -> str:
        return statement.replace("@", self._space)

    def offer(self, rows: Iterable[NewNode]) -> None:
        """Stages nodes, of which `settle` keeps those that are new and in use."""
        self._db.executemany(self._sql("INSERT OR IGNORE INTO new_@ VALUES (?, ?, ?, ?)"), rows)

    def settle(self) -> None:
        """Drops the nodes that are no longer used, admits the offered ones that are, and lists both to regroup."""
        self._run(
            """DELETE FROM unused_@ WHERE EXISTS (SELECT 1 FROM @_use WHERE node = unused_@.id);
            INSERT OR IGNORE INTO vacated SELECT entity FROM @_node WHERE id IN (SELECT id FROM unused_@);
            DELETE FROM @_key WHERE (key, node) IN (
                SELECT value, n.id FROM unused_@ u CROSS JOIN @_node n ON n.id = u.id, json_each(n.keys));
            INSERT OR IGNORE INTO regroup_@ SELECT node FROM @_key WHERE key IN (
                SELECT value FROM unused_@ u CROSS JOIN @_node n ON n.id = u.id, json_each(n.keys));
            DELETE FROM @_node WHERE id IN (SELECT id FROM unused_@);

            DELETE FROM new_@ WHERE EXISTS (SELECT 1 FROM @_node WHERE id = new_@.id)
                OR NOT EXISTS (SELECT 1 FROM @_use WHERE node = new_@.id);
            INSERT INTO @_node (id, data, keys) SELECT id, data, keys FROM new_@;
            INSERT INTO @_key SELECT value, n.id FROM new_@ n, json_each(n.keys) ORDER BY 1, 2;
            INSERT OR IGNORE INTO regroup_@ SELECT id FROM new_@"""
        )
        if self._space == "heading":
            self._run(
                """DELETE FROM heading_link WHERE node IN (SELECT id FROM unused_heading);
                INSERT INTO heading_link SELECT n.id, value FROM new_heading n, json_each(n.links)"""
            )
        self._run("DELETE FROM new_@; DELETE FROM unused_@")

    def neighbourhoods(self, size: int) -> Iterator[list[StoredNode]]:
        """The nodes to regroup, in batches that never part two nodes which share a key or are tied."""
        db = self._db
        neighbours = self._sql(
            f"""WITH here AS {AMONG} SELECT node FROM @_key WHERE key IN (
                SELECT value FROM @_node n, json_each(n.keys) WHERE n.id IN here)
            UNION ALL SELECT b FROM @_tie WHERE a IN here UNION ALL SELECT a FROM @_tie WHERE b IN here"""
        )
        stored = self._sql(
            f"SELECT *, (SELECT json_group_array(DISTINCT b) FROM @_tie WHERE a = id) FROM @_node WHERE id IN {AMONG}"
        )
        while frontier := set(database.column(db, self._sql("SELECT id FROM regroup_@ LIMIT ?"), size)):
            reached: set[int] = set()
            while frontier:
                reached |= frontier
                frontier = set(database.column(db, neighbours, listed(frontier))) - reached
            ids = (listed(sorted(reached)),)
            db.execute(self._sql(f"DELETE FROM regroup_@ WHERE id IN {AMONG}"), ids)
            yield list(map(StoredNode._make, db.execute(stored, ids)))

    def assign(self, regrouped: Regrouped) -> None:
        db = self._db
        db.executemany("INSERT INTO named VALUES (?, ?, ?)", regrouped.units)
        db.executemany(self._sql("UPDATE @_node SET entity = ?, aliases = ? WHERE id = ?"), regrouped.moves)
        moved = listed(move.node for move in regrouped.moves)
        db.execute(self._sql("INSERT OR IGNORE INTO moved_@ SELECT value FROM json_each(?)"), (moved,))
        db.execute("INSERT OR IGNORE INTO vacated SELECT value FROM json_each(?)", (listed(regrouped.vacated),))

    def finish(self) -> None:
        """Stores the entities as render units, and queues whatever refers to a node that has moved."""
        self._run(
            """UPDATE unit SET data = NULL, nodes = NULL WHERE path IN (SELECT id FROM vacated);
            INSERT OR IGNORE INTO rerender SELECT id FROM vacated;
            DELETE FROM named WHERE EXISTS (
                SELECT 1 FROM unit u WHERE u.path = named.path AND u.data = named.data AND u.nodes = named.nodes);
            INSERT INTO unit (path, data, nodes) SELECT * FROM named WHERE true ORDER BY path
            ON CONFLICT DO UPDATE SET data = excluded.data, nodes = excluded.nodes;
            INSERT OR IGNORE INTO rerender SELECT path FROM named ORDER BY path;
            DELETE FROM named; DELETE FROM vacated"""
        )
        # In a first load, the headings that merged records have tied are grouped again after the manifestations.
        regrouping = self._space == "heading" and database.value(self._db, "SELECT 1 FROM manifestation LIMIT 1")
        if regrouping or render_queue.any_published(self._db):
            self._run(_HEADING_USERS if self._space == "heading" else _WORK_USERS)
        self._run("DELETE FROM moved_@")


_HEADING_USERS = """
    INSERT OR IGNORE INTO recluster SELECT record FROM heading_use WHERE node IN (SELECT id FROM moved_heading);
    INSERT OR IGNORE INTO rerender_record SELECT id FROM recluster;
    INSERT OR IGNORE INTO rerender SELECT n.entity
    FROM moved_heading m CROSS JOIN heading_link l ON l.target = m.id CROSS JOIN heading_node n ON n.id = l.node"""
_WORK_USERS = """
    INSERT OR IGNORE INTO rerender_record SELECT manifestation FROM work_use
    WHERE node IN (SELECT id FROM moved_work)"""
