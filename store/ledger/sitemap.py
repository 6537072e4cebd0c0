"""The entities that have a page, in a stable order."""

from unioncat.store.ledger.database import Db


def paths(db: Db, kind: str, limit: int, offset: int) -> list[str]:
    """A kind is manifestation, work, agent or concept."""
    if kind == "manifestation":
        query = "SELECT :kind || '/' || key FROM manifestation ORDER BY key"
    else:
        query = "SELECT path FROM unit WHERE path > :kind || '/' AND path < :kind || '0' ORDER BY path"
    rows = db.execute(f"{query} LIMIT :limit OFFSET :offset", {"kind": kind, "limit": limit, "offset": offset})
    return [path for (path,) in rows]
