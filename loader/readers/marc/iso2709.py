"""ISO 2709. Terminators are trusted before lengths, which editors, FTP and recoding all leave wrong."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from struct import Struct
from typing import BinaryIO

from unioncat.loader.model.source import Event, Fault, Field, RawRecord, SourceRecord, UnreadableFile, UnreadableRecord
from unioncat.loader.readers.marc import charsets, flavours, repairs
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.streams import LARGEST_RECORD, chunks_of, too_large

_ENOUGH_TO_REFUSE = 100
_PADDING = b"\r\n\t \x00\x1a\x1d\x1e\xef\xbb\xbf"
_START = re.compile(
    rb"[\d ]{5}[^\d\x1d-\x1f][^\x1d-\x1f]{4}[2 ]{2}[\d ]{5}[^\x1d-\x1f]{7}(?>(?:\w{3}\d{9}){1,9000})\x1e"
)
_LOOSE_START = re.compile(rb"[^\x1d-\x1f]{24}\w{3}\d{9}[^\x1d-\x1f]*+(?:\x1e|\Z)")
_ENTRIES = re.compile(rb"\w{3}\d{4}00000(?>(?:\w{3}\d{9})*)")
_SUBFIELDS = re.compile("\x1f([^\x1f])([^\x1f]*)").findall
_ODD_CODE = re.compile("\x1f[^!-~]")
_LENGTHS = [b"%04d" % (length + 1) for length in range(9999)]
_OPENINGS = {pair + "\x1f": pair for pair in repairs.INDICATOR_PAIRS}


def recognise(head: bytes) -> bool:
    start = head.lstrip(_PADDING)
    if re.match(rb"\d{5}[a-z ]{2}.{3}22\d{5}", start):
        return True
    return b"\x1e" in head and bool(_LOOSE_START.match(_unpadded(head)) or (b"\x1d" in head and _START.search(head)))


def split(file: InputFile) -> Iterator[Event]:
    return charsets.split_and_label(file, _split)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    number = intermarc = 0
    for offset, data, ended in _records(stream, file):
        number += 1
        if not ended:
            reason = "the file ends inside this record"
            yield Fault(reason, file, number, f"byte {offset}", data, salvage_id(data), cut_short=True)
            continue
        if not data[6:7].isalpha() and flavours.is_intermarc(data[:24].decode("latin-1"), salvage_id(data) or ""):
            intermarc += 1
        if intermarc == _ENOUGH_TO_REFUSE == number:
            break
        yield RawRecord("iso2709", data, "", flavour, "", file, number, f"byte {offset}")
    if number and intermarc == number:
        raise UnreadableFile(f"{file}: {flavours.refusal(flavours.INTERMARC)}")


def _records(stream: BinaryIO, file: str) -> Iterator[tuple[int, bytes, bool]]:
    """Each record's offset and bytes, and whether the file goes on to its end."""
    offset = 0
    waiting = b""  # a record that is shorter than it says: its terminator may be a stray one
    for part in _terminated(stream, file):
        if waiting:
            if len(waiting) + len(part) <= _stated_length(waiting) and not _LOOSE_START.match(_unpadded(part)):
                part, offset = waiting + part, offset - len(waiting)
            else:
                yield from _untangled(waiting, offset - len(waiting), ended=True)
            waiting = b""
        stated, ended = _stated_length(part), part.endswith(b"\x1d")
        if stated == len(part) and ended:
            yield offset, part, True
        elif stated > len(part) and ended and not part.endswith(b"\x1e\x1d"):
            waiting = part
        else:
            yield from _untangled(part, offset, ended)
        offset += len(part)
    yield from _untangled(waiting, offset - len(waiting), ended=True)


def _terminated(stream: BinaryIO, file: str) -> Iterator[bytes]:
    rest, offset = b"", 0
    for chunk in chunks_of(stream):
        *parts, rest = (rest + chunk).split(b"\x1d")
        for part in parts:
            yield part + b"\x1d"
        offset += len(chunk)
        if len(rest) > LARGEST_RECORD:
            raise too_large(file, f"byte {offset - len(rest)}")
    if rest:
        yield rest


