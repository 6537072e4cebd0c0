"""MODS, dim, MARC as lines, CDS/ISIS, CSL-JSON and KBART, and the formats that are refused by name."""

import json
import re

import pytest
from click.testing import CliRunner

from tests.loader.readers.tabular.reading import RULES, credits
from unioncat.cli import main
from unioncat.loader import mapping
from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.marc.marc8 import decode_marc8

MODS = """<mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo><nonSort>The</nonSort><title>salt meadow</title></titleInfo>
<name type="personal"><namePart type="given">Petra</namePart><namePart type="family">Orwin</namePart>
<role><roleTerm type="code">aut</roleTerm></role></name>
<name><namePart>MARKER</namePart><role><roleTerm>donor</roleTerm></role></name>
<originInfo><publisher>Lantern</publisher><dateIssued>2004</dateIssued></originInfo>
<note type="acquisition">MARKER</note><abstract shareable="no">MARKER</abstract><extension>MARKER</extension>
<subject authority="lcsh"><topic>Marshes</topic><geographic>Kent</geographic></subject>
<relatedItem type="series"><titleInfo><title>Coasts</title></titleInfo></relatedItem>
<location><physicalLocation>Main</physicalLocation><holdingSimple><copyInformation><shelfLocator>A</shelfLocator>
</copyInformation><copyInformation><shelfLocator>B</shelfLocator></copyInformation></holdingSimple></location>
<recordInfo><recordIdentifier>7</recordIdentifier></recordInfo></mods>"""
CHAPTER = "<mods><titleInfo><title>A chapter</title></titleInfo></mods>"
CSL = {"id": 7, "type": "book", "title": "The salt meadow", "author": [{"family": "Orwin", "given": "Petra"}]}
CSL |= {"publisher": "Lantern", "issued": {"date-parts": [[2004, 3]]}, "note": "MARKER"}

LEADER = "00000nam a2200000 a 4500"


def isis(*fields, encoding="utf-8"):
    directory, body = b"", b""
    for tag, text in fields:
        value = text.encode(encoding) + b"#"
        directory, body = directory + b"%03d%04d%05d" % (tag, len(value), len(body)), body + value
    base = 25 + len(directory)
    data = b"%05d0000000%05d0004500%b#%b#" % (base + len(body) + 1, base, directory, body)
    return b"".join(data[at : at + 80] + b"\r\n" for at in range(0, len(data), 80))


