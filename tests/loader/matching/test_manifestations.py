"""Verdicts on pairs of records, and the clusters that are made of them."""

import random

import msgspec
import pytest

from tests.loader.matching.described import (
    ARABIC,
    BOOK,
    DETAILED,
    ISBN,
    ONLINE,
    ROMANISED,
    SOUND,
    clusters,
    outcome,
    record,
)
from unioncat.loader.matching.manifestations.blocking import Profile, compare, natural_key


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"title": "The tides of the Northern Estuaries", "subtitle": "a survey"},
        {"title": "Tides of the northen estuaries"},
        {"title": "Tides", "subtitle": "of the northern estuaries"},
        {"author": "E. Marsh", "publisherName": "Harbour Pr., Ltd.", "publicationPlace": "Londres"},
        {"author": None},
        {"year": None},
        {"title": "Tides of the northern estuaries: a survey"},
        {"extent": None},
        {"extent": "1 vol. (XII-245 p.)", "edition": "1st ed."},
        {"publisherName": "[s.n.]"},
        {"extent": "x, 245 p., [14] p. of plates"},
        {"extent": "3 p. l., 245 p., 1 l."},
        {"year": 1988, "publicationDate": "[1988, c1987]"},
    ],
    ids=str,
)
def test_cataloguers_differences_do_not_part_a_book(changes):
    assert outcome(record(), record(**changes)) == "match"


@pytest.mark.parametrize(
    "identifier", [{"isbn": ISBN}, {"oclcNumber": "123"}, {"lccn": "87001234"}, {"doi": "10.1000/x"}], ids=str
)
def test_a_bare_title_merges_on_an_identifier(identifier):
    sparse = record({"title": BOOK["title"].upper(), "types": ()}, **identifier)
    assert outcome(record(subtitle="a survey", **identifier), sparse) == "match"


KEEP_APART = {
    "volumes of a set": ({"partNumber": "Vol. 1"}, {"partNumber": "Volume II"}),
    "a set and its volume": ({"extent": "3 v."}, {"partNumber": "Vol. 2"}),
    "named volumes": ({"partName": "The east coast"}, {"partName": "The west coast"}),
    "volumes numbered in the title": ({"title": "Tides, volume 1"}, {"title": "Tides, volume 2"}),
    "volumes numbered in the subtitle": ({"subtitle": "part one"}, {"subtitle": "part two"}),
    "volumes told by subtitle": ({"subtitle": "Scotland"}, {"subtitle": "Norway and Sweden"}),
    "volumes told by extent": ({}, {"extent": "512 p."}),
    "a chapter and its book": ({}, {"level": "a", "types": ("Article",)}),
    "a reused ISBN": ({}, {"title": "Cooking for one"}),
    "a reused ISBN and a generic title": ({"title": "Poems"}, {"title": "Poems", "author": "Okafor, Ben"}),
    "numbered editions": ({"edition": "2nd ed."}, {"edition": "Third edition, revised"}),
    "a first and a revised edition": ({"edition": "1st ed."}, {"edition": "Rev. ed."}),
    "an unstated and a later edition": ({}, {"edition": "2nd ed., enl.", "year": 1990}),
    "reports in a series": ({"seriesNumber": "no. 500-12"}, {"seriesNumber": "no. 500-13"}),
    "a supplement": ({}, {"subtitle": "supplement"}),
    "years in the title": ({"title": "Tide tables for 1986"}, {"title": "Tide tables for 1987"}),
    "a translation under the same title": (
        {"title": "Emma", "languages": ("eng",)},
        {"title": "Emma", "languages": ("fre",)},
    ),
    "an LP and a CD": ({"types": SOUND, "dimensions": "12 in."}, {"types": SOUND, "dimensions": "4 3/4 in."}),
    "a score and its disc": ({"extent": "1 score (46 p.)"}, {"extent": "1 sound disc"}),
    "a recording": ({}, {"types": SOUND}),
}


@pytest.mark.parametrize("shared", [{}, {"isbn": ISBN}], ids=["by description", "with one ISBN"])
@pytest.mark.parametrize("case", KEEP_APART)
def test_kept_apart(case, shared):
    ours, theirs = (record(**changes, **shared) for changes in KEEP_APART[case])
    assert outcome(ours, theirs) in ("different", "doubtful")
    assert compare(ours, theirs).contradiction


@pytest.mark.parametrize(
    "changes",
    [{"year": 1995}, {"publisherName": "Longman"}, {"author": "Okafor, Ben"}, {"title": "Tides of the southern seas"}],
    ids=str,
)
def test_one_contradiction_is_enough(changes):
    assert outcome(record(), record(**changes)) != "match"


