import random

import pytest

from tests.catalogues import Shelf, authority, book
from tests.loader.matching.grouping import grouped, lettered
from unioncat.loader.matching.headings.resolution import group_headings, heading_keys
from unioncat.loader.model.description import Heading

LC = "http://id.loc.gov/authorities/names/"


def person(name, dates="", **more):
    return Heading("Person", name, dates, **more)


def body(name, **more):
    return Heading("CorporateBody", name, **more)


def concept(name, scheme="", **more):
    return Heading("Concept", name, scheme=scheme, **more)


def identities(*headings):
    return grouped(headings, heading_keys, group_headings)


def pattern(*headings):
    return lettered([identity.key for identity in identities(*headings)])


TWAIN = person("Twain, Mark", "1835-1910", ids=(LC + "n1",), authorised=True, variants=("Clemens, Samuel, 1835-1910",))
MAHFUZ = person("Maḥfūẓ, Najīb", other_scripts=("محفوظ، نجيب",))
CASES = {
    "see-from": (
        "aaaa",
        TWAIN,
        person("Clemens, Samuel"),
        person("Clemens, Samuel", "1835-1910"),
        person("Mark Twain"),
    ),
    "see-from, other dates": ("ab", TWAIN, person("Clemens, Samuel", "1950-")),
    "number": ("aa", TWAIN, person("Tven, M.", ids=("https://id.loc.gov/rwo/agents/n1",))),
    "mistyped number": ("ab", TWAIN, person("Ames, Jo", "1950-", ids=(LC + "n1",))),
    "two numbers in one field": ("abc", *(concept(n, ids=("local:x:1", "local:x:2")) for n in "AB"), concept("C")),
    "different dates": ("ab", person("Ames, Jo", "1900-1950"), person("Ames, Jo", "1960-")),
    "open and closed": ("aaa", *(person("Ames, Jo", dates) for dates in ("1950-", "1950-2010", "1950-...."))),
    "open between two": ("abc", *(person("Ames, Jo", dates) for dates in ("1950-", "1950-2010", "1950-1999"))),
    "death alone": ("aaa", *(person("Jāḥiẓ", dates) for dates in ("d. 868 or 9", "-868", "ت. 255 هـ"))),
    "dates in the name": ("aa", person("Ames, Jo, 1950-"), person("Ames, Jo", "b. 1950")),
    "undated, one candidate": ("aa", person("Ames, Jo", "1950-"), person("AMES, JO")),
    "undated, two": ("abcc", *(person("Ames, Jo", d) for d in ("1900-1950", "1960-", "")), person("Jo Ames")),
    "conflicting numbers": ("abc", *(person("Ames, Jo", ids=ids) for ids in ((LC + "n1",), (LC + "n2",), ()))),
    "numbers of two files": ("aa", person("Ames, Jo", ids=(LC + "n1",)), person("Ames, Jo", ids=("local:x:1",))),
    "ambiguous variant": (
        "abc",
        *(person(name, authorised=True, variants=("Ames, Jo",)) for name in ("Ames, Joan", "Ames, Joseph")),
        person("Ames, Jo"),
    ),
    "a variant with its own record": (
        "abb",
        person("Ames, Joan", authorised=True, variants=("Ames, Jo",)),
        person("Ames, Jo", authorised=True),
        person("Ames, Jo"),
    ),
    "numeration": ("abc", *(person("Henry", qualifier=qualifier) for qualifier in ("VII", "VIII", ""))),
    "name order": ("aab", person("Ali, Muhammad"), person("Muhammad Ali"), person("Muhammad, Ali")),
    "no comma": ("aa", person("Austen, Jane", "1775-1817"), person("Austen Jane")),
    "initials with dates": ("aab", *(person(f"Grimm, {n}", "1785-1863") for n in ("Jacob", "J.", "Wilhelm"))),
    "initials without": ("ab", person("Grimm, Jacob"), person("Grimm, J.")),
    "880": ("aaa", MAHFUZ, person("Mahfuz, Najib"), person("نجيب محفوظ")),
    "no 880, no dates": ("aa", person("Mahfuz, Najib"), person("محفوظ، نجيب")),
    "long vowels": (
        "aabbc",
        *map(person, ("حسن، محمد", "Ḥasan, Muḥammad", "حسين، محمود", "Husayn, Mahmud", "Ḥusayn, Aḥmad")),
    ),
    "a romanisation of two names": ("abc", *map(person, ("سالم، حامد", "سالم، حميد", "Salim, Hamid"))),
    "a feminine ending": ("ab", person("سعيد، أمينة"), person("Saʻīd, Amīn")),
    "a surname with a title": ("aa", person("Guizot", "1787-1874", qualifier="M."), person("Guizot, F.", "1787-1874")),
    "no 880, same dates": ("aa", person("Mahfouz, Naguib", "1911-2006"), person("محفوظ، نجيب", "١٩١١-٢٠٠٦")),
    "880 on the wrong field": ("ab", MAHFUZ, person("Ḥakīm, Tawfīq", other_scripts=("محفوظ، نجيب",))),
    "880 that translates": ("aa", body("United Nations", other_scripts=("الأمم المتحدة",)), body("الامم المتحدة")),
    "publishers": ("aaab", *map(body, ("Heron & Egret, Ltd.", "The Heron and Egret", "Heron & Egret Co.", "Heron"))),
    "meetings": ("ab", body("Tide Congress (1990)"), body("Tide Congress (1991)")),
    "kinds": ("abc", person("Heron"), body("Heron"), concept("Heron")),
    "schemes": ("abc", concept("Pain", "lcsh"), concept("Pain", "rameau"), concept("pain")),
    "keyword, one scheme": ("aa", concept("Tides", "lcsh"), concept("tides")),
    "subdivisions": ("ab", concept("Art -- History", "lcsh"), concept("Art history", "lcsh")),
    "number of the first part": ("ab", *(concept(n, "lcsh", ids=("local:x:1",)) for n in ("Art", "Art -- History"))),
    "symbols": ("abc", *(concept(name, "lcsh") for name in ("C", "C++", "C#"))),
    "used for": ("aa", concept("Cats", "lcsh", authorised=True, variants=("Felis",)), concept("Felis", "lcsh")),
    "no letters": ("ab", person("?"), person("!")),
}


