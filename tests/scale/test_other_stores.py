"""External stores that differ from Virtuoso, each played by an Oxigraph store behind its way of speaking HTTP."""

import threading

import pyoxigraph as ox
import pytest
from werkzeug import Request, Response
from werkzeug.serving import make_server

from tests.catalogues import book
from unioncat.store.remote import TOKEN_VARIABLE

GRAPH = ox.NamedNode("urn:example:catalogue")


class OtherStore:
    def __init__(self):
        self.store, self.parameter, self.token, self.keeps = ox.Store(), "graph", None, slice(None)

    @Request.application
    def __call__(self, request):
        if "query" in request.form:
            return Response(self.store.query(request.form["query"]).serialize(format=ox.QueryResultsFormat.JSON))
        if self.token and request.headers.get("Authorization") != f"Bearer {self.token}":
            return Response("This needs an access token", 403)
        if "update" in request.form:
            self.store.update(request.form["update"])
        else:
            graph = ox.NamedNode(request.args[self.parameter]) if self.parameter in request.args else None
            kept = b"".join(request.data.splitlines(keepends=True)[self.keeps])
            self.store.load(kept, ox.RdfFormat.TURTLE, to_graph=graph)
        return Response()


@pytest.fixture
def other(shelf, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    shelf.load("north", book("1", "Tides"))
    other = OtherStore()
    server = make_server("127.0.0.1", 0, other)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    addresses = [f"--{name}-url=http://127.0.0.1:{server.port}/sparql" for name in ("query", "update", "store")]
    other.attach = lambda: shelf.run("graph", "attach", "--graph", GRAPH.value, *addresses)
    yield other
    server.shutdown()
    server.server_close()


def test_an_upload_counts_only_once_it_is_seen_in_the_graph(shelf, other):
    other.parameter = "unheard-of"
    refused = other.attach()
    assert (refused.exit_code, "does not then have it" in refused.stderr, len(other.store)) == (1, True, 0)

    other.parameter = "context-uri"  # Blazegraph
    assert other.attach().exit_code == 0
    assert len(list(other.store.quads_for_pattern(None, None, None, GRAPH))) == len(other.store) - 1  # and the mark

    other.keeps = slice(3)
    assert "has only" in shelf.run("load", "north", shelf.file(book("2", "Nets"))).stderr
    assert "is behind" in shelf.run("graph", "status").stdout
    other.keeps = slice(None)
    assert shelf.run("graph", "sync").exit_code == shelf.run("graph", "status").exit_code == 0


def test_a_bearer_token_is_sent_and_never_stored(shelf, other, monkeypatch):
    other.token = "sesame"  # QLever
    assert TOKEN_VARIABLE in other.attach().stderr
    monkeypatch.setenv(TOKEN_VARIABLE, "barley")
    assert "refuses the token" in other.attach().stderr
    monkeypatch.setenv(TOKEN_VARIABLE, "sesame\n")
    assert other.attach().exit_code == 0
    assert not any(b"sesame" in path.read_bytes() for path in shelf.path.glob("*.sqlite*"))