@pytest.mark.parametrize(
    "subjects",
    [("Iran", "Iraq"), ("Ireland", "Iceland"), ("Niger", "Nigeria"), ("Russia", "Prussia"), ("Guinea", "New Guinea")],
    ids=str,
)
def test_books_of_a_series_may_differ_in_one_word_alone(subjects):
    ours, theirs = (record(title=f"Birds of {land} today", extent="32 p.") for land in subjects)
    assert outcome(ours, theirs) != "match"


@pytest.mark.parametrize("extent", ["xv, 1,041 p.", "l041 p.", "١٠٤١ صفحة"])
def test_pages_as_typed(extent):
    assert record(extent=extent).pages == (1041,)


def test_a_wrong_language_code_does_not_part_a_long_title():
    assert outcome(record(languages=("eng",)), record(languages=("fre",))) == "match"


def test_a_bodys_yearbook_is_not_last_years():
    assert outcome(record(author=None), record(author=None, year=1988)) != "match"
    assert outcome(record(), record(year=1988, publicationDate="[1988]")) == "match"


def test_a_printer_is_not_another_publisher():
    printed = record(publisherName="U.S. Govt. Print. Off.")
    assert "same publisher" in compare(printed, record(publisherName="G.P.O.")).reasons
    assert outcome(printed, record()) == "match"
    assert outcome(printed, record(publisherName="Printed by J. Faust")) != "match"


def test_a_pseudonym_is_known_by_the_statement_of_responsibility():
    stated = {"statementOfResponsibility": "by Edith Marsh"}
    assert outcome(record(**stated), record(author="Lovell, Jane", **stated)) == "match"


def test_an_identifier_with_titles_that_cannot_be_compared_goes_to_staff():
    assert outcome(record(isbn=ISBN), record(isbn=ISBN, title="北方河口的潮汐", extent=None)) == "doubtful"
    assert outcome(record(isbn=ISBN), record(ARABIC, isbn=ISBN, year=1987, publicationDate=None)) == "doubtful"


@pytest.mark.parametrize("title", ["Οι παλίρροιες του βορρά", "גאות ושפל בצפון", "北方河口的潮汐"])
def test_an_isbn_with_the_same_year_and_extent_joins_a_script_to_its_romanisation(title):
    assert outcome(record(isbn=ISBN), record(isbn=ISBN, title=title, author="Γλαρός, Νίκος")) == "match"
    assert outcome(record(isbn=ISBN), record(isbn=ISBN, title=title, year=1999)) == "doubtful"


def test_cyrillic_finds_its_romanisation():
    russian = record(title="Война и мир", author="Толстой, Лев", publisherName="Наука", publicationPlace="Москва")
    latin = record(title="Voĭna i mir", author="Tolstoĭ, Lev", publisherName="Nauka", publicationPlace="Moskva")
    assert outcome(russian, latin) == "match"


def test_different_isbns_are_different_publications():
    assert outcome(record(isbn=ISBN), record(isbn="9781861972712")) != "match"


@pytest.mark.parametrize("shared", [{}, {"isbn": ISBN}, {"oclcNumber": "123"}], ids=str)
def test_print_and_online_are_alternates(shared):
    online = record(types=ONLINE, extent="1 online resource (xii, 245 pages)", dimensions=None, **shared)
    assert outcome(record(**shared), online) == "alternate"


@pytest.mark.parametrize("title", ["Poems", "Annual report", "ديوان", "Dīwān"])
def test_a_generic_title_needs_more(title):
    assert outcome(record(title=title), record(title=title)) == "match"
    sparse = record(title=title, author=None, extent=None)
    assert outcome(sparse, sparse) != "match"
    assert outcome(record(title=title), record(title=title, author="Okafor, Ben")) != "match"


def test_sparse_records_stay_apart():
    sparse = record({"title": BOOK["title"], "year": 1987})
    assert outcome(sparse, sparse) != "match"
    assert outcome(sparse, record()) != "match"


def test_arabic_finds_its_romanisation_through_a_hijri_date():
    assert outcome(record(ARABIC), record(ROMANISED)) == "match"
    assert "same title, in another script" in compare(record(ARABIC), record(ROMANISED)).reasons


def test_arabic_spellings_are_one():
    assert outcome(record(ARABIC), record(ARABIC, title="تَارِيـــخ المكتبات فى الاندلس", author="حسين، سلمي")) == "match"


@pytest.mark.parametrize(
    "changes",
    [{"title": "Tārīkh al-madāris fī al-Andalus"}, {"year": 1955}, {"edition": "Ṭ. 3"}, {"author": "Zaydān, Jurjī"}],
    ids=str,
)
def test_another_book_in_another_script_stays_apart(changes):
    assert outcome(record(ARABIC), record(ROMANISED, **changes)) != "match"


def test_a_near_miss_goes_to_staff_with_reasons():
    verdict = compare(record(), record(extent="290 p."))
    assert "different extents, 245 and 290 pages" in verdict.reasons
    assert outcome(record(), record(edition="2nd ed.", extent=None)) == "doubtful"


