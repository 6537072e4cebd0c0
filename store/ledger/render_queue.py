"""The queue of render units, the rows needed to render each, and what each last put in the graph.

A render unit is an entity whose triples are always written together: a library, an agent, a concept, or a work with
its expressions, manifestations, records and items.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec import Struct

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed
from unioncat.store.ledger.decisions import LINK_STANDS

# A link whose identifier is on more records than this says nothing about any one of them.
_MOST_TARGETS = 200
_Row = TypeVar("_Row")


class RenderUnit(NamedTuple):
    path: str
    data: bytes | None  # None if the entity is gone
    nodes: str  # a JSON list


class WorkRecord(NamedTuple):
    """A bibliographic record, with its place under a work."""

    work: str
    manifestation: int
    manifestation_key: str
    id: int
    key: str
    library: str
    local_id: str
    description: bytes  # packed


class AttachedHoldings(NamedTuple):
    """A holdings record, with the id of the bibliographic record that it names."""

    host: int
    key: str
    description: bytes | None  # packed; None if it is suppressed


class ResolvedHeading(NamedTuple):
    node: int
    entity: str
    aliases: str | None  # one to a line


class WorkRelation(NamedTuple):
    manifestation: int
    relation: str
    work: str


class LinkTarget(NamedTuple):
    """A manifestation that has the identifier which a record's link gives."""

    record: int
    link: int  # its place among the description's links
    manifestation_key: str
    work: str


class LinkedManifestation(NamedTuple):
    """A manifestation that matching found to be the record's text on another carrier, or another issue of it."""

    record: int
    manifestation_key: str
    outcome: str  # alternate or issue


class RenderBatch(NamedTuple):
    """All that rendering some units needs, so that it can be done in another process."""

    units: list[RenderUnit]
    records: list[WorkRecord]
    holdings: list[AttachedHoldings]
    headings: list[ResolvedHeading]
    mentions: list[WorkRelation]
    targets: list[LinkTarget]
    linked_manifestations: list[LinkedManifestation]


class RenderedUnit(NamedTuple):
    path: str
    published: bytes  # its `Subject`s, encoded


class Subject(Struct, frozen=True, array_like=True, gc=False):
    """One subject that a render unit has put in the graph, with the digest of its triples."""

    path: str
    digest: bytes
    members: list[int]


_decode = msgspec.msgpack.Decoder(list[Subject]).decode


_WORK_OF = """CROSS JOIN manifestation m ON m.id = e.manifestation CROSS JOIN work_node n ON n.id = m.node"""
_RECORDS_TO_WORKS = f"""
    INSERT OR IGNORE INTO rerender
    SELECT n.entity FROM rerender_record r CROSS JOIN member e ON e.record = r.id {_WORK_OF} ORDER BY 1;
    DELETE FROM rerender_record"""
_LINKING_RECORDS = """
    INSERT OR IGNORE INTO recluster SELECT e.record
    FROM rerender r CROSS JOIN unit u ON u.path = r.id, json_each(u.nodes) j
    CROSS JOIN manifestation m ON m.node = j.value CROSS JOIN member e ON e.manifestation = m.id
    WHERE r.id LIKE 'work/%';
    INSERT OR IGNORE INTO rerender_record
    SELECT w.record FROM recluster c CROSS JOIN identifier i ON i.record = c.id CROSS JOIN want w ON w.key = i.key;
    INSERT OR IGNORE INTO rerender_record
    SELECT b FROM pair WHERE a IN (SELECT id FROM recluster) AND outcome IN ('alternate', 'issue');
    INSERT OR IGNORE INTO rerender_record
    SELECT a FROM pair WHERE b IN (SELECT id FROM recluster) AND outcome IN ('alternate', 'issue');
    DELETE FROM recluster"""


def any_published(db: Db) -> bool:
    return bool(database.setting(db, "generation"))


def list_stale(db: Db) -> int:
    """Adds to the queue the works that link to those in it, and returns its length."""
    database.run(db, _RECORDS_TO_WORKS)
    if any_published(db):
        database.run(db, _LINKING_RECORDS)
        database.run(db, _RECORDS_TO_WORKS)
        before = db.execute("SELECT published FROM rerender CROSS JOIN unit ON path = id WHERE published IS NOT NULL")
        rows = ((s.path, s.digest, listed(s.members)) for (published,) in before for s in subjects(published))
        db.executemany("INSERT INTO was VALUES (?, ?, ?)", rows)
    count: int = database.value(db, "SELECT count(*) FROM rerender")
    return count


def stale(db: Db, size: int) -> Iterator[RenderBatch]:
    return _batches(db, "SELECT id FROM rerender WHERE id > ? ORDER BY id LIMIT ?", size)


def everything(db: Db, size: int) -> Iterator[RenderBatch]:
    return _batches(db, "SELECT path FROM unit WHERE path > ? ORDER BY path LIMIT ?", size)


def _batches(db: Db, query: str, size: int) -> Iterator[RenderBatch]:
    last = ""
    while paths := database.column(db, query, last, size):
        last = paths[-1]
        yield _batch(db, paths)


