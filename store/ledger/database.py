"""The ledger's SQLite file: opening it, its format version and its settings."""

import errno
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.store.ledger import files

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"UCAT")
_HERE = Path(__file__).parent

Db = sqlite3.Connection
DbError = sqlite3.Error

# For `WHERE x IN {AMONG}` with `listed(values)` as the parameter: one statement, whatever the number of values.
AMONG = "(SELECT value FROM json_each(?))"


class NewerFormat(UnioncatError):
    pass


class OlderFormat(UnioncatError):
    def __init__(self, folder: Path, version: int, cause: str = "") -> None:
        super().__init__(
            f"{folder} has catalogue format {version} and must be upgraded to format {FORMAT_VERSION}{cause}: "
            f"run `unioncat rebuild --catalogue {folder}` as a user who may write to it"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return UnioncatError, self.args


class DamagedLedger(UnioncatError):
    pass


class NoRoom(UnioncatError):
    pass


def listed(values: Iterable[object]) -> str:
    return msgspec.json.encode(list(values)).decode()


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def create(path: Path | None) -> Db:
    """A new ledger, in memory if there is no path. It has no journal: the caller publishes it when it is whole."""
    if path:
        path.touch(mode=0o600)  # it holds the records with their private fields
    db = files.connect(path.resolve().as_uri() if path else ":memory:")
    db.executescript(
        f"""PRAGMA page_size = 8192; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
        PRAGMA application_id = {_APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"""
    )
    for path in sorted((_HERE / "schema").glob("*.sql")):
        db.executescript(path.read_text(encoding="utf-8"))
    return db


def connect(path: Path, *, writing: bool = False) -> Db:
    try:
        db = files.connect(path.resolve().as_uri() + "?mode=rw") if writing else files.open_existing(path)
    except sqlite3.DatabaseError as error:
        raise failure(error, path) from error
    try:
        _check_format(db, path)
        # A backup has no write-ahead log until it is first changed.
        db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL" if writing else "PRAGMA query_only = ON"
        )
        if writing:
            files.make_private(path)
            files.outwait_unlogged(path)
    except BaseException:
        db.close()
        raise
    return db


def _check_format(db: Db, path: Path) -> None:
    try:
        application, version = value(db, "PRAGMA application_id"), value(db, "PRAGMA user_version")
    except sqlite3.DatabaseError as error:
        raise failure(error, path) from error
    if application != _APPLICATION_ID:
        raise DamagedLedger(f"{path} is not a unioncat ledger")
    if version > FORMAT_VERSION:
        raise NewerFormat(
            f"{path.parent} has catalogue format {version}, and this unioncat reads up to format {FORMAT_VERSION}: "
            "upgrade unioncat"
        )


def format_of(db: Db) -> int:
    version: int = value(db, "PRAGMA user_version")
    return version


def require_current(db: Db, folder: Path) -> None:
    if (version := format_of(db)) < FORMAT_VERSION:
        raise OlderFormat(folder, version)


def upgrade(db: Db) -> None:
    """Brings the tables to today's format inside the open transaction, by the scripts in `upgrades/FORMAT/`."""
    for version in range(format_of(db) + 1, FORMAT_VERSION + 1):
        for path in sorted((_HERE / "upgrades" / str(version)).glob("*.sql")):
            statement = ""
            for line in path.read_text(encoding="utf-8").splitlines(keepends=True):
                statement += line
                if sqlite3.complete_statement(statement):
                    db.execute(statement)
                    statement = ""
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def failure(error: sqlite3.Error, path: Path) -> UnioncatError:
    """SQLite's error in words that an operator can act on."""
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return DamagedLedger(f"{path} is damaged ({error}): `unioncat restore` a backup")
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return NoRoom(f"{path}: {error}; is there disk space left here and in the temporary folder?")
    if name.startswith("SQLITE_CANTOPEN") and path.exists() and not os.access(path, os.R_OK):
        return UnioncatError(
            f"this user may not read {path}: run as its owner, or have the owner share it with a group"
        )
    return UnioncatError(f"{path}: {error}")


@contextmanager
def needing_room(path: Path) -> Iterator[None]:
    """Says that a disk is full in one way. Oxigraph's errors carry the system's words but not its number."""
    try:
        yield
    except OSError as error:
        for words in map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)):
            if words in str(error):
                raise NoRoom(f"{path}: {words}; free some disk space and try again") from error
        raise


def begin_change(db: Db) -> None:
    db.executescript("PRAGMA cache_size = -262144; PRAGMA temp.cache_size = -98304; PRAGMA temp.journal_mode = OFF;")
    db.executescript((_HERE / "worklists.sql").read_text(encoding="utf-8"))
    db.execute("BEGIN IMMEDIATE")


def run(db: Db, script: str, **parameters: object) -> None:
    """Several statements inside the open transaction, which `executescript` would commit."""
    for statement in script.split(";"):
        db.execute(statement, parameters)


def value(db: Db, query: str, *parameters: object) -> Any:
    row = db.execute(query, parameters).fetchone()
    return row[0] if row else None


def column(db: Db, query: str, *parameters: object) -> list[Any]:
    return [row[0] for row in db.execute(query, parameters)]


def batches(db: Db, query: str, size: int, *parameters: object) -> Iterator[list[Any]]:
    cursor = db.execute(query, parameters)
    while rows := cursor.fetchmany(size):
        yield rows


def setting(db: Db, name: str, default: str = "") -> str:
    found: str | None = value(db, "SELECT value FROM setting WHERE name = ?", name)
    return default if found is None else found


def set_setting(db: Db, name: str, text: str) -> None:
    db.execute("INSERT OR REPLACE INTO setting VALUES (?, ?)", (name, text))


@contextmanager
def filling(db: Db, *tables: str) -> Iterator[None]:
    """Builds the indexes of empty tables after they are filled: one sort is far quicker than scattered inserts."""
    empty = [table for table in tables if not value(db, f"SELECT 1 FROM {table} LIMIT 1")]
    indexes = db.execute(
        f"SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND sql IS NOT NULL AND tbl_name IN {AMONG}",
        (listed(empty),),
    ).fetchall()
    for name, _ in indexes:
        db.execute(f"DROP INDEX {name}")
    yield
    for _, definition in indexes:
        db.execute(definition)


def damage(db: Db) -> list[str]:
    return [line for line in column(db, "PRAGMA integrity_check(10)") if line != "ok"]
