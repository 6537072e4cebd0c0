"""The admin database, `desk.sqlite`: whatever must be written while a load holds the ledger's write lock.

A module adds tables with a file `NAME.sql` here, made of `CREATE ... IF NOT EXISTS` statements. A column named
`library` holds a library's code, and its rows go when that library does.
"""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

from unioncat.common.errors import UnioncatError
from unioncat.store.admin import tokens
from unioncat.store.folder import Folder
from unioncat.store.ledger import database, files
from unioncat.store.ledger.database import Db

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"UCAD")


@contextmanager
def reading(folder: Folder) -> Iterator[Db]:
    """A snapshot of the admin database. It writes nothing: a catalogue that has none yet reads as an empty one."""
    path = folder.admin
    # A replica may run as another user, who is given the records but not the admin database.
    absent = not (os.access(path, os.R_OK) if folder.read_only else path.exists())
    with _explained(path), closing(_empty() if absent else _to_read(path)) as db:
        db.executescript("PRAGMA query_only = ON; BEGIN")
        yield db


@contextmanager
def writing(folder: Folder) -> Iterator[Db]:
    """One transaction, on disk when the block ends. Other writers wait for it, so keep it short."""
    folder.check_writable()
    if not folder.exists():
        raise folder.missing()
    path = folder.admin
    with _explained(path):
        if not path.exists():
            _create(path)
        with closing(connect(path)) as db:
            db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            if _lacks_tables(db):
                db.executescript(f"BEGIN IMMEDIATE; {_schema()}; COMMIT")
            db.execute("BEGIN IMMEDIATE")
            yield db
            db.execute("COMMIT")


def forget(db: Db, library: str) -> None:
    """Removes a library's rows. Its tokens stay, revoked, so that restoring a backup cannot revive them."""
    for token in tokens.held_by(db, library):
        tokens.revoke(db, token.id)
    tables = """SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c
        WHERE t.type = 'table' AND t.name != 'token' AND c.name = 'library'"""
    for table in database.column(db, tables):
        db.execute(f'DELETE FROM "{table}" WHERE library = ?', (library,))


def connect(path: Path) -> Db:
    db = files.open_existing(path)
    try:
        if database.value(db, "PRAGMA application_id") != _APPLICATION_ID:
            raise database.DamagedLedger(f"{path} is not a unioncat admin database: `unioncat restore` a backup")
        if (version := database.value(db, "PRAGMA user_version")) > FORMAT_VERSION:
            raise database.NewerFormat(
                f"{path} has admin database format {version}, and this unioncat reads up to format {FORMAT_VERSION}: "
                "upgrade unioncat"
            )
    except (sqlite3.Error, UnioncatError):
        db.close()
        raise
    return db


def _to_read(path: Path) -> Db:
    db = connect(path)
    if not _lacks_tables(db):
        return db
    with closing(db):
        copy = sqlite3.connect(":memory:", isolation_level=None)
        db.backup(copy)
    copy.executescript(_schema())
    return copy


def _create(path: Path) -> None:
    """Creates the file atomically and with private permissions, even if two processes make it at once."""
    draft = path.with_name(f".desk-{secrets.token_hex(4)}")
    try:
        os.close(os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        with closing(_empty()) as empty, closing(sqlite3.connect(draft)) as db:
            empty.backup(db)
            db.execute("PRAGMA journal_mode = WAL")
        with suppress(FileExistsError):
            os.link(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _empty() -> Db:
    db = sqlite3.connect(":memory:", isolation_level=None)
    db.executescript(f"PRAGMA application_id = {_APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; {_schema()}")
    return db


@cache
def _schema() -> str:
    return ";\n".join(file.read_text(encoding="utf-8") for file in sorted(Path(__file__).parent.glob("*.sql")))


@cache
def _names() -> frozenset[str]:
    with closing(_empty()) as db:
        return frozenset(database.column(db, "SELECT name FROM sqlite_schema"))


def _lacks_tables(db: Db) -> bool:
    return not _names() <= set(database.column(db, "SELECT name FROM sqlite_schema"))


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise database.failure(error, path) from error
