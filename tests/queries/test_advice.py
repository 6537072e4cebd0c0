"""An empty answer, or a term that finds nothing, comes with a warning that says why and what to try."""

from pathlib import Path

import pytest

from tests.catalogues import Shelf
from unioncat import Catalogue
from unioncat.loader.pipeline.load import load
from unioncat.ontology import vocabulary
from unioncat.queries import formats
from unioncat.queries.engines.engine import Engine, Question

SAMPLES = Path(__file__).parents[2] / "app" / "samples"
MISSPELT = 'SELECT ?m { ?m marc21:260b "Galimard" }'
NEAR = 'nothing has marc21:260b "Galimard"; these are near: "Gallimard"'


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("advice"))
    for library in ("riverside", "montclair"):
        load(shelf.folder, library, [SAMPLES / f"{library}.xml"])
    return shelf


@pytest.fixture(scope="module")
def warnings(samples):
    with samples.folder.snapshot() as snapshot:
        engine = Engine(snapshot.graph_path, vocabulary.load())
        yield lambda text, **how: engine.answer(Question(text, advise=True, **how), lambda _: []).warnings


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("?m uc:titel ?t", "uc:titel is not in the ontology; did you mean uc:title"),
        ("?r rec:publishername ?t", "did you mean rec:publisherName"),
        ("?m bibo:numVolumes ?n", "bibo:numVolumes finds nothing, as it is not aligned"),
        ("?m <https://purl.org/dc/terms/title> ?t", "did you mean dcterms:title?"),
        ("?m a <http://dbpedia.org/ontology/Book>", "did you mean uc:Book"),
        ("?m marc21:526c ?v", "marc21:526c is not stored; the operator can declare"),
        ("?m marc21:210c ?v", "did you mean unimarc:210c?"),
        ("?m a bibo:Journal", "bibo:Journal finds nothing here; ask for uc:Serial"),
        ("?m uc:doi ?d", "nothing in this catalogue has uc:doi"),
        ("?m a bibo:Map", "nothing in this catalogue is a bibo:Map"),
        ("?m uc:title ?t; uc:language ?l", "uc:title makes ?m a manifestation: try uc:embodimentOf/uc:language"),
        ("?m uc:author ?a; a uc:Book", "try uc:embodimentOf/uc:realizationOf/uc:author"),
        ("?w a frbr:Work; marc21:020a ?i", "try uc:hasRealization/uc:hasEmbodiment/marc21:020a"),
        ("?i a bf:Instance; bf:contribution ?c", "try uc:embodimentOf/bf:contribution"),
        ("?m uc:embodimentOf/uc:title ?t", "uc:embodimentOf makes its subject an expression"),
        ("?x a uc:Work, uc:Book", "nothing is both a uc:Work and a uc:Book"),
        ("?m dc:creator/foaf:name ?n", "dc:creator gives a string, and foaf:name needs an entity: for the entity, use"),
        ('?m dcterms:creator "Nobody"', "dcterms:creator leads to an entity, not a string"),
        ('?m marc21:260b "Galimard"', NEAR),
        ('?m dc:title "pride & prejudice"', 'near: "Pride and prejudice"'),
        ('?m dcterms:creator/foaf:name "Austen"', 'near: "Austen, Jane"'),
        ('?i bf:title/bf:mainTitle "Pride and prejudise"', 'near: "Pride and prejudice"'),
        ('?m uc:publisherName ?p FILTER(?p = "Galimard")', '"Gallimard"'),
        ('?m uc:publisherName ?p VALUES ?p { "Galimard" }', '"Gallimard"'),
        ('?m uc:publisherName ?p FILTER CONTAINS(?p, "gallimard")', "a FILTER minds case"),
        ('?m uc:edition "Gallimard"', "which is a value of"),
        ('?m uc:title "Zzyzx $x \\" }"', "nor anything near it"),
        ("?m dcterms:creator <http://example.org/austen>", "is not in this catalogue"),
        ("<http://example.org/book> ?p ?o", "is not in this catalogue"),
        ('?m uc:matches "zzyzx"', "no book has all those words"),
        ("GRAPH ?g { ?m uc:title ?t }", "no named graphs"),
        ("?m uc:year ?y FILTER(?y > 3000)", "without its FILTER"),
        ('?m uc:publisherName "Gallimard"; uc:publicationPlace "London"', "nothing matches all the patterns together"),
        ("{ SELECT ?m { ?m uc:title ?t; uc:language ?l } }", "try uc:embodimentOf/uc:language"),
    ],
)
def test_an_empty_answer_has_one_reason(warnings, pattern, words):
    (warning,) = warnings(f"SELECT * {{ {pattern} }}")
    assert words in warning
    assert len(warning) <= 200  # what an HTTP header carries of it


def test_each_branch_of_a_union_has_its_reason(warnings):
    first, second = warnings('SELECT * { { ?m uc:doi ?d } UNION { ?m marc21:260b "Galimard" } }')
    assert "uc:doi" in first and second == NEAR


def test_an_unknown_term_is_reported_beside_rows(warnings):
    (warning,) = warnings("SELECT * { ?p foaf:name ?n OPTIONAL { ?p foaf:gender ?g } }")
    assert warning.startswith("foaf:gender finds nothing")


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?m dc:title ?t OPTIONAL { ?m uc:doi ?d } }",
        "SELECT * { ?r rec:title ?t; uc:describes/bf:title/bf:mainTitle ?u }",
        "CONSTRUCT { ?m <http://example.org/named> ?t } { ?m uc:title ?t }",
        'ASK { ?m uc:publisherName "Gallimard"; uc:publicationPlace "London" }',
        "SELECT (COUNT(*) AS ?n) { ?m uc:year ?y FILTER(?y > 3000) }",
        "SELECT * { ?m uc:title ?t } LIMIT 0",
        "SELECT (0 AS ?n) { }",
    ],
)
def test_a_sound_query_has_no_warning(warnings, text):
    assert warnings(text) == ()


@pytest.mark.parametrize("form", formats.FOR_ROWS + formats.FOR_GRAPHS, ids=lambda form: form.name)
def test_in_every_format_and_form(warnings, form):
    rows = form in formats.FOR_ROWS
    for head in ("SELECT ?m", "ASK", "SELECT (COUNT(*) AS ?n)") if rows else ("CONSTRUCT WHERE", "DESCRIBE ?m"):
        how = {"rows_as" if rows else "graph_as": form}
        assert warnings(MISSPELT.replace("SELECT ?m", head), **how) == (NEAR,)
        assert warnings(MISSPELT.replace("SELECT ?m", head).replace("Galimard", "Gallimard"), **how) == ()


def test_describing_a_stranger(warnings):
    assert "says nothing of that IRI" in warnings("DESCRIBE <http://example.org/book>")[0]


def test_with_rewriting_off(warnings):
    (warning,) = warnings("SELECT * { ?m dc:title ?t }", rewrite=False)
    assert "rewriting is off" in warning


def test_on_the_command_line_and_in_python(samples):
    assert samples.run("query", MISSPELT).stderr.endswith(f"warning: {NEAR}\n")
    with pytest.warns(UserWarning, match="Gallimard"):
        assert Catalogue(samples.path).query(MISSPELT) == []
