"""A property that the operator declares in Turtle is stored, searched and exported."""

import csv
import io

import pytest

from tests.catalogues import Shelf, book
from unioncat.ontology.vocabulary import load

OWN = """@prefix own: <http://example.org/own#> . @prefix uc: <https://w3id.org/unioncat/ontology#> .
@prefix marc21: <https://w3id.org/unioncat/marc21#> . @prefix unimarc: <https://w3id.org/unioncat/unimarc#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
EVERY = "SELECT ?m { ?m a uc:Manifestation }"
LEVEL = "own:level a owl:DatatypeProperty; rdfs:domain uc:Manifestation; owl:equivalentProperty marc21:526c"


def declare(folder, turtle):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "own.ttl").write_text(f"{OWN}{turtle} .", encoding="utf-8")
    return load(folder)


@pytest.fixture(scope="module")
def declared(tmp_path_factory):
    """The MARC records were loaded before the property was declared."""
    shelf = Shelf(tmp_path_factory.mktemp("declared"))
    shelf.load("a", book("1", "Tides", "526 0_$aReaders$cAdvanced."), book("2", "Dunes"))
    declare(shelf.folder.ontology, f'{LEVEL}, unimarc:399a; rdfs:label "Reading level"@en')
    assert shelf.run("rebuild", "--changed").exit_code == 0
    (shelf.home / "b.csv").write_text("ID,Title,Reading level\n1,Reefs,Beginner\n")
    assert shelf.run("load", "b", shelf.home / "b.csv").exit_code == 0
    return shelf


@pytest.mark.parametrize("pattern", ["?m own:level", "?m marc21:526c", "?m unimarc:399a", "?m ^uc:describes/rec:level"])
def test_it_is_stored(declared, pattern):
    asked = declared.run("query", f"SELECT ?t ?v {{ {pattern} ?v; uc:title ?t }} ORDER BY ?t", "--format", "csv")
    assert asked.output.split() == ["t,v", "Reefs,Beginner", "Tides,Advanced"]


@pytest.mark.parametrize("search", ["own:level=advanced", "526c=advanced", "advanced"])
def test_it_is_searched(declared, search):
    found = declared.run("search", search).output
    assert "Tides" in found and "Dunes" not in found and "Reefs" not in found


def test_it_is_exported(declared):
    rows = csv.DictReader(io.StringIO(declared.run("export", "--query", EVERY, "--to", "csv").stdout.lstrip("\ufeff")))
    assert {row["Title"]: row["Reading level"] for row in rows} == {
        "Tides": "Advanced",
        "Dunes": "",
        "Reefs": "Beginner",
    }
    assert "=526  \\\\$cBeginner" in declared.run("export", "--query", EVERY, "--to", "marc21-mrk").stdout
    assert "=399  \\\\$aAdvanced" in declared.run("export", "--query", EVERY, "--to", "unimarc-mrk").stdout
    for level in ("readable", "linked"):
        written = declared.run("export", "--query", EVERY, "--to", "ntriples", "--level", level).stdout
        assert '<http://example.org/own#level> "Advanced"' in written


def test_a_librarys_rule_may_fill_it(shelf):
    declare(shelf.folder.ontology, LEVEL)
    shelf.folder.libraries.mkdir()
    (shelf.folder.libraries / "a.rules").write_text("own:level 981ab commas if ind1=1\n")
    shelf.load("a", book("1", "Tides", "981 1_$aHard$bLong", "981 2_$aSecret"))
    assert shelf.select("SELECT ?v { ?m <http://example.org/own#level> ?v }") == ["Hard, Long"]


def test_several_subfields_may_feed_it_and_an_alias_stores_nothing_twice(tmp_path):
    alias = "own:sub a owl:DatatypeProperty; rdfs:domain uc:Book; owl:equivalentProperty marc21:650z"
    ontology = declare(tmp_path, f"{LEVEL} . marc21:521b rdfs:subPropertyOf own:level . {alias}")
    assert ontology.warnings == ()
    own = [(tag, code) for tag, code, name in ontology.marc_fields("marc21") if "example.org" in name]
    assert sorted(own) == [("521", "b"), ("526", "c")]


@pytest.mark.parametrize(
    "turtle", ["own:level owl:equivalentProperty marc21:526c", LEVEL.replace("uc:Manifestation", "uc:Item")]
)
def test_a_subfield_that_is_not_stored_is_reported(tmp_path, turtle):
    (warning,) = declare(tmp_path, turtle).warnings
    assert "marc21:526c is not stored" in warning
