import random

import pytest

from tests.three_libraries import HOSTILE
from unioncat import Catalogue, UnioncatError
from unioncat.ontology import vocabulary
from unioncat.queries.search import And, BadSearch, Not, Or, Words, matching_iris, parse, search


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("STONE salt", "n4"),
        ('"salt and stone"', "n4"),
        ("“stone and salt”", ""),
        ('"tides maps"', ""),
        ("harb*", "n5"),
        ('"far nor*"', "n3"),
        ("harb", ""),
        ("ete orleans", "n6"),
        ("\ufeffe\u0301te\u0301\u00a0ＯＲＬＥＡＮＳ\r\n", "n6"),
        ("\u200fالناشر\u200f=\u200eprentice", "s2"),
        ("year=١٩٦٠ NOT bayna NOT amin", "s2"),
        ("salt OR harbours", "n4 n5"),
        ("salt AND harbours", ""),
        ("salt or harbours", ""),
        ("roux NOT spring", "n5"),
        ("(salt OR spring OR quill) tides", "n3 n4"),
        ("spring roux OR salt", "n3 n4"),
        ("NOT library=north", "s2 s3 s4"),
        ("title=tides", "n1 n2 n3"),
        ("title=(salt OR roux)", "n4"),
        ('245$a="far north"', "n3"),
        ("author=roux", "n3 n5"),
        ("100a=roux", "n3"),
        ("translator=roux", "n5"),
        ('"Call number"=GC301', "n1"),
        ("language=ara year=1960 title=bayna", "s4"),
        ("<http://purl.org/dc/terms/title>=salt", "n4"),
        ("001=n7", "n7"),
        ("楼梦", "n8"),
        ("梦楼", ""),
        ("03178471", "n5"),
        ("issn=0317-8471", "n5"),
        ("https://example.org/spring?a=1", "n3"),
        ("secretdonor", ""),
        ("text OR volume OR eng", ""),
        ("clemens", "n6"),
        ('author="clemens samuel"', "n6"),
        ("subject=ebb", "n1 n2 n5"),
    ],
)
def test_what_is_found(find, typed, expected):
    assert sorted(find(typed)) == expected.split()


@pytest.mark.parametrize(
    "typed",
    [
        "9780306406157",
        "978-0-306-40615-7",
        "0306406152",
        "ISBN 0 306 40615 2",
        "٩٧٨٠٣٠٦٤٠٦١٥٧",
        "ISBN:0306406152",
        'isbn="0-306-40615-2"',
    ],
)
def test_an_isbn_in_any_spelling(find, typed):
    assert find(typed) == ["n1"]


@pytest.mark.parametrize("term", ["210$c", "260b", "الناشر", "Publisher", "dc:publisher", "bibtex:publisher"])
def test_every_vocabulary_gives_the_same_hits(find, term):
    assert find(f"{term}=prentice") == find(terms={term: "prentice hall"}) == ["s2"]
    assert find(f"{term}=tides") == []


@pytest.mark.parametrize(
    ("term", "label"), [("210$c", "210$c"), ("264$b", "260$b"), ("الناشر", "الناشر"), ("dc:publisher", "dc:publisher")]
)
def test_results_are_labelled_in_the_vocabulary_asked_in(library, term, label):
    (result,) = Catalogue(library.path).search(f"{term}=prentice")["results"]
    assert result["fields"][label] == ["Prentice Hall"]
    assert "Title" not in result["fields"]


def test_titles_come_before_subjects_and_subjects_before_notes(find):
    assert find("tides") == ["n1", "n2", "n3", "n5", "n4"]
    assert find("tides", limit=2, offset=2) == ["n3", "n5"]


def test_a_hit_for_both_alternatives_comes_first(find):
    assert find("tides OR salt")[0] == "n4"


@pytest.mark.parametrize("typed", ["تاريخ القاهرة", "تأريخ قاهره", "تاريـــخ والقَاهِرة", "title=القاهرة", "تاريخ قاهر*"])
def test_arabic_is_folded_and_finds_romanised_records_last(find, typed):
    assert find(typed) == ["s2", "s3"]


@pytest.mark.parametrize("typed", ["Tārīkh al-Qāhirah", "tarikh qahirah", '"tarikh el-qahirah"'])
def test_romanised_words_find_arabic_records_last(library, find, typed):
    assert find(typed) == ["s3", "s2"]
    assert [each["cross_script"] for each in Catalogue(library.path).search(typed)["results"]] == [False, True]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Naguib Mahfouz", ["s4"]),
        ("bein el qasrein", ["s4"]),
        ("tarikh alqahira", ["s2"]),
        ("شكسبير", ["n8"]),
        ("الناشر=النيل", ["s3"]),
        ("الناشر=القاهرة", []),
        ("القاهرة NOT تاريخ", ["s3"]),
        ("ملح OR سلت", []),
    ],
)
def test_across_scripts(find, typed, expected):
    assert find(typed) == expected


