import subprocess
from io import BytesIO

import pymarc
import pytest

from tests.loader.readers.marc.samples import BOOKS, SYNTAXES, Outcome, book, outcome, written
from tests.marc_records import field
from unioncat.loader.model.source import MarcRecord
from unioncat.loader.writers.marc.syntaxes import write_marc

YAZ_NAMES = {"iso2709": "marc", "marcxml": "marcxml"}
AWKWARD = [
    "arabic/solrmarc/specTestRecs.mrc",
    "unimarc/rusmarc/TEST1.ISO",
    "awkward/marc4j/brkrtest.mrc",
    "awkward/qa-catalogue/nkcr-sample-records.txt",
    "awkward/marc4j/bad_oversize_field_bad_directory.mrc",
    "awkward/marc4j/bad_too_long_plus_2.mrc",
    "awkward/hbz-alma",
    "unimarc/sudoc-idref",
]


def values(fields):
    return [(f.tag, code, text) for f in fields if f.tag.isdigit() and f.tag != "100" for code, text in f.subfields]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_what_is_written_reads_back(tmp_path, syntax):
    books = [*BOOKS, book("b4", 'Two\nlines "{dollar}" &amp; ]]>')]
    got = outcome(tmp_path, written(books, syntax))
    assert (got.fields, got.warnings) == ([record.fields for record in books], "")


@pytest.mark.parametrize("syntax", ["iso2709", "marcxml", "marcjson"])
def test_pymarc_and_yaz_read_real_records_as_we_do(tmp_path, corpus, program, syntax):
    records = [record.content for record in Outcome(*(corpus / name for name in AWKWARD)).records]
    data = written(records, syntax)
    ours = [values(fields) for fields in outcome(tmp_path, data).fields]
    assert len(ours) == len(records)
    readers = {
        "iso2709": lambda: pymarc.MARCReader(data, force_utf8=True),
        "marcxml": lambda: pymarc.parse_xml_to_array(BytesIO(data)),
        "marcjson": lambda: pymarc.JSONReader(data.decode()),
    }
    assert [values(record.fields) for record in readers[syntax]()] == ours
    # yaz takes MARC-in-JSON one record to a file.
    files = [data] if syntax in YAZ_NAMES else [line.rstrip(b",") for line in data.splitlines()[1:-1]]
    for number, content in enumerate(files):
        (tmp_path / str(number)).write_bytes(content)
    command = [program("yaz-marcdump"), "-i", YAZ_NAMES.get(syntax, "json"), "-o", "marcxml"]
    run = subprocess.run([*command, *map(str, range(len(files)))], cwd=tmp_path, capture_output=True, check=True)
    assert b"<!--" not in run.stdout  # where yaz puts its complaints
    assert [values(fields) for fields in outcome(tmp_path, run.stdout).fields] == ours


def test_utf8_is_declared_where_each_flavour_declares_it(tmp_path):
    marc8 = MarcRecord("marc21", "00000nam  2200000   4500", BOOKS[0].fields)
    title = field("200 __ $aTitre")
    unimarc = MarcRecord(
        "unimarc", "00000nam  2200000   450 ", (field("100 __ $a20240101d2024    m  y0frey0103    ba"), title)
    )
    name = MarcRecord("unimarc", "00000nx  a2200000   45  ", (field("100 __ $a20240101afrey0103    ba0"), title))
    got = outcome(tmp_path, written([marc8, unimarc, name], "iso2709"))
    assert [record.content.leader[9] for record in got.records] == ["a", " ", "a"]
    assert [fields[0].subfields[0][1] for fields in got.fields[1:]] == [
        "20240101d2024    m  y0frey50      ba",
        "20240101afrey50      ba0",
    ]


def test_what_iso2709_cannot_hold_is_reported(tmp_path):
    contents = "فصل طويل " * 2000
    items = [field(f"952 __ $p{number:0200}") for number in range(600)]
    out = BytesIO()
    split, shed = write_marc([book("b1", "T", field(f"505 __ $a{contents}")), book("b2", "T", *items)], "iso2709", out)
    got = outcome(tmp_path, out.getvalue())
    assert not got.warnings
    assert "".join(f.subfields[0][1] for f in got.fields[0] if f.tag == "505") == contents
    assert split.startswith("record b1: field 505 is over 9,999 bytes")
    assert f"record b2: it is over 99,999 bytes, so {603 - len(got.fields[1])} fields (952) were left out" in shed
