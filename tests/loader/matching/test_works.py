import random
from hashlib import md5

import pytest
from msgspec.structs import replace

from tests.catalogues import Shelf, book, marc
from tests.loader.matching.grouping import grouped, lettered
from unioncat.loader.matching.works.grouping import combine, group_works, mention, work_facts, work_keys
from unioncat.loader.model.description import Credit, Description, Heading, Link

AUSTEN = Heading("Person", "Austen, Jane", "1775-1817")
BUREAU = Heading("CorporateBody", "Bureau of Tides")
PRIDE = "Pride and prejudice"
WORK = "uc:describes/uc:embodimentOf/uc:realizationOf"


def person(name, dates="", **more):
    return Heading("Person", name, dates, **more)


def facts(title, by=AUSTEN, *, uniform=(), added=(), links=(), types=(), year=None, language="eng", **values):
    values = {name: [v] if isinstance(v, str) else v for name, v in {"title": title, **values}.items()}
    credits = [Credit(by, ("author",), True)] if by else []
    return work_facts(
        Description(
            values=values,
            uniform_titles=(uniform,) if uniform else (),
            credits=(*credits, *(Credit(heading, ("contributor",)) for heading in added)),
            links=tuple(links),
            types=types,
            year=year,
            languages=(language,),
        )
    )


def works(*nodes):
    return [(work.key, work.label) for work in grouped(nodes, work_keys, group_works)]


def pattern(*nodes):
    return lettered(works(*nodes))


def test_the_published_keys_come_out_of_marc_records(tmp_path):
    shelf = Shelf(tmp_path)
    shelf.load(
        "lib",
        book("2", "Harry Potter and the chamber of secrets /$cJ.K. Rowling.", author="Rowling, J. K."),
        book("3", "Harry Potter and the prisoner of Azkaban /$cJ.K. Rowling.", author="Rowling, J. K.,$eauthor."),
    )
    assert shelf.path_of("2", WORK) == "work/7317d9412ec8b804e00bfe9989d10521"
    assert shelf.path_of("3", WORK) == "work/d415d3e7bb88725134eb21d11718bdaa"


def test_a_unimarc_translation_joins_the_marc21_original_and_leaves_its_key(tmp_path):
    shelf = Shelf(tmp_path)
    shelf.load("en", book("1", "The salt road :$ba novel /", author="Marsh, Edith,$d1901-1980."))
    before = shelf.path_of("1", WORK)
    lines = ["100 __$a19900101d1990    m  y0frey50      ba", "101 1_$afre$ceng", "200 1_$aLa route du sel"]
    lines += ["454 _1$tThe salt road", "700 _1$aMarsh$bEdith$4070"]
    shelf.load("fr", marc("2", *lines, leader="00000nam  2200000   450 "))
    assert shelf.path_of("2", WORK) == shelf.path_of("1", WORK) == before
    assert shelf.path_of("2", "uc:describes/uc:embodimentOf") != shelf.path_of("1", "uc:describes/uc:embodimentOf")


def test_the_key_has_numeration_dates_and_parts_without_accents():
    node = facts("Mémoires", person("Louis", "1638-1715", qualifier="XIV"), partNumber="2", partName="L'État")
    assert node.key == md5(b"louisxiv16381715memoires2letat").hexdigest()


