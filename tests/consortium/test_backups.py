import json
import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.catalogues import Shelf, book
from tests.consortium.members import Member
from unioncat.consortium.uploads import accept, load_next
from unioncat.loader.pipeline.check import check
from unioncat.store import backup, generations
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens
from unioncat.store.change import Change


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A backup of one book, a token and a canned query."""
    original, saved = Shelf(tmp_path_factory.mktemp("original")), Shelf(tmp_path_factory.mktemp("saved"))
    saved.token = Member(original, "north").token
    original.load("north", book("1", "Tides"))
    original.folder.queries.mkdir()
    (original.folder.queries / "mine.rq").write_text("ASK {}")
    assert original.run("backup", saved.path).exit_code == 0
    saved.original_triples = original.triples()
    shutil.rmtree(original.path)
    return saved


@pytest.fixture
def restored(saved, shelf):
    assert shelf.run("restore", saved.path).exit_code == 0
    return shelf


def token_of(shelf, secret):
    with admin_database.reading(shelf.folder) as db:
        return tokens.verify(db, secret)


def test_a_restored_catalogue_has_everything_and_loads_on(saved, restored):
    assert restored.triples() == saved.original_triples
    assert (restored.folder.queries / "mine.rq").read_text() == "ASK {}"
    assert token_of(restored, saved.token).library == "north"
    restored.load("north", book("2", "Nets"))
    assert (restored.titles(), saved.titles()) == (["Nets", "Tides"], ["Tides"])
    assert check(restored.folder) == []


def test_a_backup_during_a_load_has_the_state_before_it_and_the_upload(saved, restored, monkeypatch):
    copy, commit = Shelf(restored.home / "copy"), Change.commit
    accept(restored.folder, token_of(restored, saved.token), "", {}, [book("2", "Nets")])
    with monkeypatch.context() as patch:
        patch.setattr(Change, "commit", lambda change: (restored.run("backup", copy.path), commit(change)))
        load_next(restored.folder)

    assert (copy.titles(), check(copy.folder)) == (["Tides"], [])
    again = Shelf(restored.home / "again")
    again.run("restore", copy.path)
    assert load_next(again.folder).status == "done"
    assert again.triples() == restored.triples()


def test_a_load_that_ends_during_a_backup_does_not_mix_into_it(restored, monkeypatch):
    copy, copy_database = Shelf(restored.home / "copy"), backup._copy_database

    def after_a_load(db, path):
        if path.name == restored.folder.ledger.name:
            restored.load("north", book("2", "Nets"))
        copy_database(db, path)

    monkeypatch.setattr(backup, "_copy_database", after_a_load)
    assert restored.run("backup", copy.path).exit_code == 0
    assert (restored.titles(), copy.titles(), check(copy.folder)) == (["Nets", "Tides"], ["Tides"], [])


def test_restoring_needs_force_and_brings_no_revoked_token_back(saved, restored):
    restored.load("north", book("2", "Nets"))
    restored.run("library", "revoke", "north")
    generation = restored.generation
    assert "--force" in restored.run("restore", saved.path).stderr
    assert restored.titles() == ["Nets", "Tides"]

    assert restored.run("restore", saved.path, "--force").exit_code == 0
    assert restored.triples() == saved.original_triples
    assert restored.generation > generation
    assert token_of(restored, saved.token) is None


@pytest.mark.parametrize("name", ["ledger.sqlite", "desk.sqlite"])
def test_a_damaged_catalogue_replaces_no_backup_and_is_cured_by_one(saved, restored, name):
    restored.folder.close()
    (restored.path / name).write_bytes(b"rubbish " * 2000)
    assert "unioncat restore" in restored.run("check").output
    assert "unioncat restore" in restored.run("backup", saved.path, "--replace").stderr
    assert restored.run("restore", saved.path, "--force").exit_code == 0
    assert restored.triples() == saved.original_triples
    assert token_of(restored, saved.token)


def test_no_load_begins_a_new_catalogue_where_the_ledger_was_lost(saved, restored):
    restored.folder.ledger.unlink()
    for arguments in (["load", "north", restored.file(book("2", "Nets"))], ["status"]):
        assert "ledger.sqlite is missing: `unioncat restore" in restored.run(*arguments).stderr
    assert restored.run("restore", saved.path, "--force").exit_code == 0
    assert restored.triples() == saved.original_triples


def altered_record(copy):
    with closing(sqlite3.connect(copy.folder.ledger)) as db, db:
        db.execute("UPDATE record SET digest = x'00'")


def short_table(copy):
    max(copy.path.rglob("*.sst"), key=lambda path: path.stat().st_size).write_bytes(b"short")


@pytest.mark.parametrize("damage", [altered_record, short_table, lambda copy: shutil.rmtree(copy.folder.generations)])
def test_a_damaged_backup_is_not_restored(saved, restored, damage):
    copy = Shelf(restored.home / "copy")
    shutil.copytree(saved.path, copy.path)
    damage(copy)
    generation, result = restored.generation, restored.run("restore", copy.path, "--force")
    assert (result.exit_code, f"the backup in {copy.path}" in result.stderr) == (1, True), result.stderr
    assert "`unioncat rebuild`" not in result.stderr  # that would rebuild the wrong catalogue
    assert ".incoming" not in result.stderr
    assert (restored.generation, restored.titles()) == (generation, ["Tides"])


def test_a_backup_overwrites_nothing_but_a_backup(saved, restored):
    (restored.home / "notes.txt").touch()
    for target, flags, said in [
        (saved.path, [], "--replace"),
        (restored.home, ["--replace"], "neither empty nor a backup"),
        (restored.path, ["--replace"], "part of the catalogue"),
        (restored.folder.queries / "copy", [], "part of the catalogue"),
    ]:
        assert said in restored.run("backup", target, *flags).stderr
    assert "in use" in saved.run("backup", restored.path, "--replace").stderr


def test_a_backup_cut_off_at_any_step_leaves_the_old_one_or_the_new(saved, restored, monkeypatch):
    target, stills = restored.home / "target", []
    shutil.copytree(saved.path, target)
    restored.load("north", book("2", "Nets"))

    def after_a_still(step):
        def go(*arguments):
            stills.append(Shelf(restored.home / f"still{len(stills)}"))
            shutil.copytree(target, stills[-1].path)
            step(*arguments)

        return go

    with monkeypatch.context() as patch:
        for owner, name in [(generations, "sync"), (generations, "sweep"), (backup, "_put_database")]:
            patch.setattr(owner, name, after_a_still(getattr(owner, name)))
        restored.run("backup", target, "--replace")
    assert {tuple(still.titles()) for still in stills} == {("Tides",), ("Nets", "Tides")}
    for still in stills:
        assert restored.run("backup", still.path, "--replace").exit_code == 0
        assert (still.titles(), len(list(still.folder.generations.iterdir()))) == (["Nets", "Tides"], 1)


def test_compaction_gives_back_disk_and_changes_nothing(restored):
    notes = [f"500 __$a{' '.join(str(hash((n, line))) for n in range(200))}" for line in range(15)]
    restored.load("south", *(book(str(n), f"Volume {n}", *notes) for n in range(10)))
    restored.run("library", "remove", "south", "--yes")
    triples, ledger = restored.triples(), restored.folder.ledger.stat().st_size

    with restored.folder.snapshot() as held:
        pin = generations.pin(held.path)  # as a server's workers have
    before, _, _, after, _ = restored.run("compact").stdout.split()
    assert float(after) < float(before)
    assert sum(path.stat().st_size for path in restored.path.glob("ledger.sqlite*")) < ledger
    assert (restored.triples(), check(restored.folder)) == (triples, [])
    assert json.loads(restored.run("library", "undo", "north", "--json").stdout)["deleted"] == 1
    os.close(pin)
