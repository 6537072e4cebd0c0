"""The aggregates' filters, on both engines, and the figures that consortia decide by."""

import pytest

from tests.catalogues import Shelf, book, deletion, marc
from tests.queries.engines.both import Both
from unioncat.ontology import vocabulary
from unioncat.queries.canned import arguments, filters, library, running
from unioncat.queries.canned.page import Page
from unioncat.queries.canned.recent import RecentPages
from unioncat.queries.engines.embedded import EmbeddedGraph
from unioncat.queries.errors import OutOfTime
from unioncat.queries.rewriter import Rewriter

AGGREGATES = [each for each in library.load() if each.header.aggregate]
EVERY_FILTER = {"library": "north", "language": "en", "kind": "book", "year_from": "1990", "year_to": "2010"}


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("aggregates"))
    tides = ("020 __$a9780306406157", "050 _4$aGC301", "650 _0$aTides.", "830 _0$aSea studies.")
    salt = book("n2", "Salt and stone", "082 04$a823.9", "050 _4$aPR6063", "650 _0$aSalt.", year=2004)
    shelf.load("north", book("n1", "Tides of the north", *tides), salt, book("n3", "Soon deleted", year=1950))
    shelf.load(
        "south",
        book("s1", "Tides of the north", *tides),
        marc("s2", "008 260101s1995    fr            000 0 fre d", "245 10$aLe sel", "082 04$a843", "650 _0$aSalt."),
        book("s3", "Every copy withdrawn", "852 __$bStacks", "876 __$a1$jWithdrawn", author="Quill, Tom", year=1970),
    )
    shelf.load("north", deletion("n3"))
    with shelf.folder.snapshot() as snapshot:
        yield snapshot


@pytest.fixture
def run(held):
    def run(name, *columns, **given):
        rows = running.run_here(held, library.load().get(name), given).rows()
        return [row[columns[0]] if len(columns) == 1 else tuple(map(row.get, columns)) for row in rows]

    return run


@pytest.fixture(scope="module")
def both(held):
    return Both(held.path)


@pytest.fixture(scope="module")
def rewriter(held):
    return Rewriter(vocabulary.load(), EmbeddedGraph(held.graph_path).holds)


@pytest.mark.parametrize("canned", AGGREGATES, ids=lambda each: each.name)
def test_every_aggregate_takes_the_filters_and_compiles_for_the_columns(both, rewriter, canned):
    ontology, parameters = vocabulary.load(), canned.header.parameters
    assert set(filters.NAMES) <= set(parameters)
    own = {name: "800" if name == "classification" else "urn:example:none" for name in parameters}
    required = {name: each.example for name, each in parameters.items() if each.required}
    for given in (required, required | {"year_to": "2000"}, EVERY_FILTER, own | EVERY_FILTER):
        text = running.sparql(canned, arguments.read(canned, given.items(), ontology), ontology)
        both.compare(rewriter.rewrite(text).unplanned if canned.header.rewrite else text)


@pytest.mark.parametrize(
    ("given", "years"),
    [
        ({}, [1970, 1990, 1995, 2004]),
        ({"library": "south"}, [1990, 1995]),
        ({"language": "fr"}, [1995]),
        ({"kind": "Map"}, []),
        ({"year_from": 1995}, [1995, 2004]),
        ({"year_from": 1971, "year_to": 1995}, [1990, 1995]),
        (EVERY_FILTER, [1990, 2004]),
    ],
)
def test_a_filter_narrows_every_figure_alike(run, given, years):
    assert run("years", "year", **given) == years
    assert sorted(run("books", "year", **given)) == years
    assert dict(run("totals", "entity", "count", **given))["manifestations"] == len(years)
    assert (
        sum(run("languages", "manifestations", **given)) == sum(run("kinds", "manifestations", **given)) == len(years)
    )


def test_headings_are_counted_among_the_books_that_pass(run):
    assert run("subjects", "subject", "works") == [("Salt", 2), ("Tides", 1)]
    assert run("subjects", "subject", "works", language="fre") == [("Salt", 1)]
    assert run("authors", "author", "works", library="south") == [("Marsh, Edith", 1)]
    totals = dict(run("totals", "entity", "count", library="north", year_to=2000))
    assert [totals[each] for each in ("libraries", "records", "items", "people", "concepts")] == [1, 1, 1, 1, 1]


def test_a_series_and_a_book_with_no_copy_left_are_not_holdings(run):
    assert dict(run("totals", "entity", "count"))["works"] == 3
    assert run("libraries", "records", "manifestations", "unique", library="south") == [(3, 2, 1)]


def test_last_copies_and_the_titles_behind_them(run):
    [(subject, count, iri)] = run("last-copies-by-subject", "subject", "manifestations", "id")
    assert (subject, count) == ("Salt", 2)
    assert run("unique-titles", "title", subject=iri, library="south") == ["Le sel"]
    assert run("last-copies-by-class", "scheme", "classification", "manifestations") == [
        ("ddc", "800", 2),
        ("lcc", "P", 1),
    ]
    assert run("unique-titles", "title", classification="800") == ["Salt and stone", "Le sel"]
    assert run("unique-titles", "title", classification="pr") == ["Salt and stone"]


def test_a_gap_is_a_work_that_only_others_hold(run):
    assert run("gaps", "title", "libraries", library="north") == [("Le sel", 1)]
    assert run("gaps", "title", library="north", language="eng") == []


def test_growth_follows_the_loads(run):
    assert run("growth", "library", "added", "deleted", "records") == [
        ("north", 0, 1, 2),
        ("south", 3, 0, 3),
        ("north", 3, 0, 3),
    ]
    assert run("growth", "records", library="north", offset=1) == [3]


@pytest.mark.parametrize("name", ["years", "gaps", "growth", "unique-titles"])
def test_an_unknown_library_gives_no_rows_and_says_why(held, name):
    page = running.run_here(held, library.load().get(name), {"library": "nowhere"})
    assert (page.rows(), page.warnings) == ([], ("no library has the code 'nowhere': they are north, south",))


def test_a_server_runs_an_aggregate_once_a_generation_even_if_it_fails():
    recent, runs = RecentPages(), []

    def slow():
        runs.append("slow")
        raise OutOfTime("too slow")

    for tag in ("1", "1", "2"):
        recent.page(tag, "quick", lambda: runs.append("quick") or Page([], [], False))
        with pytest.raises(OutOfTime, match="too slow"):
            recent.page(tag, "slow", slow)
    assert runs == ["quick", "slow"] * 2
