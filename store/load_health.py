"""How each library's loads are going: its records, its last success, and its failures since."""

from dataclasses import dataclass
from typing import NamedTuple

from unioncat.store.admin import database as admin_database
from unioncat.store.admin import failures, harvests, uploads
from unioncat.store.folder import Folder
from unioncat.store.ledger import history, libraries, records
from unioncat.store.ledger.database import Db


@dataclass(frozen=True)
class LoadHealth:
    code: str
    records: int
    last_success: str | None  # when its last load of files or harvest ended; an undo or a proposal is neither
    failures: int  # since that success; dry runs do not count
    last_failure: str | None  # when, be it before or after that success
    last_error: str | None  # it may name the server's folders


class _Failure(NamedTuple):
    follows: int  # the ledger's last load at the time
    finished: str
    error: str
    before_empty_harvest: bool


def load_health(folder: Folder, code: str | None = None) -> list[LoadHealth]:
    """Of every member, or of the one with this code."""
    with folder.reading() as db, admin_database.reading(folder) as admin_db:
        return [health_of(db, admin_db, library) for library in libraries.members(db) if code in (None, library.code)]


def health_of(db: Db, admin_db: Db, library: libraries.Library) -> LoadHealth:
    empty = harvests.last_empty(admin_db, library.code)
    failed = [
        _Failure(each.follows, each.finished, each.error, each.id <= empty.failure)
        for each in failures.of_library(admin_db, library.code)
    ]
    failed += [
        _Failure(upload.follows, upload.finished or "", upload.error or "", (upload.finished or "") < empty.finished)
        for upload in uploads.of_library(admin_db, library.code)
        if upload.status == "failed" and not upload.options.get("dry_run")
    ]
    failed.sort(key=lambda failure: failure[:2])
    load = history.last_delivery(db, library.id)
    return LoadHealth(
        library.code,
        records.count(db, library.id),
        max(load.finished if load else "", empty.finished) or None,
        sum((load is None or each.follows >= load.id) and not each.before_empty_harvest for each in failed),
        failed[-1].finished if failed else None,
        failed[-1].error if failed else None,
    )
