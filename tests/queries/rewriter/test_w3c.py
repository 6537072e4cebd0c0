"""The W3C's SPARQL 1.1 query tests."""

import re
from collections import Counter
from pathlib import Path
from urllib.request import url2pathname

import pyoxigraph as ox
import pytest

from tests.queries.rewriter.answers import answer, holder, rewriter_for
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.sparql.tokens import tokenize

CASES = """
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
SELECT ?case ?query ?result (GROUP_CONCAT(DISTINCT STR(?d)) AS ?data) (GROUP_CONCAT(DISTINCT STR(?g)) AS ?graphs) {
    { ?case mf:action ?action ; mf:result ?result . ?action qt:query ?query
      OPTIONAL { ?action qt:data ?d } OPTIONAL { ?action qt:graphData ?g } }
    UNION { ?case mf:action ?query FILTER(isIRI(?query)) }
} GROUP BY ?case ?query ?result"""
NOT_RUN = {"RAND", "NOW", "UUID", "STRUUID", "BNODE", "SERVICE"}  # no two runs agree, or it would call out
OUT_OF_SCOPE = {
    "variable predicates": "rdfs01 rdfs11",
    "domains and ranges": "rdfs03 rdfs06 rdfs07 sparqldl-11 sparqldl-12",
    "owl:sameAs": "sparqldl-10 sparqldl-13",
    "inferred axioms": "rdf01 rdfs05 sparqldl-02 sparqldl-03 paper-sparqldl-Q1 paper-sparqldl-Q1-rdfs "
    "paper-sparqldl-Q4 parent9 parent10",
    "class expressions": "paper-sparqldl-Q2 paper-sparqldl-Q3 parent3 parent4 parent5 parent6 parent7 parent8 simple1 "
    "simple2 simple3 simple4 simple5 simple6 simple7 simple8",
    "RIF rules": "rif01 rif03 rif04 rif06",
}


def path_of(iri):
    return Path(url2pathname(iri.removeprefix("file://")))


def cases(folder):
    """Each test's name, query, base IRI, store, and file of results."""
    manifest = ox.Store()
    manifest.load(path=folder / "manifest.ttl", base_iri=(folder / "manifest.ttl").resolve().as_uri())
    for row in manifest.query(CASES):
        store = ox.Store()
        for iri in row["data"].value.split() if row["data"] else ():
            store.load(path=path_of(iri), base_iri=iri)
        for iri in row["graphs"].value.split() if row["graphs"] else ():
            store.load(path=path_of(iri), base_iri=iri, to_graph=ox.NamedNode(iri))
        base = row["query"].value
        yield row["case"].value.rpartition("#")[2], path_of(base).read_text("utf-8"), base, store, row["result"]


@pytest.fixture(scope="module")
def suite(corpus):
    folders = [folder for folder in sorted((corpus / "w3c-sparql").iterdir()) if folder.name != "entailment"]
    return [case for folder in folders for case in cases(folder)]


def accepted(suite):
    """The cases that the engine reads, each with the engine's answer, or None if it must not be compared."""
    for name, query, base, store, _ in suite:
        if NOT_RUN.isdisjoint(token.value for token in tokenize(query, base=base)):
            try:
                yield name, query, base, store, answer(store, query, base_iri=base)
            except SyntaxError:
                continue
            except RuntimeError:  # it calls a function that the engine lacks
                yield name, query, base, store, None
        else:
            yield name, query, base, store, None


def test_the_shipped_ontology_changes_no_answer(suite):
    ontology, compared = vocabulary.load(), 0
    for name, query, base, store, expected in accepted(suite):
        text = Rewriter(ontology, holder(store)).rewrite(query, base=base).text
        if expected is not None:
            assert answer(store, text, base_iri=base) == expected, name
            compared += 1
    assert compared > 250


def test_every_predicate_is_found_when_the_store_spells_it_another_way(suite):
    """The queries above mostly pass through unchanged. Here each predicate's triples are split between two others."""
    within, changed = ox.NamedNode(PREFIXES["rdfs"] + "subPropertyOf"), 0
    for name, query, base, store, expected in accepted(suite):
        tokens = [token.value for token in tokenize(query, base=base)]
        if expected is None or "!" in tokens or {"GROUP_CONCAT", "SAMPLE", "DESCRIBE"} & {*tokens}:
            continue  # these depend on the order of rows, or show the stored predicates
        if re.search(r"[^\s{]\s+\?[pP]\d?\s", query):
            continue  # a variable predicate
        split, axioms = ox.Store(), []
        for at, quad in enumerate(store):
            for ending in ("a", "b", "ab")[at % 3]:
                predicate = ox.NamedNode(f"{quad.predicate.value}-{ending}")
                split.add(ox.Quad(quad.subject, predicate, quad.object, quad.graph_name))
                axioms.append(ox.Triple(predicate, within, quad.predicate))
        text = rewriter_for(axioms, split).rewrite(query, base=base).text
        assert answer(split, text, base_iri=base) == expected, name
        changed += text != query
    assert changed > 120


def published(iri):
    result = ox.parse_query_results(path=path_of(iri.value))
    if isinstance(result, ox.QueryBoolean):
        return bool(result)
    names = sorted(variable.value for variable in result.variables)
    return names, Counter(tuple(str(row[name]) for name in names) for row in result)


def unlabelled(result):
    return re.sub(r"_:\w+", "_:", str(sorted(result[1].elements()))) if isinstance(result, tuple) else result


def test_entailment_cases_in_scope_give_the_published_answers(corpus):
    skipped = " ".join(OUT_OF_SCOPE.values()).split()
    passed, needed_rewriting = [], []
    for name, query, base, store, result in cases(corpus / "w3c-sparql" / "entailment"):
        text = rewriter_for(list(store), store).rewrite(query, base=base).text
        expected = unlabelled(published(result))
        agrees = unlabelled(answer(store, text, base_iri=base)) == expected
        assert agrees == (name not in skipped), name
        passed += [name] * agrees
        needed_rewriting += [name] * (agrees and unlabelled(answer(store, query, base_iri=base)) != expected)
    assert len(passed) == 32
    assert {"rdfs02", "rdfs04", "rdfs09", "rdfs10"} <= set(needed_rewriting)
