"""The standard form on a second engine, which counts `a|b` as the standard does."""

import json
import socket
import subprocess
from collections import Counter
from urllib.parse import urlencode
from urllib.request import urlopen

import pyoxigraph as ox
import pytest

from tests.rewriter.answers import PROLOGUE, answer, rewriter_for, store_of, turtle
from tests.rewriter.test_catalogue_terms import BOOKS
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES

SETTINGS = """[Database]
DatabaseFile = store.db
[Parameters]
ServerPort = 127.0.0.1:{}
DisableUnixSocket = 1
DirsAllowed = .
[HTTPServer]
ServerPort = 127.0.0.1:{}
"""
TRIPLES = turtle(BOOKS.replace(" ~ :claim", ""))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def virtuoso(program, tmp_path_factory):
    folder, sql, http = tmp_path_factory.mktemp("virtuoso"), free_port(), free_port()
    (folder / "store.ini").write_text(SETTINGS.format(sql, http))
    ox.serialize(TRIPLES, folder / "books.nt", ox.RdfFormat.N_TRIPLES)
    command = [program("virtuoso-t"), "-f", "-c", "store.ini"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert any("Server online" in line for line in server.stderr)
            load = "exec=DB.DBA.TTLP(file_to_string('books.nt'), '', 'urn:books');"
            subprocess.run([program("isql-vt"), f"127.0.0.1:{sql}", "dba", "dba", load], check=True)
            yield f"http://127.0.0.1:{http}/sparql"
        finally:
            server.kill()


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
def test_virtuoso_agrees_with_oxigraph(virtuoso, where):
    store, query = store_of(TRIPLES), f"{PROLOGUE} SELECT * {{ {where} }}"
    names, expected = answer(store, rewriter_for(vocabulary.load(), store).rewrite(query).text)
    declared = "".join(f"PREFIX {p}: <{iri}> " for p, iri in PREFIXES.items() if f"{p}:" in where)
    text = declared + rewriter_for(vocabulary.load(), store, lateral=False).rewrite(query).text
    form = {"query": text, "default-graph-uri": "urn:books", "format": "application/sparql-results+json"}
    with urlopen(virtuoso, urlencode(form).encode(), timeout=60) as response:
        rows = json.load(response)["results"]["bindings"]
    found = Counter(tuple(row[name]["value"] if name in row else "None" for name in names) for row in rows)
    assert found == Counter(tuple(cell.strip('<">') for cell in row) for row in expected.elements())
    assert found
