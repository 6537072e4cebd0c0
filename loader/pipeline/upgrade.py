"""Upgrades a catalogue that an earlier release stored. An interrupted upgrade leaves it as it was."""

import os

from unioncat.common.errors import UnioncatError
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.folder import Folder
from unioncat.store.ledger import database
from unioncat.store.ledger.database import FORMAT_VERSION, OlderFormat


def stored_format(folder: Folder) -> int:
    """Today's format if there is no catalogue yet, or if it is damaged: whatever opens it next will say so."""
    try:
        with folder.reading() as db:
            return database.format_of(db)
    except UnioncatError:
        return FORMAT_VERSION


def upgrade(folder: Folder, progress: Progress | None = None, *, wait: bool = True) -> None:
    """Does nothing to a catalogue in today's format."""
    version = stored_format(folder)
    if version == FORMAT_VERSION:
        return
    if folder.read_only:
        raise OlderFormat(folder.path, version, ", which a read-only server does not do")
    if not all(os.access(path, os.W_OK) for path in (folder.path, folder.ledger, folder.generations)):
        raise OlderFormat(folder.path, version, ", but cannot be written")

    from unioncat.loader.pipeline.pool import LoadPool
    from unioncat.loader.pipeline.rebuild import catch_up, publish
    from unioncat.store.change import changing

    progress = progress or Progress()
    with changing(folder, wait=wait, on_wait=progress.note, upgrading=True) as change, LoadPool() as pool:
        if database.format_of(change.db) == FORMAT_VERSION:
            return  # by another command, while this one waited for the lock
        progress.note(f"upgrading {folder.path} from catalogue format {version} to {FORMAT_VERSION}")
        database.upgrade(change.db)
        catch_up(change, pool, progress)
        publish(change, pool, progress)
