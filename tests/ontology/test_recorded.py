"""A record's own values are stored only where they differ from the merged ones."""

import pytest

from tests.catalogues import Shelf, book
from tests.marc_records import marc

ISBN = "020 __$a0306406152"


@pytest.fixture(scope="module")
def merged(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("recorded"))
    shelf.load("a", book("full", "Tides", ISBN, "500 __$aMaps.", "650 _0$aTides$zWales"))
    brief = ("100 1_$aMarsh, Edith", "245 10$aTides", "260 __$aLondon :$bHeron,$c1990.", "300 __$a210 p. ;$c22 cm")
    shelf.load("b", marc("brief", "008 260101s1990    enk           000 0 eng d", ISBN, *brief), book("lone", "Dunes"))
    return shelf


def said(shelf, local_id):
    rows = shelf.select(f'SELECT ?p ?o {{ ?r uc:localId "{local_id}"; ?p ?o }}')
    names = ((p.rpartition("/")[2], o.rpartition("/")[2]) for p, o in rows)
    return {(p, o) for p, o in names if p.startswith("recorded#") or p == "ontology#omits"}


def test_only_what_differs_is_stored(merged):
    assert said(merged, "full") == said(merged, "lone") == set()
    omitted = ("ontology#note", "ontology#subjectHeading")
    assert said(merged, "brief") == {("recorded#publisherName", "Heron"), *(("ontology#omits", o) for o in omitted)}


def test_each_librarys_value_finds_the_book_and_is_its_records(merged):
    def rows(query):
        return sorted(merged.run("query", query, "--format", "csv").stdout.splitlines()[1:])

    assert rows('SELECT ?p { ?m uc:publisherName "Heron", ?p }') == ["Heron Press"]
    own = 'SELECT ?id ?p { ?r uc:describes/uc:title "Tides"; uc:localId ?id; rec:%s ?p }'
    assert rows(own % "publisherName") == ["brief,Heron", "full,Heron Press"]
    assert rows(own % "note") == ["full,Maps."]
    assert "Tides" in merged.run("canned", "by-value", "term=260$b", "value=Heron").output


def test_a_person_with_no_stated_role_is_the_author_of_a_text_alone(shelf):
    score = marc("2", "100 1_$aLake, Ann", "245 10$aSonata", leader="00000ncm a2200000 a 4500")
    shelf.load("a", book("1", "Tides"), score, book("3", "Dunes", author="Moor, Tom,$ecompiler."))
    assert shelf.select("SELECT ?name { ?work uc:author/uc:name ?name }") == ["Marsh, Edith"]
    assert shelf.select("SELECT ?title { ?work uc:workTitle ?title }") == ["Dunes", "Sonata", "Tides"]
