import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from unioncat.common.errors import UnioncatError
from unioncat.queries.engines import embedded, engine
from unioncat.queries.errors import QueryTooDeep, ServiceFailed, ServiceRefused
from unioncat.queries.limits import UNLIMITED
from unioncat.queries.sparql.guards import MOST_NESTING

N = 6000
DEEP = {
    "groups": "SELECT * " + "{" * N + "}" * N,
    "brackets": "ASK { FILTER" + "(" * N + "1" + ")" * N + "}",
    "never closed": "ASK { FILTER" + "(" * N,
    "like an IRI": "ASK { FILTER(1<" + "(" * N + "1" + ")" * N + ">0) }",
    "blank nodes": "ASK { " + "[ ?p " * N + "1" + "]" * N + "}",
    "negations": "ASK { FILTER(" + "!" * N + "true) }",
    "sum": "ASK { FILTER(" + "1+" * N + "1) }",
    "sum in a list": "ASK { FILTER(1 IN (1, " + "1+" * N + "1)) }",
    "alternatives": "ASK { FILTER(" + "?a||" * N + "?a) }",
    "unions": "ASK { " + "{} UNION " * N + "{} }",
    "optionals": "ASK { " + "OPTIONAL {} " * N + "}",
    "path": "ASK { ?s " + "uc:title/" * N + "uc:title ?o }",
    "collection": "ASK { ?s ?p (" + "1 " * N + ") }",
    "chains in chains": "ASK { FILTER" + "(" * 20 + "1" + ("+1" * 300 + ")") * 20 + "}",
}


@pytest.mark.parametrize("route", DEEP)
@pytest.mark.parametrize("rewrite", [True, False])
def test_a_deep_query_is_refused(snapshot, route, rewrite):
    with pytest.raises(QueryTooDeep):
        engine.query(snapshot, DEEP[route], rewrite=rewrite)


@pytest.mark.parametrize(
    "query",
    [
        "ASK { FILTER(" + "STR(" * (MOST_NESTING - 2) + "1" + ")" * (MOST_NESTING - 2) + ") }",
        "ASK " + "{" * MOST_NESTING + "?m dc:title ?t" + "}" * MOST_NESTING,
        "ASK { FILTER(" + "1+" * 990 + "1) }",
        "ASK { " + "{} UNION " * 990 + "{} }",
        "ASK { VALUES (?a ?b) { " + "(1 -2) " * N + "} }",
        "ASK { FILTER(1 IN (" + "2, " * N + "1)) }",
        'ASK { FILTER("' + "(" * N + '") } # ' + "{" * N,
    ],
    ids=["calls", "groups", "sum", "unions", "values", "in", "strings and comments"],
)
def test_what_is_within_the_limits_runs(snapshot, query):
    assert engine.query(snapshot, query) is True


@pytest.fixture
def remote():
    calls = []

    class Mock(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(self.rfile.read(int(self.headers["Content-Length"])))
            body = b'{"head":{"vars":["o"]},"results":{"bindings":[{"o":{"type":"literal","value":"remote"}}]}}'
            self.send_response(200 if self.path == "/sparql" else 500)
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Mock) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}/sparql", calls
        server.shutdown()


SPELLINGS = [
    "SELECT ?o { SERVICE <URL> { ?s ?p ?o } }",
    "SELECT ?o {sErViCe#\nsilent<URL>{?s ?p ?o}}",
    "PREFIX r: <URL> SELECT ?o { SERVICE r: { ?s ?p ?o } }",
    "PREFIX r: <URL> SELECT ?o { SERVICEr: { ?s ?p ?o } }",
    "BASE <URL> SELECT ?o { SERVICE <> { ?s ?p ?o } }",
    "SELECT ?o { FILTER(1<2)SERVICE<URL>{ ?s ?p ?o } }",
    "SELECT ?o { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
]


@pytest.mark.parametrize("query", [*SPELLINGS, "SELECT ?o { VALUES ?u { <URL> } LATERAL { SERVICE ?u { ?s ?p ?o } } }"])
@pytest.mark.parametrize("rewrite", [True, False])
def test_an_unlisted_service_is_never_called(snapshot, remote, query, rewrite):
    url, calls = remote
    with pytest.raises(ServiceRefused):
        engine.ask(snapshot, engine.Question(query.replace("URL", url), rewrite), listing(url + "/other"))
    assert calls == []


def listing(url):
    return replace(UNLIMITED, services=frozenset([url]))


@pytest.mark.parametrize("query", SPELLINGS[:-1])
def test_a_listed_service_is_called(snapshot, remote, query):
    url, _ = remote
    answer = engine.ask(snapshot, engine.Question(query.replace("URL", url)), listing(url))
    assert (answer.plain(), answer.repeatable) == ([{"o": "remote"}], False)


def test_a_failing_service_is_named_as_the_cause(snapshot, remote):
    url = remote[0] + "/broken"
    with pytest.raises(ServiceFailed):
        engine.ask(snapshot, engine.Question(SPELLINGS[0].replace("URL", url)), listing(url))


def test_the_engines_own_parser_also_finds_a_service(remote):
    url, calls = remote
    with pytest.raises(SyntaxError):
        embedded.check_syntax(f"ASK {{ SERVICE <{url}> {{}} }}", {})
    assert calls == []


def test_the_word_service_is_harmless_elsewhere(snapshot):
    query = (
        'PREFIX service: <a:service> SELECT ?service { BIND("SERVICE <a:b> {}" AS ?service) FILTER(isIRI(service:a)) }'
    )
    assert engine.query(snapshot, query) == [{"service": "SERVICE <a:b> {}"}]


def test_nothing_else_fetches(snapshot, remote, tmp_path):
    url, calls = remote
    secret = tmp_path / "secret.nt"
    secret.write_text("<a:a> <a:b> <a:c> .\n")
    for source in (url, secret.as_uri()):
        assert engine.query(snapshot, f"SELECT * FROM <{source}> {{ ?s ?p ?o }}") == []
        assert engine.query(snapshot, f"DESCRIBE <{source}>") == []
        with pytest.raises(UnioncatError, match="read-only"):
            engine.query(snapshot, f"LOAD <{source}>")
    assert calls == []
