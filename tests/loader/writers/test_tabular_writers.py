import csv
import io

import openpyxl
import pytest
import rdflib
from lxml import etree
from rdflib.compare import isomorphic

from tests.loader.readers.tabular.reading import SAMPLES, Read, credits

AWKWARD = ["=1+1", "+1 for joy", "-ism", "@home", "'=x", r"50% {of $5 & a_b \ ~ #1", 'a "b" <c> -- d']


@pytest.mark.parametrize("format", ["dc", "bibtex", "ris", "csv", "tsv", "xlsx"])
def test_the_heart_of_a_record_comes_back(read, format):
    def heart(d):
        return (
            d.first("title"),
            d.first("mainCreatorName"),
            d.first("publisherName"),
            d.year,
            d.first("isbn"),
            d.languages,
        )

    marc = Read(SAMPLES / "riverside.xml")
    assert list(map(heart, read(marc.written(format)[0]).descriptions)) == list(map(heart, marc.descriptions))


@pytest.mark.parametrize("format", ["dc", "bibtex", "ris", "csv", "xlsx", "jsonld"])
def test_text_stays_text(read, format):
    fields = (
        f"<dc><title>x</title><description>{t.replace('&', '&amp;').replace('<', '&lt;')}</description></dc>"
        for t in AWKWARD
    )
    written, _ = read(f"<r>{''.join(fields)}</r>").written(format, level="readable")
    assert [d.first("note") for d in read(written).descriptions] == AWKWARD


def test_no_cell_is_a_formula(read):
    sheet = read("Title\tNote\n" + "".join(f"x\t{text}\n" for text in AWKWARD[:4]))
    rows = list(csv.reader(io.StringIO(sheet.written("csv")[0].decode("utf-8-sig"))))
    assert [row[1] for row in rows[1:]] == ["'" + text for text in AWKWARD[:4]]
    cells = openpyxl.load_workbook(io.BytesIO(sheet.written("xlsx")[0])).active["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in AWKWARD[:4]]


@pytest.mark.parametrize(
    ("vocabulary", "header"),
    [("en", "Publisher"), ("ar", "الناشر"), ("marc21", "260$b"), ("unimarc", "210$c"), ("dc", "dc:publisher")],
)
def test_headers_in_any_vocabulary_read_back(read, vocabulary, header):
    def facts(d):
        return d.first("title"), d.first("publisherName"), d.year, d.first("isbn"), credits(d)[0][:2]

    sheet = Read(SAMPLES / "hillview.csv")
    written, _ = sheet.written("csv", vocabulary=vocabulary)
    assert header in written.decode().splitlines()[0].split(",")
    assert list(map(facts, read(written).descriptions)) == list(map(facts, sheet.descriptions))


@pytest.mark.parametrize(("sample", "format"), [("nahda.csv", "csv"), ("turing.bib", "bibtex"), ("harbour.xml", "dc")])
def test_a_record_in_its_own_format_comes_back_as_received(read, sample, format):
    received = Read(SAMPLES / sample)
    written, losses = received.written(format)
    assert read(written).sources == received.sources
    assert not losses


def test_a_sheet_of_marc_tags_comes_back(read):
    sheet = read("001\t245 10 $a$b\t650 $a\t650 $x\n1\tUS$ 5 : a note\tCoins | Banks\tHistory\n")
    assert [field.tag for field in sheet.sources[0].content.fields] == ["001", "245", "650", "650"]
    assert read(sheet.written("csv")[0]).sources == sheet.sources


def test_what_is_lost_is_said():
    _, losses = Read(SAMPLES / "riverside.xml").written("bibtex")
    assert losses.counts["dimensions"] == 8
    assert "title" not in losses.counts


def test_dublin_core_keeps_to_the_fifteen_elements():
    record = etree.fromstring(Read(SAMPLES / "turing.bib").written("dc")[0])[0]
    assert {etree.QName(child).namespace for child in record} == {str(rdflib.DC)}
    assert record.findtext("{*}identifier") == "urn:isbn:9780131103627"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("level", ["literal", "readable", "linked"])
def test_another_parser_finds_one_graph_in_all_four_syntaxes(level):
    sheet = Read(SAMPLES / "nahda.csv")
    sheet.raw_records = sheet.raw_records[:2]
    syntaxes = {"turtle": "turtle", "ntriples": "nt", "rdfxml": "xml", "jsonld": "json-ld"}
    first, *rest = (
        rdflib.Graph().parse(data=sheet.written(ours, level=level)[0], format=f) for ours, f in syntaxes.items()
    )
    assert len(first) > 30
    assert all(isomorphic(first, other) for other in rest)