@pytest.mark.parametrize("typed", ["al-", "ال", "", " ", "*", '""', "()", "_", "|", "<trk", "title=al-", "AND", "\0"])
def test_no_word_finds_nothing_but_itself(find, typed):
    assert sorted(find(typed)) == (["n1", "n2", "n4", "n5", "n7"] if typed == "AND" else [])


@pytest.mark.parametrize("typed", ['"salt', "(salt", "salt)", "salt AND", "OR salt", "salt NOT", "^salt +", "al- salt"])
def test_a_stray_operator_is_passed_over(find, typed):
    assert find(typed) == ["n4"]


def test_operators_in_a_record_are_text(find):
    assert find(HOSTILE) == ["n7"]
    assert find("NEAR(salt stone)") == find("{title}: salt") == []


def test_nothing_typed_gives_an_obscure_error(library):
    pieces = [
        *"\"()*=:^{}+-|_<>\0\udcff\udfff'",
        " ",
        " ",
        "AND",
        " OR ",
        " NOT ",
        "NEAR",
        "title=",
        "salt",
        "ال",
        "مصر",
    ]
    rng, ontology, found = random.Random(1), vocabulary.load(), 0
    with library.folder.snapshot() as snapshot:
        for _ in range(1500):
            try:
                found += bool(matching_iris(snapshot, ontology, "".join(rng.choices(pieces, k=rng.randrange(14)))))
            except BadSearch as error:
                assert "is not a known term" in str(error)
    assert found > 50


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("(" * 50 + "a", "nested"),
        ("NOT " * 50 + "a", "nested"),
        ("a " * 300, "more than 200 words"),
        ("a* b* c* d* e* f* g* h* i*", "end in"),
        ("a" * 200 + "*", "more than 100 letters"),
        ("a" * 6000, "longer than"),
    ],
)
def test_limits_are_named(find, typed, message):
    with pytest.raises(UnioncatError, match=message):
        find(typed)


def test_the_deepest_search_allowed_is_one_that_the_index_can_read(library):
    query = Words("تاريخ 0306406152 مصر")
    for depth in range(12):
        other = Words(f"salt {depth}")
        query = Or((other, query)) if depth % 2 else And((other, Not(Words("a")), query))
    with library.folder.snapshot() as snapshot:
        assert search(snapshot, Or((Words("salt"), *query.parts))).total == 1


def test_an_unknown_term(library):
    catalogue = Catalogue(library.path)
    assert "did you mean title?" in catalogue.search("titel=salt")["warnings"][0]
    with pytest.raises(UnioncatError, match="did you mean title"):
        catalogue.search(terms={"titel": "salt"})
    with pytest.raises(BadSearch, match="uc:homepage is not in the search index"):
        parse("uc:homepage=x", vocabulary.load())


def test_facets_count_every_hit_and_narrow(library, find):
    facets = Catalogue(library.path).search("tides", limit=1)["facets"]
    assert {name: {each["value"]: each["count"] for each in values} for name, values in facets.items()} == {
        "library": {"north": 5, "south": 1},
        "language": {"eng": 5},
        "decade": {"1990": 4, "2000": 1},
        "kind": {"Book": 5},
        "author": {"Marsh, Edith": 4, "Roux, Anne": 1},
        "subject": {"Tides": 3},
    }
    assert find("tides", filters={"subject": "Tides", "decade": 1990}) == ["n1", "n5"]
    assert sorted(find(filters={"library": "south"})) == ["n1", "s2", "s3", "s4"]


def test_editions_fold_under_their_work(library, find):
    found = Catalogue(library.path).search("tides", fold=True)
    assert (found["total"], found["works"]) == (5, 4)
    assert find("tides", fold=True) == ["n1", "n3", "n5", "n4"]
    assert [iri.partition("/id/")[2] for iri in found["results"][0]["editions"]] == [library.path_of("n2")]


def test_sparql_reaches_the_same_index(library):
    catalogue = Catalogue(library.path)
    rows = catalogue.query('SELECT ?t { ?m uc:matches "الناشر=prentice OR harb*"; dc:title ?t } ORDER BY ?t')
    assert [row["t"] for row in rows] == ["Harbours", "تَارِيخ القاهرة"]
    with pytest.raises(UnioncatError, match="not a known term"):
        catalogue.query('ASK { ?m uc:matches "titel=salt" }')
