"""How each library's loads are going: its records, its last success, and its failures since."""

from dataclasses import dataclass

from unioncat.store.admin import database as admin_database
from unioncat.store.admin import failures, uploads
from unioncat.store.folder import Folder
from unioncat.store.ledger import history, libraries, records


@dataclass(frozen=True)
class LoadHealth:
    code: str
    records: int
    last_success: str | None  # when its last load of files or harvest ended; an undo or a proposal is neither
    failures: int  # since that success; dry runs do not count
    last_failure: str | None  # when, be it before or after that success
    last_error: str | None  # it may name the server's folders


def load_health(folder: Folder) -> list[LoadHealth]:
    found = []
    with folder.reading() as db, admin_database.reading(folder) as admin_db:
        for library in libraries.members(db):
            failed = [(each.follows, each.finished, each.error) for each in failures.of_library(admin_db, library.code)]
            failed += [
                (upload.follows, upload.finished or "", upload.error or "")
                for upload in uploads.of_library(admin_db, library.code)
                if upload.status == "failed" and not upload.options.get("dry_run")
            ]
            failed.sort(key=lambda failure: failure[:2])
            success = history.last_delivery(db, library.id)
            since = sum(success is None or follows >= success.id for follows, _, _ in failed)
            _, when, error = failed[-1] if failed else (0, None, None)
            count = records.count(db, library.id)
            found.append(LoadHealth(library.code, count, success.finished if success else None, since, when, error))
    return found