@pytest.mark.parametrize("case", CASES)
def test_which_headings_are_one(case):
    expected, *headings = CASES[case]
    assert pattern(*headings) == expected


def test_any_order_gives_the_same_entities():
    headings = list(dict.fromkeys(heading for _, *case in CASES.values() for heading in case))
    chance = random.Random(5)

    def resolved(some):
        return {
            h: (i.key, i.label, i.names, i.variants, i.same_as) for h, i in zip(some, identities(*some), strict=True)
        }

    for _ in range(40):
        some = chance.sample(headings, chance.randint(2, len(headings)))
        assert resolved(some) == resolved(chance.sample(some, len(some)))


def test_the_authority_record_names_the_agent_and_only_iris_link_out():
    other = person("Clemens, Samuel", ids=("local:x:7", LC + "n1", "http://bad iri/1"), other_scripts=("Твен, Марк",))
    agent = identities(other, TWAIN)[0]
    assert (agent.label, agent.names) == ("Twain, Mark, 1835-1910", ("Twain, Mark", "Твен, Марк"))
    assert "Clemens, Samuel" in agent.variants
    assert agent.same_as == (LC + "n1",)


def test_a_key_outlasts_a_death_a_number_and_other_forms():
    first = person("Ames, Jo", "1950-")
    later = [person("Ames, Jo", "1950-2010", ids=(LC + "n1",)), person("Jo Ames"), person("Ames, Jo", "1800-1850")]
    agent = identities(first, *later)[0]
    assert (agent.key, agent.dates) == (identities(first)[0].key, "1950-2010")


def test_a_crowd_of_namesakes_stays_apart():
    headings = [person("Ames, Jo", f"{year}-") for year in range(1000, 2000)] + [person("Ames, Jo")]
    assert len({identity.key for identity in group_headings(headings)}) == 1001


@pytest.mark.parametrize("authority_first", [True, False])
def test_a_see_from_form_resolves_whichever_is_loaded_first(tmp_path, authority_first):
    loads = [
        ("names", authority("a1", "100 1_$aTwain, Mark,$d1835-1910", "400 1_$aClemens, Samuel,$d1835-1910")),
        ("books", book("1", "Roughing it", author="Clemens, Samuel"), book("2", "Old times", author="Twain, Mark")),
    ]
    shelf = Shelf(tmp_path)
    for library, *records in loads if authority_first else reversed(loads):
        shelf.load(library, *records)
    assert shelf.select("SELECT ?name { ?work uc:creator/rdfs:label ?name }") == ["Twain, Mark, 1835-1910"] * 2


def test_merged_records_join_their_authors_for_as_long_as_they_are_merged(shelf):
    isbn, authors = "020 __$a9780141439518", "SELECT DISTINCT ?agent { ?work uc:creator ?agent }"
    shelf.load("a", book("1", "ديوان المنائر", isbn, author="المرجاني، سالم بن عمر"))
    shelf.load("b", book("2", "Asmāk al-Khalīj", author="Marjānī, Sālim,$d1890-1966"))
    assert len(shelf.select(authors)) == 2
    shelf.load("b", book("3", "Dīwān al-manāʼir", isbn, author="Marjānī, Sālim,$d1890-1966"))
    assert len(shelf.select(authors)) == 1
    shelf.run("review", "keep-apart", "a:1", "b:3")
    assert len(shelf.select(authors)) == 2


def test_a_name_that_is_tied_to_two_people_joins_neither():
    headings = [person("Ames, J."), person("Ames, Joan"), person("Ames, Jack")]
    assert [len(group_headings(headings, ties)) for ties in ([], [(0, 1)], [(0, 1), (0, 2)])] == [3, 2, 3]


def test_a_stray_880_is_no_name_and_a_person_s_name_and_years_are_given_in_parts(shelf):
    shelf.load("a", book("1", "Tides", "880 1_$6100-01$a3 volumes ;", author="Marsh, Edith,$d1901-1980$6880-01"))
    query = "SELECT ?said { ?p a uc:Person; uc:name|uc:variantName|uc:familyName|uc:birthYear ?said }"
    assert shelf.select(query) == ["1901", "Marsh", "Marsh, Edith"]


def test_spelling_outweighs_one_record_that_credits_the_brother():
    headings = [person("تيمور، محمود"), person("Taymūr, Maḥmūd", "1894-1973"), person("Taymūr, Muḥammad", "1892-1921")]
    assert sorted(agent.members for agent in group_headings(headings, [(0, 2)])) == [(0, 1), (2,)]
