import gzip
import json

import pytest
from pyoxigraph import RdfFormat, parse
from rdflib import DCTERMS, FOAF, RDF, VOID, Graph, Literal, URIRef

from tests.catalogues import book, deletion
from tests.endpoint.pages.reading import BROWSER, Page, entity_paths, visit
from tests.endpoint.pages.stock import PUBLIC
from tests.serving import eventually
from tests.three_libraries import ISBN
from unioncat.ontology.namespaces import UC

BASE = "http://localhost:8000"
SYNTAXES = {
    "text/turtle": "turtle",
    "application/ld+json": "json-ld",
    "application/rdf+xml": "xml",
    "application/n-triples": "nt",
}
TURTLE = {"Accept": "text/turtle"}
PROXY = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "books.example.org"}


def hop(server, path, headers=TURTLE):
    answer = server.request("GET", path, headers=headers, allow_redirects=False)
    return answer.status_code, answer.headers.get("Location")


def graph_at(server, path, headers=None):
    return Graph().parse(data=server.get(path, TURTLE | (headers or {})).content, format="turtle")


def triples_in(packed):
    return {str(quad) for quad in parse(gzip.decompress(packed), RdfFormat.N_TRIPLES)}


def test_every_iri_answers_303_to_a_document_about_it(site, stock):
    for path in entity_paths(stock):
        assert hop(site, f"/id/{path}") == (303, f"/doc/{path}")
        assert (URIRef(f"{BASE}/doc/{path}"), FOAF.primaryTopic, URIRef(f"{BASE}/id/{path}")) in graph_at(
            site, f"/doc/{path}"
        )


def test_accept_chooses_the_syntax_and_all_say_the_same(site, stock):
    path = stock.path_of("s5")
    assert "Inkwell" in visit(site, f"/id/{path}").one("h1").text
    graphs = []
    for media_type, syntax in SYNTAXES.items():
        answer = site.get(f"/id/{path}", {"Accept": f"text/html;q=0.5, {media_type}"})
        assert answer.headers["Content-Type"].startswith(media_type)
        assert "Accept" in answer.headers["Vary"]
        assert answer.headers["Access-Control-Allow-Origin"] == "*"
        graphs.append(set(Graph().parse(data=answer.content, format=syntax)))
    assert all(each == graphs[0] for each in graphs)
    assert (URIRef(f"{BASE}/id/{path}"), URIRef(f"{UC}year"), Literal(1999)) in graphs[0]
    assert sum(link == URIRef(f"{UC}describes") for _, link, _ in graphs[0]) == 2


def test_format_overrides_accept_and_a_document_can_be_revalidated(site):
    answer = site.get("/id/library/north", BROWSER, format="jsonld")
    assert answer.headers["Content-Type"] == "application/ld+json"
    assert site.get("/doc/library/north", {"If-None-Match": answer.headers["ETag"]}, format="jsonld").status_code == 304


@pytest.mark.parametrize(
    ("path", "accept", "status"),
    [
        ("work/0", "*/*", 404),
        ("thing/north", "*/*", 404),
        ("work/a%20%3E", "*/*", 404),
        ("library/north", "image/png", 406),
    ],
)
def test_what_cannot_be_given_is_refused(site, path, accept, status):
    assert hop(site, f"/id/{path}", {"Accept": accept}) == (status, None)


def test_pages_embed_schema_org(site, stock):
    said = visit(site, f"/doc/{stock.path_of('n1')}").schema
    assert said["@id"] == f"{BASE}/id/{stock.path_of('n1')}"
    wanted = {"@type": "Book", "name": "Tides of the north", "isbn": ISBN, "datePublished": "1990", "inLanguage": "en"}
    assert wanted.items() <= said.items()
    assert visit(site, said["creator"]["@id"].removeprefix(BASE)).schema["@type"] == "Person"
    assert visit(site, said["exampleOfWork"]["@id"].removeprefix(BASE)).schema["name"] == "Tides of the north"
    assert Graph().parse(data=json.dumps(said | {"@context": {"@vocab": "https://schema.org/"}}), format="json-ld")


def test_void_counts_what_the_dump_holds(site, stock):
    void = eventually(lambda: (None, VOID.triples, None) in (found := graph_at(site, "/.well-known/void")) and found)
    dataset = void.value(None, RDF.type, VOID.Dataset)
    dumped = triples_in(site.session.get(void.value(dataset, VOID.dataDump)).content)
    assert dumped == stock.triples()
    assert void.value(dataset, VOID.triples).value == len(dumped)
    assert void.value(void.value(None, VOID["class"], URIRef(f"{UC}Library")), VOID.entities).value == 3
    assert void.value(dataset, VOID.sparqlEndpoint) == URIRef(f"{site.url}/sparql")


