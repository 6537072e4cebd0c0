"""`load-all` gives what loading the libraries in turn gives, and one library's refusal is its own."""

import json
import random

import pytest

from tests.catalogues import Shelf, book, deletion
from tests.loader.pipeline.test_any_order import any_record
from tests.loader.pipeline.test_nightly import TEN, unreadable
from unioncat.loader.pipeline import load_all as module
from unioncat.loader.pipeline.check import check
from unioncat.loader.pipeline.derive import steps
from unioncat.loader.pipeline.load import undo
from unioncat.loader.pipeline.load_all import library_of, load_all
from unioncat.store.ledger.database import NoRoom


def run(shelf, *flags, **records):
    return shelf.run("load-all", *(f"{code}={shelf.file(*given)}" for code, given in records.items()), *flags)


def held(shelf):
    return shelf.select("SELECT ?code (COUNT(*) AS ?n) { ?r uc:localId ?id; ?p [ uc:code ?code ] } GROUP BY ?code")


@pytest.mark.parametrize("seed", range(2))
def test_nights_of_all_libraries_equal_their_loads_in_turn(tmp_path, monkeypatch, seed):
    if seed:  # so that these few records crowd their blocks
        monkeypatch.setattr(steps, "BLOCK_LIMIT", 3)
        monkeypatch.setattr(steps, "WINDOW", 1)
    rng, together, in_turn = random.Random(seed), Shelf(tmp_path / "together"), Shelf(tmp_path / "in-turn")
    for night in range(1, 4):
        batches = {code: dict(any_record(rng) for _ in range(6)) for code in "xyz"}
        for batch in batches.values():
            batch.setdefault(gone := f"b{rng.randrange(9)}", deletion(gone))
        outcome = load_all(together.folder, {code: [together.file(*batch.values())] for code, batch in batches.items()})
        reports = [in_turn.load(code, *batch.values()) for code, batch in batches.items()]
        assert list(map(str, outcome.loaded)) == list(map(str, reports))
        assert together.generation == night
        assert together.triples() == in_turn.triples()
    assert check(together.folder) == []


def test_each_library_has_its_own_settings_guards_history_and_undo(shelf):
    assert run(shelf, a=TEN, b=TEN, c=TEN).exit_code == 0
    for code in "ab":
        shelf.run("library", "set", code, "--full")
    new = book("n", "Tides of the far north")
    done = run(shelf, "--json", a=[TEN[0], new, unreadable("a-bad")], b=TEN[1:], c=[new, unreadable("c-bad")])
    outcome = json.loads(done.stdout)
    assert done.exit_code == 3
    assert "a was not loaded" in done.stderr
    assert [(each["library"], "over a fifth" in each["error"]) for each in outcome["refused"]] == [("a", True)]
    counts = [(each["library"], each["added"], each["deleted"], each["rejected"]) for each in outcome["loaded"]]
    assert counts == [("b", 0, 1, 0), ("c", 1, 0, 1)]
    assert held(shelf) == [("a", "10"), ("b", "9"), ("c", "11")]
    assert "over a fifth" in shelf.run("library", "loads", "a").stdout
    assert [code for code in "abc" if "-bad" in shelf.run("status", code).stdout] == ["c"]
    undo(shelf.folder, "b")
    assert held(shelf) == [("a", "10"), ("b", "10"), ("c", "11")]
    assert check(shelf.folder) == []


def test_a_refused_first_export_creates_nothing(shelf):
    assert run(shelf, "--strict", a=[TEN[0], unreadable("x")]).exit_code == 1
    assert run(shelf, "--guarded", a=TEN).exit_code == 1
    assert "10 added" in run(shelf, "--dry-run", a=TEN, b=TEN).stdout
    assert not shelf.path.exists()
    done = run(shelf, "gone=absent.mrc", "--strict", a=[TEN[0], unreadable("x")], b=TEN[1:3], B=TEN[3:])
    assert (done.exit_code, done.stderr.count("was not loaded")) == (3, 3)
    alone = Shelf(shelf.home / "alone")
    alone.load("b", *TEN[1:3])
    assert shelf.triples() == alone.triples()


def test_broken_rules_stop_their_library_alone(shelf):
    (shelf.path / "libraries").mkdir(parents=True)
    (shelf.path / "libraries" / "a.rules").write_text("this is no rule\n")
    (shelf.path / "libraries" / "c.rules").write_text("# nothing yet\n")
    done = run(shelf, a=TEN, b=TEN[:1], c=TEN[:2])
    assert (done.exit_code, held(shelf)) == (3, [("b", "1"), ("c", "2")])
    assert "c.rules" not in done.stderr


def test_a_failure_of_the_catalogue_changes_no_library_and_is_in_each_history(shelf, monkeypatch):
    def full_disk(*_arguments, **_options):
        raise NoRoom("the disk is full")

    run(shelf, a=TEN[:1], b=TEN[:1])
    monkeypatch.setattr(module, "publish", full_disk)
    assert run(shelf, a=TEN, b=TEN).exit_code == 1
    assert held(shelf) == [("a", "1"), ("b", "1")]
    assert all("the disk is full" in shelf.run("library", "loads", code).stdout for code in "ab")


def test_an_export_is_named_for_its_library(tmp_path):
    (tmp_path / "x.edu").mkdir()
    names = ["nyu.mrc.gz", "nyu.law.mrc", "nyu.2.mrc", "new.xml", "x.edu"]
    assert [library_of(tmp_path / name, ["nyu", "nyu.law"]) for name in names] == [
        "nyu",
        "nyu.law",
        "nyu",
        "new",
        "x.edu",
    ]
