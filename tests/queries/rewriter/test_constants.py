"""Constants in any usual form, and the values that each library recorded."""

import pyoxigraph as ox
import pytest

from tests.queries.rewriter.answers import EX, answer, rewriter_for, store_of, turtle
from unioncat.ontology import vocabulary

BOOKS = """
:emma a uc:Manifestation ; uc:title "Emma" ; uc:publisherName "Murray" ; uc:edition "2nd ed." ; uc:year 1816 ;
    uc:publicationDate "[1816]" ; uc:copyrightDate "c1815" ; uc:genre "Fiction" ; uc:isbn "9780198526636" ;
    uc:carrierType "volume" ; uc:mediaType "unmediated" ; uc:audience "Adults" ; uc:embodimentOf :english .
:days a uc:Manifestation ; uc:title "الأيام" ; uc:publicationDate "١٣٧٤ هـ" ; uc:year 1955 ; uc:embodimentOf :arabic ;
    uc:mainCreatorName "حسين، طه" .
:english uc:language "eng" . :arabic uc:language "ara" . :french uc:language "fre" .
:ludwig a uc:Person ; uc:name "Beethoven, Ludwig van" ; rdfs:label "Beethoven, Ludwig van, 1770-1827" ;
    uc:birthYear 1770 .
:press a uc:CorporateBody ; uc:name "Heron Press" .
:bees skos:prefLabel "Bees" .
:best uc:describes :emma .
:other uc:describes :emma ; rec:publisherName "J. Murray", "Murray" ; rec:title "Emma, a novel" ; uc:omits uc:edition .
:third uc:describes :emma ; rec:publisherName "J. Murray" .
"""


@pytest.fixture(scope="module", params=["counting", "blind", "standard"])
def rows(request):
    store = store_of([*vocabulary.load().triples, *turtle(BOOKS)])

    def count(predicate, value, most):
        return min(most, len(list(store.quads_for_pattern(None, ox.NamedNode(predicate), value))))

    options = {"count": None if request.param == "blind" else count, "lateral": request.param != "standard"}
    rewriter = rewriter_for(vocabulary.load(), store, **options)

    def ask(query):
        text = rewriter.rewrite(
            f"PREFIX : <{EX}> {query if query.startswith('SELECT') else f'SELECT ?x {{ {query} }}'}"
        )
        found = answer(store, text.text)[1].elements()
        return sorted(" ".join(cell.partition("^^")[0].replace(EX, "").strip('<">') for cell in row) for row in found)

    ask.counts = bool(options["count"])
    return ask


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("?x dc:title 'Emma'@en", ["emma"]),
        ("?x skos:prefLabel 'Bees'@en-GB", ["bees"]),
        ("?x uc:title ?t FILTER(?t = 'Emma'@en)", ["emma"]),
        ("?x uc:language 'fr'", ["french"]),
        ("?x uc:language 'fra'", ["french"]),
        ("?x dcterms:language <http://id.loc.gov/vocabulary/iso639-1/ar>", ["arabic", "days"]),
        ("?x uc:language <http://lexvo.org/id/iso639-3/eng>", ["english"]),
        ("?x uc:language ?l FILTER(?l IN ('fr', <http://id.loc.gov/vocabulary/languages/ara>))", ["arabic", "french"]),
        ("VALUES ?l { 'en' } ?x uc:language ?l", ["english"]),
        ("?x uc:title 'fr'", []),
        ("?x foaf:name 'Ludwig van Beethoven'", ["ludwig"]),
        ("?x foaf:name 'Heron Press'", ["press"]),
        ("?x dc:creator 'طه حسين'", ["days"]),
        ("?x dcterms:issued '1955'^^xsd:gYear", ["days"]),
        ("?x schema:datePublished 1816", ["emma"]),
        ("?x dcterms:issued '[1816]'", ["emma"]),
        ("?x uc:year '1816'", ["emma"]),
        ("?x uc:birthYear '1770'^^xsd:gYear", ["ludwig"]),
        ("?x dcterms:issued ?d FILTER(?d < 1950)", ["emma"]),
        ("?x dcterms:issued ?d FILTER(1950 <= ?d)", ["days"]),
        ("?x dcterms:issued ?d FILTER(?d IN (1955, 1956))", ["days"]),
        ("?x dcterms:issued ?d FILTER(?d > '1900'^^xsd:gYear)", ["days"]),
        ("?x dcterms:issued ?d FILTER(?d > '1900-01-01'^^xsd:date)", ["days"]),
        ("?x dcterms:issued ?d FILTER(?d - 1900 > 0)", ["days"]),
        ("?x dcterms:issued ?d FILTER(xsd:int(STR(?d)) = 1955)", ["days"]),
        ("?x dcterms:issued ?d FILTER(?d = '[1816]')", ["emma"]),
        ("?x dcterms:dateCopyrighted ?d FILTER(?d = 1815)", ["emma"]),
        ("{ SELECT ?x ?d { ?x dcterms:issued ?d } } FILTER(?d = 1816)", ["emma"]),
        ("?x uc:title [] OPTIONAL { ?x dcterms:issued ?d FILTER(?d > 1900) } FILTER(BOUND(?d))", ["days"]),
        ("?x bf:provisionActivity [ a bf:Publication ; bf:date ?d ] FILTER(?d > 1950)", ["days"]),
        ("?x uc:year ?y FILTER(?y > '1900'^^xsd:gYear)", ["days"]),
        ("BIND(xsd:int('4' ) + xsd:long(2.5) AS ?x)", ["6"]),
        ("SELECT * { :days dcterms:issued ?d BIND(YEAR(?d) AS ?y) }", ["١٣٧٤ هـ 1955"]),
        ("SELECT (xsd:integer(?d) AS ?y) (COUNT(*) AS ?z) { [] dcterms:issued ?d } GROUP BY ?d", ["1816 1", "1955 1"]),
        ("SELECT (MAX(xsd:int(?d)) AS ?y) { [] dcterms:issued ?d }", ["1955"]),
        ("SELECT ?c { [] dcterms:issued ?d } GROUP BY (FLOOR(?d / 100) AS ?c)", ["18", "19"]),
    ],
)
def test_a_constant_in_any_usual_form(rows, where, expected):
    assert rows(where) == expected


