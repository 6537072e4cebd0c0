"""Every shipped term over what the loader really writes. This also tests the trust in uc:storedWith."""

from collections import Counter
from importlib.resources import files

import owlrl
import pyoxigraph as ox
import rdflib
from rdflib import OWL, RDF, RDFS

from tests.queries.rewriter.answers import answer, rewriter_for, store_of
from unioncat.loader.pipeline.load import LoadOptions, load
from unioncat.ontology import vocabulary
from unioncat.store.folder import Folder

ON_PROPERTIES = {OWL.equivalentProperty, RDFS.subPropertyOf, OWL.inverseOf, OWL.propertyChainAxiom}
ON_CLASSES = {OWL.equivalentClass, RDFS.subClassOf}


def one_book(tmp_path):
    """The triples of one sample book, its copies, and all that they lead to."""
    folder = Folder(tmp_path / "catalogue")
    load(folder, "riverside", [str(files("unioncat") / "samples" / "riverside.xml")], LoadOptions())
    with folder.snapshot() as snapshot:
        store = ox.Store.read_only(str(snapshot.graph_path))
        query = """PREFIX uc: <https://w3id.org/unioncat/ontology#> CONSTRUCT { ?s ?p ?o } {
            { SELECT ?m { ?m uc:isbn [] ; uc:embodimentOf/uc:realizationOf/uc:subject [] } ORDER BY ?m LIMIT 1 }
            LATERAL { ?m ^uc:exemplarOf/(!a)* ?s . ?s ?p ?o } }"""
        return [triple for triple in store.query(query) if triple.subject.value.startswith(snapshot.base)]


def graph_of(triples):
    return rdflib.Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")


def test_every_term_gives_the_reasoners_answer(tmp_path):
    ontology, facts = vocabulary.load(), one_book(tmp_path)
    stated, graph = graph_of(ontology.triples), graph_of(facts)
    things, store = set(graph.subjects()), store_of(facts)
    viewed = graph_of(
        triple for view in ontology.views for triple in store.query(view.text, prefixes=ontology.prefixes)
    )
    graph += (triple for triple in viewed if {triple[0], triple[2]} & things)
    for s, p, o in stated:
        kind = p == RDF.type and o in (OWL.SymmetricProperty, OWL.TransitiveProperty)
        if kind or p in ON_PROPERTIES | ON_CLASSES | {RDF.first, RDF.rest}:
            graph.add((s, p, o))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    closed = [(s, p, o) for s, p, o in graph if s in things and p != OWL.sameAs]
    rewriter, inferred = rewriter_for(ontology, store), 0

    def found(where):
        rewritten = rewriter.rewrite(f"SELECT ?s {{ {where} FILTER(isIRI(?s)) }}")
        assert not any("incomplete" in warning for warning in rewritten.warnings)
        return Counter(
            s.strip("<>") for (s,) in answer(store, rewritten.text)[1].elements() if rdflib.URIRef(s[1:-1]) in things
        )

    def terms(axioms):
        return {t for s, p, o in stated if p in axioms for t in (s, o) if isinstance(t, rdflib.URIRef)} - {OWL.sameAs}

    for term in terms(ON_PROPERTIES):
        expected = Counter(str(s) for s, p, _ in closed if p == term)
        assert found(f"?s <{term}> ?o") == expected, term
        inferred += bool(expected)
    for term in terms(ON_CLASSES):
        assert found(f"?s a <{term}>") == Counter(str(s) for s, p, o in closed if (p, o) == (RDF.type, term)), term
    assert inferred > 150