BOOKS = {
    "mods": MODS,
    "mets": "<mets>"
    + "".join(f"<dmdSec><mdWrap><xmlData>{m}</xmlData></mdWrap></dmdSec>" for m in (MODS, CHAPTER))
    + "</mets>",
    "dim": '<dim:dim xmlns:dim="http://www.dspace.org/xmlns/dspace/dim">'
    '<dim:field mdschema="dc" element="title">The salt meadow</dim:field>'
    '<dim:field mdschema="dc" element="contributor" qualifier="author">Orwin, Petra</dim:field>'
    '<dim:field mdschema="dc" element="date" qualifier="accessioned">2001</dim:field>'
    '<dim:field mdschema="dc" element="date" qualifier="issued">2004</dim:field>'
    '<dim:field mdschema="local" element="description">MARKER</dim:field>'
    '<dim:field mdschema="dc" element="publisher">Lantern</dim:field></dim:dim>',
    "bare qualified": "<records><record><id>MARKER</id><title>The salt meadow</title><creator>Orwin, Petra</creator>"
    "<publisher>Lantern</publisher><issued>2004</issued></record></records>",
    "dotted": "<item><dc.title>The salt meadow</dc.title><dc.contributor.author>Orwin, Petra</dc.contributor.author>"
    "<dc.publisher>Lantern</dc.publisher><dc.date.issued>2004</dc.date.issued><owner>MARKER</owner></item>",
    "alma": f"LDR\t{LEADER}\n001\t7\n100\t1_ |a Orwin, Petra\n245\t14 |a The salt meadow\n260\t__ |b Lantern |c 2004\n",
    "yaz": f"{LEADER}\n001 7\n100 1  $a Orwin, Petra\n245 14 $a The salt meadow\n260    $b Lantern $c 2004\n\n",
    "marc4j": f"LEADER {LEADER}\n001 7\n100 1 $aOrwin, Petra\n245 14$aThe salt meadow\n260   $bLantern$c2004\n",
    "sierra": f"LEADER {LEADER}\n001    7\n100 1  Orwin, Petra\n245 14 The salt \n"
    "       meadow\n260    Leeds|bLantern|c2004\n",
    "symphony": "*** DOCUMENT BOUNDARY ***\nFORM=MARC\n.000. |aam a0c\n.001. |a7\n.100. 1 |aOrwin, Petra\n"
    ".245. 14|aThe salt mea\ndow\n.260.   |bLantern|c2004\n",
    "isis": isis((24, "<The> salt meadow"), (26, "^aLeeds^bLantern^c2004"), (70, "Orwin, Petra"), (90, "MARKER #2")),
    "marc in isis": isis((1, "7"), (100, "1#^aOrwin, Petra"), (245, "14^aThe salt meadow"), (260, "^bLantern^c2004")),
    "csl": json.dumps([CSL], indent=1),
    "kbart": "publication_title\ttitle_id\tfirst_author\tpublisher_name\tdate_monograph_published_print\tnotes\n"
    "The salt meadow\t7\tOrwin, Petra\tLantern\t2004\tMARKER\n",
}


@pytest.mark.parametrize("name", BOOKS)
def test_one_book_reads_alike_and_converts(read, name):
    found = read(BOOKS[name])
    for (book,) in (found.descriptions, read(found.written("marc21")[0]).descriptions):
        assert (book.first("title"), book.year, book.types) == ("The salt meadow", 2004, ("Book",))
        assert [who for who, *_ in credits(book)] == ["Orwin, Petra", "Lantern"]
        assert "MARKER" not in repr(book)
    assert not found.faults


@pytest.mark.parametrize("name", ["alma", "yaz", "symphony", "isis"])
def test_records_follow_one_another(read, name):
    assert read(BOOKS[name] * 3).titles == ["The salt meadow"] * 3


@pytest.mark.parametrize("name", ["mods", "isis", "csl"])
def test_a_file_cut_short_says_so(read, name):
    whole = f"<modsCollection>{MODS}</modsCollection>" if name == "mods" else BOOKS[name]
    assert [fault.cut_short for fault in read(whole[:-30]).faults] == [True]


def test_mods_subjects_series_and_copies(read):
    (book,) = read(MODS).descriptions
    assert [(subject.name, subject.scheme) for subject in book.subjects] == [("Marshes -- Kent", "lcsh")]
    assert book.first("seriesTitle") == "Coasts"
    assert [copy.values for copy in book.holdings] == [{"callNumber": [n], "location": ["Main"]} for n in "AB"]


def test_kbart_coverage(read):
    (serial,) = read(
        "publication_title\tprint_identifier\tdate_first_issue_online\tdate_last_issue_online\ttitle_id\n"
        "Marsh letters\t0378-5955\t31/01/1990\t1995-12\tml\nMarsh letters\t0378-5955\t36975\t\tml\n"
    ).descriptions
    assert (serial.types, serial.first("issn")) == (("Serial",), "0378-5955")
    assert [copy.values["enumeration"] for copy in serial.holdings] == [["1990-1995"], ["2001-"]]


