import io
import json

import pytest
import rdflib

from tests.loader.readers.tabular.reading import SAMPLES, Read, credits
from unioncat.loader import writers
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import UnreadableFile

PREFIXES = """@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix : <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix dct: <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix uc: <https://w3id.org/unioncat/ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
BIBFRAME = f"""{PREFIXES}
:work a bf:Work, bf:Text ; bf:title [ a bf:Title ; bf:mainTitle "Emma" ] ; bf:hasInstance :emma ;
  bf:language <http://id.loc.gov/vocabulary/languages/eng> ;
  bf:subject [ a bf:Topic ; rdfs:label "Courtship--Fiction" ] ;
  bf:relatedTo [ a bf:Work ; bf:title [ bf:mainTitle "Clueless" ] ] ;
  bf:contribution [ a bf:PrimaryContribution ; bf:role <http://id.loc.gov/vocabulary/relators/aut> ;
    bf:agent <http://id.loc.gov/authorities/names/n79032879> ] .
<http://id.loc.gov/authorities/names/n79032879> a bf:Person ; rdfs:label "Austen, Jane, 1775-1817" .
:emma a bf:Instance ; bf:title [ a bf:Title ; bf:mainTitle "Emma" ; bf:subtitle "a novel" ] ;
  bf:identifiedBy [ a bf:Isbn ; rdf:value "0141439580" ] ; bf:extent [ rdfs:label "474 pages" ] ;
  bf:provisionActivity [ a bf:Publication ; bf:date "2003" ; bf:agent [ rdfs:label "Penguin" ] ] .
:copy a bf:Item ; bf:itemOf :emma ; bf:shelfMark [ rdfs:label "PR4034" ] .
"""
DUBLIN_CORE = f"""{PREFIXES}
:emma dct:title "Emma"@en ; dct:creator ( :jane "Lee, Ann" ) ; dct:issued "2003" ; dct:isPartOf :classics .
:jane a foaf:Person ; foaf:givenName "Jane" ; foaf:familyName "Austen" .
:classics dct:title "Classics" .
"""
SCHEMA = {
    "@context": "https://schema.org",
    "@type": "Book",
    "@id": "http://example.org/emma",
    "name": "Emma",
    "author": {"@type": "Person", "name": "Jane Austen", "birthDate": "1775-12-16", "deathDate": "1817"},
    "publisher": {"@type": "Organization", "name": "Penguin"},
    "isbn": "0141439580",
    "inLanguage": "en",
}
SYNTAXES = ["turtle", "ntriples", "rdfxml", "jsonld"]


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml", "json-ld"])
def test_bibframe_with_its_nested_nodes(read, syntax):
    (emma,) = read(rdflib.Graph().parse(data=BIBFRAME).serialize(format=syntax)).descriptions
    assert [emma.first(name) for name in ("title", "subtitle", "isbn", "extent")] == [
        *("Emma", "a novel", "9780141439587", "474 pages")
    ]
    assert (emma.year, emma.languages, emma.source_iri) == (2003, ("eng",), "http://example.org/emma")
    assert credits(emma) == [("Austen, Jane", "1775-1817", "author"), ("Penguin", "", "publisher")]
    assert emma.credits[0].heading.ids == ("http://id.loc.gov/authorities/names/n79032879",)
    assert [subject.name for subject in emma.subjects] == ["Courtship -- Fiction"]
    assert [holding.values for holding in emma.holdings] == [{"callNumber": ["PR4034"]}]


def test_dublin_core_terms(read):
    (emma,) = read(DUBLIN_CORE).descriptions
    assert credits(emma) == [("Austen, Jane", "", "creator"), ("Lee, Ann", "", "creator")]
    assert emma.values["seriesTitle"] == ["Classics"]


def test_schema_org_needs_no_fetching_and_any_other_remote_context_is_refused(read):
    (emma,) = read(json.dumps(SCHEMA)).descriptions
    assert credits(emma) == [("Jane Austen", "1775-1817", "creator"), ("Penguin", "", "publisher")]
    assert (emma.first("isbn"), emma.languages, emma.types) == ("9780141439587", ("eng",), ("Book",))
    with pytest.raises(UnreadableFile, match="never fetched"):
        read(json.dumps(SCHEMA | {"@context": "context.jsonld"}))


def test_entities_only_abbreviate(read, saved):
    def document(entity):
        return (
            f'<!DOCTYPE rdf:RDF [<!ENTITY e {entity}>]><rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:dc="{rdflib.DC}">'
            "<rdf:Description><dc:title>&e;</dc:title></rdf:Description></rdf:RDF>"
        )

    assert read(document('"Emma"')).titles == ["Emma"]
    for entity in (f'SYSTEM "{saved("private").as_uri()}"', '"&f;&f;"'):
        with pytest.raises(UnreadableFile, match="never followed"):
            read(document(entity))


def test_deep_nesting_is_refused(read):
    for text in ('{"@context": {}, "a": ' + "[" * 5000 + "]" * 5000 + "}", PREFIXES + ":a :b " + "<<( :a :b " * 5000):
        with pytest.raises(UnreadableFile, match="nested"):
            read(text)


def test_a_file_says_nothing_of_our_iris(read):
    found = read(
        PREFIXES + 'uc:isbn owl:equivalentProperty uc:title ; dct:title "Ours" .'
        ':a dct:title "Emma" ; dct:creator [ foaf:name "Lee, Ann" ; '
        "owl:sameAs uc:Person, <http://localhost/id/agent/1> ] ."
    )
    assert found.titles == ["Emma"]
    assert found.descriptions[0].credits[0].heading.ids == ()


def test_a_syntax_error_costs_only_its_resource(read):
    found = read(PREFIXES + ':a dct:title "One" .\n:b dct:title "Two" ;\n dct:issued 19 99 .\n:c dct:title "Three" .\n')
    assert found.titles == ["One", "Three"]
    assert {fault.position for fault in found.faults} == {"resource http://example.org/b", "line 7"}


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_the_literal_level_round_trips_exactly(read, corpus, syntax):
    marc = Read(SAMPLES / "montclair.xml", corpus / "arabic/aub.mrc", corpus / "awkward/pymarc/1251.dat")
    marc.raw_records = marc.raw_records[:20] + marc.raw_records[-6:]
    out = io.BytesIO()
    writers.write((writers.Entry(source, Description()) for source in marc.sources), syntax, out, level="literal")
    assert [source.content for source in read(out.getvalue()).sources] == [source.content for source in marc.sources]


@pytest.mark.parametrize("level", ["readable", "linked"])
def test_our_own_rdf_reads_back(read, level):
    def facts(d):
        names = sorted((c.heading.name, c.heading.dates, c.main) for c in d.credits if c.roles != ("publisher",))
        copies = sorted(h.values["callNumber"] for h in d.holdings)
        subjects = sorted(s.name for s in d.subjects)
        return d.first("title"), d.first("isbn"), d.year, d.languages, d.types, names, copies, subjects

    sheet = Read(SAMPLES / "hillview.csv")
    back = read(sheet.written("turtle", level=level)[0])
    assert sorted(map(facts, back.descriptions)) == sorted(map(facts, sheet.descriptions))


def test_a_resource_with_no_address_is_known_by_its_local_id(tmp_path):
    path = tmp_path / "ids.ttl"
    path.write_text(f"""{PREFIXES}
    [] dct:title "Emma"; uc:localId "73090924 //r82" .
    :persuasion dct:title "Persuasion"; uc:localId "7" .""")
    assert {source.local_id for source in Read(path).sources} == {"73090924 //r82", "http://example.org/persuasion"}