def _stated_length(data: bytes) -> int:
    return int(data[:5]) if data[:5].isdigit() else 0


def _unpadded(part: bytes) -> bytes:
    data = part.lstrip(_PADDING)
    blank_length = data[:1].isalpha() and part[: len(part) - len(data)].endswith(b"     ")
    return b"     " + data if blank_length else data


def _untangled(part: bytes, offset: int, ended: bool) -> Iterator[tuple[int, bytes, bool]]:
    """The records in a stretch that is not one sound record: padded, of a wrong length, or run together."""
    data = _unpadded(part)
    offset += len(part) - len(data)
    if ended and len(data) == _stated_length(data):
        if data:
            yield offset, data, True
        return
    starts = [match.start() for match in _START.finditer(data, 1)]
    for start, end in pairwise([0, *starts, len(data)]):
        record = data[start:end]
        whole = record.rstrip(b"\r\n\x00\x1a ")
        if whole.endswith(b"\x1e") and _stated_length(whole) in (len(whole), len(whole) + 1):
            yield offset + start, whole + b"\x1d", True
        elif record:
            yield offset + start, record, ended or end < len(data)


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    data = raw_record.data
    warnings: list[str] = []
    layout = _sound_layout(data)
    if layout is None:
        data = _with_whole_leader(data, warnings)
        layout = _mended_layout(data, warnings)
    tags, body = layout
    text = charsets.decode(body, raw_record.encoding, warnings)
    fields = []
    openings = {} if _ODD_CODE.search(text) else _OPENINGS
    for tag, content in zip(tags, text.split("\x1e"), strict=False):
        if indicators := openings.get(content[:3]):
            fields.append(Field(tag, indicators, tuple(_SUBFIELDS(content))))
        elif tag < "010" and "\x1f" not in content:
            fields.append(Field(tag, "", (), content))
        else:
            fields.append(repairs.delimited_field(tag, content, "\x1f", warnings))
    clean = repairs.may_need_cleaning(body) or b"\x1d" in body
    return repairs.source_record(raw_record, data[:24].decode("latin-1"), fields, warnings, clean=clean)


@lru_cache(maxsize=512)
def _directory(entries: int) -> Struct:
    return Struct("3s4s5s" * entries)


def _sound_layout(data: bytes) -> tuple[list[str], bytes] | None:
    """Tags and field data, if the directory describes the fields just as they lie: the usual case, made fast."""
    base = data.find(b"\x1e", 24) + 1
    entries, spare = divmod(base - 25, 12)
    if spare or entries < 1 or data[:5] != b"%05d" % len(data) or not data[24 : base - 1].isalnum():
        return None
    cells = _directory(entries).unpack_from(data, 24)
    body, starts = data[base:-2], cells[2::3]
    try:
        lengths = tuple([_LENGTHS[len(field)] for field in body.split(b"\x1e")])
    except IndexError:
        return None
    if lengths != cells[1::3] or sorted(starts) != list(starts) or not data.endswith(b"\x1e\x1d"):
        return None
    return b" ".join(cells[0::3]).decode().split(), body


def _with_whole_leader(data: bytes, warnings: list[str]) -> bytes:
    """A leader that has lost or gained a few bytes is found by counting the directory back from its end."""
    end = data.find(b"\x1e")
    start = end - 12 * (data.count(b"\x1e") - 1)
    if start == 24 or not 18 <= start <= 30 or not _ENTRIES.fullmatch(data, start, end):
        return data
    if int(data[start + 3 : start + 7]) != data.find(b"\x1e", end + 1) - end:
        return data  # it is the directory that has the wrong size
    warnings.append(f"the leader is {start} bytes long, not 24")
    return data[:start].ljust(24)[:24] + data[start:]


