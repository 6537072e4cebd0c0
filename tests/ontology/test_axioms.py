"""Every shipped axiom is of a sort that fits its terms. Each check is also shown to catch a planted slip."""

import re
from pathlib import Path

import pytest
from pyoxigraph import NamedNode, RdfFormat, Triple, parse, serialize

from unioncat.ontology.namespaces import OWL, PREFIXES, RDF, RDFS, SKOS, UC, shorten
from unioncat.ontology.properties import recorded_properties
from unioncat.ontology.sources import parse_source, shipped
from unioncat.ontology.vocabulary import Ontology, load

BETWEEN_CLASSES = (RDFS + "subClassOf", OWL + "equivalentClass", OWL + "disjointWith")
BETWEEN_PROPERTIES = (RDFS + "subPropertyOf", OWL + "equivalentProperty", OWL + "inverseOf", UC + "loadsAs")
OTHER_PREDICATES = """rdf:type rdf:first rdf:rest rdfs:label rdfs:comment rdfs:domain rdfs:range rdfs:isDefinedBy
    owl:propertyChainAxiom owl:members owl:onProperty owl:cardinality owl:minCardinality owl:maxCardinality"""
BIBFRAME_DATATYPE_PROPERTIES = """responsibilityStatement editionStatement dimensions copyrightDate seriesStatement
    seriesEnumeration physicalLocation mainTitle subtitle partNumber partName date code originDate
    publicationStatement provisionActivityStatement"""


def is_class(term, graph):
    """By its declaration, or by the naming that each vocabulary keeps to. None for an alias that could be either."""
    if graph.objects(term, RDF + "type"):
        return OWL + "Class" in graph.objects(term, RDF + "type")
    if term.startswith((PREFIXES["ar"], UC)):
        return None
    name = re.split("[/#]", term)[-1]
    return name[0].isupper() and not re.fullmatch(r"P\d+|R\d+i?|E\d+A\d+|EAN|ISBN", name)


def gives_literals(term, graph):
    return any(graph.is_own(each) and graph.is_a(each, "DatatypeProperty") for each in graph.below(term)) or any(
        gives_literals(chain[-1], graph) for each in graph.below(term) for chain in graph.chains(each)
    )


def slips(ontology):
    graph = ontology.hierarchy
    for wanted, predicates in ((True, BETWEEN_CLASSES), (False, BETWEEN_PROPERTIES)):
        for term in {term for pair in graph.pairs(*predicates) for term in pair}:
            if is_class(term, graph) not in (wanted, None):
                yield "class or property", term
    for predicate in {triple.predicate.value for triple in ontology.triples}:
        declared = predicate in graph.terms or predicate.startswith(SKOS)
        usual = predicate in (*BETWEEN_CLASSES, *BETWEEN_PROPERTIES) or shorten(predicate) in OTHER_PREDICATES.split()
        if not declared and not usual:
            yield "no such predicate", predicate
    links = [term for pair in graph.pairs(OWL + "inverseOf") for term in pair]
    links += [step for term in graph.terms for chain in graph.chains(term) for step in chain[:-1]]
    links += [t for t in ontology.terms_in("bf") if shorten(t)[3:] not in BIBFRAME_DATATYPE_PROPERTIES.split()]
    yield from (("a link that gives literals", term) for term in set(links) if gives_literals(term, graph))
    for term in graph.links[UC + "loadsAs"]:
        targets = {value for other in graph.same(term) for value in graph.objects(other, UC + "loadsAs")}
        if len(targets) > 1 or not graph.own(*targets):
            yield "loads as two things or none", term


def test_the_shipped_axioms_have_no_slip():
    assert sorted(slips(load())) == []


@pytest.mark.parametrize(
    ("axiom", "slip"),
    [
        ("isbd:P1004 rdfs:subClassOf isbd:P1012", "class or property"),
        ("rdac:C10004 rdfs:subPropertyOf uc:Person", "class or property"),
        ("uc:title rdfs:subPropertyof dc:title", "no such predicate"),
        ("uc:language rdfs:subPropertyOf bf:language", "a link that gives literals"),
        ("dc:titleOf owl:inverseOf dc:title", "a link that gives literals"),
        ("dc:title uc:loadsAs uc:note", "loads as two things or none"),
    ],
)
def test_a_planted_slip_is_found(axiom, slip):
    text = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items()) + axiom + " ."
    planted = parse_source("slip.ttl", Path("slip.ttl"), text.encode(), RdfFormat.TURTLE)
    assert slip in {kind for kind, _ in slips(Ontology((*shipped(), planted)))}


def test_every_file_writes_a_prefix_as_queries_do():
    assert [(s.name, p) for s in shipped() for p, iri in s.prefixes.items() if PREFIXES.get(p, iri) != iri] == []


def test_rdf_xml_can_hold_every_stored_property():
    node = NamedNode("urn:x")
    triples = [
        Triple(node, NamedNode(iri), node)
        for iri in (*load().hierarchy.declared, *recorded_properties(load()).values())
    ]
    assert [quad.triple for quad in parse(serialize(triples, format=RdfFormat.RDF_XML), RdfFormat.RDF_XML)] == triples
