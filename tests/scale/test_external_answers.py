"""With a store attached, every answer is the embedded graph's."""

import json
import random
from collections import Counter

import pyoxigraph as ox
import pytest

from tests.catalogues import book
from tests.queries.rewriter import generated
from tests.queries.rewriter.answers import PROLOGUE, turtle
from tests.scale.stores import attach, engines
from tests.three_libraries import ISBN, consortium
from tests.virtuoso import CAP
from unioncat.endpoint.app import create_app
from unioncat.queries.canned import arguments, library, running
from unioncat.queries.engines.engine import Question
from unioncat.queries.errors import BadSyntax
from unioncat.store.folder import Folder

# These have a join on a calculated variable, a path, a DISTINCT subquery, MINUS or REGEX; the store gets none.
KEPT_HERE = {
    "completeness",
    "gaps",
    "last-copies-by-class",
    "libraries",
    "overlap",
    "subject-tree",
    "totals",
    "unique-titles",
}


@pytest.fixture(scope="module")
def catalogue(relay, tmp_path_factory):
    shelf = consortium(tmp_path_factory.mktemp("answers"))
    chance = random.Random(3)
    shelf.folder.ontology.mkdir(exist_ok=True)
    things = turtle(generated.ontology(chance) + generated.data(chance))
    ox.serialize(things, shelf.folder.ontology / "things.nt", ox.RdfFormat.N_TRIPLES)
    # Virtuoso compares strings by their first twenty letters.
    alike = (f"A history of the northern {what}" for what in ("seas", "isles", "tides", "coast"))
    shelf.load("west", *(book(f"w{at}", title, "082 04$a914", year=1998) for at, title in enumerate(alike)))
    assert attach(shelf, relay.url, "urn:test:answers").exit_code == 0
    return shelf


@pytest.fixture(scope="module")
def both(catalogue):
    with engines(catalogue) as both:
        yield both


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?m dc:creator ?c ; dc:identifier ?i ; dc:title ?t }",
        "SELECT * { ?m a bf:Instance OPTIONAL { ?m dc:creator ?c } }",
        "SELECT * { ?m a bf:Instance FILTER NOT EXISTS { ?m dc:creator ?c } }",
        "SELECT * { ?m dcterms:creator [ a foaf:Agent ; foaf:name ?n ] }",
        "SELECT * { ?w frbr:realization/frbr:embodiment/marc21:245a ?t }",
        "SELECT * { ?m dc:identifier '0-306-40615-2' }",
        "SELECT * { ?m uc:matches 'tides' ; unimarc:200a ?t }",
        "SELECT * { ?m schema:name 'Marées du nord' }",
        "SELECT * { ?m dc:title ?t FILTER(CONTAINS(?t, 'البحر') || STRSTARTS(UCASE(?t), 'MARÉ')) }",
        "SELECT * { ?m dc:title ?t FILTER(CONTAINS(?t, '\"quoted\"')) } # a comment }",
        "SELECT * { ?m uc:year ?y FILTER(?y >= 1995 && 2000 > ?y) }",
        "SELECT (COUNT(*) AS ?n) { ?m dc:title ?t FILTER(?t > 5) }",
        "SELECT ?label { uc:title rdfs:label ?label }",
        "SELECT ?t { ?m dc:title ?t } ORDER BY DESC(?t) LIMIT 8 OFFSET 1",
        "SELECT ?y (COUNT(*) AS ?n) { ?m uc:year ?y } GROUP BY ?y HAVING (COUNT(*) > 1) ORDER BY ?y",
        "SELECT (MIN(?t) AS ?first) (AVG(?y) AS ?mean) { ?m dc:title ?t ; uc:year ?y }",
        "SELECT (?y / 7 AS ?a) (?y > 1990 AS ?b) (CONCAT(?t, 'é') AS ?c) { ?m dc:title ?t ; uc:year ?y } LIMIT 99",
        "CONSTRUCT { ?m schema:name ?t } WHERE { ?m dc:title ?t }",
        "CONSTRUCT WHERE { ?m uc:year ?y }",
    ],
)
def test_the_store_answers_as_the_embedded_graph_does(both, relay, text):
    relay.queries.clear()
    lines, declined = both.agree(text)
    assert lines > 1 and not declined
    (sent,) = relay.queries
    assert "LATERAL" not in sent


@pytest.mark.parametrize(("title", "truth"), [("Salt and stone", True), ("Salt", False)])
def test_the_store_answers_ask(both, title, truth):
    answer = both.attached.answer(Question(f"ASK {{ ?m dc:title '{title}' }}"), both.search)
    assert (answer.plain(), answer.warnings) == (truth, ())


@pytest.mark.parametrize(
    ("where", "why"),
    [
        ("?a skos:broader+ ?b", "a path"),
        ("?a skos:broaderTransitive ?b", "a path"),
        ("?m uc:title|rdfs:label ?t", "a path"),
        ("?m a uc:Book LATERAL { ?m uc:year ?y }", "LATERAL"),
        ("?m a uc:Book MINUS { ?n uc:edition ?e }", "MINUS"),
        ("?m uc:title 'Salt and stone'^^xsd:string", "typed literals"),
        ("?m uc:title ?t FILTER(?t > 'Q')", ">"),
        ("?m uc:title ?t FILTER(REGEX(?t, 'Salt|Tides'))", "REGEX"),
        ("?m uc:title ?t FILTER(STR(?t) IN ('Marées du nord', 'x'))", "IN"),
        ("?m uc:title ?t FILTER(STRSTARTS(?t, ''))", "empty string"),
        ("?m a uc:Book OPTIONAL { ?m uc:edition ?e } FILTER(?e != 'x')", "may be unbound"),
        ("?m uc:year ?y BIND(?y / 7 AS ?z)", "BIND"),
        ("{ ?m uc:year ?y } UNION { GRAPH ?g { ?s ?p ?o } }", "GRAPH"),
        ("?m uc:title ?t OPTIONAL { ?t <bif:contains> 'salt' }", "bif:contains"),
    ],
)
def test_what_engines_differ_on_is_never_sent(both, relay, where, why):
    relay.queries.clear()
    lines, declined = both.agree(f"SELECT * {{ {where} }}")
    assert lines > 1 and why in declined
    assert not relay.queries


