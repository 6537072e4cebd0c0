import io
import subprocess
from itertools import islice

import pytest
from msgspec.structs import replace

from tests.marc_records import SHIPPED, fixed, read, record, shown
from unioncat.loader.mapping import describe, public
from unioncat.loader.model.source import SourceRecord, Statement, TermRecord
from unioncat.loader.writers import Entry, UnknownOutputFormat, UnwritableRecord, to_marc, write
from unioncat.ontology.namespaces import UC

# The terms that must be interchangeable between the two MARCs.
SHARED = (
    *("title", "statementOfResponsibility", "edition", "publicationPlace", "publisherName", "publicationDate"),
    *("extent", "dimensions", "isbn", "carrierType", "carrierTypeCode", "mainCreatorName", "mainCreatorDates"),
)
BOOK = record(
    "001 b1",
    "005 20200102030405.0",
    fixed(country="fr ", language="ara"),
    "020 __ $a0306406152",
    "100 1_ $6880-01$aḤusayn, Ṭāhā,$d1889-1973,$eauthor.$0(DLC)n79021164",
    "245 13 $6880-02$aal-Madd :$briwāyah /$cṬāhā Ḥusayn.",
    "250 __ $a2nd ed.",
    "260 __ $aBrest :$bHarbour Press,$c1999.",
    "300 __ $a99 p. :$bill. ;$c24 cm.",
    "338 __ $avolume",
    "490 0_ $aSea books ;$v3",
    "541 __ $aSECRET",
    "555 __ $aIndexed.",
    "650 _0 $aTides$xHistory.",
    "700 1_ $aRoy, Bo,$etranslator.",
    "852 __ $bMAIN$hGC 301$t2$xSECRET",
    "880 1_ $6100-01$aحسين، طه،$d1889-1973",
    "880 10 $6245-02$aالمد :$bرواية /$cطه حسين.",
)


def entry(source):
    return Entry(public(source, SHIPPED), describe(source, SHIPPED), "lib")


def through(entries, format, folder):
    """The entries, written to a file and read again."""
    with (folder / format).open("wb") as out:
        write(entries, format, out)
    return [entry(source) for source in read(folder / format)]


@pytest.mark.parametrize("format", ["marc21", "marcxml", "marc21-json", "mrk"])
def test_a_record_comes_back_in_its_own_marc_as_received_less_what_is_private(format, tmp_path):
    (again,) = through([entry(BOOK)], format, tmp_path)
    expected = [line.replace("$xSECRET", "") for line in shown(BOOK) if not line.startswith("541")]
    assert shown(again.source) == expected


def test_unimarc_from_marc21():
    lines = shown(to_marc(entry(BOOK), "unimarc"))
    assert {
        "010 __ $a9780306406157",
        "100 __ $a20200102d1999    u  u0undy50        ",
        "101 0_ $aara",
        "183 __ $anc$2rdacarrier",
        "200 1_ $6a01$7ba$a\x98al-\x9cMadd$eriwāyah$fṬāhā Ḥusayn",
        "200 1_ $6a01$7fa$aالمد$eرواية$fطه حسين",
        "210 __ $aBrest$cHarbour Press$d1999",
        "215 __ $a99 p.$cill.$d24 cm",
        "606 __ $aTides$xHistory$2lc",
        "702 _1 $aRoy$bBo$4730",
        "995 __ $blib$eMAIN$kGC 301",
    } <= set(lines)
    assert lines == sorted(lines, key=lambda line: line[:3])


def test_marc21_from_unimarc(tmp_path):
    (unimarc,) = through([entry(BOOK)], "unimarc-xml", tmp_path)
    converted = to_marc(unimarc, "marc21")
    assert (len(converted.leader), converted.leader[5:10]) == (24, "nam a")
    assert {
        "008 200102s1999    fr ||||| |||||||||||ara d",
        "100 1_ $6880-01$aḤusayn, Ṭāhā,$d1889-1973,$eauthor.$4aut$0http://id.loc.gov/authorities/names/n79021164",
        "245 13 $6880-02$aal-Madd :$briwāyah /$cṬāhā Ḥusayn.",
        "264 _1 $aBrest :$bHarbour Press,$c1999.",
        "300 __ $a99 p. :$bill. ;$c24 cm",
        "338 __ $avolume$bnc$2rdacarrier",
        "490 1_ $aSea books ;$v3",
        "650 _0 $aTides$xHistory.",
        "830 _0 $aSea books.",
        "880 10 $6245-02/(3/r$aالمد :$bرواية /$cطه حسين.",
    } <= set(shown(converted))


