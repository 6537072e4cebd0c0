import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.marc_records import fixed, marc21, unimarc
from unioncat.loader.mapping import cleaning
from unioncat.loader.model.source import UnreadableRecord
from unioncat.ontology import vocabulary


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Tides /", "Tides"),
        ("Harbour Press,", "Harbour Press"),
        ("Rowling, J. K.", "Rowling, J. K."),
        ("Washington, D.C. :", "Washington, D.C."),
        ("2nd ed. /", "2nd ed."),
        ("World War II.", "World War II"),
        ("24 cm. +", "24 cm"),
        ("C++ /", "C++"),
        ("And then ...", "And then ..."),
        ("[London] :", "London"),
        ("[London :", "London"),
        ("Tides (selected", "Tides selected"),
        ("\u200fدار الشروق،\u202c", "دار الشروق"),
        ("القاهرة ؛", "القاهرة"),
        ("\x98Les \x9cmarées", "Les marées"),
        ("<<Die>> Flut", "Die Flut"),
        ("Mare\u0301es  hautes\t", "Marées hautes"),
        ("I\ufe20a\ufe21sha", "I\u0361asha"),
    ],
)
def test_clean(written, expected):
    assert cleaning.clean(written) == expected


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(["Tides", "ed", "J", "1999", "oceanography", " ", ".", ",", "-", " /", ":", "'"])))
def test_the_short_cut_agrees_with_the_full_clean_up(parts):
    written = "".join(parts)
    assert cleaning.clean(written) == cleaning.as_written(written)


def test_the_coded_year_comes_first_unless_it_is_hijri():
    assert marc21(fixed("s1999    "), "260 __ $c2001").year == 1999
    assert marc21(fixed("s19uu    "), "264 _4 $c©1987").year == 1987
    assert marc21(fixed("s1319    ", language="ara"), "260 __ $c1319 [1902]").year == 1902
    assert unimarc("100 __ $a20010101d1975    u  y0frey50      ba", "210 __ $dDL 1976").year == 1975


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$aTides :$ba history /$cAnn Lee.", {"subtitle": ["a history"], "statementOfResponsibility": ["Ann Lee"]}),
        ("$aTides =$bMarées", {"parallelTitle": ["Marées"]}),
        ("$aTides.$nPart 2,$pNeaps$h[microform].", {"partNumber": ["Part 2"], "partName": ["Neaps"]}),
        ("$aTides : a history / Ann Lee", {"subtitle": ["a history"], "statementOfResponsibility": ["Ann Lee"]}),
        ("$aTides [electronic resource]", {}),
    ],
)
def test_title_is_the_title_proper(line, expected):
    assert marc21("245 10 " + line).values == {"title": ["Tides"], **expected}


def test_a_second_unimarc_title_is_not_the_title():
    values = unimarc("200 1_ $a\x98Les \x9cmarées$eessai$aLe jusant$fA. Lee$gtrad. B. Roy").values
    assert values == {
        "title": ["Les marées"],
        "subtitle": ["essai"],
        "variantTitle": ["Le jusant"],
        "statementOfResponsibility": ["A. Lee ; trad. B. Roy"],
    }


def test_nonfiling_characters():
    assert marc21("245 14 $aThe tides").nonfiling == 4
    assert marc21("245 15 $a[The tides]").nonfiling == 4
    assert marc21("245 14 $aTidewater").nonfiling == 0
    assert unimarc("200 1_ $a\x98L'\x9cestran").nonfiling == 2


def test_only_a_publication_statement_names_the_publisher():
    values = marc21("264 _1 $bHarbour,", "264 _2 $bQuay", "264 _3 $bInk", "264 _4 $c©2001").values
    names = ("publisherName", "distributorName", "manufacturerName", "copyrightDate")
    assert [values[name] for name in names] == [["Harbour"], ["Quay"], ["Ink"], ["©2001"]]
    values = unimarc("214 _0 $cHavre", "214 _2 $cQuai").values
    assert (values["publisherName"], values["distributorName"]) == (["Havre"], ["Quai"])