def test_a_query_that_the_store_refuses_is_answered(both):
    assert "refused the query" in both.agree("SELECT * { ?m uc:year ?y FILTER(CONTAINS(?y, '19')) }")[1]


def test_generated_queries_agree(both):
    chance, outcomes = random.Random(1), Counter()
    while outcomes["store"] < 40:
        text = chance.choice([generated.Plans, generated.Queries])(chance, signs="/^").query()
        if len(text) < len(PROLOGUE) + 90:
            lines, declined = both.agree(text)
            outcomes["store"] += lines > 1 and not declined
            outcomes["all"] += 1
            assert outcomes["all"] < 600


def test_a_syntax_error_is_placed_as_usual(both):
    with pytest.raises(BadSyntax, match="line 2"):
        both.attached.answer(Question("SELECT (CONCAT(?t, 'a') AS ?c)\n{ ?m dc:title ?t FILTER(?t ?t) }"), both.search)


def test_explain_shows_what_the_store_is_sent(both, relay):
    text = "SELECT * { ?m a uc:Book ; dc:title 'Salt and stone' OPTIONAL { ?m uc:year ?y ; dc:creator ?c } }"
    question = Question(text, explain=True)
    both.agree(text)
    assert b"LATERAL" in both.embedded.answer(question, both.search).body
    assert json.loads(both.attached.answer(question, both.search).body)["query"] == relay.queries[-1]


@pytest.mark.parametrize("hidden", [False, True])
@pytest.mark.parametrize("form", ["SELECT * { ?s ?p ?o }", "SELECT (MAX(?o) AS ?last) { ?s ?p ?o }"])
def test_a_cap_on_rows_never_shortens_an_answer(both, relay, monkeypatch, form, hidden):
    monkeypatch.setattr(relay, "hides_cap", hidden)
    assert f"{'seems to give' if hidden else 'gives'} at most {CAP:,} rows" in both.agree(form, rewrite=False)[1]


def test_too_many_rows_to_sort_are_left_to_the_embedded_graph(both, monkeypatch):
    monkeypatch.setattr("unioncat.queries.engines.external.MOST_ROWS", 3)
    assert "over 3 rows" in both.agree("SELECT ?t { ?m dc:title ?t } ORDER BY ?t LIMIT 2")[1]


@pytest.mark.parametrize(
    "query", [each for each in library.load() if each.header.source == "graph"], ids=lambda query: query.name
)
def test_a_canned_query_agrees(catalogue, both, query):
    def first(pattern):
        return catalogue.select(f"SELECT ?x {{ ?m uc:isbn '{ISBN}' ; uc:embodimentOf/uc:realizationOf{pattern} ?x }}")[
            -1
        ]

    iris = {"work": first(""), "of": first(""), "author": first("/uc:creator"), "subject": first("/uc:subject")}
    others = {"isbn": ISBN, "author": "marsh", "subject": "tides", "value": "Heron Press"}
    given = [
        (name, iris[name] if parameter.type == "iri" else others.get(name, str(parameter.example)))
        for name, parameter in query.header.parameters.items()
        if not parameter.optional
    ]
    outcomes = []

    def ask(question, matches):
        outcomes.append(both.agree(question.text, question.rewrite, matches))
        return both.attached.answer(question, matches or both.search)

    given = arguments.read(query, given, both.ontology)
    running.run(both.snapshot, both.ontology, query, given, ask)
    ((lines, declined),) = outcomes
    assert lines > 1
    assert bool(declined) == (query.name in KEPT_HERE), declined


def test_pages_are_the_same_as_a_replica_gives_without_the_store(catalogue, relay):
    kinds = ("Work", "Manifestation", "Person")
    iris = [catalogue.select(f"SELECT ?x {{ ?x a uc:{kind} }}")[0] for kind in kinds]
    iris.append(catalogue.select("SELECT ?x { ?w uc:subject ?x }")[0])
    asked = [("/id/" + iri.partition("/id/")[2], form) for iri in iris for form in ("text/html", "text/turtle")]

    def pages(folder):
        relay.queries.clear()
        app = create_app(folder)
        try:
            get = app.test_client().get
            answers = [get(path, headers={"Accept": form}, follow_redirects=True) for path, form in asked]
        finally:
            app.extensions["unioncat"].close()
        assert {answer.status_code for answer in answers} == {200}
        return [answer.text for answer in answers], len(relay.queries)

    theirs, sent = pages(catalogue.folder)
    assert sent >= len(asked)
    assert pages(Folder(catalogue.path, read_only=True)) == (theirs, 0)


@pytest.mark.parametrize("name", ["years", "authors", "books"])
def test_a_filtered_aggregate_agrees(both, name):
    query, given = (
        library.load().get(name),
        {"library": "north", "language": "eng", "kind": "Book", "year_from": "2000"},
    )
    text = running.sparql(query, arguments.read(query, given.items(), both.ontology), both.ontology)
    assert both.agree(text)[0] > 1
