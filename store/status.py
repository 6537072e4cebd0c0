"""What a catalogue holds, and how its members' loads have gone."""

from typing import Any

from msgspec.structs import asdict

from unioncat.store.admin import database as admin_database
from unioncat.store.folder import DEFAULT_BASE, DamagedGraph, Folder
from unioncat.store.generations import number_of
from unioncat.store.graph import embedded
from unioncat.store.ledger import database, history, libraries, records
from unioncat.store.ledger.database import Db
from unioncat.store.load_health import health_of
from unioncat.store.remote import ATTACHMENT_SETTING


def status(folder: Folder) -> dict[str, Any]:
    with folder.reading() as db:
        members = [library_status(folder, db, library) for library in libraries.members(db)]
        found = {
            "format": database.value(db, "PRAGMA user_version"),
            "generation": number_of(database.setting(db, "generation")),
            "base": database.setting(db, "base", DEFAULT_BASE),
            "records": sum(member["records"] for member in members),
            **records.entity_counts(db),
            "libraries": members,
        }
        if store := external_store(folder, db):
            found["external_store"] = store
    try:
        with folder.snapshot() as snapshot, embedded.opened(snapshot.graph_path):
            return {**found, "problem": None}
    except DamagedGraph as error:
        return {**found, "problem": str(error)}


def external_store(folder: Folder, db: Db, seconds: float = 3) -> dict[str, Any] | None:
    if not database.setting(db, ATTACHMENT_SETTING):
        return None
    from unioncat.store.remote.attachment import standing

    found = standing(folder, db, seconds)
    return asdict(found) if found else None


def library_status(folder: Folder, db: Db, library: libraries.Library) -> dict[str, Any]:
    with admin_database.reading(folder) as admin_db:
        health = health_of(db, admin_db, library)
    census = records.census(db, library.id)
    last = next((load for load in history.loads(db, library.id) if "read" in load.report), None)
    return {
        "code": library.code,
        "name": library.label,
        "records": census.bibliographic + census.authority + census.holdings,
        **census._asdict(),
        "last_load": last and {"id": last.id, "finished": last.finished, **last.report},
        "last_success": health.last_success,
        "failures": health.failures,
        "last_failure": health.last_failure,
        "last_error": health.last_error,
    }
