"""A library's load history as it is shown: its uploads, and the loads that the operator or a harvest made."""

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from unioncat.common.errors import UnioncatError
from unioncat.loader.pipeline.report import Rejection
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import failures, uploads
from unioncat.store.admin.uploads import Status
from unioncat.store.folder import Folder
from unioncat.store.ledger import history, libraries


class NoLoad(UnioncatError):
    pass


@dataclass(frozen=True)
class Load:
    id: str  # an upload's id, f and a number for another load that failed, or else the ledger's number
    library: str
    status: Status
    received: str | None = None
    finished: str | None = None
    report: dict[str, Any] | None = None
    error: str | None = None
    number: int | None = None  # in the ledger, which has no dry run and no failure
    files: tuple[str, ...] = ()  # of a failure, which has no report to name them

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("number", "files")}


def loads(folder: Folder, code: str) -> list[Load]:
    """The library's loads, latest first."""
    with admin_database.reading(folder) as db:
        pushed = uploads.of_library(db, code)
        failed = {f"f{failure.id}": failure for failure in failures.of_library(db, code)}
    with folder.reading() as db:
        library = libraries.get(db, code).id
        past = history.loads(db, library, uploads.KEPT_UPLOADS)
        sent_as = history.uploads_of(db, [load.id for load in past])
    found = {
        upload.id: Load(upload.id, code, upload.status, upload.received, upload.finished, upload.report, upload.error)
        for upload in pushed
    }
    for name, failure in failed.items():
        found[name] = Load(name, code, "failed", None, failure.finished, None, failure.error, files=failure.files)
    for load in reversed(past):
        if "read" in load.report:
            name = sent_as.get(load.id, str(load.id))
            received = found[name].received if name in found else None
            found[name] = Load(name, code, "done", received, load.finished, load.report, None, load.id)
    follows = {upload.id: upload.follows for upload in pushed} | {name: f.follows for name, f in failed.items()}
    return sorted(
        found.values(), key=lambda load: (load.finished or "later", load.number or follows[load.id], not load.number)
    )[::-1]


def find(folder: Folder, code: str, name: str) -> Load:
    """A load by its name; `latest` names the last that reached the ledger."""
    for load in loads(folder, code):
        if load.id == name or (name == "latest" and load.number):
            return load
    if name == "latest":
        raise NoLoad(f"{code} has loaded nothing yet")
    raise NoLoad(f"{code} has no load {name[:100]!r} among its last {uploads.KEPT_UPLOADS}")


def set_aside(folder: Folder, load: Load, limit: int = -1, offset: int = 0) -> list[tuple[Rejection, bytes]]:
    with folder.reading() as db:
        kept = history.set_aside(db, load.number, limit, offset) if load.number else []
    return [(Rejection(each.file, each.number, each.position, each.reason, each.local_id), each.data) for each in kept]


class PathRedactor:
    """Takes the server's folders out of what a library is told about a load."""

    def __init__(self, folder: Folder, load: Load) -> None:
        files = (PurePath(file) for file in (load.report or {}).get("files", load.files) if "://" not in file)
        parents = {str(folder.path), *(str(file.parent) for file in files if len(file.parent.name) > 0)}
        self._catalogue = folder.path
        self._parents = sorted(parents, key=len, reverse=True)
        self.load = replace(load, report=self.told(load.report), error=self.told(load.error))

    def told(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: each if name == "local_id" else self.told(each) for name, each in value.items()}
        if isinstance(value, list):
            return [self.told(each) for each in value]
        if isinstance(value, str):
            for parent in self._parents:
                value = value.replace(f"{parent}/", "").replace(f"{parent}: ", "")
            value = value.replace(f"in {self._catalogue},", "here,")
        return value
