"""The state of a catalogue with what its operator must attend to: rules that are broken, and members that are late."""

from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from typing import Any

from unioncat.loader.pipeline.rules_in_force import rules_problems
from unioncat.store import status as stored
from unioncat.store.admin import addresses
from unioncat.store.admin import database as admin_database
from unioncat.store.folder import Folder
from unioncat.store.load_health import load_health


def status(folder: Folder) -> dict[str, Any]:
    """As `unioncat status --json` gives it."""
    found = stored.status(folder)
    with folder.reading() as db:
        return {**found, "rules_problems": [asdict(problem) for problem in rules_problems(folder, db)]}


def overdue(folder: Folder, hours: float) -> list[str]:
    """The members with no success in so many hours, but for those that are only ever asked live."""
    with admin_database.reading(folder) as db:
        registered = addresses.registered(db)
    only_live = {each.library for each in registered} - {each.library for each in registered if each.kind == "oai"}
    limit = datetime.now(UTC) - timedelta(hours=hours)
    return [
        member.code
        for member in load_health(folder)
        if (
            datetime.fromisoformat(member.last_success) < limit
            if member.last_success
            else member.failures or member.code not in only_live
        )
    ]