@pytest.mark.parametrize(
    "changes",
    [
        {"extent": "xii, 295 p."},
        {"extent": "xii, 262 p."},
        {"author": "Lovell, Jane"},
        {"year": 1990, "publicationDate": "[1990?]"},
    ],
    ids=str,
)
def test_details_outweigh_a_lone_contradiction(changes):
    ours, theirs = record(DETAILED), record(DETAILED, **changes)
    assert outcome(ours, theirs) == "match"
    assert any(reason.endswith("but that is outweighed") for reason in compare(ours, theirs).reasons)
    assert outcome(record(DETAILED, oclcNumber="1"), record(DETAILED, oclcNumber="2", **changes)) != "match"


@pytest.mark.parametrize(
    "changes",
    [
        {"publisherName": "Longman", "extent": "xii, 295 p."},
        {"publisherName": "Longman", "extent": "xx, 245 p."},
        {"publisherName": "Longman", "extent": None},
        {"extent": "xii, 310 p."},
        {"year": 1990},
        {"edition": "Rev. ed.", "extent": None},
    ],
    ids=str,
)
def test_details_outweigh_no_more_than_that(changes):
    assert outcome(record(DETAILED), record(DETAILED, **changes)) != "match"


@pytest.mark.parametrize("case", KEEP_APART)
def test_details_do_not_join_what_is_kept_apart(case):
    ours, theirs = (record(DETAILED, **changes) for changes in KEEP_APART[case])
    assert outcome(ours, theirs) in ("different", "doubtful")


def test_details_settle_a_near_miss():
    assert outcome(record(extent="3 v."), record(extent="4 v.")) == "doubtful"
    assert outcome(record(DETAILED, extent="3 v."), record(DETAILED, extent="4 v.")) == "match"
    assert outcome(record(DETAILED, extent="3 v."), record(DETAILED, extent="7 v.")) != "match"


def test_a_plain_match_is_preferred_to_an_outweighed_contradiction():
    assert compare(record(DETAILED), record(DETAILED, extent="xii, 262 p.")).score == 10


@pytest.mark.parametrize(
    "changes",
    [
        {"title": "Edith Marsh's northern estuaries", "subtitle": "the tides"},
        {"title": "Northern estuaries", "subtitle": "tides"},
        {"title": "Tidas of the northern estuaries"},
    ],
    ids=str,
)
def test_a_title_may_be_reordered_or_mistyped_if_the_pages_agree(changes):
    assert outcome(record(), record(**changes)) == "match"
    assert outcome(record(extent=None), record(extent=None, **changes)) != "match"


@pytest.mark.parametrize(
    "titles", [("History of Iran", "History of Iraq"), ("Alder and its many uses", "Elder and its many uses")], ids=str
)
def test_a_similar_word_is_not_always_a_slip(titles):
    assert outcome(*(record(title=title) for title in titles)) != "match"


@pytest.mark.parametrize("extent", ["245 p.", "v."])
def test_one_word_of_a_subtitle_may_name_the_volume(extent):
    ours, theirs = (record(DETAILED, subtitle=f"the {side} coast", extent=extent) for side in ("east", "west"))
    assert outcome(ours, theirs) != "match"


def test_an_agencys_reports_are_told_apart_by_subject():
    ours, theirs = (record(author=None, title=f"Trade with {it}", subjects=[it]) for it in ("Iran", "Iraq"))
    assert outcome(ours, theirs) != "match"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {"extent": "3 p.", "physicalDetails": "l., 3-245 p. front."}),
        ({"edition": "4th impression"}, {"edition": "5th impression"}),
        ({"extent": "v. <1-2>"}, {"extent": "v. <1-5>"}),
        ({"extent": "v.", "seriesNumber": "701"}, {"extent": "2 v.", "seriesNumber": "701-702"}),
        ({"seriesNumber": "vol. xlvi"}, {"seriesNumber": "46"}),
        ({"subtitle": "1914-18"}, {"subtitle": "1914-1918"}),
        ({"author": None}, {"author": None, "year": None, "extent": "245 p.", "edition": "1st ed."}),
    ],
    ids=str,
)
def test_statements_that_say_the_same(ours, theirs):
    assert outcome(record(**ours), record(**theirs)) == "match"


def test_no_chain_joins_two_editions():
    editions = {"second": record(edition="2nd ed.", isbn=ISBN), "third": record(edition="3rd ed.", isbn=ISBN)}
    assert clusters(editions | {"either": record(isbn=ISBN)}) == [["either"], ["second"], ["third"]]
    numbered = {"a": record(seriesNumber="1"), "b": record(seriesNumber="2", publisherName=None), "c": record()}
    assert clusters(numbered) == [["a", "c"], ["b"]]


