"""The standard form on a second engine, which counts `a|b` as the standard does."""

import json
from collections import Counter
from urllib.parse import urlencode
from urllib.request import urlopen

import pyoxigraph as ox
import pytest

from tests.queries.rewriter.answers import PROLOGUE, answer, rewriter_for, store_of, turtle
from tests.queries.rewriter.test_catalogue_terms import BOOKS
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES

TRIPLES = turtle(BOOKS.replace(" ~ :claim", ""))


@pytest.fixture(scope="module")
def endpoint(virtuoso):
    ox.serialize(TRIPLES, virtuoso.folder / "books.nt", ox.RdfFormat.N_TRIPLES)
    virtuoso.sql("DB.DBA.TTLP(file_to_string('books.nt'), '', 'urn:books');")
    return f"{virtuoso.url}/sparql"


@pytest.mark.parametrize(
    "where",
    [
        "?m dc:creator ?c",
        "?m dc:creator ?c ; dc:identifier ?i ; dc:title ?t",
        "?m a bf:Instance OPTIONAL { ?m dc:creator ?c }",
        "?m a bf:Instance FILTER NOT EXISTS { ?m dc:creator ?c }",
        "?m dcterms:creator [ a foaf:Agent ; foaf:name ?n ]",
        "?w frbr:realization/frbr:embodiment/marc21:245a ?t",
        "?m dc:identifier '0-19-852663-6'",
        ":austen a ?c",
    ],
)
def test_virtuoso_agrees_with_oxigraph(endpoint, where):
    store, query = store_of(TRIPLES), f"{PROLOGUE} SELECT * {{ {where} }}"
    names, expected = answer(store, rewriter_for(vocabulary.load(), store).rewrite(query).text)
    declared = "".join(f"PREFIX {p}: <{iri}> " for p, iri in PREFIXES.items() if f"{p}:" in where)
    text = declared + rewriter_for(vocabulary.load(), store, lateral=False).rewrite(query).text
    form = {"query": text, "default-graph-uri": "urn:books", "format": "application/sparql-results+json"}
    with urlopen(endpoint, urlencode(form).encode(), timeout=60) as response:
        rows = json.load(response)["results"]["bindings"]
    found = Counter(tuple(row[name]["value"] if name in row else "None" for name in names) for row in rows)
    assert found == Counter(tuple(cell.strip('<">') for cell in row) for row in expected.elements())
    assert found
