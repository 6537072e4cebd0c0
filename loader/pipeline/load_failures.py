"""Keeps a failed load in its library's history."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from unioncat.common.errors import UnioncatError
from unioncat.common.output import os_error_message
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import failures
from unioncat.store.folder import Folder
from unioncat.store.ledger import history, libraries


@contextmanager
def recording_failure(folder: Folder, code: str, files: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        record_failure(folder, code, files, cause_of(error))
        raise


def cause_of(error: Exception) -> str:
    if isinstance(error, OSError):
        return os_error_message(error)
    return str(error) if isinstance(error, UnioncatError) else f"{type(error).__name__}: {error}"


def record_failure(folder: Folder, code: str, files: Sequence[str], cause: str) -> None:
    # There may be no such library, or no room to write; the load's own error is the one to show.
    with suppress(UnioncatError, OSError):
        with folder.reading() as db:
            libraries.get(db, code)
            follows = history.next_id(db) - 1
        with admin_database.writing(folder) as db:
            failures.add(db, code, follows, files, cause)
