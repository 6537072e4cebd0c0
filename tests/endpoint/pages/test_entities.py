import io

import pymarc
import pytest

from tests.catalogues import book
from tests.endpoint.pages.reading import visit
from tests.three_libraries import ISBN
from unioncat.loader.writers import FORMATS

WORK = "uc:describes/uc:embodimentOf/uc:realizationOf"


@pytest.fixture(scope="module")
def tides(site, stock):
    return visit(site, f"/doc/{stock.path_of('n1')}")


def titles(section):
    return [each.text for each in section.all("h3")]


def test_a_manifestation_says_who_holds_it_and_where(tides):
    north, south = tides.one(id="copies").all("tbody")
    assert [cell.text for cell in north.all("td")] == ["Stacks", "GC301 .M3"]
    assert [cell.text for cell in south.all("td")] == ["Annex", "551.46 MAR"]
    assert north.links["North Library"] == "/doc/library/north"
    assert north.links["See it in the library's catalogue"] == "https://north.example.org/record/n1"


def test_it_shows_each_librarys_own_record_and_why_they_were_merged(tides):
    north, south = (each.text for each in tides.one(id="records").all("details"))
    assert "$b Stacks $h GC301 .M3" in north
    assert "$b Annex $h 551.46 MAR" in south
    assert "North Library n1" in tides.one(id="merged").text
    assert f"same ISBN {ISBN}" in tides.one(id="merged").text


def test_a_merge_by_staff_says_so(site, stock):
    assert "Merged by the libraries' staff" in visit(site, f"/doc/{stock.path_of('n4')}").one(id="merged").text


def test_see_it_online_leads_to_the_book_and_not_to_its_contents(tides):
    assert tides.links["See it online"] == "https://example.org/tides"


def test_an_edition_shows_only_the_people_and_subjects_that_its_records_name(site, stock, tides):
    second = visit(site, f"/doc/{stock.path_of('n2')}")
    assert {"Moon", "Vane, Ida"} <= set(second.one(id="description").links)
    assert "Tides -- Scotland" not in second.answer.text
    assert "Tides -- Scotland" in tides.one(id="description").links
    assert "Moon" not in tides.answer.text
    assert "Vane" not in tides.answer.text


def test_it_downloads_in_every_export_format(site, tides):
    links = [each["href"] for each in tides.one(id="download").all("a")]
    assert [link.rpartition("=")[2] for link in links] == list(FORMATS)
    for link, form in zip(links, FORMATS.values(), strict=True):
        answer = site.get(link)
        assert answer.headers["Content-Type"].startswith(form.media_type)
        assert answer.headers["Content-Disposition"].endswith(f".{form.extension}")
        assert b"Tides of the north" in answer.content or form.extension == "xlsx"


def test_a_work_downloads_as_one_record_for_each_edition(site, stock):
    answer = site.get(f"/export/{stock.path_of('n1', WORK)}", format="marc21")
    found = sorted(record["245"]["a"] for record in pymarc.MARCReader(io.BytesIO(answer.content)))
    assert found == ["Marées du nord", "Tides of the north", "Tides of the north"]


def test_a_bad_download_is_refused_by_name(site, stock):
    path = f"/export/{stock.path_of('n1')}"
    assert "wordperfect" in site.get(path, format="wordperfect").json()["error"]
    assert site.get(path, format="csv", vocabulary="klingon").json()["parameter"] == "vocabulary"
    assert site.get("/export/work/none").status_code == 404


def test_a_work_lists_its_editions_newest_first_and_narrows_them_by_language(site, stock):
    path = f"/doc/{stock.path_of('n1', WORK)}"
    editions = visit(site, path).one(id="editions")
    assert titles(editions) == ["Tides of the north", "Marées du nord", "Tides of the north"]
    assert "2004" in editions.one("ol").all("li")[0].text
    assert titles(visit(site, path + editions.links["French 1"]).one(id="editions")) == ["Marées du nord"]


def test_agents_subjects_and_libraries_list_what_is_theirs(site, tides):
    links = tides.one(id="description").links
    assert "3 editions" in visit(site, links["Marsh, Edith"]).one(id="creator").text
    assert titles(visit(site, links["Tides -- Scotland"]).one(id="subject")) == ["Tides of the north"]
    north = visit(site, "/doc/library/north")
    assert north.one(id="library").one("h2").text == "Records 4"
    assert "Held only here1" in north.text


def test_each_reader_gets_their_own_script_first(site, stock):
    english, arabic = (visit(site, f"/doc/{stock.path_of('s3')}", lang=lang) for lang in ("en", "ar"))
    assert english.one("h1").one("bdi").text == "Kitāb al-baḥr"
    assert "كتاب البحر" in english.text
    assert arabic.one("h1").one("bdi").text == "كتاب البحر"
    assert "بحري، سلمى" in arabic.one(id="description").links


def test_a_long_list_is_paged_without_gaps(changing):
    shelf, server = changing
    wanted = [f"Volume {letter * 5}" for letter in "abcdefghijklmnopqrstuvwxy"]
    shelf.load("a", *(book(title, title, author="Long, Ann", year=1900 + at) for at, title in enumerate(wanted)))
    path = f"/doc/{shelf.path_of(wanted[0], f'{WORK}/uc:creator')}"
    first = visit(server, path)
    second = visit(server, path + first.links["Next"])
    assert titles(first) + titles(second) == wanted
    assert "Next" not in second.links
    assert titles(visit(server, path, list="creator", page=9)) == titles(second)
    assert "whole number" in visit(server, path, 400, list="creator", page="x").text
