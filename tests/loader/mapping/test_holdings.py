import pytest

from tests.catalogues import book, holdings
from tests.marc_records import SHIPPED, marc21, record, unimarc
from unioncat import Catalogue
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


@pytest.mark.parametrize(
    ("lines", "copies"),
    [
        (
            ["952 ff $aUniversity$bCity$cMAIN$dSTACKS$eGC 301$hLC$kv.2$m31$nc.1$pCan circulate$t0"],
            [{"callNumber": "GC 301", "location": "MAIN, STACKS", "copyNumber": "c.1", "enumeration": "v.2"}],
        ),
        (
            ["H52 81 $bZB$81$hZ 44$8221", "H52 81 $bLAW$8222", "H66 30 $a1-9$8221", "852 __ $aA library"],
            [{"callNumber": "Z 44", "location": "ZB", "enumeration": "1-9"}, {"location": "LAW"}],
        ),
        (
            ["HLD 0_ $bMAIN$hGC$i301$8221", "ITM __ $r221$8231$fMAIN$gstacks$9barcode", "POR __ $a53$qEbooks"],
            [{"callNumber": "GC 301", "location": "MAIN, stacks"}, {"location": "Ebooks"}],
        ),
        (["924 0_ $a7$bDE-1$g2001 A 55"], [{"callNumber": "2001 A 55", "location": "DE-1"}]),
        (
            ["050 00 $aGC1", "090 __ $aGC301$b.K4", "945 __ $i1$lmain", "945 __ $aREF 5$i2$lref"],
            [{"callNumber": "GC301 .K4", "location": "main"}, {"callNumber": "REF 5", "location": "ref"}],
        ),
        (["999 __ $aGC 301$wLC$lCLOSTACKS$kCHECKEDOUT"], [{"callNumber": "GC 301", "location": "CLOSTACKS"}]),
        (["852 __ $01$bOLD", "876 __ $01$a1$jLost", "852 __ $02$bMAIN", "876 __ $02$a2"], [{"location": "MAIN"}]),
        (["952 __ $00$10$aMAIN$yBK", "952 __ $01$aOLD$yBK"], [{"location": "MAIN"}]),
    ],
)
def test_copies_of_each_system(lines, copies):
    described = marc21(*lines)
    assert [{name: value for name, (value,) in copy.values.items()} for copy in described.holdings] == copies
    assert not described.copies_gone


@pytest.mark.parametrize(
    "lines",
    [
        ["952 __ $01$aGONE$yBK", "952 __ $14$aGONE$yBK", "852 __ $bGONE"],
        ["952 ff $cGONE$t1", "856 40 $uhttps://example.org/GONE$t1"],
        ["999 __ $aGONE$wLC$lSTACKS$kLOST-ASSUM", "999 __ $aGONE$wLC$lWITHDRAWN", "949 __ $aGONE$wLC$lSTACKS"],
        ["945 __ $aGONE$i1$lmain$on"],
        ["852 __ $bGONE", "866 _0 $aGONE", "876 __ $a1$jWithdrawn"],
        ["HOL __ $8221$gtrue", "H52 __ $bGONE$8221", "H56 4_ $uhttps://example.org/GONE$8221", "ITM __ $H221$a1$wGONE"],
        ["POR __ $a53$bNot Available$ehttps://example.org/GONE"],
    ],
)
def test_copies_that_are_gone(lines):
    described = marc21(*lines)
    assert (described.holdings, described.copies_gone) == ((), True)
    assert "GONE" not in repr((described, public(record("245 00 $aTides", *lines), SHIPPED)))


def test_a_library_whose_every_copy_is_gone_does_not_hold_the_book(shelf):
    shelf.load("a", book("1", "Alder", "952 __$01$aMAIN$yBK"), book("2", "Birch"))
    shelf.load("a", holdings("h", "2", "852 __$bMAIN", "876 __$a1$jLost"))
    shelf.load("b", book("1", "Alder"))
    assert shelf.select("SELECT ?code { ?item uc:heldBy/uc:code ?code }") == ["b"]
    assert [row["libraries"] for row in Catalogue(shelf.path).canned("by-year", year=1990)] == [1, 0]


def test_a_suppressed_holdings_record_leaves_no_copy(shelf):
    held = "SELECT ?title { ?item uc:exemplarOf/uc:title ?title }"
    shelf.load("a", book("1", "Alder"), book("2", "Birch"))
    shelf.load("a", holdings("h", "2", "852 __$bMAIN", "999 ff$t1"))
    assert shelf.select(held) == ["Alder"]
    assert Catalogue(shelf.path).check() == []
    Catalogue(shelf.path).rebuild()
    assert shelf.select(held) == ["Alder"]
    shelf.load("a", holdings("h", "2", "852 __$bMAIN"))
    assert sorted(shelf.select(held)) == ["Alder", "Birch"]


def test_a_lesser_field_with_another_call_number_is_another_copy():
    lost = "952 __ $12$aENV$yBK$oRM849.I55 1964"
    described = marc21(lost, "AVA __ $bMAIN$dPJ7541 .T3", "AVA __ $bENV$dRM849 .I55", "AVA __ $bENV")
    assert [copy.values["callNumber"] for copy in described.holdings] == [["PJ7541 .T3"]]


def test_sierra_suppression_is_not_read_from_the_older_layout():
    assert marc21("998 __ $amain$cm$da$en$feng$gnyu") is None
    assert marc21("998 __ $b1$c110807$dm$es$f-$g0") is not None


def test_a_field_that_looks_like_copies_is_named_with_a_rule_that_reads_it(shelf):
    export = book("1", "Alder", "960 __$lStacks$sQH87 .O7$b39001002003", "955 __$abc12 2001-02-03$p125.00")
    warning = shelf.load("a", export).warnings[-1]
    rule = warning.rpartition(": ")[2]
    assert rule == "item 960 callNumber=s location=l id=b"
    shelf.folder.libraries.mkdir()
    (shelf.folder.libraries / "a.rules").write_text(rule)
    assert shelf.load("a", export).warnings == []
    assert shelf.select("SELECT ?number { ?item uc:callNumber ?number }") == ["QH87 .O7"]
