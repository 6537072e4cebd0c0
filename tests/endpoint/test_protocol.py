import socket
from urllib.parse import urlsplit

import pytest
import rdflib
import SPARQLWrapper as wrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

SELECT = 'SELECT ?title { ?m %s "دار النيل" ; marc21:245a ?title }'
ROWS = SELECT % "marc21:260b"
GRAPH = "CONSTRUCT { ?m dc:title ?t } { ?m uc:year 1960 ; dc:title ?t }"
TITLE = "كتاب البحر"
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
WAYS = [(wrapper.GET, wrapper.URLENCODED), (wrapper.POST, wrapper.URLENCODED), (wrapper.POST, wrapper.POSTDIRECTLY)]


def wrapped(server, query, returned, way=WAYS[0]):
    client = wrapper.SPARQLWrapper(server.url + "/sparql", returnFormat=returned)
    client.setMethod(way[0])
    client.setRequestMethod(way[1])
    client.setQuery(query)
    return client.queryAndConvert()


@pytest.mark.parametrize("term", ["marc21:260b", "unimarc:210c", "uc:publisherName", "ar:الناشر"])
def test_any_vocabulary(server, term):
    assert wrapped(server, SELECT % term, wrapper.JSON)["results"]["bindings"] == [
        {"title": {"type": "literal", "value": TITLE}}
    ]


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("way", WAYS)
def test_sparqlwrapper_in_each_format(server, way):
    assert wrapped(server, "ASK { ?m a uc:Book }", wrapper.JSON, way)["boolean"] is True
    assert wrapped(server, ROWS, wrapper.XML, way).getElementsByTagName("literal")[0].firstChild.data == TITLE
    assert wrapped(server, ROWS, wrapper.CSV, way).decode() == f"title\r\n{TITLE}\r\n"
    assert wrapped(server, ROWS, wrapper.TSV, way).decode() == f'?title\n"{TITLE}"\n'
    graphs = [wrapped(server, GRAPH, each, way) for each in (wrapper.XML, wrapper.RDFXML, wrapper.JSONLD)]
    graphs += [rdflib.Graph().parse(data=wrapped(server, GRAPH, each, way)) for each in (wrapper.TURTLE, wrapper.N3)]
    assert [[str(title) for title in graph.objects()] for graph in graphs] == [[TITLE]] * 5


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("returned", ["xml", "json"])
def test_rdflib_store(server, method, returned):
    store = SPARQLStore(server.url + "/sparql", method=method, returnFormat=returned)
    graph = rdflib.Graph(store, rdflib.graph.DATASET_DEFAULT_GRAPH_ID, bind_namespaces="none")
    assert [str(row.title) for row in graph.query(ROWS)] == [TITLE]
    assert len(list(graph.subjects(rdflib.DC.title, rdflib.Literal(TITLE)))) == 1


@pytest.mark.parametrize(
    ("query", "accept", "given"),
    [
        (ROWS, "*/*", "application/sparql-results+json"),
        (ROWS, "application/json; charset=utf-8", "application/sparql-results+json"),
        (ROWS, "text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml"),
        (ROWS, "application/sparql-results+json;q=0, */*", "application/sparql-results+xml"),
        (GRAPH, "*/*", "text/turtle"),
        (GRAPH, "application/sparql-results+json, application/n-triples;q=0.1", "application/n-triples"),
    ],
)
def test_accept(server, query, accept, given):
    assert server.get("/sparql", {"Accept": accept}, query=query).headers["Content-Type"].split(";")[0] == given


def test_dataset_parameters_replace_the_default_graph(server):
    assert server.rows(ROWS, **{"default-graph-uri": "http://example.org/other"}) == []
    assert server.rows(ROWS, **{"named-graph-uri": "http://example.org/other"}) == []
    assert server.rows(ROWS, **{"default-graph-uri": ""}) == [{"title": TITLE}]


def test_rewriting_can_be_explained_or_turned_off(server):
    assert server.rows(ROWS, rewrite="false") == []
    assert "publisherName" in server.get("/sparql", query=ROWS, explain="true").json()["query"]
    assert "did you mean uc:title" in server.get("/sparql", query="ASK { ?m uc:titel ?t }").headers["Unioncat-Warning"]


def test_the_text_index_is_reached_from_a_worker(server):
    assert server.rows('SELECT ?t { ?m uc:matches "stone" ; uc:title ?t }') == [{"t": "Salt and stone"}]


def test_service_description(server):
    graph = rdflib.Graph().parse(data=server.get("/sparql").text)
    assert list(graph.objects(None, SD.endpoint)) == [rdflib.URIRef(server.url + "/sparql")]