def test_a_name_in_direct_order_finds_a_label_and_a_variable(rows):
    found = [rows("?x rdfs:label 'Ludwig van Beethoven'"), rows("?x uc:name ?n FILTER(?n = 'Ludwig van Beethoven')")]
    assert found == [["ludwig"] * rows.counts] * 2


@pytest.mark.parametrize(
    "where",
    [
        "?x bf:genreForm 'Fiction'",
        "?x bf:carrier 'volume'",
        "?x bf:media 'unmediated'",
        "?x bf:intendedAudience 'Adults'",
        "?x bf:instanceOf/bf:language 'eng'",
        "?x bf:title 'Emma'",
    ],
)
def test_a_string_in_place_of_a_node_finds_what_the_node_stands_for(rows, where):
    assert rows(where) == ["emma"]


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("?x marc21:260b 'J. Murray'", ["emma"]),
        ("?x dc:publisher 'Murray'", ["emma"]),
        ("?x bf:title/bf:mainTitle 'Emma, a novel'@en", ["emma"]),
        ("?m uc:title 'Emma, a novel' ; uc:publisherName ?x", ["Murray"]),
        ("SELECT * { ?r rec:publisherName ?v }", ["best Murray", "other J. Murray", "other Murray", "third J. Murray"]),
        ("?x rec:publisherName 'Murray'", ["best", "other"]),
        ("?x rec:edition []", ["best", "third"]),
        ("?x rec:language 'en'", ["best", "other", "third"]),
        ("?x rec:identifier '0-19-852663-6'", ["best", "other", "third"]),
        (":other rec:title|rec:edition ?x", ["Emma, a novel"]),
        (":emma ^uc:describes/rec:title ?x", ["Emma", "Emma", "Emma, a novel"]),
    ],
)
def test_any_records_value_finds_the_book_and_a_variable_gives_the_merged_one(rows, where, expected):
    assert rows(where) == expected
