"""The columns give what the graph gives, or decline."""

import random
import sys
import unicodedata
from collections import Counter
from contextlib import suppress

import pyoxigraph as ox
import pytest

from tests.queries.engines import generated
from tests.queries.engines.both import holding
from tests.queries.rewriter.answers import turtle
from tests.queries.rewriter.test_w3c import accepted, cases
from unioncat.store.columns.sql.values import NotCompilable


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    return holding(tmp_path_factory.mktemp("small") / "1", generated.triples(random.Random(1)))


def test_generated_queries(both):
    outcomes = Counter()
    for seed in range(250):
        query, in_order = generated.Queries(random.Random(seed)).select()
        with suppress(NotCompilable):
            outcomes[bool(both.compare(query, in_order=in_order))] += 1
    assert outcomes.total() > 200
    assert outcomes[True] > 150


def test_the_w3c_queries_that_compile(corpus, tmp_path):
    folders = [folder for folder in sorted((corpus / "w3c-sparql").iterdir()) if folder.name != "entailment"]
    opened, compared = {}, 0
    for name, query, base, store, expected in accepted(case for folder in folders for case in cases(folder)):
        if expected is None or "GROUP_CONCAT" in query.upper() or "SAMPLE" in query.upper():
            continue  # SPARQL leaves these answers open
        triples = frozenset(quad.triple for quad in store.quads_for_pattern(None, None, None, ox.DefaultGraph()))
        if triples not in opened:
            opened[triples] = holding(tmp_path / str(len(opened)), triples)
        with suppress(NotCompilable):
            opened[triples].compare(f"BASE <{base}> # {name}\n{query}")
            compared += 1
    assert compared > 150


def test_every_character_changes_case_and_matches_classes_alike(tmp_path):
    """Those of Unicode 3.2, since the engines' tables may be of different versions."""
    known = (chr(code) for code in range(sys.maxunicode) if unicodedata.ucd_3_2_0.category(chr(code))[0] != "C")
    characters = [each for each in known if not "\u3400" < each < "\ud7a4" and each < "\U00020000"]
    node = ox.NamedNode("http://example.org/text")
    triples = [ox.Triple(node, node, ox.Literal(each)) for each in [*characters, *map(chr, range(32)), "\x7f\x85"]]
    tests = " ".join(f'(REGEX(?t, "\\\\{name}") AS ?{name})' for name in "dsw")
    changed = "(LCASE(?t) AS ?l) (UCASE(?t) AS ?u) (ENCODE_FOR_URI(?t) AS ?e)"
    query = f"SELECT ?t {changed} {tests} {{ ?x :text ?t }} ORDER BY ?t"

    assert len(holding(tmp_path / "1", triples).compare(query, in_order=True)) > 10_000


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?x :link* ?y }",
        "SELECT * { ?x !:link ?y }",
        "SELECT * FROM :graph { ?x :link ?y }",
        "SELECT (?n * 1e0 AS ?m) { ?x :number ?n }",
        "SELECT (?n * 999999999999999999 AS ?m) { ?x :number ?n }",
        "SELECT (IRI(?t) AS ?i) { ?x :text ?t }",
        "SELECT (RAND() AS ?r) { ?x :text ?t }",
        "SELECT * { ?x :text ?t FILTER REGEX(?t, '[[:alpha:]--b]') }",
        "SELECT ?v { ?x :any ?v } ORDER BY ?v",
        "SELECT ?t (COUNT(*) AS ?n) { ?x :text ?t } GROUP BY ?x",
    ],
)
def test_what_cannot_be_kept_exact_is_declined(both, query):
    with pytest.raises(NotCompilable):
        both.from_columns(query)


def test_ill_formed_numbers_and_triple_terms_are_left_to_the_graph(tmp_path):
    both = holding(tmp_path / "1", turtle(':a :odd "1.5"^^xsd:integer; :said <<( :a :b :c )>>; :n 01 .'))

    assert both.compare("SELECT ?n { :a :n ?n }")
    for name in ("odd", "said"):
        with pytest.raises(NotCompilable):
            both.from_columns(f"SELECT ?v {{ :a :{name} ?v }}")


def test_pages_without_a_full_order_neither_overlap_nor_miss_a_row(both):
    query = "SELECT * { ?x :any ?v } ORDER BY ?x"
    pages = [row for at in range(0, 50, 7) for row in both.from_columns(f"{query} LIMIT 7 OFFSET {at}")[1:]]

    assert Counter(pages) == Counter(both.from_graph(query)[1:])


def test_a_subquery_s_order_is_kept(both):
    inner = "SELECT ?n { ?x :number ?n } GROUP BY ?n ORDER BY DESC(?n) LIMIT 4"

    assert both.compare(f"SELECT ?n ?m {{ {{ {inner} }} BIND(?n + 1 AS ?m) }}", in_order=True)


@pytest.mark.parametrize("direction", ["ASC", "DESC"])
def test_rows_that_tie_for_the_last_place_all_contend(tmp_path, direction):
    both = holding(tmp_path, turtle(" ".join(f":n{at} :number {at % 200} ." for at in range(600))))
    query = f"SELECT * {{ ?x :number ?n }} ORDER BY {direction}(?n) DESC(?x) LIMIT 2 OFFSET 2"

    assert "MATERIALIZED" in both.columns.compile(query).sql
    assert both.compare(query, in_order=True)


def test_a_sample_and_a_concatenation_are_made_of_the_group_s_values(both):
    query = "SELECT ?x (SAMPLE(?n) AS ?one) (GROUP_CONCAT(STR(?n)) AS ?all) { ?x :amount ?n } GROUP BY ?x"
    amounts = both.from_graph("SELECT ?n ?x { ?x :amount ?n }")[1:]

    for node, one, every in both.from_columns(query)[1:]:
        assert (one, node) in amounts
        assert every.strip('"').split() == sorted(n.split('"')[1] for n, x in amounts if x == node)


def test_no_text_of_the_query_is_in_the_sql(both):
    text = "'); COPY (SELECT 1) TO 'out'; -- $p1 marker"
    query = f"""SELECT ?marker (GROUP_CONCAT(?t; SEPARATOR = "{text}") AS ?all) {{
        VALUES (?t ?u) {{ ("{text}" <http://marker/'>) ("b"^^:marker "c"@marker) }} OPTIONAL {{ ?u :marker ?marker }}
        FILTER(REGEX(?t, "marker") && ?t != "{text}!") }} GROUP BY ?marker"""

    assert "marker" not in both.columns.compile(query).sql
    assert both.compare(query) == [("None", f'"{text}"')]