@pytest.mark.parametrize("encoding", ["cp1256", "cp720", "utf-8"])
def test_another_isis_database_is_mapped_by_rules(read, tmp_path, encoding):
    title = "تاريخ الأدب العربي في العصر الحديث من القاهرة إلى بغداد"
    found = read(isis((1, "7"), (100, title), (50, "MARKER"), (400, "^aبيروت^bدار العلم"), encoding=encoding))
    (tmp_path / "lib.rules").write_text('id column "1"\ncolumn "100" title\ncolumn "400^b" publisher\n')
    rules = mapping.LibraryRules.load("lib", tmp_path)
    book = mapping.describe(found.sources[0], rules)
    assert (mapping.identify(found.sources[0], rules), book.first("title")) == ("7", title)
    assert book.first("publisherName") == "دار العلم"
    assert "MARKER" not in repr((book, mapping.public(found.sources[0], RULES)))
    assert "1, 50, 100, 400" in found.notices


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("003@ $0100000001\n021A $aDer @Leuchtturm\n", "PICA+"),
        ("003@ \x1f0100000001\x1e021A \x1faDer @Leuchtturm\x1e\n", "PICA+"),
        ('<?xml version="1.0"?>\n<ONIXMessage release="3.0"><Header/></ONIXMessage>', "ONIX"),
        ('<resource xmlns="http://datacite.org/schema/kernel-4"><titles/></resource>', "DataCite"),
        ("%0 Book\n%T Tides\n", "EndNote"),
        ('<xml><records><record><ref-type name="Book">6</ref-type></record></records></xml>', "EndNote"),
    ],
)
def test_refused_by_name(read, text, name):
    with pytest.raises(UnreadableFile, match=f"this is {re.escape(name)}"):
        read(text)


def test_each_comes_out_as_it_was_received(read, saved, tmp_path):
    sent = {name: BOOKS[name] for name in ("mods", "symphony", "csl", "kbart")}
    sent["isis"] = BOOKS["isis"] + isis((24, "Société générale des marais salés"), encoding="cp850")
    sent["copies"] = "ID,Title,Barcode,Call number\n1,Salt,31,A\n1,Salt,32,B\n"

    def run(*arguments):
        return CliRunner().invoke(main, [*map(str, arguments), "--catalogue", str(tmp_path / "catalogue")])

    for library, content in sent.items():
        assert run("load", library, saved(content), "--workers", 1).exit_code == 0
        again = read(run("export", library, "--as-received").stdout_bytes)
        assert sorted(map(repr, again.sources)) == sorted(map(repr, read(content).sources))


@pytest.mark.parametrize(
    ("coded", "written", "language", "year"),
    [("1961", "1961 [i.e. 1962]", "eng", 1962), ("2070", "2070", "nep", 2013), ("2545", "2545", "tha", 2002)],
)
def test_a_coded_year_that_copies_the_title_page(read, coded, written, language, year):
    fixed = f"200101s{coded}".ljust(35) + f"{language} d"
    (book,) = read(f"LDR {LEADER}\n008 {fixed}\n245 10 $a Tides\n260    $c {written}\n").descriptions
    assert book.year == year


def test_kbart_keeps_each_title_and_address_under_one_id(read):
    rows = [("Marsh letters", "https://a.example/"), ("Marsh letters", "https://b.example/"), ("Marsh review", "")]
    found = read("publication_title\ttitle_url\ttitle_id\n" + "".join(f"{title}\t{url}\tml\n" for title, url in rows))
    assert [len(serial.values.get("url", ())) for serial in found.descriptions] == [2, 0]
    assert len({source.local_id for source in found.sources}) == 2


def test_a_sierra_escape_inside_arabic_marc8(read):
    (book,) = read(f"=LDR  {LEADER}\n=245  10$a\x1b(3GSQGj{{u0654}}jd\x1b(B\n").descriptions
    assert book.first("title") == "اسرائيل"


def test_sierras_greek_is_read_only_where_the_field_says_greek():
    words = b'\x1fa\x1bgXr\x1bs \x1bgsapr"uaoa\x1bs'
    assert decode_marc8(b"\x1f6245-01/(S" + words, []).endswith("Το πανόραμα")
    assert decode_marc8(b"\x1bgc\x1bs rays", []) == "γ rays"