def posted(kind, data):
    return {"data": data, "headers": {"Content-Type": kind}}


@pytest.mark.parametrize(
    ("method", "how", "status"),
    [
        ("GET", {"params": {"query": ["ASK {}", "ASK {}"]}}, 400),
        ("GET", {"params": {"query": "ASK {}", "format": "yaml"}}, 400),
        ("GET", {"params": {"query": "ASK {}", "rewrite": "perhaps"}}, 400),
        ("GET", {"params": {"query": "ASK {}", "default-graph-uri": "not an IRI"}}, 400),
        ("GET", {"params": {"query": b'ASK { ?s ?p "\xe9" }'}}, 400),
        ("GET", {"params": {"query": "CLEAR ALL"}}, 400),
        ("GET", {"params": {"query": "ASK " + "{" * 100 + "}" * 100}}, 400),
        ("GET", {"params": {"query": "ASK { SERVICE <urn:example:unlisted> {} }"}}, 403),
        ("GET", {"params": {"query": "ASK {}"}, "headers": {"Accept": "image/png"}}, 406),
        ("POST", {"data": {"other": "1"}}, 400),
        ("POST", {"data": {"update": "CLEAR ALL"}}, 403),
        ("POST", posted("application/sparql-update", "CLEAR ALL"), 403),
        ("POST", posted("text/plain", "ASK {}"), 415),
        ("POST", posted("application/sparql-query", "ASK {}" + " " * 1_100_000), 413),
        ("POST", posted("application/sparql-query", "ASK {}" + " " * 20_000_000), 413),
        ("PUT", {"data": "ASK {}"}, 405),
    ],
)
def test_refusals_have_one_form(server, method, how, status):
    answer = server.request(method, "/sparql", **how)
    assert answer.status_code == answer.json()["status"] == status
    assert answer.json()["error"]
    assert server.rows(ROWS) == [{"title": TITLE}]


def test_a_query_may_come_in_chunks(server):
    answer = server.post("/sparql", **posted("application/sparql-query", iter([b"ASK ", b"{}"])))
    assert answer.json()["boolean"] is True


def test_a_body_too_long_is_refused_even_in_chunks(server):
    chunks = iter([b"ASK {}", b" " * 5_000_000, b"LIMIT 0"])
    assert server.post("/sparql", **posted("application/sparql-query", chunks)).status_code == 413


def test_two_requests_sent_together_are_both_answered(server):
    address = urlsplit(server.url)
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        ask = b"GET /sparql?query=ASK%7B%7D HTTP/1.1\r\nHost: localhost\r\n"
        connection.sendall(ask + b"\r\n" + ask + b"Connection: close\r\n\r\n")
        assert connection.makefile("rb").read().count(b'"boolean":true') == 2


def test_a_syntax_error_has_its_place_before_rewriting(server):
    error = server.get("/sparql", query="SELECT * {\n?m dc:title ?t ?x }").json()
    assert (error["status"], error["line"], error["column"]) == (400, 2, 16)


def test_etags(server):
    tag = server.get("/sparql", query=ROWS).headers["ETag"]
    assert server.get("/sparql", {"If-None-Match": tag}, query=ROWS).status_code == 304
    assert server.get("/sparql", {"If-None-Match": tag, "Accept": "text/csv"}, query=ROWS).status_code == 200
    for call in ("NOW()", "rand()", "STRUUID()"):
        assert "ETag" not in server.get("/sparql", query=f"SELECT ({call} AS ?x) {{}}").headers


def test_gzip(server):
    query = "SELECT * { ?s ?p ?o } LIMIT 200"
    zipped = server.get("/sparql", {"Accept-Encoding": "gzip"}, query=query)
    plain = server.get("/sparql", {"Accept-Encoding": "gzip;q=0"}, query=query)
    assert (zipped.headers["Content-Encoding"], plain.headers.get("Content-Encoding")) == ("gzip", None)
    assert zipped.content == plain.content
    assert plain.headers["Vary"] == "Accept, Accept-Encoding"


def test_any_page_may_read_but_not_the_metrics(server):
    preflight = server.request("OPTIONS", "/sparql", headers={"Origin": "http://example.org"})
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]
    refused = server.get("/sparql", query="nonsense")
    assert refused.headers["Access-Control-Allow-Origin"] == "*"
    assert refused.headers["X-Content-Type-Options"] == "nosniff"
    assert "Access-Control-Allow-Origin" not in server.get("/metrics").headers
