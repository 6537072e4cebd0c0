"""A book that several libraries describe says each thing once."""

import pytest

from tests.catalogues import Shelf, marc
from tests.endpoint.pages.reading import visit
from tests.serving import serving
from unioncat.endpoint.pages import notes


def tides(local_id, imprint, *lines):
    described = ("100 1_$aMarsh, Edith,$eauthor.", "245 10$aTides of the northern seas", "300 __$a312 p. ;$c22 cm.")
    return marc(
        local_id, "008 260101s1990    ua            000 0 eng d", *described, f"260 __{imprint},$c1990.", *lines
    )


@pytest.fixture(scope="module")
def merged(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("merged"))
    oclc, copies = "035 __$a(OCoLC)12345", (f"852 __$bStacks$hGC{at:03}" for at in range(30))
    shelf.load("a", tides("1", "$aCairo :$bHeron Press", oclc, "504 __$aBibliography: p. 301-310.", *copies))
    note = "504 __$aIncludes bibliographical references (pages 301-310)."
    shelf.load("b", *(tides(f"2-{at}", "$aal-Qāhirah :$bHeron Pr.", oclc, note) for at in range(12)))
    shelf.load("c", tides("3", "$aNew York :$bKestrel Books"))
    shelf.load("d", tides("4", "$aNew York :$bKestrel Books", "852 __$bStacks", "876 __$a1$jWithdrawn"))
    with serving(shelf.path, "--workers", 1) as server:
        yield server, f"/doc/{shelf.path_of('1')}"


def facts(page):
    return {row.one("dt").text: [each.text for each in row.all("dd")] for row in page.one(id="description").all("div")}


def test_the_publisher_the_place_and_a_note_are_shown_once_and_the_country_by_name(merged):
    page = visit(*merged)
    said = facts(page)
    assert page.one(id="description").text.count("Heron") == 1
    assert said["Note"] == ["Includes bibliographical references (pages 301-310)."]
    assert said["Country of publication"] == ["Egypt"]
    assert facts(visit(*merged, lang="ar"))["بلد النشر"] == ["مصر"]
    assert not [label for label in said if label[0].isdigit()]
    (place,) = (href for href in page.one(id="description").links.values() if "/place/" in href)
    assert "Tides of the northern seas" in visit(merged[0], place).one(id="publishedIn").text


def test_other_issues_are_listed_with_the_libraries_that_still_hold_them(merged):
    (issue,) = visit(*merged).one(id="otherIssue").all("li")
    assert "Kestrel Books" in issue.text
    assert issue.text.endswith("Held by c")


@pytest.mark.parametrize(("name", "tag", "sizes"), [("copies", "td", (25, 17)), ("records", "details", (10, 3))])
def test_long_lists_are_paged(merged, name, tag, sizes):
    server, path = merged
    first = visit(server, path).one(id=name)
    second = visit(server, path + first.links["Next"]).one(id=name)
    assert tuple(len([each for each in page.all(tag) if each.all("a")]) for page in (first, second)) == sizes


@pytest.mark.parametrize(
    ("fuller", "other"),
    [
        ("Includes bibliographical references (p. 34) and indexes.", "Includes bibliographies."),
        ("Includes bibliographical references and index.", "Includes index."),
        ("An abridgment of ʻImād al-Dīn's commentary.", "An abridgment of Imād al-Dīn's comentary"),
        ("يتضمن مراجع ببليوغرافية وكشافات.", "يتضمن مراجع ببليوغرافية."),
    ],
)
def test_of_notes_that_say_the_same_the_fullest_is_kept(fuller, other):
    assert notes.distinct([other, fuller]) == notes.distinct([fuller, other]) == [fuller]


def test_notes_that_say_different_things_are_all_kept():
    different = [
        "Bibliography: p. 237-243.", "Bibliography: p. 137-143.", "In Arabic.", "Summary in Arabic.", "Includes index.",
        "No index.", "Printed in Austria.", "Printed in Australia.", "Reprint of 1950.", "Reprint of 1951.", "***", "?",
    ]  # fmt: skip
    assert notes.distinct(different) == different
