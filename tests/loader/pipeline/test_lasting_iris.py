import json

from tests.catalogues import authority, book, deletion
from unioncat.loader.pipeline.rebuild import rebuild
from unioncat.store.ledger.redirects import Fate, fate

EXPRESSION = "uc:describes/uc:embodimentOf"
WORK = f"{EXPRESSION}/uc:realizationOf"
ISBN = "020 __$a9780141439518"


def fate_of(shelf, path):
    with shelf.folder.reading() as db:
        return fate(db, path)


def test_a_deleted_record_leaves_tombstones_until_it_comes_back(shelf):
    shelf.load("a", book("1", "Tides of the North Sea"), book("2", "Winds"))
    paths = [shelf.path_of("1", steps) for steps in ("uc:describes", EXPRESSION, WORK, "^uc:fromRecord")]
    shelf.load("a", deletion("1"))
    rebuild(shelf.folder)
    assert {fate_of(shelf, path) for path in paths} == {Fate(True, ())}
    shelf.load("a", book("1", "Tides of the North Sea"))
    assert {fate_of(shelf, path) for path in paths} == {Fate(False, ())}


def test_an_iri_follows_its_record_through_a_chain_of_corrections(shelf):
    shelf.load("a", book("1", "Currents of the Baltic"))
    first = {steps: shelf.path_of("1", steps) for steps in ("uc:describes", EXPRESSION, WORK)}
    shelf.load("a", book("1", "Waves of the Channel"))
    shelf.load("a", book("1", "Tides of the North Sea"))
    for steps, path in first.items():
        assert fate_of(shelf, path) == Fate(True, (shelf.path_of("1", steps),))


def test_an_agent_that_an_authority_record_merges_redirects(shelf):
    shelf.load("a", book("1", "Tides", author="Clemens, Samuel Langhorne"), book("2", "Winds", author="Twain, Mark"))
    clemens = shelf.path_of("1", f"{WORK}/uc:creator")
    shelf.load("a", authority("n1", "100 1_$aTwain, Mark", "400 1_$aClemens, Samuel Langhorne"))
    assert fate_of(shelf, clemens) == Fate(True, (shelf.path_of("2", f"{WORK}/uc:creator"),))


def test_keep_apart_splits_offers_the_choices_and_outlives_reloads_and_rebuilds(shelf):
    shelf.load("a", book("1", "Tides of the North Sea", ISBN))
    shelf.load("b", book("2", "Tides of the North Sea", ISBN))
    together = shelf.path_of("1")
    (why,) = json.loads(shelf.run("review", "explain", "a:1", "--json").stdout)
    assert why["merged"]
    assert "ISBN" in " ".join(why["reasons"])

    assert shelf.run("review", "keep-apart", "a:1", "b:2", "--note", "other plates").exit_code == 0
    apart = tuple(sorted({shelf.path_of("1"), shelf.path_of("2")}))
    assert len(apart) == 2
    assert fate_of(shelf, together) == Fate(True, apart)

    shelf.load("b", deletion("2"))
    shelf.load("b", book("2", "Tides of the North Sea", ISBN, "500 __$aReloaded."))
    rebuild(shelf.folder)
    assert shelf.path_of("1") != shelf.path_of("2")
    assert "other plates" in shelf.run("review", "decisions").stdout

    shelf.run("review", "forget", "a:1", "b:2")
    assert shelf.path_of("1") == shelf.path_of("2") == together
    assert {fate_of(shelf, path) for path in apart} == {Fate(True, (together,))}


def test_merge_joins_what_matching_would_not_and_redirects(shelf):
    shelf.load("a", book("1", "Tides"), book("2", "Les marées", year=1991))
    before = {shelf.path_of("1"), shelf.path_of("2")}
    assert shelf.run("review", "merge", "a:1", "a:2").stdout.startswith("merged")
    rebuild(shelf.folder)
    assert shelf.path_of("1") == shelf.path_of("2")
    assert {fate_of(shelf, path) for path in before - {shelf.path_of("1")}} == {Fate(True, (shelf.path_of("1"),))}


def test_a_decision_that_contradicts_earlier_ones_is_refused(shelf):
    shelf.load("a", book("1", "Tides"), book("2", "Winds"), book("3", "Rains"))
    shelf.run("review", "merge", "a:1", "a:2")
    shelf.run("review", "keep-apart", "a:1", "a:3")
    before = shelf.triples()
    result = shelf.run("review", "merge", "a:2", "a:3")
    assert result.exit_code == 1
    assert "earlier decision" in result.stderr
    assert shelf.triples() == before


def test_an_unknown_record_is_named(shelf):
    shelf.load("a", book("1", "Tides"))
    result = shelf.run("review", "merge", "a:1", "a:9")
    assert result.exit_code == 1
    assert "'a:9'" in result.stderr


def test_export_follows_an_iri_that_has_moved(shelf):
    shelf.load("a", book("1", "Currents of the Baltic"))
    old = shelf.path_of("1")
    shelf.load("a", book("1", "Tides of the North Sea"))
    assert "Tides of the North Sea" in shelf.run("export", f"http://localhost:8000/id/{old}", "--to", "bibtex").stdout
