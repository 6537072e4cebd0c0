"""Aleph sequential: a field to a line, each line beginning with its record's system number."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from msgspec.structs import replace

from unioncat.loader.model.source import Event, Fault, Field, Notice, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.marc import charsets, repairs
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.streams import LARGEST_RECORD, lines_of, too_large

_LINE = re.compile(r"(\d{9}) (.{3})(..) \w(?: (.*))?", re.DOTALL)
_NUMBERED = re.compile(rb"\d{9} ")
_FIXED = ("LDR", "006", "007", "008")


def recognise(head: bytes) -> bool:
    return bool(re.search(rb"(?:\A|[\r\n])\d{9} \w{3}.. [A-Z] ", head[:500]))


def split(file: InputFile) -> Iterator[Event]:
    return charsets.split_and_label(file, _split)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    for number, (first, lines, closed) in enumerate(_records(stream, file), 1):
        data = b"\n".join(lines) + b"\n"
        if closed or _LINE.fullmatch(lines[-1].decode("latin-1")):
            if not closed:
                yield Notice("the last line has no line end: check that the file is whole", file)
            yield RawRecord("alephseq", data, "", flavour, "", file, number, f"line {first}")
        else:
            reason = "the file ends inside a line of this record"
            yield Fault(reason, file, number, f"line {first}", data, _id(lines[:-1] or [lines[0][:10]]), True)


def _records(stream: BinaryIO, file: str) -> Iterator[tuple[int, list[bytes], bool]]:
    lines: list[bytes] = []
    first = size = 0
    has_leader, raw = False, b""
    for count, raw in enumerate(lines_of(stream, file), 1):
        line = raw.rstrip(b"\r\n")
        if not line.strip(b" \t\x1a"):
            raw = b"\n"
            continue
        is_leader = line[10:13] == b"LDR"
        if lines and _NUMBERED.match(line) and (line[:9] != lines[0][:9] or (is_leader and has_leader)):
            yield first, lines, True
            lines = []
        if not lines:
            first, size, has_leader = count, 0, False
        lines.append(line)
        has_leader |= is_leader
        if (size := size + len(line)) > LARGEST_RECORD:
            raise too_large(file, f"line {first}")
    if lines:
        yield first, lines, raw.endswith((b"\n", b"\r"))


def _id(lines: list[bytes]) -> str | None:
    found = next((line[18:] for line in lines if line[10:13] == b"001"), None)
    if found is None and _NUMBERED.match(lines[0]):
        found = lines[0][:9]
    return (found or b"").decode(errors="replace").strip() or None


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    entries = _entries(raw_record, warnings)
    leader = next((body for tag, _, body in entries if tag == "LDR"), "")
    # Blanks in fixed fields are written ^, or at some sites -, which the leader then shows.
    blanks = str.maketrans("^-", "  ") if "-" in leader else str.maketrans("^", " ")
    fields = []
    for written, indicators, body in entries:
        if written == "LDR" or not (tag := repairs.checked_tag(written, warnings)):
            continue
        if "$$" not in body and (tag.startswith("00") or not tag.isdigit()):
            fields.append(Field(tag, data=body.translate(blanks) if tag in _FIXED else body.replace("^", " ")))
        else:
            fields.append(repairs.delimited_field(tag, indicators + body, "$$", warnings))
    record = repairs.source_record(raw_record, leader.translate(blanks), fields, warnings)
    deleted = any(f.tag == "DEL" or (f.tag == "STA" and ("a", "DELETED") in f.subfields) for f in fields)
    return replace(record, local_id=record.local_id or raw_record.data[:9].decode(), deleted=record.deleted or deleted)


def _entries(raw_record: RawRecord, warnings: list[str]) -> list[list[str]]:
    entries: list[list[str]] = []
    for line in charsets.decode(raw_record.data, raw_record.encoding, warnings).split("\n")[:-1]:
        match = _LINE.fullmatch(line)
        if not match:
            if not entries or line[:9].isdigit():
                reason = f"the line {line[:40]!r} is not a system number, a tag and a field"
                raise UnreadableRecord(reason, _id(raw_record.data.split(b"\n")))
            warnings.append(f"field {entries[-1][0]}: a line with no tag was joined to it")
            entries[-1][2] += f" {line}"
        elif (body := match[4] or "").startswith("$$9^") and entries and entries[-1][0] == match[2]:
            # Aleph splits a long field: $$9^ goes on with the next subfield, $$9^^ with the same one.
            entries[-1][2] += f" {body[8:]}" if body.startswith("$$9^^") else body[4:]
        else:
            entries.append([match[2], match[3], body])
    return entries