EDITIONS = {
    "ampersand": facts("Pride & prejudice"),
    "article": facts("The pride and prejudice"),
    "article at the end": facts("Pride and prejudice (The)"),
    "possessive": facts("Jane Austen's Pride and prejudice"),
    "genre": facts(PRIDE, subtitle="a novel in three volumes"),
    "edition": facts(PRIDE, subtitle="an authoritative text, backgrounds, criticism"),
    "alternative title": facts("Pride and prejudice, or, First impressions"),
    "series in brackets": facts(f"{PRIDE} (Heron classics, book 2)"),
    "undated": facts(PRIDE, person("Austen, Jane")),
    "direct order": facts(PRIDE, person("Jane Austen")),
    "initial": facts(PRIDE, person("Austen, J.")),
    "misspelt": facts(PRIDE, person("Austin, Jane")),
    "uniform title": facts("Orgueil et préjugés", uniform=PRIDE),
    "link": facts("Stolz und Vorurteil", links=[Link("translationOf", PRIDE)]),
    "parallel title": facts("Orgullo y prejuicio", parallelTitle=PRIDE),
    "reading": facts(PRIDE, types=("SoundRecording",), reportNumber="CD 61"),
    "numbered series": facts(PRIDE, seriesTitle="Heron classics", seriesNumber="12"),
    "added entry only": facts(PRIDE, None, added=[AUSTEN]),
    "transcribed name": facts("傲慢與偏見", person("奧斯丁", qualifier="Austen, Jane, 1775-1817"), uniform=PRIDE),
    "mention": mention(Link("containsWork", PRIDE, AUSTEN)),
}
OTHERS = {
    "another novel": facts("Sense and sensibility"),
    "namesake": facts(PRIDE, person("Austen, Jane", "1950-")),
    "film": facts(PRIDE, types=("VideoRecording",)),
    "retelling": facts(PRIDE, statementOfResponsibility="Jane Austen ; retold by Clare Finch"),
    "adaptation": facts(PRIDE, statementOfResponsibility="Jane Austen ; adaptation Luc Sorrel"),
    "graphic novel": facts(PRIDE, subtitle="the graphic novel"),
    "a part in brackets": facts(f"{PRIDE} (volume 2)"),
    "play": facts(PRIDE, person("Jerome, Helen"), added=[AUSTEN]),
    "criticism": facts("Jane Austen's Pride and prejudice", None, added=[person("Bloom, Harold"), AUSTEN]),
    "omnibus": facts("Pride and prejudice ; Persuasion"),
    "omnibus in the subtitle": facts(PRIDE, subtitle="Persuasion", uniform="Novels. Selections"),
    "two under the first's title": facts("Orgueil et préjugés ; Persuasion", uniform=PRIDE),
    "the second as subtitle": facts(PRIDE, subtitle="Emma", uniform=PRIDE, links=[Link("containsWork", "Emma")]),
    "selections": facts("Wit of Elizabeth Bennet", uniform="Pride and prejudice. Selections"),
    "one volume": facts(PRIDE, subtitle="volume 2", uniform=PRIDE),
    "series": mention(Link("inSeries", PRIDE, AUSTEN)),
}


@pytest.mark.parametrize("edition", EDITIONS)
def test_an_edition_joins_and_the_key_stays(edition):
    assert works(facts(PRIDE), EDITIONS[edition]) == works(facts(PRIDE)) * 2


@pytest.mark.parametrize("other", OTHERS)
def test_another_work_stays_apart_and_the_key_stays(other):
    novel, different = works(facts(PRIDE), OTHERS[other])
    assert novel[0] == facts(PRIDE).key != different[0]


def test_any_order_gives_the_same_works():
    nodes = [facts(PRIDE), *EDITIONS.values(), *OTHERS.values()]
    chance = random.Random(5)
    for _ in range(40):
        some = chance.sample(nodes, chance.randint(2, len(nodes)))
        shuffled = chance.sample(some, len(some))
        assert dict(zip(some, works(*some), strict=True)) == dict(zip(shuffled, works(*shuffled), strict=True))


def test_a_translation_without_a_uniform_title_follows_one_with():
    titled, untitled = facts("Orgueil et préjugés", uniform=PRIDE), facts("Orgueil et préjugé")
    assert pattern(facts(PRIDE), untitled) == "ab"
    assert pattern(facts(PRIDE), untitled, titled) == "aaa"
    assert pattern(untitled, titled, facts("Orgueil et préjugés", uniform="Persuasion")) == "abc"


def test_a_stray_record_does_not_put_the_rest_in_doubt():
    strays = [facts(PRIDE, reportNumber=number) for number in ("1", "2")] + [facts(PRIDE, uniform="Emma")]
    assert pattern(facts(PRIDE), EDITIONS["uniform title"], facts("Orgueil et préjugés"), *strays) == "aaabcd"


@pytest.mark.parametrize("uniform", ["Works", "Poems. Selections", "Laws, etc.", "Œuvres complètes"])
def test_a_collective_uniform_title_groups_nothing(uniform):
    assert pattern(facts("Early years", uniform=uniform), facts("Late harvest", uniform=uniform)) == "ab"


def test_reports_differ_by_subtitle_and_by_number():
    north, south = (facts("Tide tables", BUREAU, subtitle=coast) for coast in ("north coast", "south coast"))
    bare = facts("Tide tables", BUREAU)
    assert pattern(north, facts("Tide tables: north coast", BUREAU), bare) == "aaa"
    assert pattern(north, south, bare) == "abc"
    numbered = [facts("Tide gauges", seriesTitle="Technical note", seriesNumber=n) for n in ("no. 7", "007", "8")]
    assert pattern(*numbered) == "aab"


def test_a_body_s_generic_title_is_a_new_work_each_year_unless_it_is_uniform():
    assert pattern(*(facts("Annual report", BUREAU, year=year) for year in (1990, 1991))) == "ab"
    assert pattern(*(facts(f"Text {year}", BUREAU, uniform="Constitution", year=year) for year in (1990, 1991))) == "aa"


