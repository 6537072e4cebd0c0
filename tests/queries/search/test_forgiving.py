"""What search forgives, what it leaves out, and how it ranks."""

import pytest

from tests.catalogues import Shelf, book, marc
from tests.queries.search.conftest import ARABIC
from unioncat import Catalogue
from unioncat.queries.search import And, Sort, Words, Years, search, transliteration
from unioncat.queries.search.completion import complete
from unioncat.queries.search.resembling import resembling
from unioncat.store.index.words import tokens

HUSAYN = ("100 1_$6880-01$aḤusayn, Ṭāhā,$d1889-1973", "880 1_$6100-01$aحسين، طه،$d1889-1973")


def arabic(local_id, title, *lines):
    return marc(local_id, ARABIC, f"245 10$a{title}", *lines)


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("forgiving"))
    days = arabic("days", "al-Ayyām", *HUSAYN, "020 __$a9780306406157", "260 __$aCairo :$bDār al-Maʻārif,$c1960.")
    english = [
        "Pride and prejudice", "Libraries", "A library of the wide world", "Programming in C++", "Programming in C#",
        "Programming in C", "COVID-19 today", "Covid19 yesterday", "紅樓夢", "Milk and honey", "Войны и мир",
    ]  # fmt: skip
    shelf.load(
        "a",
        days,
        *(book(f"e{n}", title, year=1900 + n) for n, title in enumerate(english)),
        marc("zero", "245 04$aThe zebra", "260 __$bHeron Press"),
        book("life", "Taha Hussein", "600 10$aIbn Khaldun,$d1332-1406", "500 __$aWith the zebra's tale."),
        arabic("call", "Duʻāʼ al-karawān", *HUSAYN, "600 10$aIbn Khaldūn,$d1332-1406"),
        arabic("law", "Tuḥfat al-ḥiṣn"),
        arabic("books", "Kutub qadīmah"),
        *(
            arabic(f"a{n}", each)
            for n, each in enumerate(("مصر وتاريخ النيل", "تاريخ", "ربط الملك", "عبدالرحمن الناصر"))
        ),
    )
    shelf.load("b", days)
    return Catalogue(shelf.path)


@pytest.fixture
def snapshot(catalogue):
    with Shelf(catalogue.path.parent).folder.snapshot() as opened:
        yield opened


def titles(catalogue, typed, **how):
    return [each["title"] for each in catalogue.search(typed, **how)["results"]]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("library", ["A library of the wide world", "Libraries"]),
        ("libraries", ["Libraries", "A library of the wide world"]),
        ('"libraries"', ["Libraries"]),
        ("library NOT libraries", ["A library of the wide world"]),
        ("война", ["Войны и мир"]),
        ("تاريخ", ["تاريخ", "مصر وتاريخ النيل"]),
        ("بتاريخ", ["تاريخ", "مصر وتاريخ النيل"]),
        ("عبد الرحمن", ["عبدالرحمن الناصر"]),
        ("Abdulrahman", ["عبدالرحمن الناصر"]),
        ("covid19", ["Covid19 yesterday", "COVID-19 today"]),
        ("covid-19", ["COVID-19 today", "Covid19 yesterday"]),
        ("covid 19", ["COVID-19 today", "Covid19 yesterday"]),
        ("红楼梦", ["紅樓夢"]),
        ("c++", ["Programming in C++"]),
        ("C#", ["Programming in C#"]),
        ("programming c", ["Programming in C"]),
        ("robot", []),
        ("milk", ["Milk and honey"]),
        ("malik", ["ربط الملك"]),
        ('"malik"', []),
        ("كتاب", []),
        ("كتب", ["Kutub qadīmah"]),
        ("zzzqqq", []),
    ],
)
def test_what_is_found_and_in_what_order(catalogue, typed, expected):
    assert titles(catalogue, typed) == expected


@pytest.mark.parametrize(
    ("written", "plausible", "not_so"),
    [
        ("طه", "Ṭāhā taha", "tuhfat ṭāʻah"),
        ("حسين", "Ḥusayn Hussein", "hisn Ḥusaynī"),
        ("كتاب", "kitāb", "kutub katib"),
        ("محفوظ", "Maḥfūẓ Mahfouz", "muhafaz"),
        ("جامعة", "jāmiʻah jāmiʻat", "jumal"),
        ("مسألة", "masʼalah", "mithal"),
    ],
)
def test_spellings_are_compared_both_ways(written, plausible, not_so):
    def fits(word):
        long = tokens(transliteration.with_long_vowels(word))
        there = transliteration.in_latin(tokens(written)).fullmatch(tokens(word))
        return bool(there), bool(transliteration.in_arabic(long, False).fullmatch(tokens(written)))

    assert {fits(word) for word in plausible.split()} == {(True, True)}
    assert {fits(word) for word in not_so.split()} == {(False, False)}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("pride and predjudice", "pride and prejudice"),
        ("Pirde AND title=rpejudice", "pride AND title=prejudice"),
        ('"pride and" prejudise', '"pride and" prejudice'),
        ("wide and prejudice", None),
        ("milk and today", None),
        ("تاريخ النبل", "تاريخ النيل"),
        ('"predjudice"', None),
        ("predjudice zebra", None),
        ("prejudice", None),
    ],
)
def test_did_you_mean(catalogue, typed, meant):
    found = catalogue.search(typed)
    assert (found["suggestion"], found["corrected"]) == (meant, bool(meant))
    if meant:
        assert found["results"] == catalogue.search(meant)["results"] != []
        assert meant in found["warnings"][0]