def _batch(db: Db, paths: Sequence[str]) -> RenderBatch:
    def rows(make: Callable[[Iterable[Any]], _Row], query: str, among: str) -> list[_Row]:
        return list(map(make, db.execute(query, (among,))))

    units = rows(RenderUnit._make, f"SELECT path, data, nodes FROM unit WHERE path IN {AMONG}", listed(paths))
    works = listed(path for path, data, _ in units if data and path.startswith("work/"))
    records = rows(
        WorkRecord._make,
        f"""SELECT u.path, m.id, m.key, r.id, r.key, l.code, r.local_id, d.data
        FROM unit u, json_each(u.nodes) j CROSS JOIN manifestation m ON m.node = j.value
        CROSS JOIN member e ON e.manifestation = m.id CROSS JOIN record r ON r.id = e.record
        CROSS JOIN library l ON l.id = r.library CROSS JOIN description d ON d.record = r.id WHERE u.path IN {AMONG}""",
        works,
    )
    ids = listed(record.id for record in records)
    linked = rows(
        ResolvedHeading._make,
        f"""SELECT n.id, n.entity, n.aliases FROM unit u, json_each(u.nodes) j
        CROSS JOIN heading_link l ON l.node = j.value CROSS JOIN heading_node n ON n.id = l.target
        WHERE u.path IN {AMONG}""",
        listed(path for path in paths if not path.startswith("work/")),
    )
    used = rows(
        ResolvedHeading._make,
        f"""SELECT id, entity, aliases FROM heading_node
        WHERE id IN (SELECT node FROM heading_use WHERE record IN {AMONG})""",
        ids,
    )
    holdings = rows(
        AttachedHoldings._make,
        f"""SELECT b.id, r.key, d.data FROM record b CROSS JOIN holding h ON h.host = b.key
        CROSS JOIN record r ON r.id = h.record LEFT JOIN description d ON d.record = h.record WHERE b.id IN {AMONG}""",
        ids,
    )
    mentions = rows(
        WorkRelation._make,
        f"""SELECT u.manifestation, u.relation, n.entity FROM work_use u CROSS JOIN work_node n ON n.id = u.node
        WHERE u.manifestation IN {AMONG} AND u.relation != ''""",
        ids,
    )
    targets = rows(
        LinkTarget._make,
        f"""SELECT DISTINCT w.record, w.link, m.key, n.entity FROM want w CROSS JOIN identifier i ON i.key = w.key
        CROSS JOIN member e ON e.record = i.record {_WORK_OF} WHERE w.record IN {AMONG}
        AND NOT EXISTS (SELECT 1 FROM identifier WHERE key = w.key LIMIT 1 OFFSET {_MOST_TARGETS})""",
        ids,
    )
    linked_manifestations = rows(
        LinkedManifestation._make,
        f"""WITH here AS (SELECT value FROM json_each(?)) SELECT DISTINCT p.a, m.key, p.outcome FROM (
            SELECT a, b, outcome FROM pair WHERE a IN here AND outcome IN ('alternate', 'issue')
            UNION ALL SELECT b, a, outcome FROM pair WHERE b IN here AND outcome IN ('alternate', 'issue')
        ) p CROSS JOIN member x ON x.record = p.a CROSS JOIN member y ON y.record = p.b
        CROSS JOIN manifestation m ON m.id = y.manifestation WHERE {LINK_STANDS}""",
        ids,
    )
    return RenderBatch(units, records, holdings, linked + used, mentions, targets, linked_manifestations)


def subjects(published: bytes) -> list[Subject]:
    return _decode(published)


def publish(db: Db, units: Sequence[RenderedUnit]) -> dict[str, bytes]:
    """Stores the units' new subjects. Returns the earlier digests of those that were already in the graph."""
    db.executemany("UPDATE unit SET published = ? WHERE path = ?", [(published, path) for path, published in units])
    if not any_published(db):
        return {}
    now = {subject.path: subject for _, published in units for subject in subjects(published)}
    before = db.execute(f"DELETE FROM was WHERE path IN {AMONG} RETURNING *", (listed(now),)).fetchall()
    digests = {path: digest for path, digest, _ in before}
    regrouped = [(path, old, new) for path, _, old in before if (new := listed(now[path].members)) != old]
    db.executemany("INSERT INTO regrouped VALUES (?, ?, ?)", regrouped)
    db.execute(
        "INSERT INTO arrived SELECT value FROM json_each(?) WHERE value IN (SELECT path FROM tombstone)",
        (listed(now.keys() - digests.keys()),),
    )
    return digests


def vanished(db: Db, size: int) -> Iterator[list[str]]:
    for rows in database.batches(db, "SELECT path FROM was", size):
        yield [path for (path,) in rows]


def finish(db: Db) -> list[int]:
    """Stores tombstones and former members, for redirects. Returns the manifestations that are gone."""
    database.run(
        db,
        """INSERT OR IGNORE INTO tombstone SELECT path FROM was;
        DELETE FROM tombstone WHERE path IN (SELECT path FROM arrived);
        INSERT INTO regrouped SELECT path, members, '[]' FROM was;
        INSERT OR IGNORE INTO former SELECT r.path, value FROM regrouped r, json_each(members_before) b
        WHERE value NOT IN (SELECT value FROM json_each(members)) AND (value > 0
            OR EXISTS (SELECT 1 FROM heading_node n WHERE n.id = b.value)
            OR EXISTS (SELECT 1 FROM work_node n WHERE n.id = b.value));
        DELETE FROM unit WHERE path IN (SELECT id FROM rerender) AND data IS NULL;
        DELETE FROM was; DELETE FROM arrived; DELETE FROM regrouped; DELETE FROM rerender""",
    )
    return database.column(db, "SELECT id FROM unindex WHERE id NOT IN (SELECT id FROM manifestation)")
