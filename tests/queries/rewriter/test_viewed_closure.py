"""Generated queries: the rewritten answer is the plain answer over the closure, with the views run as they stand."""

from random import Random

import pyoxigraph as ox
import pytest

from tests.queries.rewriter import viewed
from tests.queries.rewriter.answers import answer, rewriter_for
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES
from unioncat.store.columns import statistics

WORLDS = {
    "bf": (
        ["bf", "bflc"],
        [
            *("title", "identifiedBy", "contribution", "provisionActivity", "extent", "note", "language", "relation"),
            *("classification", "carrier", "shelfMark", "genreForm", "summary", "content", "agent", "role"),
        ],
    ),
    "schema": (["schema"], ["publication", "location", "startDate"]),
    "blt": (["blt", "event"], ["publication", "hasCreated"]),
    "bio": (["bio"], ["event", "date"]),
}


@pytest.mark.parametrize(("name", "queries"), [("bf", 260), ("schema", 30), ("blt", 30), ("bio", 15)])
def test_nodes_join_bind_and_count_as_if_they_were_stored(riverside, riverside_graph, name, queries):
    ontology, (prefixes, entrances) = vocabulary.load(), WORLDS[name]
    oracle = viewed.with_views_run(riverside_graph, ontology, {name})
    with riverside.snapshot() as snapshot:
        known = statistics.read(snapshot.path)
    planned = rewriter_for(ontology, riverside_graph, statistics=known)
    standard = rewriter_for(ontology, riverside_graph, lateral=False)
    walks = viewed.Walks(Random(1), oracle, [PREFIXES[name] + each for each in entrances], map(PREFIXES.get, prefixes))
    answered = 0
    for count in range(queries):
        query = walks.query()
        expected, rewritten = answer(oracle, query), planned.rewrite(query)
        assert answer(riverside_graph, rewritten.text) == expected, query
        if count % 4 == 0:
            assert answer(riverside_graph, rewritten.unplanned) == expected, query
        if count % 4 == 1 and "|" not in query:  # the standard counts the asker's alternatives otherwise
            assert answer(riverside_graph, standard.rewrite(query).text) == expected, query
        answered += bool(expected[1])
    assert answered > queries * 0.7


def test_a_variable_predicate_sees_all_that_is_said_of_a_node(riverside_graph):
    ontology = vocabulary.load()
    rewriter = rewriter_for(ontology, riverside_graph)
    plain = ox.Store()
    plain.extend(riverside_graph)
    for view in (view for view in ontology.views if view.vocabulary == "bf"):
        plain.extend([ox.Quad(*triple) for triple in riverside_graph.query(view.text, prefixes=PREFIXES)])
    for link in ("title", "contribution", "provisionActivity", "identifiedBy", "language"):
        query = f"SELECT * {{ ?x bf:{link} ?node . ?node ?p ?o }}"
        found = answer(riverside_graph, rewriter.rewrite(query).text)
        assert found == answer(plain, query) and found[1]
