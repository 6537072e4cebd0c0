import json

import pytest
from lxml import html

from tests.serving import serving
from tests.three_libraries import HOSTILE


@pytest.fixture(scope="module")
def server(library):
    with serving(library.path) as running:
        yield running


def page(server, address, **parameters):
    answer = server.get(address, {"Accept": "text/html"}, **parameters)
    assert answer.status_code == 200, answer.text
    return html.fromstring(answer.text)


def headings(document):
    return [link.text_content() for link in document.xpath("//ol[@class='citations']/li/h3/a")]


def test_the_command_and_the_route_give_the_same_answer(library, server):
    printed = json.loads(library.run("search", "tides", "Date of publication=1990", "--json").stdout)
    assert printed == server.get("/search", q="tides", term="Date of publication", value="1990").json()
    assert (printed["total"], printed["results"][0]["title"]) == (4, "Tides")


def test_the_table_is_headed_in_the_vocabulary_asked_in(library):
    result = library.run("search", "210$c=prentice hall", "OR", "unimarc:200a=salt", "--filter", "library=south")
    head, _, row = result.stdout.splitlines()
    assert head.split()[:3] == ["200$a", "700$a", "210$c"]
    assert "Prentice Hall" in row


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([], "give some"), (["titel=x"], "did you mean"), (["title="], "no value"), (["--filter", "a=b"], "not a facet")],
)
def test_the_command_explains_a_misuse(library, arguments, message):
    result = library.run("search", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_rows_are_joined_by_their_operators(server):
    found = server.get("/search", term=["title", "title", "author"], value=["salt", "spring", "roux"], op=["OR", "NOT"])
    assert [each["title"] for each in found.json()["results"]] == ["Salt and stone"]


def test_pages_follow_one_another_and_can_be_cached(server):
    first = server.get("/search", q="tides", limit=3)
    second = server.session.get(first.links["next"]["url"])
    assert len({each["id"] for answer in (first, second) for each in answer.json()["results"]}) == 5
    assert "next" not in second.links
    assert server.get("/search", {"If-None-Match": first.headers["ETag"]}, q="tides", limit=3).status_code == 304


@pytest.mark.parametrize(
    ("given", "at_fault"),
    [
        ({"term": "nonesuch", "value": "x"}, "term"),
        ({"term": "title"}, "value"),
        ({"term": "title", "value": "x", "op": "XOR"}, "op"),
        ({"limit": "5000"}, "limit"),
        ({"offset": "-1"}, "offset"),
        ({"fold": "perhaps"}, "fold"),
        ({"vocabulary": "klingon"}, "vocabulary"),
        ({"sort": "colour"}, "sort"),
        ({"year_from": "soon"}, "year_from"),
    ],
)
def test_a_bad_parameter_is_named(server, given, at_fault):
    answer = server.get("/search", **given)
    assert (answer.status_code, answer.json()["parameter"]) == (400, at_fault)


def test_the_page_folds_editions_and_narrows_by_a_facet(server):
    found = page(server, "/search", q="tides", lang="en", page=9)
    assert headings(found) == ["Tides", "Spring tides of the far north", "Harbours", "Salt and stone"]
    assert found.xpath("//details[@class='folded']/summary/text()") == ["2 matching editions"]
    narrowed = page(server, found.xpath("//*[@id='facet-decade']//a/@href")[0])
    assert headings(narrowed) == ["Tides"]
    assert headings(page(server, narrowed.xpath("//ul[@class='chips']//a/@href")[0])) == headings(found)


def test_the_page_marks_the_words_and_shows_a_match_that_is_out_of_sight(server):
    found = page(server, "/search", q="salt tide marsh", lang="en")
    assert [mark.text for mark in found.xpath("//mark")] == ["Salt", "Marsh", "tides"]
    assert [each.text_content() for each in found.xpath("//dl[@class='matched']")] == ["Note With a table of tides."]


def test_the_page_corrects_a_row_and_keeps_the_others(server):
    found = page(server, "/search", term=["title", "author"], value=["harbuors", "roux"], lang="en")
    assert headings(found) == headings(page(server, found.xpath("//*[@id='suggestion']/a/@href")[0])) == ["Harbours"]


def test_years_and_order_at_each_outlet(library, server):
    printed = library.run("search", "tides", "--year-from", 1995, "--year-to", 2004, "--sort", "date", "--json").stdout
    assert json.loads(printed) == server.get("/search", q="tides", year_from=1995, year_to="٢٠٠٤", sort="date").json()
    assert [each["year"] for each in json.loads(printed)["results"]] == [2004]


def test_the_command_says_that_it_corrected(library):
    result = library.run("search", "harbuors")
    assert "Harbours" in result.stdout and "these are the hits for: harbours" in result.stderr
    result = library.run("search", "harbuors", "--no-correct")
    assert not result.stdout and "did you mean: harbours" in result.stderr


def test_completion_over_http(server):
    assert server.get("/search/suggest", q="mark tw").json() == {
        "suggestions": [{"text": "Twain, Mark, 1835-1910", "kind": "author", "count": 1}]
    }
    assert server.get("/search/suggest").json() == {"suggestions": []}
    assert server.get("/search/suggest", q="tid", limit=0).json()["parameter"] == "limit"


def test_the_arabic_page(server):
    found = page(server, "/search", q="العنوان=القصرين", lang="ar")
    assert found.get("dir") == "rtl"
    assert headings(found) == ["بين القصرين"]
    assert found.xpath("//dl[@class='matched']/dt/bdi/text()") == ["العنوان"]


@pytest.mark.parametrize("address", ["/search", "/search/advanced"])
def test_markup_stays_text(server, address):
    found = page(server, address, q=HOSTILE, term="title", value=HOSTILE)
    assert HOSTILE in found.xpath("//input[@type='search']/@value")
    assert not found.xpath("//b")
    assert not page(server, address, q="<b>=<b>", **dict.fromkeys(("kind", "decade", "library"), "<b>")).xpath("//b")


@pytest.mark.parametrize("vocabulary", ["en", "ar", "marc21", "unimarc", "dc", "bibtex"])
def test_the_advanced_form_works_in_each_vocabulary(server, vocabulary):
    form = page(server, "/search/advanced", vocabulary=vocabulary, term="260$b", value="prentice").forms[0]
    sent = server.request("GET", form.action, params=form.form_values()).json()
    assert [each["title"] for each in sent["results"]] == ["تَارِيخ القاهرة"]
    offered = form.xpath("(.//select[@name='term'])[1]/option/@value")
    assert server.get("/search", term=offered, value=["x"] * len(offered)).status_code == 200
