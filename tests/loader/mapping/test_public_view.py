import pytest

from tests.marc_records import SHIPPED, record, shown
from unioncat.loader.mapping import describe, public
from unioncat.loader.model.source import SourceRecord, Statement, TermRecord

TITLE = "245 00 $aTides"


@pytest.mark.parametrize(
    ("line", "left"),
    [
        *((f"{tag} {flag}_ $aSECRET", None) for tag in ("541", "542", "561", "583") for flag in "_0"),
        ("541 1_ $aGift", "541 1_ $aGift"),
        ("583 1_ $aRebound$xSECRET", "583 1_ $aRebound"),
        ("590 0_ $aSECRET", None),
        ("856 40 $uhttp://example.org/$xSECRET$kSECRET", "856 40 $uhttp://example.org/"),
        ("852 0_ $bMAIN$pSECRET$xSECRET$zAsk", "852 0_ $bMAIN$zAsk"),
        ("876 __ $aSECRET$cSECRET$t2", "876 __ $t2"),
        ("952 __ $aMAIN$oGC$yBK$gSECRET$pSECRET$qSECRET$xSECRET", "952 __ $aMAIN$oGC$yBK"),
        ("952 __ $aSECRET", None),
        ("907 __ $aSECRET", None),
        ("CAT __ $aSECRET", None),
        ("650 _0 $aTides$xHistory", "650 _0 $aTides$xHistory"),
    ],
)
def test_marc21(line, left):
    source = record(TITLE, line)
    assert shown(public(source, SHIPPED)) == [TITLE, *filter(None, [left])]
    assert "SECRET" not in repr(
        (describe(source, SHIPPED).values, [h.values for h in describe(source, SHIPPED).holdings])
    )


def test_unimarc():
    private = [f"{tag} __ $aSECRET" for tag in ("317", "318", "345", "830", "909")]
    source = record("200 1_ $aMarées", "541 1_ $aTides", *private, "995 __ $kGC$fSECRET$pSECRET", flavour="unimarc")
    assert shown(public(source, SHIPPED)) == ["200 1_ $aMarées", "541 1_ $aTides", "995 __ $kGC"]


@pytest.mark.parametrize(
    "lines",
    [
        ["541 0_ $6880-01$aSECRET", "880 1_ $6541-01$aSECRET"],
        ["880 __ $6561-00$aSECRET"],
        ["541 __ $aSECRET", "880 __ $aSECRET"],
        ["880 __ $6940-00$aSECRET"],
        ["852 __ $6880-01$bMAIN", "880 __ $6852-01$bرئيسي$xSECRET"],
    ],
)
def test_an_880_is_as_private_as_its_field(lines):
    left = shown(public(record(TITLE, "880 00 $6245-00$aمد", *lines), SHIPPED))
    assert "SECRET" not in "".join(left)
    assert "880 00 $6245-00$aمد" in left


@pytest.mark.parametrize(
    ("line", "suppressed"),
    [("942 __ $n1", True), ("942 __ $n0", False), ("999 ff $t1", True), ("999 __ $t1", False), ("MNG __ $etrue", True)],
)
def test_suppression(line, suppressed):
    source = record(TITLE, line)
    assert (public(source, SHIPPED) is None, describe(source, SHIPPED) is None) == (suppressed, suppressed)


def test_authority_notes():
    assert shown(public(record("150 __ $aTides", "667 __ $aSECRET", kind="authority"), SHIPPED)) == ["150 __ $aTides"]


def test_unknown_columns_are_not_public():
    known = Statement("Title", "https://w3id.org/unioncat/ontology#title", "Tides")
    source = SourceRecord("spreadsheet", "bibliographic", TermRecord((known, Statement("Donor", "", "SECRET"))))
    assert public(source, SHIPPED).content.statements == (known,)