def test_one_record_with_a_slip_does_not_split_twins():
    twin, tied = record(isbn=ISBN), {"isbn": ISBN, "oclcNumber": "7"}
    assert clusters({"a": record(**tied), "slip": record(extent="180 p.", **tied), "twin": twin}) == [
        ["a", "slip", "twin"]
    ]
    # A record that gives no extent shows nothing about the two that do.
    silent = {"a": record(extent=None, **tied), "other": record(extent="180 p.", **tied), "twin": twin}
    assert clusters(silent) == [["a", "other"], ["twin"]]


def test_one_library_knows_its_own_records_apart():
    ours = record(library="north", oclcNumber="1")
    assert outcome(ours, record(library="north", oclcNumber="2")) == "doubtful"
    assert outcome(ours, record(library="south", oclcNumber="2")) == "match"
    assert outcome(*(record(library="north", oclcNumber=number, isbn=ISBN) for number in "12")) == "match"
    bridged = {"a": ours, "b": record(library="north", oclcNumber="2"), "c": record(library="south")}
    assert not any({"a", "b"} <= set(found) for found in clusters(bridged))


ROW = {
    name: ARABIC[name] for name in ("author", "title", "publicationPlace", "publisherName", "publicationDate", "year")
}


@pytest.mark.parametrize(
    ("row", "full"),
    [
        ({}, {}),
        ({"title": "المكتبات", "publisherName": None}, {"title": "al-Maktabāt", "publicationPlace": None}),
        ({"publisherName": "مطبعة الاستقامة"}, {}),
        ({"publicationDate": "١٣٦٢", "year": 1943}, {"publicationDate": "1362 [1983]", "year": 1983}),
        ({"author": "دكنز، تشارلز"}, {"author": "Dickens, Charles"}),
        ({"extent": "13 ج. في 6 مج.", "edition": "ط 2"}, {"extent": "6 volumes"}),
    ],
    ids=["no edition", "short title", "printer", "solar Hijri year", "foreign name", "bound volumes"],
)
def test_an_arabic_row_joins_a_full_romanised_record(row, full):
    assert outcome(record(ROW, **row), record(ROMANISED, **full)) == "match"


@pytest.mark.parametrize(
    "row", [{"author": "زيدان، جرجي"}, {"year": None, "publicationDate": None, "publisherName": None}], ids=str
)
def test_a_row_in_doubt_goes_to_staff(row):
    assert outcome(record(ROW, **row), record(ROMANISED, edition=None)) == "doubtful"


def test_staff_decisions_win():
    profiles = {"a": record(), "b": record(), "c": record(), "d": record(title="Cooking for one")}
    assert clusters(profiles) == [["a", "b", "c"], ["d"]]
    assert clusters(profiles, apart=[("c", "a")]) == [["a", "b"], ["c"], ["d"]]
    assert any({"a", "d"} <= set(found) for found in clusters(profiles, merge=[("d", "a")]))


def test_clusters_do_not_depend_on_order():
    chance = random.Random(5)
    options = {"edition": [None, "2nd ed.", "3rd ed."], "extent": [None, "245 p.", "246 p."], "isbn": [None, ISBN]}
    for _ in range(20):
        items = [(str(n), record(**{k: chance.choice(v) for k, v in options.items()})) for n in range(8)]
        assert clusters(dict(items)) == clusters(dict(chance.sample(items, len(items))))


def test_the_key_outlasts_a_sparser_record_and_a_change_of_script():
    key = natural_key([record()])
    assert len(key) == 32
    assert natural_key([record(author=None, extent=None), record()]) == key
    assert natural_key([record(edition="2nd ed.")]) != key
    assert natural_key([record(ARABIC, year=1952, publicationDate=None)]) == natural_key([record(ROMANISED)])


def test_a_profile_survives_storage():
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(record(ARABIC)), type=Profile) == record(ARABIC)


def test_records_without_a_title_never_match():
    assert outcome(record(title=None), record(title=None)) == "different"


def test_a_byline_or_a_typed_l_in_the_title_is_no_difference():
    assert outcome(record(subtitle="illustrated"), record(subtitle="by Edith Marsh")) == "match"
    assert outcome(record(title="Tides of the l980s"), record(title="Tides of the 1980s")) == "match"


@pytest.mark.parametrize(
    ("date", "extent", "year", "expected"),
    [
        ("1936-", "v.", 1942, "doubtful"),
        ("1936-1945", "4 v.", 1942, "doubtful"),
        ("1936-1939", "4 v.", 1942, "different"),
    ],
)
def test_a_row_dated_within_the_run_of_a_set_goes_to_staff(date, extent, year, expected):
    assert outcome(record(year=1936, publicationDate=date, extent=extent), record(year=year, extent=None)) == expected