def _mended_layout(data: bytes, warnings: list[str]) -> tuple[list[str], bytes]:
    base = data.find(b"\x1e", 24) + 1
    if not data.endswith((b"\x1d", b"\x1e")) and base:
        raise UnreadableRecord("the record breaks off, and the next begins inside it", salvage_id(data))
    directory = data[24 : max(base - 1, 0)].replace(b"\r", b"").replace(b"\n", b"").decode("latin-1")
    if not re.search(r"\d{9}", directory):
        raise UnreadableRecord("this is not a MARC record: it has no leader and directory", salvage_id(data))
    area = data[base:].removesuffix(b"\x1d").rstrip(b"\r\n").removesuffix(b"\x1e") + b"\x1e"
    in_order = area.split(b"\x1e")[:-1]
    entries = [directory[at : at + 12] for at in range(0, len(directory), 12)]
    if _stated_length(data) != len(data):
        warnings.append(
            f"the leader gives the length {data[:5].decode('latin-1')!r} to a record of {len(data):,} bytes"
        )
    fields = _by_directory(entries, area)
    if fields is None:
        warnings.append("the directory is wrong, so the fields were found by their terminators")
        fields = in_order
        if (widened := _widened_entries(directory, in_order)) or len(directory) % 12:
            entries = widened
        elif all(entry[7:].isascii() and entry[7:].isdigit() for entry in entries) and len(area) <= 99_999:
            entries = _in_data_order(entries)
    if len(fields) != len(entries) or (fields is in_order and _misfits(entries, fields) > 1):
        reason = f"the directory does not fit the {len(fields)} fields that the record has"
        raise UnreadableRecord(reason, salvage_id(data))
    kept = [
        (tag, field) for e, field in zip(entries, fields, strict=True) if (tag := repairs.checked_tag(e[:3], warnings))
    ]
    return [tag for tag, _ in kept], b"\x1e".join(field for _, field in kept)


def _misfits(entries: list[str], fields: list[bytes]) -> int:
    """Control fields with subfields and data fields without: the sign of tags paired with the wrong fields."""
    pairs = zip(entries, fields, strict=True)
    return sum(entry.startswith("00") == (b"\x1f" in field) for entry, field in pairs if entry[:3].isdigit())


def _by_directory(entries: list[str], area: bytes) -> list[bytes] | None:
    """The fields in the directory's order, if every entry points at one and together they are all there is."""
    if not all(re.fullmatch("[0-9]{9}", entry[3:]) for entry in entries):
        return None
    spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries]
    edges = [0, *(edge for span in sorted(spans) for edge in span), len(area)]
    if edges[0::2] != edges[1::2]:
        return None
    fields = [area[start:end] for start, end in spans]
    # One terminator overwritten or one stray is mended; counts that are all a little off mean recoded text.
    if sum(not field.endswith(b"\x1e") for field in fields) > 1:
        return None
    return [field[:-1].replace(b"\x1e", b" ") for field in fields]


def _in_data_order(entries: list[str]) -> list[str]:
    """A directory may list fields in another order than they lie in; if its offsets chain up, they say which."""
    ordered = sorted(entries, key=lambda entry: entry[7:])
    chained = all(a[3:7].isdecimal() and int(a[7:]) + int(a[3:7]) == int(b[7:]) for a, b in pairwise(ordered))
    return ordered if chained else entries


def _widened_entries(directory: str, fields: list[bytes]) -> list[str]:
    """Entries whose writer let a length run to five digits, or an offset to six."""
    entries, at = [], 0
    for field, start in zip(fields, accumulate((len(field) + 1 for field in fields), initial=0), strict=False):
        numbers = f"{len(field) + 1:04}{start:05}"
        if not directory.startswith(numbers, at + 3):
            return []
        entries.append(directory[at : at + 3])
        at += 3 + len(numbers)
    return entries


def salvage_id(data: bytes) -> str | None:
    """The 001 of a record that cannot be read, if the whole of it is there."""
    directory, *fields = data.split(b"\x1e", 6)
    tags = [directory[at : at + 3] for at in range(24, min(len(directory), 84), 12)]
    # Where the leader has lost or gained a byte, the first entry is still plain to see.
    place = tags.index(b"001") if b"001" in tags else 0 if re.search(rb"001\d{4}00000", directory[:48]) else None
    if place is None or place >= len(fields) - 1 or b"\x1f" in fields[place]:
        return None
    return fields[place].decode(errors="replace").strip() or None
