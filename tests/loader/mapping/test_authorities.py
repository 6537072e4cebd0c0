import pytest

from tests.marc_records import SHIPPED, marc21, record
from unioncat.loader.mapping import describe
from unioncat.loader.model.source import UnreadableRecord


def heading(*lines, flavour="marc21"):
    return describe(record(*lines, flavour=flavour, kind="authority"), SHIPPED).heading


def test_marc21_concept():
    found = heading(
        *("001 9", "008 990101|| a|annbabn", "010 __ $ash 85000411", "150 __ $aTides", "450 __ $aEbb and flow"),
        *("550 __ $wg$aOceans", "550 __ $wh$aNeaps", "550 __ $aMoon", "670 __ $uhttp://example.org/7"),
        *("750 _7 $aGezeiten$0(DE-588)4125415-6", "750 _7 $aFlut$0(DE-588)4000001-1$4~EQ"),
    )
    assert (found.kind, found.name, found.scheme, found.authorised) == ("Concept", "Tides", "lcsh", True)
    assert found.ids == (
        "local:lib:9",
        "http://id.loc.gov/authorities/subjects/sh85000411",
        "https://d-nb.info/gnd/4125415-6",
    )
    assert found.variants[0] == "Ebb and flow"
    neighbours = [[other.name for other in others] for others in (found.broader, found.narrower, found.related)]
    assert neighbours == [["Oceans"], ["Neaps"], ["Moon"]]
    assert (found.close_matches, found.see_also) == (("https://d-nb.info/gnd/4000001-1",), ("http://example.org/7",))


def test_unimarc_person():
    found = heading(
        *("001 02731667X", "003 http://www.idref.fr/02731667X", "200 _1 $aLee$bAnn$f1950-....", "400 _1 $aRoy$bAnn"),
        *("033 __ $ahttp://catalogue.bnf.fr/ark:/12148/cb11907966z", "856 4_ $uhttps://viaf.org/viaf/123"),
        "856 4_ $uhttp://example.org/7",
        flavour="unimarc",
    )
    assert (found.name, found.dates, found.variants) == ("Lee, Ann", "1950-", ("Roy, Ann",))
    assert found.ids[1:] == (
        "http://www.idref.fr/02731667X",
        "http://data.bnf.fr/ark:/12148/cb11907966z",
        "http://viaf.org/viaf/123",
    )
    assert found.see_also == ("http://example.org/7",)


@pytest.mark.parametrize("cited", ["9", "(XX)9"])
def test_a_heading_cites_the_librarys_own_authority(cited):
    (number,) = marc21(f"100 1_ $aLee, A.$0{cited}").credits[0].heading.ids
    assert number in heading("001 9", "003 XX", "100 1_ $aLee, Ann").ids


@pytest.mark.parametrize("line", ["100 1_ $aLee, Ann.$tEbb", "130 _0 $aEbb", "180 __ $xHistory"])
def test_kinds_that_are_not_modelled_establish_nothing(line):
    assert heading(line) is None


def test_an_authority_record_needs_a_heading():
    with pytest.raises(UnreadableRecord, match="no heading"):
        heading("400 1_ $aLee, Ann")
