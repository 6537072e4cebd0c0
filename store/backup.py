"""Backing up and restoring a catalogue while it is in use.

A copy is made whole in `.incoming` inside its destination. It counts from the moment that its ledger is in place.
"""

import os
import secrets
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from unioncat.common.errors import UnioncatError
from unioncat.store import generations
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens, uploads
from unioncat.store.folder import DamagedGraph, Folder
from unioncat.store.graph import embedded
from unioncat.store.ledger import database, files

# What the operator keeps in a catalogue.
OPERATORS = ("ontology", "queries", "libraries", "messages")
_INCOMING = ".incoming"

Note = Callable[[str], None]


class NotReplaced(UnioncatError):
    pass


def backup(source: Folder, target: Folder, *, replace: bool = False, note: Note | None = None) -> int:
    """Gives the number of the generation copied."""
    with _staging(source, target, note) as staged:
        if target.exists() and _has_log(target.ledger):
            raise NotReplaced(f"{target.path} is a catalogue in use, not a backup; name another folder")
        if target.exists() and not replace:
            raise NotReplaced(f"{target.path} holds a backup already; --replace puts the new one in its place")
        if _has_other_files(target):
            raise NotReplaced(f"{target.path} is neither empty nor a backup; name another folder")
        tag = _copy(source, staged)
        if damage := _damage(staged):
            raise database.DamagedLedger(f"{source.path} is damaged ({damage[0]}), so no backup was made")
        taken = (target.generations / tag).exists()
        _install(staged, target, _renamed(staged, tag, generations.number_of(tag)) if taken else tag)
    return generations.number_of(tag)


def restore(
    source: Folder, target: Folder, check: Callable[[Folder], list[str]], *, force: bool, note: Note | None = None
) -> None:
    """`check` is given the very copy that will be put in place, and names its problems."""
    with _staging(source, target, note) as staged:
        if not force and (target.exists() or _has_other_files(target)):
            what = "holds a catalogue" if target.exists() else "is not empty"
            raise NotReplaced(f"{target.path} {what}; --force replaces it, and whatever it has gained since is lost")
        try:
            tag = _copy(source, staged)
            problems = _damage(staged) or check(staged)
        except DamagedGraph as error:
            problems = [str(error)]
        if problems:
            listed = "\n  ".join(problems).replace(str(staged.path), str(source.path))
            listed = listed.replace("`unioncat rebuild`", f"`unioncat rebuild --catalogue {source.path}`")
            raise NotReplaced(f"the backup in {source.path} fails its check, so nothing was restored:\n  {listed}")
        _keep_revocations(target, staged)
        # A new name, as the old one may be the very generation that is damaged; and numbers never go back.
        present = [path.name for path in target.generations.glob("[0-9]*-*")]
        tag = _renamed(staged, tag, max(generations.number_of(name) for name in (tag, *present)) + bool(present))
        with closing(_open(staged.ledger)) as db:
            db.execute("PRAGMA journal_mode = WAL")
        _install(staged, target, tag)


@contextmanager
def _staging(source: Folder, target: Folder, note: Note | None) -> Iterator[Folder]:
    if not source.exists():
        raise source.missing()
    here, there = source.path.resolve(), target.path.resolve()
    for outer, inner in ((here, there), (there, here)):
        if inner == outer or any(inner.is_relative_to(outer / name) for name in (*OPERATORS, "generations", "uploads")):
            raise NotReplaced(f"{inner} is part of the catalogue {outer}; name another folder")
    made = not target.path.exists()
    target.path.mkdir(parents=True, exist_ok=True)
    with target.locked(on_wait=note, replacing=True), closing(Folder(target.path / _INCOMING)) as staged:
        try:
            yield staged
        except sqlite3.DatabaseError as error:
            raise database.failure(error, target.path) from error
        finally:
            shutil.rmtree(staged.path, ignore_errors=True)
            if made and not target.exists():
                shutil.rmtree(target.path, ignore_errors=True)


def _has_other_files(target: Folder) -> bool:
    """Other than a catalogue, or what a copy that was killed has left."""
    names = {path.name for path in target.path.iterdir()} - {"lost+found"}
    return bool(names) and not target.exists() and _INCOMING not in names