def test_losses_are_named_and_counted():
    losses = write([entry(BOOK)] * 2, "unimarc", io.BytesIO())
    assert losses.lines() == ["MARC 21 field 555 (2 records)", "copyNumber (2 records)"]
    assert not write([entry(BOOK)], "marc21", io.BytesIO())


@pytest.mark.parametrize("format", ["marc21", "unimarc"])
def test_marc_from_a_spreadsheet_row(format, tmp_path):
    cells = {"title": "Tides", "mainCreatorName": "Lee, Ann", "year": "1999", "hostTitle": "Oceans", "pages": "3-9"}
    row = TermRecord(tuple(Statement(name, UC + name, value) for name, value in cells.items()))
    (again,) = through([entry(SourceRecord("spreadsheet", "bibliographic", row, "7"))], format, tmp_path)
    found = again.description
    assert (again.source.content.flavour, again.source.local_id, found.year, found.types) == (
        format,
        "7",
        1999,
        ("Article",),
    )
    assert [found.first(name) for name in ("mainCreatorName", "hostTitle", "hostPart")] == [
        "Lee, Ann",
        "Oceans",
        "p. 3-9",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ["100 1_ $aLee, Ann,$d1950-", "400 1_ $aRoy, Ann,$d1950-", "010 __ $an79021164"],
        ["008 990101|| a|annbabn", "150 __ $aTides", "550 __ $wg$aOceans", "550 __ $wh$aNeaps", "550 __ $aMoon"],
        ["110 2_ $aHarbour Board.$bTide Office", "856 4_ $uhttp://example.org/7"],
    ],
)
def test_an_authority_survives_both_marcs(lines, tmp_path):
    original = entry(record("001 9", *lines, kind="authority", leader="00000nz  a2200000n  4500"))
    (again,) = through(through([original], "unimarc", tmp_path), "marc21", tmp_path)
    assert replace(again.description.heading, ids=()) == replace(original.description.heading, ids=())
    assert set(original.description.heading.ids) <= set(again.description.heading.ids)


def test_a_record_that_the_other_marc_cannot_carry_is_reported():
    name_title = entry(record("100 1_ $aLee, Ann.$tEbb", kind="authority"))
    with pytest.raises(UnwritableRecord):
        to_marc(name_title, "unimarc")
    assert "authority record for a title" in write([name_title], "unimarc", io.BytesIO()).lines()[0]


def test_unknown_format():
    with pytest.raises(UnknownOutputFormat, match="did you mean unimarc"):
        write([], "unimark", io.BytesIO())


@pytest.fixture(scope="module")
def real_entries(corpus):
    paths = ("arabic/aub.mrc", "arabic/nyu.mrc", "arabic/princeton.mrc", "marc21/gpo", "marc21/uva", "marc21/evergreen")
    return [entry(source) for path in paths for source in islice(read(corpus / path), 150)]


def test_marc21_to_unimarc_and_back_keeps_the_shared_terms(real_entries, tmp_path):
    again = through(through(real_entries, "unimarc", tmp_path), "marc21", tmp_path)
    for before, after in zip(real_entries, again, strict=True):
        old, new = before.description.values, after.description.values
        for name in SHARED:
            assert set(new.get(name, ())) == set(old.get(name, ())), (before.source.local_id, name)
        # UNIMARC has no field for a period as subject, so 648 comes back among the topics.
        assert set(new.get("subjectHeading", ())) >= set(old.get("subjectHeading", ()))


@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
@pytest.mark.parametrize(("ending", "syntax"), [("", "marc"), ("-xml", "marcxml")])
def test_yaz_reads_what_is_written(real_entries, corpus, program, tmp_path, flavour, ending, syntax):
    others = (islice(read(corpus / path), 60) for path in ("unimarc/bnf", "unimarc/sudoc-idref", "authority/czech"))
    entries = real_entries[::6] + [entry(source) for sources in others for source in sources]
    with (tmp_path / "out").open("wb") as out:
        write(entries, flavour + ending, out)
    command = [program("yaz-marcdump"), "-i", syntax, "-o", "marcxml", tmp_path / "out"]
    dumped = subprocess.run(command, capture_output=True, check=True)
    assert (dumped.stdout.count(b"<record"), dumped.stderr) == (len(entries), b"")
    assert b"<!--" not in dumped.stdout  # where yaz complains
