import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import pytest

from tests.loader.readers.marc.samples import BOOKS, SYNTAXES, Outcome, book, in_syntax, outcome, written
from unioncat.loader.model.source import ReadOptions, UnreadableFile
from unioncat.loader.readers import read

MARC = in_syntax("iso2709")
IDS = ["b1", "b2", "b3"]
STRAYS = {
    "README": b"Our export.\nWrite to us, please.\n",
    "__MACOSX/._a": b"\x00\x05",
    "logo": b"\x89PNG",
    "none": b"",
}


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def tarred(files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return out.getvalue()


PACKINGS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a": data}),
    "tar.gz": lambda data: gzip.compress(tarred({"a": data})),
    "nested": lambda data: gzip.compress(zipped({"a": tarred({"b": gzip.compress(data)})})),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_and_standard_input(tmp_path, monkeypatch, packing):
    data = PACKINGS[packing](MARC)
    assert outcome(tmp_path, data).ids == IDS
    counts = []
    list(read([tmp_path / "export"], ReadOptions(), on_bytes=counts.append))
    assert sum(counts) == len(data)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert Outcome("-").ids == IDS


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_packed_file_cut_anywhere_says_so_once(tmp_path, packing):
    data = PACKINGS[packing](MARC)
    for end in range(6, len(data), 3):
        got = outcome(tmp_path, data[:end])
        assert [fault.cut_short for fault in got.faults] == [True], end
        assert got.ids == IDS[: len(got.ids)]


def test_a_tar_cut_between_or_inside_members_says_so(tmp_path):
    data = tarred({"a": MARC, "b": MARC})
    for end in range(512, data.rindex(b"\x1d"), 128):
        assert [fault.cut_short for fault in outcome(tmp_path, data[:end]).faults] == [True], end


def test_a_failed_checksum_refuses_the_file(tmp_path):
    data = gzip.compress(MARC, compresslevel=0).replace(b"Plain", b"Plaim")
    with pytest.raises(UnreadableFile, match="damaged"):
        outcome(tmp_path, data)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_strays_in_an_archive_are_passed_over_and_its_paths_not_followed(tmp_path, pack):
    (tmp_path / "in").mkdir()
    got = outcome(tmp_path / "in", pack(STRAYS | {"../escaped": MARC}))
    assert (got.ids, len(got.notices)) == (IDS, len(STRAYS))
    assert got.raw_records[0].file.endswith("export:../escaped")
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_a_folder_is_read_in_order_of_name(tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "README").write_bytes(STRAYS["README"])
    (tmp_path / "loop").symlink_to(tmp_path)
    with pytest.raises(UnreadableFile, match="no catalogue data"):
        Outcome(tmp_path)
    (tmp_path / "b" / "x").write_bytes(written(BOOKS[1:], "marcxml"))
    (tmp_path / "a").write_bytes(written(BOOKS[:1], "mrk"))
    assert Outcome(tmp_path).ids == IDS


@pytest.mark.parametrize(
    "data",
    [*STRAYS.values(), b"%PDF-1.7", b"<html><p>Error</html>", b"<a><b/></a>", b'{"error": 1}', bytes(range(256))],
)
def test_what_is_no_catalogue_data_is_refused_by_file_name(tmp_path, data):
    with pytest.raises(UnreadableFile, match="export"):
        outcome(tmp_path, data)


def test_a_missing_file_and_an_unknown_format_are_named(tmp_path):
    with pytest.raises(UnreadableFile, match="absent: No such file"):
        Outcome(tmp_path / "absent")
    with pytest.raises(UnreadableFile, match=r"choose from alephseq, .*iso2709"):
        outcome(tmp_path, MARC, format="word")


def test_nesting_has_a_limit(tmp_path):
    data = MARC
    for _ in range(6):
        data = gzip.compress(data)
    with pytest.raises(UnreadableFile, match="nested over 5"):
        outcome(tmp_path, data)


def test_expansion_has_a_limit(tmp_path):
    padding = gzip.compress(b"\n" * (1 << 20) + b"\x1d")
    with pytest.raises(UnreadableFile, match="expands to over"):
        outcome(tmp_path, gzip.compress(gzip.compress(MARC) + padding * 2000))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_record_has_a_limit(tmp_path, syntax):
    data = in_syntax(syntax)
    with pytest.raises(UnreadableFile, match="limit of 16 MB"):
        outcome(tmp_path, data[: data.index(b"Plain")] + b"x" * (18 << 20))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_memory_does_not_grow_with_the_file(tmp_path, syntax):
    (tmp_path / "large").write_bytes(written([book("1", "x" * 9000)] * 1500, syntax))
    tracemalloc.start()
    count = sum(1 for _ in read([tmp_path / "large"], ReadOptions()))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 1500
    assert peak < 5 << 20
