"""A catalogue in an earlier format is upgraded whole or not at all."""

import os
import re
from contextlib import closing

import pytest

from tests.catalogues import Shelf
from tests.serving import serving
from tests.stored.test_stored_catalogues import assert_whole
from unioncat import Catalogue
from unioncat.loader.pipeline.upgrade import stored_format
from unioncat.store.change import Change
from unioncat.store.folder import Folder
from unioncat.store.ledger import database
from unioncat.store.ledger.database import FORMAT_VERSION


def tables(db):
    """Each table's columns and each index's, as a set."""
    named = db.execute("SELECT type, name FROM sqlite_schema WHERE name NOT LIKE 'sqlite_%'").fetchall()
    return {(kind, name, tuple(row[1:] for row in db.execute(f"PRAGMA {kind}_info({name})"))) for kind, name in named}


def test_the_first_command_upgrades_it_to_the_tables_of_a_new_catalogue(older):
    first, second = older.run("status"), older.run("status")
    assert first.exit_code == 0 and "upgrading" in first.stderr and not second.stderr
    with older.folder.reading() as upgraded, closing(database.create(None)) as new:
        assert tables(upgraded) == tables(new)
    assert Catalogue(older.path).check() == []


def test_a_server_upgrades_it_before_it_listens(older):
    with serving(older.path) as server:
        assert server.get("/search?q=stone&format=json").json()["total"] == 1
    assert stored_format(older.folder) == FORMAT_VERSION


def test_an_interrupted_upgrade_changes_nothing(older, monkeypatch):
    def dumped():
        with older.folder.reading() as db:
            return database.format_of(db), tables(db), db.execute("SELECT * FROM setting").fetchall()

    def interrupt(_change):
        raise KeyboardInterrupt

    before, generations = dumped(), set(older.folder.generations.iterdir())
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Change, "commit", interrupt)
        Catalogue(older.path).status()
    assert (dumped(), set(older.folder.generations.iterdir())) == (before, generations)
    assert_whole(older)


def test_where_it_cannot_be_written_the_message_says_what_to_run(older, monkeypatch):
    replica = older.run("serve", "--read-only", "--port", 0)
    monkeypatch.setattr(os, "access", lambda _path, mode: mode != os.W_OK)  # permissions do not bind root
    for done in (replica, older.run("query", "ASK {}")):
        assert done.exit_code == 1
        assert re.search(f"must be upgraded.*`unioncat rebuild --catalogue {older.path}`", done.stderr)
    assert stored_format(older.folder) < FORMAT_VERSION


def test_its_backup_stays_in_its_format_and_restores(older):
    copy, elsewhere = older.home / "copy", Shelf(older.home / "elsewhere")
    assert older.run("backup", copy).exit_code == 0
    restored = elsewhere.run("restore", copy)
    assert restored.exit_code == 0, restored.output
    assert (
        stored_format(elsewhere.folder) == FORMAT_VERSION > stored_format(Folder(copy)) == stored_format(older.folder)
    )
    (older.home / "published.txt").rename(elsewhere.home / "published.txt")
    assert_whole(elsewhere)
