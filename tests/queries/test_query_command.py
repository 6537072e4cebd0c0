import json

import pytest
import rdflib
from wcwidth import wcswidth

from unioncat.queries import table
from unioncat.queries.engines import engine

TITLES = 'SELECT ?title { ?m %s "Le Phare" ; marc21:245a ?title }'


@pytest.mark.parametrize("term", ["marc21:260b", "unimarc:210c", "uc:publisherName", "ar:الناشر"])
def test_any_vocabulary_gives_the_same_rows(shelf, term):
    assert shelf.run("query", TITLES % term, "--format", "csv").stdout.split() == ["title", "Marées", "du", "nord"]


def test_without_rewriting_only_stored_terms_match(shelf):
    assert shelf.run("query", TITLES % "marc21:260b", "--no-rewrite", "--format", "csv").stdout.split() == ["title"]


def test_python_gets_plain_values(snapshot):
    rows = engine.query(snapshot, "SELECT ?y (1.5 AS ?d) (true AS ?b) ?none { ?m uc:year ?y } ORDER BY ?y LIMIT 1")
    assert rows == [{"y": 1960, "d": 1.5, "b": True, "none": None}]
    assert engine.query(snapshot, "ASK { ?m uc:year 1800 }") is False
    assert engine.query(snapshot, "CONSTRUCT { <a:s> <a:p> 7 } {}") == [("a:s", "a:p", 7)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("name", "parser"), [("turtle", "turtle"), ("ntriples", "nt"), ("rdfxml", "xml"), ("json", "json-ld")]
)
def test_graph_formats(shelf, name, parser):
    written = shelf.run("query", "CONSTRUCT { ?m marc21:245a ?t } { ?m uc:year 1960 ; uc:title ?t }", "--format", name)
    [(_, predicate, title)] = rdflib.Graph().parse(data=written.stdout, format=parser)
    assert (str(predicate), str(title)) == ("https://w3id.org/unioncat/marc21#245a", "كتاب البحر")


@pytest.mark.parametrize(
    ("query", "name", "says"),
    [("SELECT * {}", "turtle", "gives rows"), ("CONSTRUCT { <a:s> marc21:001 1 } {}", "rdfxml", "cannot hold")],
)
def test_a_format_that_does_not_fit_is_an_error(shelf, query, name, says):
    result = shelf.run("query", query, "--format", name)
    assert (result.exit_code, result.stdout) == (1, "")
    assert says in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_query(shelf, tmp_path, encoding):
    path = tmp_path / "saved.rq"
    path.write_bytes('# مثال\r\nASK { ?m ar:الناشر "دار النيل" }\r\n'.encode(encoding))
    assert shelf.run("query", path).stdout == "true\n"


def test_a_code_page_is_not_guessed(shelf, tmp_path):
    path = tmp_path / "saved.rq"
    path.write_bytes('ASK {\n?m uc:title "Marées du nord" }'.encode("cp1252"))
    assert "line 2 is not UTF-8" in shelf.run("query", path).stderr


def test_explain_shows_the_query_and_the_axioms(shelf):
    told = json.loads(shelf.run("query", TITLES % "unimarc:210c", "--explain", "--format", "json").stdout)
    assert "publisherName" in told["query"]
    assert "unimarc:210c" not in told["query"]
    assert any("unimarc:210c" in axiom for axiom in told["axioms"])


def test_an_unknown_term_gets_a_suggestion(shelf):
    assert "did you mean uc:title" in shelf.run("query", "ASK { ?m uc:titel ?t }").stderr


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ('SELECT * {\n  ?m marc21:245a "é" ?x }', "line 2, column 22: `?x` is not expected"),
        ("SELECT * { ?s nope:p ?o }", "column 15: the prefix `nope:` is not declared"),
        ("SELECT * { ?s ?p ?o", "ends too soon"),
        ('SELECT * { ?s ?p "open }', "column 18: this string is not closed"),
        ("SELECT * { ?s ?p <http://a/b c> }", "column 18: this IRI"),
        ("SELECT ?x { ?s ?p ?o } GROUP BY ?s", "unbound"),
        ("PREFIX a: <a:> INSERT DATA { a:a a:b a:c }", "read-only"),
        ("", "empty"),
    ],
)
def test_a_syntax_error_is_placed_in_the_text_as_typed(shelf, query, says):
    result = shelf.run("query", query)
    assert result.exit_code == 1
    assert says in result.stderr


def test_table_columns_line_up_in_any_script():
    lines = list(table.lines(["title", "n"], [["紅樓夢", 1], ["كِتاب", 22], ["a\x1b[2Jb\nc", 333]]))
    assert len(lines) == 5
    assert len({wcswidth(line) for line in lines}) == 1
    assert "\u200eكِتاب\u200e" in lines[3]
    assert "\x1b" not in lines[4]
