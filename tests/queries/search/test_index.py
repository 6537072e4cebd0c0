import random
import shutil

import pytest

from tests.catalogues import authority, book, deletion
from unioncat import Catalogue
from unioncat.common.errors import UnioncatError
from unioncat.queries.search import finding
from unioncat.queries.search.completion import complete
from unioncat.store.index import facets, files, reader, schema

WORDS = ["amber", "birch", "cedar", "dune", "elm", "fern", "gorse", "heath"]


def titles(shelf, typed):
    return sorted(each["title"] for each in Catalogue(shelf.path).search(typed, limit=100)["results"])


def folder(shelf):
    with shelf.folder.snapshot() as snapshot:
        return snapshot.path / files.FOLDER


def test_no_two_properties_share_a_tag():
    assert len(set(map(schema.tag, schema.FIELDS))) == len(schema.FIELDS)


def test_any_record_of_a_merged_book_finds_it(shelf):
    isbn = "020 __$a9780306406157"
    shelf.load("a", book("1", "Amber", isbn, "520 __$aResin.", "300 __$a200 p.", "650 _0$aAmber$zLatvia."))
    shelf.load("b", book("2", "Amber", isbn, "520 __$aFossils.", "300 __$aviii, 200 p."))
    for typed in ("summary=resin", "summary=fossils", "extent=viii", "resin fossils", "marc21:650z=latvia"):
        assert titles(shelf, typed) == ["Amber"]
    assert titles(shelf, "marc21:650z=amber") == []


def test_one_declaration_makes_a_facet(shelf, monkeypatch):
    shelf.load("a", book("1", "Amber", "250 __$aRevised"), book("2", "Birch"))
    edition = facets.Facet("edition", lambda source: source.properties.get("edition", ()))
    monkeypatch.setitem(facets.FACETS, "edition", edition)
    catalogue = Catalogue(shelf.path)
    assert catalogue.search("heron")["facets"]["edition"] == []
    catalogue.rebuild()
    assert catalogue.search("heron")["facets"]["edition"] == [{"value": "Revised", "count": 1}]
    assert [each["title"] for each in catalogue.search(filters={"edition": "Revised"})["results"]] == ["Amber"]


def test_the_index_follows_changes_and_is_remade_when_much_is_deleted(shelf):
    rng, held, deleted = random.Random(1), {}, []
    for size in (20, 3, 3, 3, 3, 3):
        changed = {n: f"{' '.join(rng.sample(WORDS, 3))} {n}" for n in rng.sample(range(20), size)}
        gone = rng.choice([n for n in held if n not in changed]) if held else None
        shelf.load("a", *(book(f"r{n}", title) for n, title in changed.items()), *[deletion(f"r{gone}")] * bool(held))
        held = {n: title for n, title in (held | changed).items() if n != gone}
        deleted.append(files.deleted(folder(shelf)))
        for word in WORDS[:3]:
            assert titles(shelf, word) == sorted(title for title in held.values() if word in title.split())
    assert 0 in deleted[deleted.index(max(deleted)) :] and max(deleted) > 0
    assert Catalogue(shelf.path).check() == []


def test_a_load_links_the_files_and_leaves_a_reader_its_own(shelf):
    shelf.load("a", book("1", "Amber"), book("2", "Birch"))
    with shelf.folder.snapshot() as before:
        shelf.load("a", deletion("1"), book("3", "Cedar"), book("4", "Dune"))
        assert any(path.stat().st_nlink == 2 for path in folder(shelf).glob("*.idx"))
        assert files.damaged(before.path / files.FOLDER) == []
        assert (reader.reader(before.path).size, reader.reader(folder(shelf).parent).size) == (2, 3)


def test_a_reader_writes_nothing_and_may_be_another_user(shelf):
    shelf.load("a", book("1", "Amber"))
    before = sorted(folder(shelf).iterdir())
    assert titles(shelf, "amber") == ["Amber"]
    assert sorted(folder(shelf).iterdir()) == before
    assert not [path for path in before if path.suffix == ".lock"]
    assert len({path.stat().st_mode for path in before}) == 1


def test_a_withdrawn_record_is_never_offered_and_compacting_leaves_no_word_of_it(shelf):
    shelf.load("a", *(book(f"r{n}", word, author=f"{word}son, Ann") for n, word in enumerate(WORDS)))
    shelf.load("a", deletion("r0"))
    assert Catalogue(shelf.path).search("ambar")["suggestion"] is None
    with shelf.folder.snapshot() as snapshot:
        assert (complete(snapshot, "amb"), len(complete(snapshot, "bir"))) == ([], 2)
    assert reader.reader(folder(shelf).parent).terms("text", "amber")
    shelf.run("compact")
    index = reader.reader(folder(shelf).parent)
    assert (bool(index.terms("text", "amber")), bool(index.terms("text", "birch"))) == (False, True)


def test_facet_counts_are_exact_when_segments_hold_values_back(shelf, monkeypatch):
    monkeypatch.setattr(reader, "_OFFERED", 2)
    for library, subjects in (("a", "AAABBBC"), ("b", "CCCCDDA")):
        shelf.load(library, *(book(str(n), f"{WORDS[n]} {library}", f"650 _0$a{s}") for n, s in enumerate(subjects)))
    counted = Catalogue(shelf.path).search("heron")["facets"]["subject"]
    assert counted[0] == {"value": "C", "count": 5}


def test_an_authority_record_that_comes_later_adds_its_variants(shelf):
    shelf.load("a", book("1", "Roughing it", author="Twain, Mark"))
    assert titles(shelf, "clemens") == []
    shelf.load("b", authority("a1", "100 1_$aTwain, Mark", "400 1_$aClemens, Samuel"))
    assert titles(shelf, "clemens") == ["Roughing it"]


def test_check_finds_a_spoilt_file_and_a_stale_index(shelf, tmp_path):
    shelf.load("a", book("1", "Amber"), book("2", "Birch"))
    shutil.copytree(folder(shelf), tmp_path / "stale")
    (spoilt,) = folder(shelf).glob("*.pos")
    spoilt.write_bytes(b"\xff\xff" + spoilt.read_bytes()[2:])
    assert f"{spoilt.name} is missing or damaged" in shelf.run("check").stdout
    shelf.run("rebuild")
    shelf.load("a", book("1", "Cedar"), deletion("2"))
    shutil.copytree(tmp_path / "stale", folder(shelf), dirs_exist_ok=True)
    problems = shelf.run("check").stdout
    assert "lacks or misstates 1 " in problems and "has 1 manifestations that the ledger does not" in problems


def test_a_lost_index_names_the_cure_and_the_next_load_remakes_it(shelf):
    shelf.load("a", book("1", "Amber"))
    shutil.rmtree(folder(shelf))
    with pytest.raises(UnioncatError, match=r"search index is missing or damaged.*unioncat rebuild"):
        titles(shelf, "amber")
    shelf.load("a", book("2", "Birch"))
    assert titles(shelf, "heron") == ["Amber", "Birch"]


def test_counts_that_are_kept_belong_to_one_generation(shelf, monkeypatch):
    monkeypatch.setattr(finding, "_MANY", 0)
    for count in (1, 2):
        shelf.load("a", book(str(count), WORDS[count]))
        with shelf.folder.snapshot() as snapshot:
            finding.warm(snapshot, lambda: False)
        for _ in range(2):
            assert Catalogue(shelf.path).search("heron")["facets"]["library"] == [{"value": "a", "count": count}]
