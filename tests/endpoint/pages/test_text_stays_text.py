"""Every page and download of a catalogue that has markup in every field, and private matter."""

import gzip
import io
import zipfile
from urllib.parse import parse_qs, quote, urlsplit

import pytest

from tests.endpoint.pages.reading import BROWSER, Page, entity_paths, visit
from tests.endpoint.pages.stock import MARKUP, PRIVATE
from unioncat.loader.writers import FORMATS

ITSELF = "uc:localId/^uc:localId"
EVERYTHING = "SELECT * { ?s ?p ?o FILTER CONTAINS(STR(?o), 'go()') }"
LINKS = 'SELECT * { VALUES ?link { <javascript:go()> <data:text/html,x> "javascript:go()" } }'


@pytest.fixture(scope="module")
def pages(site, stock):
    paths = ["/", "/dashboard", "/dumps", "/search/advanced", *(f"/doc/{path}" for path in entity_paths(stock))]
    paths += [f"/search?q={words}" for words in ("inkwell", "publisher=press", "tides", "sheet", "donor")]
    paths += [f"/sparql?q={quote(query)}" for query in (EVERYTHING, LINKS)]
    paths += [f"/dashboard/{each['name']}" for each in site.get("/queries").json()]
    paths += ["/dashboard/by-title?title=inkwell", "/dashboard/unique-titles?library=east"]
    english = {path: visit(site, path) for path in paths}
    telling = [path for path, page in english.items() if MARKUP in page.text or "n1" in page.text.split()]
    return [*english.values(), *(visit(site, path, lang="ar") for path in telling)]


def assert_harmless(page):
    assert not page.all("xss"), page.answer.url
    assert not [name for each in page.all() for name in each.attributes if name.startswith("on")], page.answer.url
    assert {urlsplit(address).scheme for address in page.addresses} <= {"http", "https"}, page.answer.url
    scripts = [
        each.attributes.get("src")
        for each in page.all("script")
        if each.attributes.get("type") != "application/ld+json"
    ]
    assert scripts in (["/static/site.js"], ["/static/site.js", "/static/sparql-editor.js"])
    assert "default-src 'self'" in page.answer.headers["Content-Security-Policy"]


def test_markup_in_records_stays_text_on_every_page(pages):
    for page in pages:
        assert_harmless(page)
    showing = {urlsplit(page.answer.url).path.rpartition("/")[0] for page in pages if MARKUP in page.text}
    kinds = ("work", "expression", "manifestation", "record", "item", "agent", "concept", "place", "library")
    assert showing == {"", "/search", "/dashboard", *(f"/doc/{kind}" for kind in kinds)}


def test_only_a_web_address_in_an_856_is_a_link(site, stock):
    page = visit(site, f"/doc/{stock.path_of('s5')}")
    assert "javascript:go()" in page.one(id="records").text
    assert {each for each in page.addresses if "go()" in each and "/record/" not in each} == set()
    assert page.links["See it online"] == "https://example.org/inkwell?a=1&b='2'"
    assert page.schema["name"].startswith(f"Inkwell {MARKUP} Inkwell")


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("/", ["lang", MARKUP]),
        ("/search", ["q", "term", "value", "op", "library", "language", "decade", "kind", "subject", "page"]),
        ("/search?q=tides&term=title", ["value", "subject", "vocabulary"]),
        ("/search/advanced?value=x", ["q", "term", "vocabulary", "subject"]),
        ("/sparql", ["q", "rewrite"]),
        ("/ontology", ["q", "view"]),
        ("/dashboard", ["library", "language", "kind", "year_from"]),
        ("/dashboard/unique-titles", ["library", "subject", "classification"]),
        ("/dashboard/by-title", ["title"]),
        ("/dashboard/by-year", ["year"]),
        ("/doc/library/north?list=library", ["format", "language", "page"]),
        (f"/doc/work/{quote(MARKUP.replace('/', ''))}", ["q"]),
        (f"/dashboard/{quote(MARKUP.replace('/', ''))}", ["q"]),
    ],
)
def test_markup_in_a_parameter_stays_text(site, path, names):
    for name in names:
        page = Page(site.get(path, BROWSER, **{name: MARKUP}))
        assert page.answer.status_code in (200, 400, 404), page.answer.url
        assert_harmless(page)
        assert name == "lang" or parse_qs(urlsplit(page.links["العربية"]).query)[name] == [MARKUP]


def test_what_was_typed_comes_back_in_its_box(site):
    assert Page(site.get("/search", BROWSER, q=MARKUP)).one("input", name="q", type="search")["value"] == MARKUP
    assert visit(site, "/dashboard/by-title", title=MARKUP).one("input", name="title")["value"] == MARKUP
    assert visit(site, "/sparql", 400, q=MARKUP).one("textarea").text == MARKUP


def test_private_matter_is_on_no_page(pages, stock):
    assert PRIVATE in stock.run("library", "record", "north", "n1").stdout
    assert [page.answer.url for page in pages if PRIVATE.lower() in page.answer.text.lower()] == []


def test_private_matter_is_in_no_download(site, stock):
    def unpacked(content):
        if not content.startswith(b"PK"):
            return content
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            return b"".join(map(book.read, book.namelist()))

    for local_id, title in (("n1", b"Tides of the north"), ("e1", b"Sheet")):
        for name in FORMATS:
            content = unpacked(site.get(f"/export/{stock.path_of(local_id, ITSELF)}", format=name).content)
            assert title in content
            assert PRIVATE.encode() not in content, name
    whole = gzip.decompress(site.get("/dumps/catalogue.nt.gz").content)
    assert b"Tides of the north" in whole
    assert PRIVATE.encode() not in whole