def test_identifiers_are_normalised_and_cancelled_ones_do_not_identify():
    values = marc21(
        "010 __ $a   85-2 //r86$z   99000001",
        "020 __ $a0-306-40615-2 (pbk.)",
        "020 __ $a0306406153",
        "020 __ $z9780140449136",
        "022 __ $a03178471$z1234-5679",
        "024 7_ $a10.1000/ABC$2doi",
        "035 __ $a(OCoLC)ocm00012345$z(OCoLC)777",
        "035 __ $a(Other)555",
        "856 40 $uhttps://doi.org/10.1000/xyz",
    ).values
    assert values == {
        "title": ["Tides"],
        "lccn": ["85000002"],
        "isbn": ["9780306406157"],
        "invalidIsbn": ["0306406153", "9780140449136"],
        "issn": ["0317-8471"],
        "doi": ["10.1000/abc", "10.1000/xyz"],
        "oclcNumber": ["12345"],
        "url": ["https://doi.org/10.1000/xyz"],
    }


@pytest.mark.parametrize(
    ("lines", "number"),
    [
        (["001 ocn123456789"], "123456789"),
        (["001 on1234567890"], "1234567890"),
        (["001 0042", "003 OCoLC"], "42"),
        (["001 42", "003 OCoLC", "035 __ $a(OCoLC)7"], "7"),
        (["001 42", "003 DLC"], ""),
    ],
)
def test_oclc_number_in_001(lines, number):
    assert marc21(*lines).first("oclcNumber") == number


@pytest.mark.parametrize(
    ("leader", "lines", "types", "carrier"),
    [
        ("am", [fixed()], {"Book"}, ""),
        ("am", [fixed(), "007 cr |||"], {"Book"}, ""),
        ("am", [fixed(form="o")], {"Book", "ElectronicResource", "OnlineResource"}, "cr"),
        ("as", [fixed(form="b")], {"Serial", "Microform"}, "he"),
        ("aa", [], {"Article"}, ""),
        ("tm", ["502 __ $aThesis"], {"Manuscript", "Thesis"}, ""),
        ("jm", ["007 sd fsngnn"], {"SoundRecording"}, "sd"),
        ("mm", ["007 cj ca"], {"ElectronicResource", "MagneticDisk"}, "cd"),
        ("mm", ["338 __ $bcb"], {"ElectronicResource", "ChipCartridge"}, "cb"),
        ("gm", ["338 __ $aشريط فيديو"], {"VideoRecording"}, "vf"),
        ("am", [fixed(form="f")], {"Book", "TactileMaterial"}, ""),
    ],
)
def test_kinds_and_carriers(leader, lines, types, carrier):
    found = marc21(*lines, leader=f"00000n{leader} a2200000 i 4500")
    assert (set(found.types), found.first("carrierTypeCode")) == (types, carrier)
    assert bool(found.first("carrierType")) == bool(carrier)


def test_unimarc_carriers_in_either_code_list():
    assert unimarc("183 __ $asd").first("carrierType") == "audio disc"
    assert unimarc("183 __ $anga$2RDAfrCarrier").first("carrierTypeCode") == "nc"


def test_languages_and_country():
    found = marc21(fixed(country="nyu", language="fre"), "041 1_ $afraeng$hara")
    assert (found.languages, found.original_languages) == (("fre", "eng"), ("ara",))
    assert found.values["countryOfPublication"] == ["US"]
    assert unimarc("101 0_ $aFrench", "102 __ $afr").languages == ("fre",)


def test_a_record_that_says_nothing_is_refused_by_its_id():
    with pytest.raises(UnreadableRecord, match="neither a title") as refusal:
        marc21("001 b7", "245 00 $a /")
    assert refusal.value.local_id == "b7"


@pytest.mark.parametrize("describe", [marc21, unimarc])
def test_every_equivalence_of_the_ontology_is_loaded(describe):
    samples = {"isbn": "9780306406157", "issn": "0317-8471", "lccn": "85000002", "url": "http://example.org/"}
    samples |= {"countryOfPublication": "fr", "carrierTypeCode": "nc"}
    for tag, code, name in vocabulary.load().marc_fields(describe.__name__):
        title = "$aTides" if tag in ("245", "200") and code != "a" else ""
        found = describe(f"{tag} __ {title}${code}{samples.get(name, 'Sample')}")
        assert name in found.values | found.declared, (tag, code)
