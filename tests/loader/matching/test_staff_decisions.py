"""Staff merge and part works and agents, and it lasts."""

import json

from tests.catalogues import book, deletion
from unioncat.loader.pipeline.check import check
from unioncat.loader.pipeline.rebuild import rebuild
from unioncat.store.ledger.redirects import Fate, fate

WORK = "uc:describes/uc:embodimentOf/uc:realizationOf"
AUTHOR = f"{WORK}/uc:creator"


def decide(shelf, *arguments):
    done = shelf.run("review", *arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def paths(shelf, steps, ids):
    return [shelf.path_of(id_, steps) for id_ in ids]


def fate_of(shelf, path):
    with shelf.folder.reading() as db:
        return fate(db, path)


def assert_a_rebuild_agrees(shelf):
    before = shelf.triples()
    rebuild(shelf.folder)
    assert shelf.triples() == before


def test_merged_agents_stay_one_through_reloads_and_deletions_until_it_is_taken_back(shelf):
    tides, winds = book("1", "Tides", author="Finch, Al"), book("2", "Winds", author="Finch, Al")
    shelf.load("a", tides, winds, book("3", "Rains"))
    apart = paths(shelf, AUTHOR, "23")
    assert decide(shelf, "merge", *(f"http://localhost:8000/doc/{path}?lang=ar" for path in apart)).startswith("one")
    (one,) = set(paths(shelf, AUTHOR, "123"))
    assert {fate_of(shelf, path) for path in apart if path != one} == {Fate(True, (one,))}

    shelf.load("a", deletion("1"), book("3", "Rains", "500 __$aReloaded."))
    assert paths(shelf, AUTHOR, "23") == [one, one]
    assert_a_rebuild_agrees(shelf)
    (made,) = json.loads(decide(shelf, "decisions", "--json"))
    assert (made["kind"], made["a"], made["a_name"]) == ("agent", "a:2", "Finch, Al")
    decide(shelf, "forget", made["number"])
    assert paths(shelf, AUTHOR, "23") == apart
    assert check(shelf.folder) == []


def test_a_namesake_is_parted_and_his_other_book_sent_after_him(shelf):
    shelf.load("a", *(book(str(n), title) for n, title in enumerate(("Tides", "Winds", "Opera", "Ballet"), 1)))
    marsh = shelf.path_of("1", AUTHOR)
    decide(shelf, "keep-apart", "--agents", "a:3", "a:1")
    decide(shelf, "merge", "--agents", "a:4", "a:3")
    namesake = shelf.path_of("3", AUTHOR)
    assert paths(shelf, AUTHOR, "1234") == [marsh, marsh, namesake, namesake] != [marsh] * 4
    assert_a_rebuild_agrees(shelf)
    refused = shelf.run("review", "merge", marsh, namesake)
    assert refused.exit_code == 1 and "earlier decision" in refused.stderr
    for number in (2, 1):
        decide(shelf, "forget", number)
    assert fate_of(shelf, namesake) == Fate(True, (marsh,))


def test_works_are_merged_and_parted(shelf):
    editions = book("1", "Tides"), book("2", "Tides", "250 __$aAbridged ed.", year=2001), book("3", "Les marées")
    shelf.load("a", *editions[:2], editions[2].replace(b"210 p.", b"333 p."))
    tides = shelf.path_of("1", WORK)
    decide(shelf, "merge", "--works", "a:3", "a:1")
    decide(shelf, "keep-apart", "--works", "a:2", "a:1", "--note", "a digest")
    assert paths(shelf, WORK, "13") == [tides, tides] != [shelf.path_of("2", WORK)] * 2
    assert_a_rebuild_agrees(shelf)
    assert "a digest" in decide(shelf, "explain", "--works", "a:1", "a:2")
    decide(shelf, "forget", "--works", "a:1", "a:2")
    assert shelf.path_of("2", WORK) == tides


def test_series_and_added_entries_are_named_within_their_records(shelf):
    shelf.load(
        "a",
        book("1", "Tides", "830 _0$aRiver books", "700 1_$aBly, Al,$etranslator"),
        book("2", "Winds", "830 _0$aLivres du fleuve", "700 1_$aBlythe, Albert,$etranslator"),
    )
    series = paths(shelf, f"{WORK}/uc:inSeries", "12")
    decide(shelf, "merge", *series)
    decide(shelf, "merge", "--agents", "a:1", "a:2", "--name", "bly")
    (one,) = set(paths(shelf, f"{WORK}/uc:inSeries", "12"))
    assert {fate_of(shelf, path) for path in series if path != one} == {Fate(True, (one,))}
    assert len(set(paths(shelf, "uc:describes/uc:embodimentOf/uc:translator", "12"))) == 1


def test_what_cannot_be_decided_is_refused_with_its_reason(shelf):
    shelf.load("a", book("1", "Tides of the North Sea"))
    shelf.load("b", book("2", "Tides of the North Sea"))
    work, before = shelf.path_of("1", WORK), shelf.triples()
    for arguments, reason in (
        (("keep-apart", "--works", "a:1", "b:2"), "one manifestation"),
        (("keep-apart", work, work), "name a record of each side"),
        (("merge", work, shelf.path_of("1", AUTHOR)), "not the IRI of a work"),
        (("merge", "--agents", "a:1", "b:2", "--name", "nobody"), "Marsh, Edith; Heron Press"),
        (("merge", work, f"work/{'0' * 32}"), "no record"),
        (("forget", "7"), "no decision 7"),
    ):
        refused = shelf.run("review", *arguments)
        assert refused.exit_code == 1 and reason in refused.stderr, arguments
    assert shelf.triples() == before and not decide(shelf, "decisions")