def test_a_dump_is_the_same_bytes_by_command_and_by_http_and_can_be_resumed(site, stock, tmp_path):
    first = site.get("/dumps/catalogue.nt.gz")
    (listed,) = eventually(lambda: [each for each in site.get("/dumps").json() if each["bytes"]])
    assert listed["bytes"] == len(first.content)
    assert site.get("/dumps/catalogue.nt.gz", {"Range": "bytes=100-"}).content == first.content[100:]
    assert site.get("/dumps/catalogue.nt.gz", {"If-None-Match": first.headers["ETag"]}).status_code == 304
    assert stock.run("dump", "-o", tmp_path / "all.nt.gz").exit_code == 0
    assert (tmp_path / "all.nt.gz").read_bytes() == first.content


def test_the_dump_follows_a_load(changing):
    shelf, server = changing
    before = triples_in(server.get("/dumps/catalogue.nt.gz").content)
    shelf.load("a", book("9", "Lighthouses"))
    by_command = triples_in(shelf.run("dump").stdout_bytes)
    assert before < by_command == shelf.triples() == triples_in(server.get("/dumps/catalogue.nt.gz").content)


def test_after_a_merge_the_old_iri_redirects(changing):
    shelf, server = changing
    shelf.load("a", book("1", "Tides"), book("2", "Les marées", year=1991))
    before = {shelf.path_of("1"), shelf.path_of("2")}
    shelf.run("review", "merge", "a:1", "a:2")
    now = shelf.path_of("1")
    old = min(before - {now})
    assert hop(server, f"/id/{old}") == (301, f"/union/id/{now}")
    assert hop(server, f"/doc/{old}?lang=ar", BROWSER) == (301, f"/union/doc/{now}?lang=ar")
    assert server.get(f"/id/{old}").history[0].headers["Cache-Control"] == "no-cache"  # a merge can be undone
    assert server.get(f"/export/{old}").content == server.get(f"/export/{now}").content


def test_after_a_split_the_old_iri_offers_the_choices(changing):
    shelf, server = changing
    shelf.load("a", *(book(number, "Winds of the Channel", f"020 __$a{ISBN}") for number in "34"))
    old = shelf.path_of("3")
    shelf.run("review", "keep-apart", "a:3", "a:4")
    now = {shelf.path_of("3"), shelf.path_of("4")}
    page = visit(server, f"/id/{old}", 300)
    assert {each.one("a")["href"] for each in page.all("h3")} == {f"/union/doc/{path}" for path in now}
    assert hop(server, f"/id/{old}") == (300, None)
    choices = graph_at(server, f"/id/{old}").objects(URIRef(f"{PUBLIC}/id/{old}"), DCTERMS.isReplacedBy)
    assert set(choices) == {URIRef(f"{PUBLIC}/id/{path}") for path in now}


def test_after_a_deletion_the_iri_is_gone_until_the_record_comes_back(changing):
    shelf, server = changing
    shelf.load("a", book("5", "Rains"))
    path = shelf.path_of("5")
    shelf.load("a", deletion("5"))
    assert hop(server, f"/id/{path}") == hop(server, f"/export/{path}") == (410, None)
    assert "withdrawn" in visit(server, f"/doc/{path}", 410).one("h1").text
    shelf.load("a", book("5", "Rains"))
    assert hop(server, f"/id/{path}")[0] == 303


def test_under_a_path_and_behind_a_proxy_every_address_is_the_public_one(changing):
    shelf, server = changing
    paths = ["", "dashboard", "dashboard/libraries", "dumps", "ontology?q=245", "search?q=almanac", "search/advanced"]
    for path in (*paths, "sparql?q=SELECT * {?s uc:code ?o}", f"doc/{shelf.path_of('0')}", "doc/library/a", "nowhere"):
        addresses = Page(server.get(f"/union/{path}", BROWSER | PROXY)).addresses
        assert [each for each in addresses if not each.startswith(f"{server.url}/union/")] == [], path
    assert server.get("/union/static/site.css").ok
    assert server.get("/dumps", PROXY).json()[0]["url"] == f"{PUBLIC}/dumps/catalogue.nt.gz"
    void = graph_at(server, "/.well-known/void", PROXY)
    assert set(void.objects(None, VOID.sparqlEndpoint)) == {URIRef(f"{PUBLIC}/sparql")}
    assert set(void.objects(None, VOID.uriSpace)) == {Literal(f"{PUBLIC}/id/")}


def test_a_rebuild_changes_the_base_and_keeps_keys_and_redirects(changing, request):
    shelf, server = changing
    shelf.load("a", book("6", "Currents of the Baltic"))
    old = shelf.path_of("6")
    shelf.load("a", book("6", "Storms of the North Sea"))
    now = shelf.path_of("6")
    assert (URIRef(f"{PUBLIC}/id/{now}"), None, None) in graph_at(server, f"/id/{old}")
    request.addfinalizer(lambda: shelf.run("rebuild", "--base", PUBLIC))
    assert shelf.run("rebuild", "--base", "https://moved.example.org/").exit_code == 0
    assert (URIRef(f"https://moved.example.org/id/{now}"), None, None) in graph_at(server, f"/id/{old}")
    assert PUBLIC not in visit(server, f"/id/{now}").answer.text
    assert PUBLIC.encode() not in gzip.decompress(server.get("/dumps/catalogue.nt.gz").content)
