"""Small stores, and answers in a form that can be compared."""

from collections import Counter

import pyoxigraph as ox

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.rewriter import Rewriter

EX = "http://example.org/"
PROLOGUE = f"PREFIX : <{EX}> "


def turtle(text):
    declared = "".join(f"PREFIX {prefix}: <{namespace}> " for prefix, namespace in PREFIXES.items())
    return [quad.triple for quad in ox.parse(declared + PROLOGUE + text, ox.RdfFormat.TURTLE)]


def store_of(triples):
    store = ox.Store()
    store.extend(ox.Quad(*triple) for triple in triples)
    return store


def holder(store):
    return lambda iri: bool(
        store.query(f"ASK {{ {{ ?s <{iri}> ?o }} UNION {{ ?s a <{iri}> }} }}", use_default_graph_as_union=True)
    )


def rewriter_for(ontology, store, **options):
    return Rewriter(ontology, holder(store), **options)


def answer(store, query, **options):
    """A truth value, a canonical graph, or the columns with a count of each row."""
    result = store.query(query, prefixes=PREFIXES, **options)
    if isinstance(result, ox.QueryBoolean):
        return bool(result)
    if isinstance(result, ox.QueryTriples):
        graph = ox.Dataset(ox.Quad(*triple) for triple in result)
        graph.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
        return set(map(str, graph))
    names = sorted(variable.value for variable in result.variables)
    return names, Counter(tuple(str(row[name]) for name in names) for row in result)
