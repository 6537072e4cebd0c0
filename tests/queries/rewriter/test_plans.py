"""Where a query starts, by the statistics of a large catalogue."""

import pytest

from tests.queries.rewriter.answers import rewriter_for
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import UC
from unioncat.store.columns import statistics
from unioncat.store.columns.statistics import PredicateCounts, Statistics

TIMES = 10_000
FEW_VALUES = (UC + "language", UC + "heldBy", UC + "library", "http://www.w3.org/1999/02/22-rdf-syntax-ns#type")


@pytest.fixture(scope="module")
def plan(riverside, riverside_graph):
    with riverside.snapshot() as snapshot:
        small = statistics.read(snapshot.path)
    predicates = {
        iri: PredicateCounts(c.triples * TIMES, c.subjects * TIMES, c.objects * (1 if iri in FEW_VALUES else TIMES))
        for iri, c in small.predicates.items()
    }
    large = Statistics(predicates, {iri: members * TIMES for iri, members in small.classes.items()})
    rewriter = rewriter_for(vocabulary.load(), riverside_graph, statistics=large)
    return lambda where: rewriter.rewrite(f"SELECT * {{ {where} }}").text


@pytest.mark.parametrize(
    "where",
    [
        "?b dcterms:title ?t ; dcterms:creator <x:narrow>",
        "?b a schema:Book ; schema:inLanguage 'eng' ; schema:name ?t ; schema:about/schema:name 'narrow'",
        "?b a bf:Instance ; bf:title/bf:mainTitle ?t ; bf:identifiedBy [ a bf:Isbn ; rdf:value 'narrow' ]",
        "?w bf:language <http://id.loc.gov/vocabulary/languages/eng> ; bf:contribution/bf:agent <x:narrow>",
        "?b dcterms:title ?t OPTIONAL { ?b dcterms:issued ?d } ?b dc:publisher 'narrow'",
        "?b a uc:Book ; dc:title ?t { ?b uc:isbn 'narrow' } UNION { ?b uc:publisherName 'narrow' }",
        "?i uc:heldBy <x:library> ; uc:exemplarOf ?b . ?b dc:title ?t FILTER(?t = 'narrow')",
    ],
)
def test_a_selective_query_starts_from_its_constant(plan, where):
    first, lateral, _ = plan(where).partition("LATERAL")
    assert lateral and "narrow" in first


def test_a_union_is_run_for_each_row_that_it_shares_a_variable_with(plan):
    text = plan("{ ?s uc:language ?o . ?s uc:contributor ?c } UNION { ?c uc:name ?o } ?a uc:translator ?c")
    assert text.index("translator") < text.index("LATERAL") < text.index("contributor") < text.index("language")


def test_an_optional_starts_from_the_entity_of_a_node(plan):
    text = plan("<x:book> bf:title ?t OPTIONAL { ?t bf:mainTitle ?text }")
    assert text.index("OPTIONAL") < text.index("STRBEFORE") < text.rindex("workTitle")
