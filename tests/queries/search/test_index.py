import random
import sqlite3
from contextlib import closing

import pytest

from benchmarks.search import across_scripts
from tests.catalogues import authority, book, deletion
from unioncat import Catalogue
from unioncat.common.errors import UnioncatError
from unioncat.queries.search import cards
from unioncat.store.index import facets, schema, text_index
from unioncat.store.ledger import database

WORDS = ["amber", "birch", "cedar", "dune", "elm", "fern", "gorse", "heath"]


def titles(shelf, typed):
    return sorted(each["title"] for each in Catalogue(shelf.path).search(typed, limit=100)["results"])


def superseded(shelf):
    with shelf.folder.reading() as db:
        return database.value(db, "SELECT count(*) FROM superseded")


def test_an_index_older_than_a_property_takes_loads_and_names_the_cure(shelf, monkeypatch):
    with monkeypatch.context() as patch:
        for module in (schema, text_index):
            patch.setattr(module, "SCHEMA", module.SCHEMA.replace('"summary", ', ""))
        shelf.load("a", book("1", "Amber", "520 __$aResin."))
    shelf.load("a", book("2", "Birch", "520 __$aBark."))
    assert titles(shelf, "birch") == ["Birch"]
    assert Catalogue(shelf.path).check() == []
    with pytest.raises(UnioncatError, match="older than uc:summary: `unioncat rebuild`"):
        titles(shelf, "summary=resin")
    Catalogue(shelf.path).rebuild()
    assert titles(shelf, "summary=resin") == ["Amber"]


def test_one_declaration_makes_a_facet(shelf, monkeypatch):
    shelf.load("a", book("1", "Amber", "250 __$aRevised"), book("2", "Birch"))
    edition = facets.Facet("edition", lambda source: source.properties.get("edition", ()))
    monkeypatch.setitem(facets.FACETS, "edition", edition)
    catalogue = Catalogue(shelf.path)
    assert catalogue.search("heron")["facets"]["edition"] == []
    catalogue.rebuild()
    assert catalogue.search("heron")["facets"]["edition"] == [{"value": "Revised", "count": 1}]
    assert [each["title"] for each in catalogue.search(filters={"edition": "Revised"})["results"]] == ["Amber"]


def test_the_index_follows_changes_through_a_purge(shelf):
    rng, held, waiting = random.Random(1), {}, []
    for size in (20, 2, 2, 2, 2, 2):
        changed = {n: f"{' '.join(rng.sample(WORDS, 3))} {n}" for n in rng.sample(range(20), size)}
        gone = rng.choice([n for n in held if n not in changed]) if held else None
        shelf.load("a", *(book(f"r{n}", title) for n, title in changed.items()), *[deletion(f"r{gone}")] * bool(held))
        held = {n: title for n, title in (held | changed).items() if n != gone}
        waiting.append(superseded(shelf))
        for word in WORDS[:3]:
            assert titles(shelf, word) == sorted(title for title in held.values() if word in title.split())
    assert 0 in waiting[waiting.index(max(waiting)) :] and max(waiting) > 0
    assert Catalogue(shelf.path).check() == []


def test_compacting_leaves_no_word_of_a_withdrawn_record(shelf):
    shelf.load("a", *(book(f"r{n}", word) for n, word in enumerate(WORDS)))
    shelf.load("a", deletion("r0"))
    assert superseded(shelf) == 1
    shelf.run("compact")
    with shelf.folder.reading() as db:
        assert {"amber", "birch"} & set(database.column(db, "SELECT term FROM text_word")) == {"birch"}


def test_an_authority_record_that_comes_later_adds_its_variants(shelf):
    shelf.load("a", book("1", "Roughing it", author="Twain, Mark"))
    assert titles(shelf, "clemens") == []
    shelf.load("b", authority("a1", "100 1_$aTwain, Mark", "400 1_$aClemens, Samuel"))
    assert titles(shelf, "clemens") == ["Roughing it"]


def test_check_finds_words_missing_from_the_index(shelf):
    shelf.load("a", book("1", "Amber"))
    with closing(sqlite3.connect(shelf.folder.ledger)) as db, db:
        db.execute("INSERT INTO text_index (text_index, rowid, title) VALUES ('delete', 1, 'amber')")
    assert "the index is out by 1 words" in shelf.run("check").stdout
    shelf.run("rebuild")
    assert titles(shelf, "amber") == ["Amber"]


def test_cards_kept_in_memory_belong_to_one_generation(shelf, monkeypatch):
    monkeypatch.setattr(cards, "_FEW", 0)
    for count in (1, 2):
        shelf.load("a", book(str(count), WORDS[count]))
        for _ in range(3):
            assert Catalogue(shelf.path).search("heron")["facets"]["library"] == [{"value": "a", "count": count}]


def test_arabic_titles_find_their_romanised_records(corpus, tmp_path):
    found, asked = across_scripts(corpus / "arabic" / "nyu.mrc", tmp_path)
    assert asked > 1000
    assert found / asked >= 0.9
