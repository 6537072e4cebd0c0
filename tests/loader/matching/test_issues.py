"""The same text and pagination under another imprint or date is linked, never merged."""

import itertools

import pytest

from tests.loader.matching.described import DETAILED, ISBN, ONLINE, clusters, outcome, record
from unioncat import Catalogue
from unioncat.consortium import review
from unioncat.store.folder import Folder

NEW_YORK = {"publisherName": "Scribner", "publicationPlace": "New York"}


@pytest.mark.parametrize(
    "changes",
    [
        NEW_YORK,
        {"publisherName": "Longman"},
        {"year": 1988},
        {"year": 1995},
        {"year": 1990, "publicationDate": "1990, c1987"},
        NEW_YORK | {"year": 2004},
        NEW_YORK | {"types": ONLINE},
    ],
    ids=str,
)
def test_another_imprint_or_date_is_another_issue(changes):
    assert outcome(record(DETAILED), record(DETAILED, **changes)) == "issue"


@pytest.mark.parametrize("shared", [{}, {"isbn": ISBN}], ids=str)
def test_an_edition_with_the_same_pages_and_no_word_of_revision_is_a_printing(shared):
    assert outcome(record(edition="2nd ed.", **shared), record(edition="Third edition", **shared)) == "issue"
    assert outcome(record(**shared), record(edition="2nd ed.", year=1990, **shared)) == "issue"


def test_issues_have_their_own_isbns():
    assert outcome(record(isbn=ISBN), record(isbn="9781861972712", **NEW_YORK)) == "issue"
    assert outcome(record(isbn=ISBN), record(isbn=ISBN, **NEW_YORK)) == "match"


@pytest.mark.parametrize(
    "changes",
    [
        {"extent": "xii, 310 p."},
        {"extent": "xx, 245 p."},
        {"extent": None},
        {"extent": "245 p.", "year": 2004},
        {"author": "Okafor, Ben"},
        {"partNumber": "Vol. 2", "extent": "3 v."},
    ],
    ids=str,
)
def test_another_setting_or_text_is_no_issue(changes):
    assert outcome(record(), record(**NEW_YORK, **changes)) in ("different", "doubtful")


@pytest.mark.parametrize(
    "names",
    [
        ("John Murray", "John Lane"),
        ("Brooklyn Museum", "Yale University Press"),
        ("American Historical Association", "American Library Association"),
        ("دار الكتاب العربي", "دار الفكر العربي"),
        ("دار الكتاب العربي", "Dār al-Fikr al-ʻArabī"),
    ],
    ids=str,
)
def test_two_named_publishers_never_merge_on_description(names):
    ours, theirs = (record(DETAILED, publisherName=name) for name in names)
    assert outcome(ours, theirs) == "issue"
    together = clusters({"a": ours, "b": theirs, "no publisher": record(DETAILED, publisherName=None)})
    assert not any({"a", "b"} <= set(found) for found in together)


HEADER = "ID,Title,Author,Place of publication,Publisher,Year,Extent\n"
ROWS = {
    "north": 'london,Tides of the northern estuaries,"Marsh, Edith",London,Harbour Press,1987,245 p.\n',
    "south": 'york,Tides of the northern estuaries,"Marsh, Edith",New York,Scribner,1987,245 p.\n',
}
LINKS = "SELECT ?a ?b { ?m uc:otherIssue ?n . [] uc:describes ?m; uc:localId ?a . [] uc:describes ?n; uc:localId ?b }"


@pytest.mark.parametrize("order", list(itertools.permutations(ROWS)), ids="-".join)
def test_the_link_is_in_the_graph_both_ways_while_it_holds(tmp_path, order):
    catalogue = Catalogue(tmp_path / "catalogue")

    def load(library, row):
        (tmp_path / "export.csv").write_text(HEADER + row)
        catalogue.load(library, tmp_path / "export.csv")
        return sorted((found["a"], found["b"]) for found in catalogue.query(LINKS))

    first, second = order
    assert load(first, ROWS[first]) == []
    assert load(second, ROWS[second]) == [("london", "york"), ("york", "london")]
    assert load(first, ROWS[first].replace("245 p.", "400 p.")) == []


def test_keeping_two_issues_apart_removes_the_link_and_what_rested_on_it(tmp_path):
    catalogue, folder = Catalogue(tmp_path / "catalogue"), Folder(tmp_path / "catalogue")

    def load(library, row):
        (tmp_path / "export.csv").write_text(HEADER + row)
        catalogue.load(library, tmp_path / "export.csv")

    def links_and_works():
        return len(list(catalogue.query(LINKS))), len(list(catalogue.query("SELECT ?w { ?w a uc:Work }")))

    load("north", ROWS["north"])
    load("south", ROWS["south"].replace("estuaries", "estuaires"))
    load("west", ROWS["north"].replace("london", "twin"))
    assert links_and_works() == (4, 1)
    review.decide(folder, "west:twin", "south:york", "apart")
    assert links_and_works() == (0, 2)
    # The decision is about the twin, and goes where that goes.
    load("west", ROWS["north"].replace("london", "twin").replace("245 p.", "400 p."))
    assert links_and_works() == (2, 1)
    load("west", ROWS["north"].replace("london", "twin"))
    assert links_and_works() == (0, 2)
    review.decide(folder, "west:twin", "south:york", None)
    assert links_and_works() == (4, 1)


def test_another_number_in_a_series_is_an_issue_only_under_the_same_title():
    ours = record(DETAILED, title="Tides of the northern estuaries of old Corve", seriesNumber="2")
    assert (
        outcome(ours, record(DETAILED, title="Tides of the northern estuaries of old Corve", seriesNumber="3"))
        == "issue"
    )
    assert outcome(ours, record(DETAILED, title="Tides of the estuaries of old Corve", seriesNumber="3")) != "issue"