def _copy(source: Folder, staged: Folder) -> str:
    """The admin database is copied first: an upload wrongly taken for unfinished is harmless, the reverse is not."""
    shutil.rmtree(staged.path, ignore_errors=True)
    staged.path.mkdir()
    with admin_database.reading(source) as db:
        waiting = uploads.pending(db)
        staged.admin.touch(mode=0o600)
        _copy_database(db, staged.admin)
    for upload in waiting:
        uploads.folder_of(staged).mkdir(mode=0o700, exist_ok=True)
        with suppress(FileNotFoundError):  # it has been loaded meanwhile
            shutil.copyfile(uploads.folder_of(source) / upload.id, uploads.folder_of(staged) / upload.id)
    with source.snapshot(any_format=True) as snapshot:
        files.create_like(staged.ledger, source.ledger)
        _copy_database(snapshot.db, staged.ledger)
        # Not hard links, which would share the original's damage.
        _copy_tree(snapshot.path, staged.generations / snapshot.tag, leaving=snapshot.cache_path)
        (staged.generations / snapshot.tag / snapshot.cache_path.name).mkdir()
    for name in OPERATORS:
        if (source.path / name).is_dir():
            _copy_tree(source.path / name, staged.path / name)
    with staged.snapshot(any_format=True) as copied, embedded.opened(copied.graph_path):
        return copied.tag


def _copy_tree(source: Path, target: Path, leaving: Path | None = None) -> None:
    """Without permissions, so that a write-protected backup gives a catalogue that can be written."""
    target.mkdir(parents=True)
    for path in source.iterdir():
        if path.is_dir() and path != leaving:
            _copy_tree(path, target / path.name)
        elif path.is_file():
            shutil.copyfile(path, target / path.name)


def _copy_database(db: database.Db, path: Path) -> None:
    """Without a write-ahead log, a database is one file, and can be read where nothing can be written."""
    try:
        with closing(_open(path)) as copy:
            db.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.OperationalError as error:
        raise database.failure(error, path.parent.parent) from error


def _open(path: Path) -> database.Db:
    return sqlite3.connect(path, isolation_level=None, timeout=60)


def _damage(staged: Folder) -> list[str]:
    found = []
    for path in (staged.ledger, staged.admin):
        try:
            with closing(_open(path)) as db:
                found += [f"{path.name}: {line}" for line in database.damage(db)]
        except sqlite3.DatabaseError as error:
            found.append(f"{path.name}: {error}")
    return found


def _keep_revocations(target: Folder, staged: Folder) -> None:
    with (
        suppress(database.DamagedLedger, database.NewerFormat),
        admin_database.reading(target) as now,
        admin_database.writing(staged) as db,
    ):
        for token in tokens.revoked(now):
            tokens.revoke(db, token)


def _renamed(staged: Folder, tag: str, number: int) -> str:
    name = f"{number}-{secrets.token_hex(4)}"
    (staged.generations / tag).rename(staged.generations / name)
    with closing(_open(staged.ledger)) as db:
        database.set_setting(db, "generation", name)
    return name


def _install(staged: Folder, target: Folder, tag: str) -> None:
    staged.close()
    generations.sync(*staged.path.rglob("*"))
    target.generations.mkdir(exist_ok=True)
    (staged.generations / tag).rename(target.generations / tag)
    generations.sync(target.generations)
    # Over a catalogue, the one step that may fail for want of room comes first. Elsewhere, the ledger comes last.
    if target.exists():
        _put_database(staged.ledger, target.ledger)
    for name in (*OPERATORS, uploads.folder_of(staged).name):
        _put_tree(staged.path / name, target.path / name)
    _put_database(staged.admin, target.admin)
    if not target.exists():
        _put_database(staged.ledger, target.ledger)
    generations.sync(target.path)
    generations.sweep(target.generations, tag)


def _put_tree(source: Path, target: Path) -> None:
    """File by file, so that a server never finds the folder missing."""
    if source.is_dir() and target.is_dir() and not target.is_symlink():
        for name in {path.name for path in (*source.iterdir(), *target.iterdir())}:
            _put_tree(source / name, target / name)
        generations.sync(target)
        return
    if target.is_dir() and not target.is_symlink():
        shutil.rmtree(target)
    elif not source.is_file():
        target.unlink(missing_ok=True)
    if source.exists():
        source.replace(target)


def _put_database(source: Path, target: Path) -> None:
    """A file with a write-ahead log cannot be swapped under its readers, so SQLite overwrites it in one transaction."""
    if _has_log(target):
        try:
            with closing(_open(source)) as new, closing(_open(target)) as db:
                new.backup(db)
                with suppress(sqlite3.Error):
                    db.executescript("PRAGMA busy_timeout = 200; PRAGMA wal_checkpoint(TRUNCATE)")
            return
        except sqlite3.DatabaseError as error:
            if not isinstance(database.failure(error, target), database.DamagedLedger):
                raise
    # What is left of a damaged file's log must not be played into the new file.
    for suffix in ("-wal", "-shm", "-journal"):
        Path(f"{target}{suffix}").unlink(missing_ok=True)
    source.replace(target)


def _has_log(path: Path) -> bool:
    """Asks SQLite, since to close the file ourselves would drop every lock that this process has on it."""
    if not os.access(path, os.R_OK):
        return False
    with suppress(sqlite3.DatabaseError), closing(_open(path)) as db:
        return bool(database.value(db, "PRAGMA journal_mode") == "wal")
    return False
