"""The front page, the dashboard, the SPARQL page, the crosswalk, and the two languages."""

import re

import pytest
from flask import Flask
from rdflib import Graph, URIRef

from tests.endpoint.pages.reading import BROWSER, Page, visit
from tests.endpoint.pages.stock import MARKUP
from tests.serving import serving
from unioncat.endpoint.pages import names
from unioncat.ontology.namespaces import UC

TITLES = 'SELECT DISTINCT ?title { ?m marc21:020a "9780306406157"; unimarc:200a ?title }'


def rows(section):
    return [[cell.text for cell in row.all("td")] for row in section.one("tbody").all("tr")]


@pytest.mark.parametrize(
    ("asked", "headers", "expected"),
    [
        (None, {}, ("en", "ltr")),
        (None, {"Accept-Language": "fr, ar-EG;q=0.8, en;q=0.5"}, ("ar", "rtl")),
        (None, {"Accept-Language": "ar", "Cookie": "unioncat_lang=en"}, ("en", "ltr")),
        ("ar", {"Cookie": "unioncat_lang=en"}, ("ar", "rtl")),
        ("xx", {}, ("en", "ltr")),
    ],
)
def test_the_language_is_the_addresss_then_the_cookies_then_the_browsers(site, asked, headers, expected):
    html = Page(site.get("/", BROWSER | headers, lang=asked)).one("html")
    site.session.cookies.clear()
    assert (html["lang"], html["dir"]) == expected


@pytest.mark.parametrize(
    ("reason", "arabic"),
    [
        ("different years, 1962 and 1973", "سنتان مختلفتان، 1962 و1973"),
        ("same OCLC number 12", "رقم OCLC نفسه 12"),
        ("same title, in another script (a generic one)", "العنوان نفسه، بحروف لغة أخرى (وهو عنوان عام)"),
        ("a reason {that} is new", "a reason {that} is new"),
    ],
)
def test_the_matchers_reasons_are_translated_with_their_values(reason, arabic):
    for lang, expected in (("en", reason), ("ar", arabic)):
        with Flask(__name__).test_request_context(f"/?lang={lang}"):
            assert re.sub("[\u2068\u2069]", "", names.of_reason(reason)) == expected


def test_every_chart_has_its_data_and_its_query_a_click_away(site):
    panels = [each for each in visit(site, "/dashboard").all("section") if "panel" in each.attributes.get("class", "")]
    assert {"totals", "years", "languages", "overlap", "completeness"} <= {panel["id"] for panel in panels}
    for panel in panels:
        assert panel.all("svg") or panel.all("table") or panel.all("dl"), panel.text
        behind = visit(site, panel.links["Data"])
        data = behind.one(id="data")
        assert len(site.get(data.links["JSON"]).json()) == len(rows(data)) > 0
        if panel["id"] != "growth":
            assert rows(visit(site, behind.links["Change it on the SPARQL page"]).one(id="results")) == rows(data)


def test_a_chart_is_drawn_to_scale(site):
    dashboard = visit(site, "/dashboard")
    bars = dashboard.one(id="languages").all("li")
    assert [(bar.text, bar.one("rect")["width"]) for bar in bars] == [
        ("English 4", "100.0%"),
        ("Arabic 1", "25.0%"),
        ("French 1", "25.0%"),
    ]
    columns = {each.text: each for each in dashboard.one(id="years").all("rect") if "y" in each.attributes}
    assert float(columns["1960: 1"]["x"][:-1]) < 1 < 60 < float(columns["1990: 1"]["x"][:-1]) < 70


def test_a_canned_query_has_a_form_that_names_a_bad_parameter(site):
    assert visit(site, "/dashboard/by-year").all("input", name="year")
    assert "Marées du nord" in visit(site, "/dashboard/by-year", year=1995).one(id="data").text
    assert "year" in visit(site, "/dashboard/by-year", 400, year="soon").one(role="alert").text
    visit(site, "/dashboard/none", 404)


def test_the_sparql_page_gives_a_table_the_rewritten_query_and_a_link_to_share(site):
    page = visit(site, "/sparql", q=TITLES)
    assert rows(page.one(id="results")) == [["Tides of the north"]]
    assert f"<{UC}title>" in page.one(id="rewritten").text
    assert visit(site, page.links["Link to this query"]).one("textarea").text == TITLES
    assert site.get(page.links["CSV"]).text.split() == ["title", "Tides", "of", "the", "north"]
    assert "0 rows" in visit(site, "/sparql", q=TITLES, rewrite="false").text


def test_the_sparql_page_shows_every_form_of_answer_and_keeps_a_faulty_query(site):
    assert rows(visit(site, "/sparql", q="ASK { ?m uc:year 1995 }").one(id="results")) == [["true"]]
    graph = visit(site, "/sparql", q="CONSTRUCT WHERE { ?library uc:code 'east' }")
    assert rows(graph.one(id="results")) == [["library/east", "uc:code", '"east"']]
    faulty = visit(site, "/sparql", 400, q="SELECT ?x WHERE {")
    assert "line 1" in faulty.one(role="alert").text
    assert faulty.one("textarea").text == "SELECT ?x WHERE {"
    assert visit(site, "/sparql", 400, q="SELECT ?x\nWHER { ?x ?p ?o }").one("mark").text == "WHER"


def test_two_columns_are_charted_if_one_has_amounts(site):
    counted = "SELECT (COUNT(*) AS ?n) ?by {{ ?m {} ?by }} GROUP BY ?by ORDER BY DESC(?n) ?by"
    bars = visit(site, "/sparql", q=counted.format("uc:library")).one(id="chart").all("li")
    assert (bars[0].text, bars[0].one("a")["href"]) == (f"South {MARKUP} 5", "/doc/library/south")
    assert "1960: 1" in visit(site, "/sparql", q=counted.format("uc:year")).one(id="chart").text
    assert not visit(site, "/sparql", q="SELECT ?m ?year { ?m uc:year ?year }").all(id="chart")


def test_the_first_example_gives_one_row_a_book(site):
    books = [
        row[0]
        for row in rows(
            visit(site, "/sparql", q="".join(visit(site, "/sparql").one("textarea").content)).one(id="results")
        )
    ]
    assert len(books) == len(set(books)) == 6


def test_the_crosswalk_finds_a_term_in_any_vocabulary(site):
    for term in ("260$b", "210c", "الناشر", "Publisher"):
        row = visit(site, "/ontology", q=term).one(id="publisherName")
        assert {"260b", "210c", "الناشر"} <= {each.text for each in row.all("code")}
    assert "rdam:" in visit(site, "/ontology", q="260$b", view="linked").one(id="publisherName").text


def test_the_crosswalks_address_gives_rdf_to_programs(site):
    for accept, syntax in (("*/*", "turtle"), ("application/rdf+xml", "xml")):
        graph = Graph().parse(data=site.get("/ontology", {"Accept": accept}).content, format=syntax)
        assert (URIRef("https://w3id.org/unioncat/marc21#245a"), None, URIRef(f"{UC}title")) in graph
    assert "245a" in site.get("/ontology/marc21.ttl").text
    assert site.get("/ontology/..%2Fvocabulary.py").status_code == 404


def test_a_browser_gets_an_error_as_a_page_in_its_language(site):
    assert visit(site, "/nowhere", 404, lang="ar").one("h1").text == "الصفحة غير موجودة"


def test_before_the_first_load_pages_say_so_and_the_crosswalk_works(tmp_path):
    with serving(tmp_path) as server:
        assert "unioncat load" in visit(server, "/", 503).text
        assert visit(server, "/ontology", q="245a").all(id="title")
