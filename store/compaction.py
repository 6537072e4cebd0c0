"""Rewrites the generation's files and the ledger without the space that changes have left unused."""

from collections.abc import Callable

from unioncat.store.change import Change, changing
from unioncat.store.folder import Folder

# The ledger is rewritten through its log, which can be emptied only when the readers of that moment have left.
_READERS_MILLISECONDS = 60_000


def compact(
    folder: Folder, reindex: Callable[[Change], None], on_wait: Callable[[str], None] | None = None
) -> tuple[int, int]:
    """Returns the bytes that the catalogue took before and after. Tantivy cannot be told to merge, hence `reindex`."""
    with changing(folder, on_wait=on_wait) as change:
        before = size(folder)
        change.draft().compact()
        reindex(change)
        change.commit()
        change.db.execute("VACUUM main")
        change.db.execute(f"PRAGMA busy_timeout = {_READERS_MILLISECONDS}")
        change.db.execute("PRAGMA main.wal_checkpoint(TRUNCATE)")
    folder.sweep()
    return before, size(folder)


def size(folder: Folder) -> int:
    """The ledger and the current generation. Old generations do not count: they go as their readers leave."""
    with folder.snapshot() as snapshot:
        derived = (path for part in snapshot.path.iterdir() if part != snapshot.cache_path for path in part.rglob("*"))
        files = (*folder.path.glob(f"{folder.ledger.name}*"), *derived)
        return sum(path.stat().st_size for path in files)
