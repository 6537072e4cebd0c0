import json

import pytest

from tests.loader.readers.marc.samples import BOOKS, SYNTAXES, book, in_syntax, outcome, written
from tests.marc_records import field

FIELDS = [record.fields for record in BOOKS]
TEXT_SYNTAXES = ["marcxml", "marcjson", "mrk", "alephseq"]
SAVED = {
    "as is": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n\n" + text.replace("\n", "\n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1256": lambda text: text.replace("É", "é").encode("cp1256"),
}


@pytest.mark.parametrize("syntax", TEXT_SYNTAXES)
@pytest.mark.parametrize("saved", SAVED)
def test_however_it_is_saved_the_records_are_the_same(tmp_path, syntax, saved):
    got = outcome(tmp_path, SAVED[saved](in_syntax(syntax).decode()))
    assert repr(got.fields).casefold() == repr(FIELDS).casefold()
    assert not got.faults


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_raw_record_does_not_depend_on_its_place(tmp_path, syntax):
    forward, backward = (outcome(tmp_path, written(books, syntax)).raw_records for books in (BOOKS, BOOKS[::-1]))
    assert [raw_record.data for raw_record in forward] == [raw_record.data for raw_record in reversed(backward)]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_records_are_whole_across_the_chunks_of_a_large_file(tmp_path, syntax):
    books = [book(f"b{n}", "Étude " * (n % 150) + "x") for n in range(1500)]
    assert outcome(tmp_path, written(books, syntax)).fields == [record.fields for record in books]


@pytest.mark.parametrize("syntax", ["marcxml", "marcjson"])
def test_a_file_cut_anywhere_says_so(tmp_path, syntax):
    data = in_syntax(syntax).rstrip()
    for end in range(data.index(b"b1"), len(data), 3):
        got = outcome(tmp_path, data[:end])
        assert [fault.cut_short for fault in got.faults] == [True]
        assert got.fields == FIELDS[: len(got.fields)]


def test_mrk_cut_short_of_its_stated_length_says_so(tmp_path):
    data = written([r.content for r in outcome(tmp_path, in_syntax("iso2709")).records], "mrk")
    got = outcome(tmp_path, data[:-12])
    assert (got.ids, got.lost_ids, got.faults[0].cut_short) == (["b1", "b2"], ["b3"], True)
    assert outcome(tmp_path, data.rstrip()).ids == ["b1", "b2", "b3"]


def json_lines():
    return [json.dumps(record).encode() for record in json.loads(in_syntax("marcjson"))]


@pytest.mark.parametrize(
    "data",
    [
        b"\n".join(json_lines()),
        b"".join(json_lines()),
        json.dumps(json.loads(in_syntax("marcjson")), indent=2, sort_keys=True).encode(),
        b'{"count": 3, "records": [' + b",".join(json_lines()) + b'], "next": null}',
    ],
    ids=["lines", "run together", "indented", "wrapped"],
)
def test_json_layouts(tmp_path, data):
    got = outcome(tmp_path, data)
    assert (got.fields, got.faults) == (FIELDS, [])


def test_the_older_marc_json(tmp_path):
    title = {"tag": "245", "ind": "10", "subfield": [{"code": "a", "data": "Emma"}]}
    record = {"leader": BOOKS[0].leader, "controlfield": [{"tag": "001", "data": "7"}], "datafield": [title]}
    got = outcome(tmp_path, json.dumps([record]).encode())
    assert (got.ids, got.fields[0][1]) == (["7"], field("245 10 $aEmma"))


@pytest.mark.parametrize("layout", [b"%b\n%b\n%b\n", b"[%b,%b,%b]"])
@pytest.mark.parametrize(
    "damage",
    [lambda r: r[:-9], lambda r: r.replace(b'"10"', b"").replace(b'"1"', b"[]"), lambda r: r.replace(b'"a"', b"a")],
)
def test_bad_json_costs_only_itself(tmp_path, layout, damage):
    first, second, third = json_lines()
    got = outcome(tmp_path, layout % (first, damage(second), third))
    assert (got.ids, got.lost_ids) == (["b1", "b3"], ["b2"])
    assert not any(fault.cut_short for fault in got.faults)


def test_mrk_mnemonics_and_wrapped_lines(tmp_path):
    data = "=LDR  00000nam\\\\2200000\\\\\\4500\n=245  10$a{Lstrok}{acute}od{acute}z caf{eacute} é {dollar}5\n{sic}\n"
    assert outcome(tmp_path, data.encode()).titles == ["Łódź café é $5 {sic}"]


def test_aleph_ids_deletions_and_long_fields(tmp_path):
    lines = ["FMT   L BK", "LDR   L -----nam-a22------i-4500", "5050  L $$aOne", "5050  L $$9^^$$atwo", "DEL   L $$aY"]
    (record,) = outcome(tmp_path, "".join(f"000000042 {line}\n" for line in lines).encode()).records
    assert (record.local_id, record.deleted, record.content.leader) == ("000000042", True, "     nam a22      i 4500")
    assert field("505 0_ $aOne two") in record.content.fields
