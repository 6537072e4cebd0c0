import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store

from tests.catalogues import book
from unioncat.ontology.namespaces import UC
from unioncat.store.graph import embedded


@pytest.fixture
def loaded(shelf):
    shelf.load("a", book("1", "Tides"))
    return shelf


def current(shelf):
    with shelf.folder.snapshot() as snapshot:
        return snapshot.path


def edit_ledger(shelf, statement):
    with closing(sqlite3.connect(shelf.folder.ledger)) as db, db:
        db.execute(statement)


def test_a_reader_keeps_its_generation_until_it_lets_go(loaded):
    with loaded.folder.snapshot() as old:
        loaded.load("a", book("1", "Winds"))
        loaded.load("a", book("1", "Rains"))
        with embedded.opened(old.graph_path) as store:
            assert [quad.object.value for quad in store.quads_for_pattern(None, NamedNode(UC + "title"), None)] == [
                "Tides"
            ]
        assert len(list(loaded.folder.generations.iterdir())) == 2
    loaded.folder.sweep()
    assert list(loaded.folder.generations.iterdir()) == [current(loaded)]


def test_a_second_load_waits_or_is_told(loaded):
    export = loaded.file(book("2", "Winds"))
    command = [sys.executable, "-m", "unioncat", "load", "a", export, "--catalogue", loaded.path]
    with loaded.folder.locked():
        refused = loaded.run("load", "a", export, "--no-wait")
        waiting = subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True)
        said = waiting.stderr.readline()
    waiting.communicate(timeout=60)
    assert (refused.exit_code, "another load" in refused.stderr) == (1, True)
    assert "waiting" in said
    assert loaded.titles() == ["Tides", "Winds"]


def test_check_finds_a_graph_that_differs(loaded):
    store = Store(current(loaded) / "graph")
    title = next(store.quads_for_pattern(None, NamedNode(UC + "title"), None))
    store.remove(title)
    store.add(Quad(NamedNode("urn:stray"), title.predicate, Literal("Stray")))
    store.flush()
    del store
    result = loaded.run("check")
    assert result.exit_code == 1
    assert "lacks 1 triples" in result.stdout
    assert "has 1 triples" in result.stdout
    assert loaded.run("rebuild").exit_code == loaded.run("check").exit_code == 0


def test_check_finds_a_record_whose_bytes_changed(loaded):
    edit_ledger(loaded, "UPDATE source SET data = x'00'")
    assert "record 1 of a is not as it was received" in loaded.run("check").stdout


def remove_all(generation):
    shutil.rmtree(generation)


def spoil_tables(generation):
    for table in (generation / "graph").glob("*.sst"):
        table.write_bytes(b"x" * table.stat().st_size)


@pytest.mark.parametrize("damage", [remove_all, spoil_tables])
def test_a_damaged_graph_is_reported_with_its_cure(loaded, damage):
    before = loaded.triples()
    damage(current(loaded))
    export = loaded.file(book("2", "Winds"))
    for command in (["check"], ["status"], ["load", "a", export], ["query", "ASK { ?m uc:title ?t }"]):
        assert "unioncat rebuild" in loaded.run(*command).output, command
    assert loaded.run("rebuild").exit_code == 0
    assert loaded.triples() == before


def test_a_newer_format_is_refused_by_name(loaded):
    edit_ledger(loaded, "PRAGMA user_version = 99")
    for command in (["status"], ["rebuild"]):
        result = loaded.run(*command)
        assert (result.exit_code, "catalogue format 99" in result.stderr) == (1, True)


def test_a_catalogue_derived_by_another_release_is_rebuilt_by_the_next_load(loaded):
    edit_ledger(loaded, "UPDATE setting SET value = '0' WHERE name = 'derivation'")
    edit_ledger(loaded, "UPDATE description SET data = x'00'")
    assert "rebuilt first" in loaded.run("load", "a", loaded.file(book("2", "Winds"))).stderr
    assert loaded.titles() == ["Tides", "Winds"]
    assert loaded.run("check").exit_code == 0


def test_a_rebuild_moves_every_iri_to_a_new_base(loaded):
    before = loaded.triples()
    assert loaded.run("rebuild", "--base", "not an address").exit_code == 1
    assert loaded.run("rebuild", "--base", "https://books.example/union/").exit_code == 0
    assert loaded.triples() == {t.replace("<http://localhost:8000/", "<https://books.example/union/") for t in before}


def test_a_missing_catalogue_is_named_and_not_created(shelf):
    for command in ("status", "check", "rebuild"):
        result = shelf.run(command)
        assert (result.exit_code, "there is no catalogue" in result.stderr) == (1, True)
    assert not shelf.path.exists()


def test_a_large_change_merges_the_graph_and_a_small_one_leaves_its_files_alone(shelf):
    def files():
        return {path.name for path in (current(shelf) / "graph").glob("*.sst")}

    shelf.load("a", *(book(f"a{n}", f"Tides {n}", year=1800 + n) for n in range(100)))
    first = files()
    shelf.load("a", book("one", "Shoals"))
    assert first < files()
    shelf.load("b", *(book(f"b{n}", f"Winds {n}", year=1800 + n) for n in range(100)))
    assert len(files()) == len(first)
