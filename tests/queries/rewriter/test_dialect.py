"""A syntax error that is Virtuoso's dialect shows the standard spelling."""

import pytest

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.engines import embedded
from unioncat.queries.sparql.diagnosis import diagnose
from unioncat.queries.sparql.tokens import tokenize


def message(query):
    with pytest.raises(SyntaxError) as refusal:
        embedded.check_syntax(query, PREFIXES)
    return str(diagnose(query, tokenize(query), PREFIXES, refusal.value))


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("SELECT ?a, ?b { ?a ?p ?b }", "leave them out"),
        ("SELECT COUNT(DISTINCT ?a) WHERE { ?a ?p ?b }", "(COUNT(DISTINCT ?a) AS ?n)"),
        ("select distinct ?p count (*) as ?uses where { ?a ?p ?b }", "(count (*) AS ?uses)"),
        ("SELECT ?a AS ?c { ?a ?p ?b }", "(?x AS ?y)"),
        ("SELECT ?p ?b (COUNT(*) AS ?n) { ?a ?p ?b { SELECT ?a { ?a a [] } GROUP BY ?a } }", "add GROUP BY ?p ?b"),
        ("SELECT * { ?m dc:title ?t . ?t bif:contains 'salt' }", "uc:matches"),
        ("SELECT * { ?m dc:title ?t FILTER(bif:length(?t) > 3) }", "STRLEN"),
        ("DEFINE input:inference 'x'\nSELECT * { ?s ?p ?o }", "leave the line out"),
        ("SELECT * { ?s skos:broader ?o OPTION (TRANSITIVE) }", "skos:broader+"),
        ("SELECT * { ?s skos:broader{1,3} ?o }", "with +, * or ?"),
        ("SELECT * { ?s ?p ?o FILTER(?o LIKE '%a%') }", "CONTAINS"),
        ("SELECT * { ?s ?p ?o FILTER(?o > 1 and ?o < 5) }", "write &&"),
        ("SELECT * { ?s ?p ?o } ORDER BY DESC ?o", "DESC(?x)"),
        ("SELECT * { ?s ?p ?o } LIMIT 5 ORDER BY ?o", "in that order"),
    ],
)
def test_the_standard_spelling_is_shown(query, advice):
    said = message(query)
    assert "Virtuoso" in said and advice in said


def test_other_errors_are_not_blamed_on_the_dialect():
    query = """SELECT ?or (CONCAT(?a, 'x') AS ?and) (COUNT(*) AS ?n) # this AND that, too
        { ?a <x:LIKE> 'war and peace', ?or ; dc:or ?b . . } GROUP BY ?or ?a"""
    assert "`.` is not expected" in message(query)
