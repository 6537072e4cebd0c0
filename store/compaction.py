"""Rewrites the graph's files and the ledger without the space that changes have left unused."""

from collections.abc import Callable

from unioncat.store.change import changing
from unioncat.store.folder import Folder


def compact(folder: Folder, on_wait: Callable[[str], None] | None = None) -> tuple[int, int]:
    """Returns the bytes that the catalogue took before and after."""
    with changing(folder, on_wait=on_wait) as change:
        before = size(folder)
        change.draft().compact()
        change.commit()
        change.db.execute("VACUUM main")
        change.db.execute("PRAGMA main.wal_checkpoint(TRUNCATE)")
    return before, size(folder)


def size(folder: Folder) -> int:
    """Files that generations share count once."""
    files = (path.stat() for path in folder.path.rglob("*") if path.is_file())
    return sum({file.st_ino: file.st_size for file in files}.values())
