"""A catalogue of each released format opens whole, and goes on taking loads."""

import json

from tests.catalogues import book
from tests.stored.make import SALT
from unioncat import Catalogue
from unioncat.store.ledger import redirects

HOLDERS = 'SELECT ?code {{ ?m dc:title "{}" . ?i uc:exemplarOf ?m; uc:heldBy/uc:code ?code }} ORDER BY ?code'


def assert_whole(stored):
    catalogue = Catalogue(stored.path)
    assert {each["code"]: each["records"] for each in catalogue.status()["libraries"]} == {
        "montclair": 6,
        "nahda": 8,
        "north": 5,  # with an authority and a holdings record
        "south": 3,
        "turing": 8,
    }
    assert [row["code"] for row in catalogue.query(HOLDERS.format("Salt and stone"))] == ["north", "south"]
    assert catalogue.query('ASK { ?i uc:callNumber "GC 301" }')
    assert "Salt and stone" in [hit["title"] for hit in catalogue.search("author=fenn")["results"]]
    assert stored.run("library", "record", "north", "n1").stdout_bytes == SALT
    assert "nightly" in stored.run("library", "tokens").stdout
    assert "https://north.example/oai" in stored.run("library", "list").stdout
    assert len(json.loads(stored.run("library", "loads", "north", "--json").stdout)) == 3

    assert stored.path_of("n2") == stored.path_of("s2")
    assert stored.path_of("n3") != stored.path_of("s3")
    assert "other plates" in stored.run("review", "decisions").stdout
    withdrawn, *merged = (stored.home / "published.txt").read_text().split()
    with stored.folder.reading() as db:
        assert redirects.fate(db, withdrawn) == redirects.Fate(True, ())
        assert redirects.Fate(True, (stored.path_of("n2"),)) in [redirects.fate(db, path) for path in merged]


def test_it_answers_as_it_is(stored):
    assert_whole(stored)


def test_a_rebuild_loses_nothing(stored):
    Catalogue(stored.path).rebuild()
    assert_whole(stored)
    assert Catalogue(stored.path).check() == []


def test_its_last_load_can_be_undone_and_the_next_merges_with_it(stored):
    assert stored.run("library", "undo", "north").exit_code == 0
    assert "Withdrawn soon" in stored.titles()
    stored.load("west", book("w1", "Salt and stone"))
    assert stored.path_of("w1") == stored.path_of("n1")
    assert Catalogue(stored.path).check() == []