def test_c_is_not_c_plus_plus():
    assert pattern(*(facts(f"Programming in {language}") for language in ("C", "C++", "C#"))) == "abc"


@pytest.mark.parametrize("title", ["Annual report", "Poems", "ديوان", "Rapport annuel 2020", "Water"])
def test_anonymous_generic_titles_never_clump(title):
    printed = facts(title, None, publisherName="Heron", year=1990)
    online = facts(title, None, publisherName="Heron", year=1990, types=("OnlineResource",), extent="1 online resource")
    others = [
        facts(title, None, publisherName="Egret", year=1990),
        facts(title, None, publisherName="Heron", year=1991),
    ]
    assert pattern(printed, online, *others, facts(title, None, extent="12 p."), facts(title, None)) == "aabcde"


def test_generic_titles_share_no_key():
    a, b = (facts("Annual report", None, publisherName=name, year=1990) for name in ("Heron", "Egret"))
    assert set(work_keys(a)).isdisjoint(work_keys(b))
    assert mention(Link("inSeries", "Bulletin")) is None


def test_anonymous_works_group_by_uniform_title_or_editor():
    nights = [facts(title, None, uniform="Arabian nights") for title in ("Alf laylah wa-laylah", "Mille nuits")]
    assert pattern(*nights, facts("Alf laylah wa-laylah", None), facts("Mille nuits", None)) == "aaab"
    edited = [facts("Handbook of coastal birds", None, added=[person(n)]) for n in ("Ames, Jo", "Jo Ames", "Bly, Al")]
    assert pattern(*edited) == "aab"


def test_versions_that_name_each_other_are_one_work_but_volumes_that_name_one_set_are_not():
    def version(title, own, named):
        return facts(title, BUREAU, oclcNumber=own, links=[Link("alternate", ids=(f"oclc:{named}",))])

    assert pattern(version("Tide index", "1", "2"), version("Daily tide index", "2", "1")) == "aa"
    assert pattern(version("Tides north", "1", "9"), version("Tides south", "2", "9")) == "ab"
    assert pattern(*(facts("Tides", None, uniform=u) for u in ("Tides (Leith)", "Tides (Leith : Online)"))) == "aa"


def test_arabic_script_meets_its_romanisation():
    arabic = facts("زقاق المدق", person("محفوظ، نجيب"), language="ara")
    romanised = facts("Zuqāq al-Midaqq", person("Maḥfūẓ, Najīb", "1911-2006"), language="ara")
    assert pattern(arabic, romanised, facts("خان الخليلي", person("محفوظ، نجيب"), language="ara")) == "aab"
    assert works(arabic, romanised)[0][0] == romanised.key


def test_a_skeleton_that_fits_two_arabic_titles_joins_neither():
    writer = person("Ḥakīm, Tawfīq", other_scripts=("الحكيم، توفيق",))
    assert pattern(*(facts(title, writer, language="ara") for title in ("السفر", "الصفر", "al-Safar"))) == "abc"


def test_the_resolved_agent_joins_two_names():
    twain, clemens = (facts("Roughing it", person(name)) for name in ("Twain, Mark", "Clemens, Samuel"))
    assert pattern(twain, clemens) == "ab"
    assert pattern(replace(twain, agent="1"), replace(clemens, agent="1")) == "aa"


def test_an_undated_creator_between_two_namesakes_joins_neither():
    assert pattern(*(facts("Harbours", person("Ames, Jo", dates)) for dates in ("1900-1950", "1960-", ""))) == "abc"


def test_a_series_joins_the_serial_and_never_the_book():
    series, title = mention(Link("inSeries", "Studies in coastal bird life")), "Studies in coastal bird life"
    assert pattern(series, facts(title, None, types=("Serial",), added=[BUREAU]), facts(title, None)) == "aab"


def test_a_merged_manifestation_takes_the_uniform_title_of_any_record():
    merged = combine([facts("Orgueil et préjugés", person("Austen, Jane")), EDITIONS["uniform title"]])
    assert works(merged) == works(facts(PRIDE))


def test_a_crowd_of_same_titled_reports_stays_apart():
    nodes = [facts("Tide tables", BUREAU, reportNumber=str(number)) for number in range(2000)]
    assert len({work.key for work in group_works(nodes)}) == 2000


@pytest.mark.parametrize("title", ["", "...", ":", "The", "(A)", "or, ", "'s ", "ال"])
def test_a_title_without_words_is_still_a_work(title):
    assert all(
        len(key) == 32 for key, _ in works(facts(title), facts(title, None), facts("x", person("?"), subtitle=title))
    )


