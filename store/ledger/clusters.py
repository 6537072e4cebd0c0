"""Which records describe one manifestation."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed


class ProfiledRecord(NamedTuple):
    id: int
    key: str
    profile: bytes
    facts: bytes


class MatchedPair(NamedTuple):
    a: int
    b: int
    score: float


class DecidedPair(NamedTuple):
    a: int
    b: int
    verdict: str  # merge or apart


class Neighbourhood(NamedTuple):
    """Records to cluster, with every record that they match and all that clustering them needs."""

    records: list[int]  # deleted ones too
    profiles: list[ProfiledRecord]
    matches: list[MatchedPair]
    decisions: list[DecidedPair]
    creators: dict[int, str]  # the agent of each heading node
    answered: set[tuple[int, int]]  # each record and link whose identifier some other record has


class Cluster(NamedTuple):
    id: int
    natural_key: str
    own_key: str  # taken instead where another cluster has the same natural key
    node: int
    digest: int
    members: list[int]
    uses: list[tuple[int, str]]


_NEIGHBOURS = """WITH here AS (SELECT value FROM json_each(?))
    SELECT b FROM pair WHERE a IN here AND outcome = 'match'
    UNION ALL SELECT a FROM pair WHERE b IN here AND outcome = 'match'
    UNION ALL SELECT b FROM decision WHERE a IN here AND verdict = 'merge'
    UNION ALL SELECT a FROM decision WHERE b IN here AND verdict = 'merge'"""


def neighbourhoods(db: Db, size: int) -> Iterator[Neighbourhood]:
    while frontier := set(database.column(db, "SELECT id FROM recluster LIMIT ?", size)):
        reached: set[int] = set()
        while frontier:
            reached |= frontier
            frontier = set(database.column(db, _NEIGHBOURS, listed(frontier))) - reached
        ids = (listed(sorted(reached)),)
        db.execute(f"DELETE FROM recluster WHERE id IN {AMONG}", ids)
        queries = (
            f"SELECT record, key, data, facts FROM profile CROSS JOIN record ON id = record WHERE record IN {AMONG}",
            f"SELECT a, b, score FROM pair WHERE a IN {AMONG} AND outcome = 'match'",
            f"SELECT a, b, verdict FROM decision WHERE a IN {AMONG}",
            f"""SELECT id, entity FROM heading_node WHERE id IN (
                SELECT value FROM profile, json_each(creators) WHERE record IN {AMONG})""",
            f"""SELECT record, link FROM want w WHERE record IN {AMONG}
                AND EXISTS (SELECT 1 FROM identifier i WHERE i.key = w.key AND i.record != w.record)""",
        )
        profiles, matches, decisions, creators, answered = (db.execute(query, ids) for query in queries)
        yield Neighbourhood(
            list(reached),
            list(map(ProfiledRecord._make, profiles)),
            list(map(MatchedPair._make, matches)),
            list(map(DecidedPair._make, decisions)),
            dict(creators),
            set(answered),
        )


def replace(db: Db, records: Sequence[int], clusters: Sequence[Cluster]) -> None:
    """Makes `clusters` the manifestations of these records, leaving alone those that are as they were."""
    before = set(
        db.execute(
            f"SELECT m.id, m.digest FROM member JOIN manifestation m ON m.id = manifestation WHERE record IN {AMONG}",
            (listed(records),),
        )
    )
    if gone := before - {(cluster.id, cluster.digest) for cluster in clusters}:
        database.run(db, _REMOVE, ids=listed(manifestation for manifestation, _ in gone))
    new = [cluster for cluster in clusters if (cluster.id, cluster.digest) not in before]
    rows = ((*cluster[:5], listed(cluster.members), listed(cluster.uses)) for cluster in new)
    db.executemany("INSERT INTO clustered VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


_GONE = "(SELECT value FROM json_each(:ids))"
_REMOVE = f"""
    INSERT OR IGNORE INTO rerender
    SELECT n.entity FROM manifestation m CROSS JOIN work_node n ON n.id = m.node WHERE m.id IN {_GONE};
    INSERT INTO rekey SELECT natural_key FROM manifestation WHERE id IN {_GONE};
    INSERT OR IGNORE INTO unused_work SELECT node FROM work_use WHERE manifestation IN {_GONE};
    INSERT OR IGNORE INTO unindex SELECT * FROM {_GONE};
    DELETE FROM work_use WHERE manifestation IN {_GONE};
    DELETE FROM member WHERE manifestation IN {_GONE};
    DELETE FROM manifestation WHERE id IN {_GONE}"""


def finish(db: Db) -> None:
    """Stores the new manifestations. Those that share a natural key all give it up, so it never changes meaning."""
    with database.filling(db, "manifestation", "member", "work_use"):
        database.run(
            db,
            """INSERT INTO manifestation SELECT id, natural_key, natural_key, own_key, node, digest FROM clustered;
            INSERT INTO member SELECT value, c.id FROM clustered c, json_each(members);
            INSERT INTO work_use
            SELECT c.id, json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM clustered c, json_each(uses)""",
        )
    database.run(
        db,
        """INSERT OR IGNORE INTO rerender_record SELECT id FROM clustered;
        CREATE TEMP TABLE rekeyed AS SELECT id, wanted FROM (
            SELECT id, key, iif(EXISTS (
                SELECT 1 FROM manifestation o WHERE o.natural_key = m.natural_key AND o.id != m.id
            ), own_key, natural_key) wanted
            FROM manifestation m WHERE natural_key IN (SELECT id FROM rekey UNION ALL SELECT natural_key FROM clustered)
        ) WHERE key != wanted;
        UPDATE manifestation SET key = r.wanted FROM rekeyed r WHERE manifestation.id = r.id;
        INSERT OR IGNORE INTO rerender_record SELECT id FROM rekeyed;
        DROP TABLE rekeyed; DELETE FROM rekey; DELETE FROM clustered""",
    )
