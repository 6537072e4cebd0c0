"""Publishers and places of publication as entities."""

import pytest

from tests.catalogues import book, marc
from tests.loader.matching.grouping import grouped, lettered
from unioncat.endpoint.app import create_app
from unioncat.endpoint.settings import Settings
from unioncat.loader.matching.headings.places import publication_places
from unioncat.loader.matching.headings.publishers import with_resolved_publishers
from unioncat.loader.matching.headings.resolution import group_headings, heading_keys
from unioncat.loader.model.description import Credit, Description, Heading
from unioncat.loader.pipeline.derive.rendering import Renderer

GPO = "United States. Government Printing Office"


def imprint(*places, country=""):
    return Description(values={"publicationPlace": list(places), "countryOfPublication": [country]})


def entities(headings):
    return grouped(list(headings), heading_keys, group_headings)


def publishers(name, *bodies, place="Marlow", country=""):
    credits = [Credit(Heading("CorporateBody", body), ("creator",)) for body in bodies]
    credits.append(Credit(Heading("CorporateBody", name), ("publisher",)))
    values = imprint(place, country=country).values | {"publisherName": [name]}
    resolved = with_resolved_publishers(Description(values=values, credits=tuple(credits)))
    return [credit.heading for credit in resolved.credits if "publisher" in credit.roles]


@pytest.mark.parametrize(
    ("stated", "country", "labels"),
    [
        *((name, "", ["Cairo"]) for name in ("al-Qāhirah", "القاهره", "[Le Caire?]", "Miṣr", "Būlāq [i.e. Cairo]")),
        ("New York and London", "", ["New York, N.Y.", "London"]),
        ("London, Ont.", "", ["London, Ont."]),
        ("New Haven CT", "", ["New Haven, Conn."]),
        ("Cambridge", "US", ["Cambridge, Mass."]),
        ("Cambridge [Eng.]", "", ["Cambridge"]),
        ("طرابلس، ليبيا", "", ["Tripoli, Libya"]),
        *((name, "", []) for name in ("[S.l.]", "د.م.", "Place of publication not identified", "?", "1990")),
    ],
)
def test_the_places_that_a_statement_names(stated, country, labels):
    assert [place.label for place in entities(publication_places(imprint(stated, country=country)))] == labels


@pytest.mark.parametrize(
    ("expected", "names"),
    [
        ("aaa", ("Reston, Va.", "Reston, Virginia", "Reston")),
        ("abc", ("Springfield, Ill.", "Springfield, VA", "Springfield")),
        ("ab", ("Alexandria", "Alexandria, La.")),
        ("aab", ("Ṭanṭā", "طنطا", "Ṭūkh")),
    ],
)
def test_which_places_are_one(expected, names):
    places = entities(publication_places(imprint(name))[0] for name in names)
    assert lettered([place.key for place in places]) == expected


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        (("For sale by the Supt. of Docs., U.S. G.P.O.",), [GPO]),
        (("Tide Office : for sale by the U.S. Govt. Print. Off.",), ["Tide Office", GPO]),
        (("Printed for Heron & Egret",), ["Heron & Egret"]),
        (("Published for the Tide Club by Heron",), ["Heron"]),
        (("The Survey", "Corve Club", "Corve Coast Survey"), ["Corve Coast Survey"]),
        (("The Dept.", "Corve. Dept. of Tides. Gauge Unit"), ["Corve. Dept. of Tides"]),
        (("The Survey",), ["The Survey, Marlow"]),
        (("U.S. Dept. of Commerce, Tide Bureau", "Tide Bureau (U.S.)"), ["Tide Bureau (U.S.)"]),
    ],
)
def test_the_agents_that_a_publisher_statement_names(arguments, labels):
    assert [agent.label for agent in entities(publishers(*arguments))] == labels


def test_which_publishers_are_one():
    statements = [
        publishers("Govt. Print. Off.", country="US"),
        publishers("U.S. Government Publishing Office"),
        publishers("Govt. Print. Off.", place="Wellington", country="NZ"),
        publishers("University Press", place="Oxford"),
        publishers("University Press", place="Cambridge"),
        *map(publishers, ("Heron Books", "Heron Pub. Co.", "Dār al-Nawras", "دار النورس للطباعة والنشر")),
    ]
    assert lettered([agent.key for agent in entities(only for (only,) in statements)]) == "aabcdeeff"


def test_a_place_has_a_page_and_a_new_book_leaves_its_other_books_alone(shelf, monkeypatch):
    def published(number, place, publisher):
        return marc(number, f"245 00$aVolume {number} of tide tables", f"260 __$a{place} :$b{publisher},$c1990")

    shelf.load("a", published("1", "al-Qāhirah", "Heron"), published("2", "القاهرة", "Heron"), book("3", "Winds"))
    rendered, render = [], Renderer.__call__
    monkeypatch.setattr(Renderer, "__call__", lambda self, batch: rendered.extend(batch.records) or render(self, batch))
    shelf.load("a", published("4", "Cairo, Egypt", "Heron Books Ltd."))
    assert [record.local_id for record in rendered] == ["4"]
    (cairo,) = {shelf.path_of(number, "uc:describes/uc:publishedIn") for number in "124"}
    app = create_app(shelf.folder, Settings(workers=1, access_log=False))
    page = app.test_client().get(f"/id/{cairo}", headers={"Accept": "text/html"}, follow_redirects=True).text
    app.extensions["unioncat"].close()
    assert all(text in page for text in ("Cairo", "القاهرة", "Volume 2 of tide tables")) and "Winds" not in page
