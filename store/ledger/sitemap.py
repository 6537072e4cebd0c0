"""The entities that have a page, in a stable order."""

from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db


def paths(db: Db, kind: str, limit: int, offset: int) -> list[str]:
    """A kind is manifestation, work, agent or concept."""
    if kind == "manifestation":
        query = "SELECT ?1 || '/' || key FROM manifestation ORDER BY key"
    else:
        query = "SELECT path FROM unit WHERE path > ?1 || '/' AND path < ?1 || '0' ORDER BY path"
    return database.column(db, f"{query} LIMIT ?2 OFFSET ?3", kind, limit, offset)
