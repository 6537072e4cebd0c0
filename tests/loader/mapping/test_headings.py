import pytest

from tests.marc_records import marc21, unimarc
from unioncat.loader.mapping.authority_ids import authority_iri
from unioncat.loader.model.description import Credit, Heading

LC = "http://id.loc.gov/authorities/"


def roles(description):
    return {credit.heading.name: credit.roles for credit in description.credits}


def test_one_person_in_both_marcs():
    expected = (Credit(Heading("Person", "Lee, Ann", "1950-", "Dame"), ("author",), True),)
    assert marc21("100 1_ $aLee, Ann,$cDame,$d1950-$eauthor.").credits == expected
    assert unimarc("700 _1 $aLee$bAnn$cDame$f1950-....$4070").credits == expected
    assert unimarc("700 _1 $aLee$bAnn").first("mainCreatorName") == "Lee, Ann"


def test_one_meeting_in_both_marcs():
    expected = {"Tidal Congress (3 : 1990 : Brest)": ("creator",)}
    assert roles(marc21("111 2_ $aTidal Congress$n(3 :$d1990 :$cBrest)")) == expected
    assert roles(unimarc("710 12 $aTidal Congress$d3$f1990$eBrest")) == expected


@pytest.mark.parametrize(
    ("relators", "expected"),
    [
        ("", ("contributor",)),
        ("$eed. and tr.", ("editor", "translator")),
        ("$4http://id.loc.gov/vocabulary/relators/ill", ("illustrator",)),
        ("$eمحقق.", ("editor",)),
        ("$eÜbersetzer", ("translator",)),
        ("$eharbour master", ("contributor",)),
        ("$eformer owner.", None),
        ("$edonor,$eeditor.", ("editor",)),
    ],
)
def test_roles(relators, expected):
    assert roles(marc21("700 1_ $aRoy, Bo," + relators)).get("Roy, Bo") == expected


def test_roles_from_the_statement_of_responsibility():
    found = marc21(
        "245 10 $aTides /$cAnn Lee ; edited and translated by Bo Roy, with a preface by Cy Orr.",
        *("700 1_ $aRoy, Bo.", "700 1_ $aOrr, Cy.", "700 1_ $aLee, Ann."),
    )
    assert roles(found) == {
        "Roy, Bo": ("editor", "translator"),
        "Orr, Cy": ("contributor",),
        "Lee, Ann": ("contributor",),
    }


def test_the_first_of_a_few_unimarc_authors_is_the_main_entry():
    assert [credit.main for credit in unimarc("701 _1 $aLee", "701 _1 $aRoy").credits] == [True, False]
    assert not any(credit.main for credit in unimarc(*(f"701 _1 $a{name}" for name in "ABCD")).credits)


def test_only_a_real_publisher_is_credited():
    assert roles(marc21("260 __ $b[s.n.],$bThe Office,$bHarbour Press,")) == {"Harbour Press": ("publisher",)}


@pytest.mark.parametrize(
    ("written", "iri"),
    [
        ("(DLC)sh 85000411 ", LC + "subjects/sh85000411"),
        ("https://id.loc.gov/authorities/names/n79021164.html", LC + "names/n79021164"),
        ("http://id.loc.gov/rwo/agents/n 79021164", LC + "names/n79021164"),
        ("(DE-588)4125415-6", "https://d-nb.info/gnd/4125415-6"),
        ("(OCoLC)fst00818631", "http://id.worldcat.org/fast/818631"),
        ("(uri) https://viaf.org/viaf/123/", "http://viaf.org/viaf/123"),
        ("(isni)0000 0001 2125 2440", "https://isni.org/isni/0000000121252440"),
        ("FRBNF119079661", "http://data.bnf.fr/ark:/12148/cb11907966z"),
        ("(IdRef)02731667X", "http://www.idref.fr/02731667X"),
        ("(IdRef)027316671", ""),
        ("http://id.loc.gov/authorities/subjects/", ""),
        ("http://not an address/1", ""),
        ("12345678", ""),
    ],
)
def test_authority_numbers(written, iri):
    assert authority_iri(written) == iri


def test_a_unimarc_number_is_the_agencys_only_in_its_records():
    line = "700 _1 $311907966$aLee"
    assert unimarc("001 FRBNF300000010000001", line).credits[0].heading.ids[0].endswith("cb11907966z")
    assert unimarc("001 7", line).credits[0].heading.ids == ("local:lib:11907966",)


def test_a_subdivided_subject_is_narrower_than_its_first_part():
    (subject,) = marc21("650 _0 $aTides$zFrance$xHistory.$0(DLC)sh85000411").subjects
    assert (subject.name, subject.scheme) == ("Tides -- France -- History", "lcsh")
    assert subject.ids == (LC + "subjects/sh85000411",)
    assert subject.broader == (Heading("Concept", "Tides", scheme="lcsh"),)
    (subject,) = unimarc("606 __ $311$aMarées$312$yFrance$2rameau").subjects
    assert (subject.ids, subject.broader[0].ids) == ((), ("local:lib:11",))


def test_the_number_of_a_work_or_a_subdivision_is_not_the_persons():
    found = marc21("600 10 $aLee, Ann$xCriticism.$0(DLC)sh85000411", "700 12 $aRoy, Bo.$tEbb.$0(DLC)n79021164")
    assert found.subjects == (Heading("Person", "Lee, Ann"),)
    assert found.links[0].creator == Heading("Person", "Roy, Bo")
    assert found.credits == ()
