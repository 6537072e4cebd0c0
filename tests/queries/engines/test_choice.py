"""Which engine answers, and that the asker cannot tell."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from msgspec.structs import replace as changed

from unioncat.ontology import vocabulary
from unioncat.queries import formats
from unioncat.queries.canned import library
from unioncat.queries.engines.columnar import choice
from unioncat.queries.engines.engine import Engine, Question
from unioncat.queries.engines.pool import QueryPool
from unioncat.queries.errors import BadSyntax, OutOfMemory, OutOfTime, ResultTooLarge
from unioncat.queries.limits import MB, UNLIMITED, Limits
from unioncat.store.columns import manifest
from unioncat.store.columns.statistics import PredicateCounts, Statistics

YEARS = (
    "SELECT ?year (COUNT(*) AS ?n) (MIN(?t) AS ?first) { ?m uc:year ?year; dc:title ?t } GROUP BY ?year ORDER BY ?year"
)


def engine_of(snapshot, limits=UNLIMITED):
    return Engine(snapshot.graph_path, vocabulary.load(), limits)


def ask(engine, text, **options):
    return engine.answer(Question(text, **options), lambda _words: [])


def chosen(engine, text):
    return json.loads(ask(engine, text, explain=True).body)["engine"]


@pytest.fixture
def columns_always(monkeypatch):
    monkeypatch.setattr(choice.Costs, "of_graph", lambda _costs: 1e12)


@pytest.fixture
def as_if_large(snapshot, monkeypatch):
    """An engine on the small catalogue, with the statistics of one 10,000 times its size."""

    def enlarged(segment):
        few = ("year", "language", "library", "heldBy")
        counts = {
            iri: PredicateCounts(
                n.triples * 10_000, n.subjects * 10_000, n.objects * (1 if iri.endswith(few) else 10_000)
            )
            for iri, n in segment.statistics.predicates.items()
        }
        classes = {iri: members * 10_000 for iri, members in segment.statistics.classes.items()}
        return changed(segment, statistics=Statistics(counts, classes))

    segments = [enlarged(segment) for segment in manifest.read(snapshot.path)]
    monkeypatch.setattr(manifest, "read", lambda _generation: segments)
    return engine_of(snapshot)


@pytest.mark.parametrize(
    ("text", "engine"),
    [
        (YEARS, "columns"),
        ('SELECT ?m { ?m marc21:245a ?t FILTER(CONTAINS(?t, "sea")) } LIMIT 100', "columns"),
        ("SELECT ?t { ?m uc:title ?t } ORDER BY ?t LIMIT 10", "columns"),
        ("SELECT ?t { ?m uc:title ?t } LIMIT 10 OFFSET 500000", "graph"),
        ("SELECT * { ?s ?p ?o }", "graph"),
        ("ASK { ?m uc:title ?t; uc:year ?y }", "graph"),
        ('SELECT (COUNT(*) AS ?n) { ?m uc:title "Emma"; uc:year ?y }', "graph"),
        ("SELECT (AVG(xsd:double(?y)) AS ?mean) { ?m uc:year ?y; uc:title ?t }", "graph"),
    ],
)
def test_scans_go_to_the_columns_and_look_ups_to_the_graph(as_if_large, text, engine):
    assert chosen(as_if_large, text) == engine


def test_explain_names_the_engine(shelf, monkeypatch):
    assert "# engine: the graph (Oxigraph), as" in shelf.run("query", YEARS, "--explain").stdout
    monkeypatch.setattr(choice.Costs, "of_graph", lambda _costs: 1e12)
    assert "# engine: the columns (DuckDB), as" in shelf.run("query", YEARS, "--explain").stdout


def test_every_format_has_the_same_bytes_from_either_engine(snapshot, as_if_large, monkeypatch):
    assert chosen(as_if_large, YEARS) == "columns"
    found = [ask(as_if_large, YEARS, rows_as=form) for form in formats.FOR_ROWS]
    monkeypatch.undo()
    small = engine_of(snapshot)

    assert chosen(small, YEARS) == "graph"
    assert found == [ask(small, YEARS, rows_as=form) for form in formats.FOR_ROWS]


def test_the_shipped_aggregates_compile_and_agree(snapshot, monkeypatch):
    def rows(engine):
        answers = {text: ask(engine, text) for text in texts}
        assert [answer.warnings for answer in answers.values() if answer.warnings] == []
        return {text: Counter(tuple(row.items()) for row in answer.plain()) for text, answer in answers.items()}

    texts = [canned.text for canned in library.load() if canned.header.aggregate]
    expected = rows(engine_of(snapshot))
    monkeypatch.setattr(choice.Costs, "of_graph", lambda _costs: 1e12)
    engine = engine_of(snapshot)

    assert [chosen(engine, text) for text in texts] == ["columns"] * len(texts) != []
    assert rows(engine) == expected


@pytest.mark.usefixtures("columns_always")
def test_what_shows_only_while_running_goes_to_the_graph_with_a_warning(snapshot):
    answer = ask(
        engine_of(snapshot), "SELECT (COUNT(?big) AS ?n) { ?m uc:year ?y BIND(?y * 99999999999999999 AS ?big) }"
    )

    assert answer.plain() == [{"n": 0}]
    assert answer.warnings == ("the graph answered, more slowly, as the columns do not take a number out of range",)


@pytest.mark.usefixtures("columns_always")
def test_mistakes_and_long_answers_are_reported_as_ever(snapshot):
    engine = engine_of(snapshot, replace(UNLIMITED, result_bytes=1000))

    with pytest.raises(ResultTooLarge):
        ask(engine, "SELECT ?s { ?s ?p ?o } ORDER BY ?s")
    for rewrite in (True, False):
        with pytest.raises(BadSyntax):
            ask(engine, "SELECT (STRLEN(?t, 1) AS ?n) { ?m uc:title ?t }", rewrite=rewrite)


def test_a_worker_holds_duckdb_to_its_limits(snapshot):
    def classmates(count):
        return " ".join(f"?x{number} a ?class ." for number in range(count))

    endless = f"SELECT (COUNT(*) AS ?n) {{ {classmates(6)} }}"
    greedy = f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT * {{ {classmates(3)} }} }}"
    ontology = vocabulary.load()
    pool = QueryPool(Limits(seconds=3, memory_bytes=100 * MB), 1, 1)
    try:
        for text in (endless, greedy):
            assert (
                json.loads(pool.ask(snapshot, ontology, Question(text, False, explain=True)).body)["engine"]
                == "columns"
            )
            with pytest.raises((OutOfTime, OutOfMemory)):
                pool.ask(snapshot, ontology, Question(text, False))
        assert pool.ask(snapshot, ontology, Question(YEARS)).plain()
    finally:
        pool.close()