@pytest.mark.parametrize(
    ("typed", "live", "meant"),
    [
        ('"pride and prejudise"', False, '"pride and prejudice"'),
        ('"prejudise" prejudise', False, '"prejudice" prejudice'),
        ("pride and prejudise", True, "pride and prejudice"),
    ],
)
def test_a_quotation_or_a_live_search_gets_only_the_suggestion(catalogue, typed, live, meant):
    found = catalogue.search(typed, live=live)
    assert (found["total"], found["corrected"], found["suggestion"], "live" in found) == (0, False, meant, live)


def test_an_identifier_is_never_corrected(shelf):
    shelf.load("a", book("1", "Tides", "500 __$adoi:10.1000/harbour.7"))
    assert Catalogue(shelf.path).search("10.1000/harbour.7")["total"] == 1
    found = Catalogue(shelf.path).search("10.1000/harbor.7")
    assert (found["total"], found["suggestion"]) == (0, None)


def test_sparql_is_never_corrected(catalogue):
    assert not catalogue.query('ASK { ?m uc:matches "predjudice" }')


@pytest.mark.parametrize("typed", ["Taha Hussein", "طه حسين", "husayn, taha"])
def test_a_name_leads_with_the_persons_most_widely_held_work(catalogue, typed):
    found = catalogue.search(typed)
    assert [each["title"] for each in found["results"]][:2] == ["al-Ayyām", "Duʻāʼ al-karawān"]
    assert "Tuḥfat al-ḥiṣn" not in titles(catalogue, typed)
    assert found["person"]["count"] == 2
    assert catalogue.query(f"ASK {{ <{found['person']['id']}> a uc:Person }}")


def test_a_heading_is_one_value_in_the_readers_script(catalogue):
    everything = {"kind": "Book"}
    assert catalogue.search(filters=everything)["facets"]["subject"] == [{"value": "Ibn Khaldūn", "count": 2}]
    assert catalogue.search(filters={"subject": "Ibn Khaldun"})["total"] == 2
    for vocabulary, name in (("en", "Ḥusayn, Ṭāhā, 1889-1973"), ("ar", "حسين، طه، 1889-1973")):
        assert {"value": name, "count": 2} in catalogue.search(filters=everything, vocabulary=vocabulary)["facets"][
            "author"
        ]
        assert catalogue.search(filters={"author": name})["total"] == 2


@pytest.mark.parametrize(
    ("typed", "field", "marked"),
    [("library", "Title", "library"), ("tale", "Note", "tale"), ("malik", "Title", "الملك"), ("楼梦", "Title", "樓夢")],
)
def test_highlights(catalogue, typed, field, marked):
    (highlight,) = catalogue.search(typed)["results"][0]["highlights"]
    assert (highlight["field"], [highlight["text"][a:b] for a, b in highlight["spans"]]) == (field, [marked])


def test_years_and_orders(catalogue, snapshot):
    def found(query, sort):
        return [
            catalogue.query(f"SELECT ?t {{ <{hit.iri}> uc:title ?t }}")[0]["t"]
            for hit in search(snapshot, query, sort=sort).hits
        ]

    some = Words("heron")
    assert found(And((some, Years(1901, 1902))), Sort("date", True)) == ["A library of the wide world", "Libraries"]
    assert titles(catalogue, "year=..1900") == ["Pride and prejudice"]
    oldest, newest = found(some, Sort("date", False)), found(some, Sort("date", True))
    assert (oldest[0], newest[0], oldest[-1], newest[-1]) == ("Pride and prejudice", "Taha Hussein", *["The zebra"] * 2)
    assert found(Words("zebra*"), Sort("title", True)) == ["The zebra", "Taha Hussein"]
    assert found(And(()), Sort("libraries", True))[0] == "al-Ayyām"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Pride and pre", [("Pride and prejudice", "title", 1)]),
        ("libr", [("Libraries", "title", 1), ("A library of the wide world", "title", 1)]),
        ("the zeb", [("The zebra", "title", 1)]),
        ("taha hus", [("Ḥusayn, Ṭāhā, 1889-1973", "author", 2), ("Taha Hussein", "title", 1)]),
        ("طه ح", [("حسين، طه، 1889-1973", "author", 2)]),
        ("ibn kh", [("Ibn Khaldūn", "subject", 2)]),
        ("p", []),
        ("=|\udcff", []),
    ],
)
def test_completion(snapshot, typed, expected):
    assert complete(snapshot, typed) == expected


def test_books_that_resemble_some_text(catalogue, snapshot):
    key = catalogue.search("pride")["results"][0]["id"].rpartition("/")[2]
    assert resembling(snapshot.path, '"Predjudice" OR (xylophone', 3)[0] == key
