import pytest

from tests.marc_records import SHIPPED, marc21, record, unimarc
from unioncat.loader.mapping import describe, identify, public
from unioncat.loader.model.description import Holding
from unioncat.loader.model.source import UnreadableRecord

COPY = (Holding({"callNumber": ["GC 301"], "location": ["MAIN, STACKS"]}, "31"),)


@pytest.mark.parametrize(
    "lines",
    [
        ["852 0_ $aXX$bMAIN$cSTACKS$hGC$i301$p31$xbought cheap"],
        ["952 __ $aMAIN$bMAIN$cSTACKS$oGC 301$p31$yBK$g12.50"],
        ["999 __ $aGC 301$wLC$i31$lSTACKS$mMAIN$tBOOK"],
        ["949 __ $aGC 301$wLC$i31$lSTACKS$mMAIN"],
        ["852 0_ $05$bMAIN$cSTACKS$hGC 301", "876 __ $05$a31$c12.50"],
        ["852 __ $aA library", "952 __ $aMAIN$cSTACKS$oGC 301$p31"],
    ],
)
def test_item_layouts(lines):
    assert marc21(*lines).holdings == COPY


@pytest.mark.parametrize(
    ("flavour", "title", "item"),
    [
        ("marc21", "245 00 $aTides", "952 __ $aMAIN$p3100999$yBK"),
        ("marc21", "245 00 $aTides", "999 __ $aGC 301$wLC$i3100999$lSTACKS"),
        ("marc21", "245 00 $aTides", "945 __ $aGC 301$i3100999$lmain$y.i1234567"),
        ("marc21", "245 00 $aTides", "945 __ $aGC 301$i3100999$j.i1234567$lmain"),
        ("unimarc", "200 1_ $aMarées", "930 __ $5FR-751131010:1234$aGC 301$cMAIN"),
    ],
)
def test_a_copy_is_still_read_from_the_public_view(flavour, title, item):
    source = record(title, item, flavour=flavour)
    shown = public(source, SHIPPED)
    (before,), (after,) = (describe(each, SHIPPED).holdings for each in (source, shown))
    assert after.values == before.values != {}
    assert "3100999" not in repr(shown)


def test_unimarc_item():
    assert unimarc("995 __ $aMAIN$eSTACKS$kGC 301$f31$p12.50").holdings == COPY


def test_a_local_field_of_another_layout_is_no_item():
    assert marc21("952 __ $aLibrary has 2 copies.", "999 __ $c12$d12").holdings == ()


def test_two_like_copies_stay_two():
    assert len(marc21("852 __ $bMAIN", "852 __ $bMAIN").holdings) == 2


def test_holdings_record():
    found = describe(record("001 h1", "004 b1 ", "852 __ $bMAIN", "866 _0 $av.1-9$xlate", kind="holdings"), SHIPPED)
    assert (found.host_id, found.holdings) == ("b1", (Holding({"location": ["MAIN"], "enumeration": ["v.1-9"]}),))
    with pytest.raises(UnreadableRecord, match="no 004"):
        describe(record("001 h1", "852 __ $bMAIN", kind="holdings"), SHIPPED)


def test_symphony_holdings_share_the_001_of_their_title():
    records = [record("001 u46", f"852 __ $b{place}", kind="holdings") for place in ("MAIN", "LAW")]
    assert [identify(one, SHIPPED) for one in records] == ["u46/MAIN", "u46/LAW"]
    assert {describe(one, SHIPPED).host_id for one in records} == {"u46"}


@pytest.mark.parametrize(
    ("values", "statement"),
    [
        ("$a9$b1$i2006", "v.9:no.1 (2006)"),
        ("$a1-9$b1-4$i1990-1998", "v.1:no.1 (1990)-v.9:no.4 (1998)"),
        ("$a3-$i1992-", "v.3 (1992)-"),
    ],
)
def test_captions_and_values_are_put_into_words(values, statement):
    lines = ["004 b1", "852 __ $bMAIN", "853 20 $82$av.$bno.$i(year)", "863 40 $82.1" + values]
    (copy,) = describe(record(*lines, kind="holdings"), SHIPPED).holdings
    assert copy.values["enumeration"] == [statement]
