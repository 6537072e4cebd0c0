import pytest

from tests.loader.readers.marc.samples import FIXED, outcome
from tests.marc_records import field
from unioncat.loader.model.source import Field

BOOK_100 = field("100 __ $a20240101d2024    m  y0frey50      ba")
NAME_100 = field("100 __ $a20240101afrey50      ba0")
MARC21, UNIMARC = "00000{} a2200000   4500", "00000{}  2200000   450 "


def as_mrk(leader, fields):
    lines = [f"={f.tag}  {f.data or f.indicators}" + "".join(f"${c}{t}" for c, t in f.subfields) for f in fields]
    return "\n".join([f"=LDR  {leader}", "=001  1", *lines, "\n"]).encode()


CASES = [
    (MARC21.format("nam"), [field("245 __ $aT")], "marc21", "bibliographic"),
    (UNIMARC.format("nam"), [field("245 __ $aT")], "marc21", "bibliographic"),
    (MARC21.format("nam"), [field("200 __ $aT")], "unimarc", "bibliographic"),
    (MARC21.format("nam"), [BOOK_100, Field("008", data="Aax3"), field("200 __ $aT")], "unimarc", "bibliographic"),
    (
        MARC21.format("nas"),
        [Field("008", data=FIXED), field("210 __ $aJ."), field("245 __ $aT")],
        "marc21",
        "bibliographic",
    ),
    (MARC21.format("nz "), [field("100 __ $aAusten, Jane")], "marc21", "authority"),
    (MARC21.format("nx "), [Field("004", data="7"), field("852 __ $bMain")], "marc21", "holdings"),
    (MARC21.format("nx "), [NAME_100, field("200 __ $aAusten")], "unimarc", "authority"),
    (UNIMARC.format("nx "), [BOOK_100, field("200 __ $aT")], "unimarc", "bibliographic"),
    (UNIMARC.format("na "), [Field("004", data="7"), field("252 __ $aMain")], "unimarc", "holdings"),
    (MARC21.format("dam"), [], "marc21", "bibliographic"),
    (MARC21.format("dz "), [], "marc21", "authority"),
    (MARC21.format("dy "), [], "marc21", "holdings"),
    (UNIMARC.format("dam"), [], "unimarc", "bibliographic"),
    (UNIMARC.format("dx "), [], "unimarc", "authority"),
]


def test_each_record_of_a_mixed_file_is_told_by_itself(tmp_path):
    got = outcome(tmp_path, b"".join(as_mrk(leader, fields) for leader, fields, _, _ in CASES))
    assert [(r.content.flavour, r.kind) for r in got.records] == [case[2:] for case in CASES]
    assert [record.deleted for record in got.records] == [case[0][5] == "d" for case in CASES]


@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
def test_the_user_may_name_the_flavour(tmp_path, flavour):
    got = outcome(tmp_path, as_mrk(MARC21.format("dam"), []), flavour=flavour)
    assert got.records[0].content.flavour == flavour