def test_the_parts_of_a_set_are_works_of_their_own():
    def part(name, **more):
        return facts("1974 census of orchards", None, partNumber="Volume 1", partName=name, **more)

    uniform = "Census of orchards (1974)"
    assert pattern(part("Orrow", uniform=uniform), part("Orrow"), part("Corve", uniform=uniform)) == "aab"
    assert pattern(*(facts(title, uniform="Kāfī") for title in ("al-Uṣūl min al-Kāfī", "al-Furūʻ min al-Kāfī"))) == "ab"
    numbers = ("Teil 1", "vol. I", "1", "Volume 1. Part 2", "Volume 12")
    assert pattern(*(facts("Tides", partNumber=number) for number in numbers)) == "aaabc"


def test_a_filing_word_is_no_uniform_title_but_a_classic_s_name_is():
    for word, expected in (("Compendium", "ab"), ("Beowulf", "aa")):
        titles = (f"{word} historicum paludum", f"{word} vitae sancti Odilonis")
        assert pattern(*(facts(title, None, uniform=word) for title in titles)) == expected


@pytest.mark.parametrize("place", ["Vermont", "Orrow"])
def test_reports_titled_with_a_place_differ_by_series(place):
    series = ("1970 census of mines", "1970 census of mines", "1970 census of farms")
    assert pattern(*(facts(place, BUREAU, seriesTitle=title) for title in series)) == "aab"


def test_a_generic_series_is_its_publisher_s_own():
    def series(title, publisher):
        credit = Credit(Heading("CorporateBody", publisher), ("publisher",))
        return mention(Link("inSeries", title), Description(credits=(credit,)))

    assert pattern(*(series("Working papers", name) for name in ("Heron", "Heron Ltd.", "Egret"))) == "aab"
    assert pattern(*(series("Coastal bird life", name) for name in ("Heron", "Egret"))) == "aa"


@pytest.mark.parametrize(
    ("expected", "by", "subtitle"),
    [
        ("aa", BUREAU, "a survey of the costal marshes of Virginia"),
        ("aa", AUSTEN, "a survey of the marshes of Virginia"),
        ("ab", BUREAU, "a survey of the marshes of Virginia"),
        ("ab", AUSTEN, "a survey of the coastal marshes of West Virginia"),
        ("ab", AUSTEN, "a survey of the coastal marshes of Georgia"),
        ("ab", AUSTEN, "a survey of the coastal marshes of Virginia, 1990"),
    ],
)
def test_which_subtitles_are_one(expected, by, subtitle):
    whole = facts("Tides", by, subtitle="a survey of the coastal marshes of Virginia")
    assert pattern(whole, facts("Tides", by, subtitle=subtitle)) == expected


def test_kitab_and_the_place_where_a_subtitle_begins_make_no_difference():
    assert pattern(*(facts(title, language="ara") for title in ("Kitāb al-Aghānī", "al-Aghānī"))) == "aa"
    assert pattern(facts("Tides, for schools"), facts("Tides", subtitle="for schools")) == "aa"


def test_map_sheets_under_one_title_are_works_of_their_own():
    names = ("Orrow quadrangle", "Orrow quadrangle, Corve", "West Orrow quadrangle")
    assert pattern(*(facts("Corve forest", BUREAU, types=("Map",), variantTitle=name) for name in names)) == "aab"


def test_a_part_may_stand_where_the_author_belongs():
    assert pattern(facts("Tides", partNumber="Teil 1"), facts("Tides", statementOfResponsibility="Band 1")) == "aa"


@pytest.mark.parametrize(
    ("uniform", "title", "expected"),
    [
        ("Qurʼan", "al-Jāmiʻ li-mawāḍīʻ āyāt al-Qurʼān", "ab"),
        ("القرآن", "المعجم المفهرس لألفاظ القرآن", "ab"),
        ("Bible", "A concordance to the Holy Bible", "ab"),
        ("Qurʼan", "Qurʼān mubīn wa-fahāris al-Qurʼān", "aa"),
        ("Fihrist al-kutub", "Fihris al-kutub", "aa"),
    ],
)
def test_an_index_under_a_works_uniform_title_is_not_that_work(uniform, title, expected):
    assert pattern(*(facts(it, None, uniform=uniform, language="ara") for it in (uniform, title))) == expected


def test_the_authors_name_after_the_title_makes_no_difference():
    titles = ("Tides", "Tides, by Miss Jane Austen", "Tides by moonlight", "Tides by critics of Austen")
    assert pattern(*map(facts, titles)) == "aabc"


def test_bulletins_titled_with_one_place_are_works_of_their_own():
    def bulletin(number, year):
        return facts("Vermont", BUREAU, documentNumber=f"C 13.4:{number}", year=year, geographicSubject="Vermont")

    assert pattern(bulletin(7, 1921), bulletin(7, 1921), bulletin(8, 1921), bulletin(7, 1931)) == "aabc"
