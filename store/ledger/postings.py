"""Stores the descriptions and match keys of changed records, and queues whatever must be derived again."""

from unioncat.store.ledger import database, redirects
from unioncat.store.ledger.database import Db

_DERIVED = (
    "description holding profile block pair manifestation member identifier want "
    "heading_node heading_key heading_use heading_link heading_tie work_node work_key work_use work_tie"
)

# Run before and after the change: for the records that depended on the old state, and those that will on the new.
_DEPENDENTS = """
    INSERT OR IGNORE INTO recluster
    SELECT w.record FROM changed c CROSS JOIN identifier i ON i.record = c.id CROSS JOIN want w ON w.key = i.key;
    INSERT OR IGNORE INTO rerender_record
    SELECT r.id FROM changed c CROSS JOIN holding h ON h.record = c.id CROSS JOIN record r ON r.key = h.host"""

_REMOVE = """
    INSERT OR IGNORE INTO recompare SELECT c.id FROM changed c
    LEFT JOIN profile p ON p.record = c.id LEFT JOIN staged s ON s.seq = c.seq WHERE p.data IS NOT s.profile;
    INSERT INTO left_block SELECT b.key, p.sort
    FROM changed c CROSS JOIN recompare r ON r.id = c.id
    CROSS JOIN profile p ON p.record = r.id CROSS JOIN block b ON b.record = r.id;
    INSERT OR IGNORE INTO unused_heading SELECT node FROM heading_use WHERE record IN (SELECT id FROM changed);
    """ + ";".join(
    f"DELETE FROM {table} WHERE record IN (SELECT id FROM changed)"
    for table in ("description", "holding", "profile", "block", "identifier", "want", "heading_use")
)

_STAGED = "FROM changed c CROSS JOIN staged s ON s.seq = c.seq"
_ADD = f"""
    INSERT INTO description SELECT c.id, description {_STAGED} WHERE description IS NOT NULL;
    INSERT INTO holding SELECT c.id, host {_STAGED} WHERE host IS NOT NULL;
    INSERT INTO profile SELECT c.id, sort, profile, facts, creators {_STAGED} WHERE profile IS NOT NULL;
    INSERT INTO block SELECT c.id, value {_STAGED}, json_each(blocks);
    INSERT INTO identifier SELECT c.id, value {_STAGED}, json_each(identifiers);
    INSERT INTO want SELECT c.id, json_extract(value, '$[0]'), json_extract(value, '$[1]') {_STAGED}, json_each(wants);
    INSERT INTO heading_use SELECT c.id, value {_STAGED}, json_each(uses);
    UPDATE record SET published = 1
    WHERE NOT published AND id IN (SELECT c.id FROM changed c CROSS JOIN description d ON d.record = c.id)"""

_FOLLOW = """
    INSERT OR IGNORE INTO recluster SELECT id FROM changed;
    INSERT OR IGNORE INTO recluster SELECT b FROM decision WHERE a IN (SELECT id FROM changed);
    INSERT OR IGNORE INTO recluster SELECT a FROM decision WHERE b IN (SELECT id FROM changed);
    INSERT OR IGNORE INTO rerender_record SELECT id FROM recluster;
    DELETE FROM changed;
    DELETE FROM staged"""


def post(db: Db) -> None:
    if not database.value(db, "SELECT 1 FROM changed LIMIT 1"):
        return
    database.run(db, _DEPENDENTS)
    database.run(db, _REMOVE)
    with database.filling(db, "block", "identifier", "want", "heading_use"):
        database.run(db, _ADD)
    database.run(db, _DEPENDENTS)
    database.run(db, _FOLLOW)


def forget_all(db: Db) -> None:
    """Empties all that is derived. Render units keep their subjects, so that vanished IRIs get tombstones."""
    redirects.remember_nodes(db)
    for table in _DERIVED.split():
        db.execute(f"DELETE FROM {table}")
    database.run(
        db,
        """UPDATE unit SET nodes = NULL, data = iif(path LIKE 'library/%', data, NULL);
        INSERT OR IGNORE INTO rerender SELECT path FROM unit""",
    )


def disturbed(db: Db) -> bool:
    """Whether anything waits to be derived."""
    return bool(database.value(db, "SELECT EXISTS (SELECT 1 FROM recluster) OR EXISTS (SELECT 1 FROM rerender)"))
