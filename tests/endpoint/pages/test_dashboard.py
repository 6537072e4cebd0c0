"""The dashboard's filters, and the books behind its bars."""

import pytest

from tests.endpoint.pages.reading import visit
from tests.serving import serving, workers_of


def books_on(page):
    """How many a page of search, or of a canned query, has."""
    return (
        len(page.one(id="data").one("tbody").all("tr")) if page.all(id="data") else int(page.one("h1").text.split()[0])
    )


@pytest.fixture(scope="module")
def narrowed(site):
    return visit(site, "/dashboard", library="north", language="en", year_from=1995)


def test_the_form_shows_the_filters_of_the_address_and_each_chart_follows_them(site, narrowed):
    assert [each["value"] for each in narrowed.all("option", selected=None)] == ["north", "eng"]
    assert [bar.text for bar in narrowed.one(id="languages").all("li")] == ["English 3"]
    assert [each["aria-label"] for each in narrowed.one(id="years").all("a", tabindex="-1")] == ["1999: 1", "2004: 2"]
    assert books_on(visit(site, narrowed.one(id="years").links["Data"])) == 2
    assert "Not all the filters apply" in narrowed.one(id="growth").text


@pytest.mark.parametrize("chart", ["libraries", "languages", "kinds", "publishers", "subjects", "last-copies-by-class"])
def test_a_bar_opens_as_many_books_as_it_counts(site, narrowed, chart):
    bar = narrowed.one(id=chart).all("li")[0]
    assert books_on(visit(site, bar.one("a")["href"])) == int(bar.one("span").text)


def test_a_cell_of_the_overlap_opens_the_books_that_both_libraries_have(site, narrowed):
    (cell,) = (link for cell in narrowed.one(id="overlap").all("td") for link in cell.all("a"))
    assert books_on(visit(site, cell["href"])) == int(cell.text) == 2


def test_gaps_are_drawn_for_the_chosen_library(site):
    assert not visit(site, "/dashboard").all(id="gaps")
    gaps = visit(site, "/dashboard", library="north").one(id="gaps").text
    assert "Kitāb al-baḥr" in gaps
    assert "Marées" not in gaps


@pytest.mark.parametrize("given", [{"year_from": "soon"}, {"library": "nowhere"}, {"kind": "<b>"}])
def test_a_bad_filter_is_named(site, given):
    assert f"parameter {next(iter(given))}" in visit(site, "/dashboard", 400, **given).one(role="alert").text


def test_with_workers_to_spare_two_draw_the_same_charts(stock, site):
    with serving(stock.path, "--workers", 4) as roomy:
        assert visit(roomy, "/dashboard", library="north").text == visit(site, "/dashboard", library="north").text
        assert len(workers_of(roomy)) >= 2
