import pytest

from tests.loader.readers.marc.samples import BOOKS, iso2709, outcome, titled, written
from tests.marc_records import field
from unioncat.loader.model.source import UnreadableFile

A, B, C = (titled(b"Title " + name, name) for name in (b"a", b"b", b"c"))


@pytest.mark.parametrize("between", [b"\n", b"\r\n", b"\x00\x00", b"\x1d", b"   "])
def test_padding_between_records_is_no_part_of_them(tmp_path, between):
    got = outcome(tmp_path, b"\xef\xbb\xbf" + between.join([A, B, C]) + between + b"\x1a")
    assert [raw_record.data for raw_record in got.raw_records] == [A, B, C]
    assert not got.faults


def test_positions_are_byte_offsets(tmp_path):
    got = outcome(tmp_path, A + b"\n" + B)
    assert [(p.number, p.position) for p in got.raw_records] == [(1, "byte 0"), (2, f"byte {len(A) + 1}")]


@pytest.mark.parametrize(
    ("damaged", "warning"),
    [
        (b"00999" + B[5:], "length"),
        (b"00010" + B[5:], "length"),
        (b"     " + B[5:], "length"),
        (B.replace(b"245001200002", b"245001700002"), "directory"),
        (B.replace(b"245001200002", b"245xxxx00002"), "directory"),
        (B[:23] + B[24:], "leader"),
        (B.replace(b"Title b", b"Title\x1d b").replace(B[:5], b"%05d" % (len(B) + 1), 1), "control characters"),
        (B[:-1], ""),
    ],
)
def test_certain_damage_is_repaired(tmp_path, damaged, warning):
    got = outcome(tmp_path, A + damaged + C)
    assert got.titles == ["Title a", "Title b", "Title c"]
    assert warning in got.warnings


def test_a_directory_in_another_order_than_the_data_is_followed(tmp_path):
    data = iso2709(("001", b"1"), ("650", b" 0\x1faCats"), ("245", b"10\x1faDogs"))
    got = outcome(tmp_path, data[:36] + data[48:60] + data[36:48] + data[60:])
    assert got.fields[0][1:] == (field("245 10 $aDogs"), field("650 _0 $aCats"))
    assert not got.warnings


@pytest.mark.parametrize("damaged", [B[:-6], B.replace(b"Title b", b"Title\x1e\x1e b")])
def test_a_record_past_repair_keeps_its_id_and_its_neighbours(tmp_path, damaged):
    got = outcome(tmp_path, A + damaged + C)
    assert (got.ids, got.lost_ids) == (["a", "c"], ["b"])


def test_a_record_over_99999_bytes_is_read_whole(tmp_path):
    body = b"  \x1fa" + b"x" * 995
    entries = b"".join(b"500%04d%05d" % (1000, min(2 + 1000 * n, 99999)) for n in range(150))
    large = b"99999nam a2201837   4500001000200000" + entries + b"\x1eb\x1e" + (body + b"\x1e") * 150 + b"\x1d"
    got = outcome(tmp_path, A + large + C)
    assert got.ids == ["a", "b", "c"]
    assert got.fields[1][1:] == (field(f"500 __ $a{'x' * 995}"),) * 150


def test_a_length_of_five_digits_does_not_shift_the_tags(tmp_path):
    got = outcome(tmp_path, iso2709(("001", b"b"), ("520", b"  \x1fa" + b"x" * 11000), ("650", b" 0\x1faCats")))
    assert [f.tag for f in got.fields[0]] == ["001", "520", "650"]


@pytest.mark.parametrize(
    ("tag", "body", "expected"),
    [
        ("CAT", b"  \x1faBatch", field("CAT __ $aBatch")),
        ("650", b"0\x1faCats", field("650 0_ $aCats")),
        ("650", b"\x1faCats", field("650 __ $aCats")),
        ("650", b"#\x00\x1faCats", field("650 __ $aCats")),
        ("650", b" 0Cats", field("650 _0 $aCats")),
        ("650", b" 0\x1f\x1faCats\x1f", field("650 _0 $aCats")),
        ("650", b" 0\x1f aCats", field("650 _0 $aCats")),
        ("650", " 0\x1fаCats".encode(), field("650 _0 $aCats")),
        ("650", " 0\x1fÉtats".encode(), field("650 _0 $aÉtats")),
        ("650", b" 0\x1faCa\x07ts", field("650 _0 $aCats")),
    ],
)
def test_odd_fields(tmp_path, tag, body, expected):
    assert outcome(tmp_path, iso2709(("001", b"1"), (tag, body))).fields[0][1] == expected


def test_a_file_cut_inside_any_record_says_so(tmp_path):
    data = written(BOOKS[:2], "iso2709")
    first = data.index(b"\x1d") + 1
    for end in range(first + 1, len(data) - 1):
        got = outcome(tmp_path, data[:end])
        assert (got.ids, [fault.cut_short for fault in got.faults]) == (["b1"], [True])
        assert got.lost_ids == (["b2"] if b"b2\x1e" in data[:end] else [None])


def test_intermarc_is_refused_by_name(tmp_path):
    record = iso2709(("001", b"FRBNF1"), ("245", b"1 \x1faTitre"), leader=b"c0 m 22").replace(b"4500", b"45a ", 1)
    with pytest.raises(UnreadableFile, match="INTERMARC"):
        outcome(tmp_path, record * 2)
    got = outcome(tmp_path, A + record + C)
    assert (got.ids, got.lost_ids) == (["a", "c"], ["FRBNF1"])
    assert "INTERMARC" in str(got.refusals[0])
