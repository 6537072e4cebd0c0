"""MARCMaker text, as MarcEdit saves it (.mrk)."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import BinaryIO

from unioncat.loader.model.source import Event, Fault, Field, Notice, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.marc import charsets, marc8, repairs
from unioncat.loader.readers.marc.text_records import text_records
from unioncat.loader.readers.protocol import InputFile

_LINE = re.compile(r"=(\w{3})(?: {1,2}|\t|$)(.*)", re.DOTALL)
_LEADERS = (b"=LDR", b"=000")
_MNEMONIC = re.compile(r"\{([\w+]{2,10})\}")
_SYNTAX = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "0A": "\n", "0D": "\r"}


def recognise(head: bytes) -> bool:
    return bool(re.search(rb"(?mi)^[ \t]*=(?:LDR|00[01])[ \t]", head[:2000].replace(b"\r", b"\n")))


def split(file: InputFile) -> Iterator[Event]:
    return charsets.split_and_label(file, _split)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    number = 0
    for first, lines, closed in text_records(stream, file, _begins_another):
        data = b"\n".join(lines) + b"\n"
        if not any(line.startswith(b"=") for line in lines) and not number:
            yield Notice(f"the text at line {first} is not a record and was passed over", file)
            continue
        number += 1
        if not closed and _falls_short(lines):
            yield Fault("the file ends inside this record", file, number, f"line {first}", data, _id(lines[:-1]), True)
            continue
        if not closed:
            yield Notice("the last line has no line end: check that the file is whole", file)
        yield RawRecord("mrk", data, "", flavour, "", file, number, f"line {first}")


def _begins_another(line: bytes, lines: list[bytes], gap: bool) -> bool:
    """Some files have blank lines inside records, and some have records with no leader."""
    if line[:4].upper() in _LEADERS or not gap:
        return line[:4].upper() in _LEADERS
    if line.startswith(b"=001"):
        return any(earlier.startswith(b"=001") for earlier in lines)
    return line.startswith(b"=") and (len(line) < 4 or not line[1:4].isalnum() or line[1:4] < b"010" < lines[-1][1:4])


def _falls_short(lines: list[bytes]) -> bool:
    """Whether a last record is less than its leader says: the syntax itself has no mark for the end."""
    stated = lines[0][6:11]
    size = 26 + sum(len(line) + 7 for line in lines[1:])
    return len(lines) < 2 or len(lines[-1]) < 7 or (stated.isdigit() and size < int(stated))


def _id(lines: list[bytes]) -> str | None:
    found = (line[4:].replace(b"\\", b" ").decode(errors="replace").strip() for line in lines if line[:4] == b"=001")
    return next(found, None) or None


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    entries: list[list[str]] = []
    for line in charsets.decode(raw_record.data, raw_record.encoding, warnings).split("\n")[:-1]:
        if match := _LINE.match(line):
            entries.append([match[1], match[2]])
        elif entries and not line.startswith("="):
            warnings.append(f"field {entries[-1][0]}: a line with no tag was joined to it")
            entries[-1][1] += line if line[:1] in "$ " or entries[-1][1].endswith(" ") else f" {line}"
        else:
            raise UnreadableRecord(
                f"the line {line[:40]!r} does not begin with a tag", _id(raw_record.data.split(b"\n"))
            )
    leader, fields = "", []
    for tag, body in entries:
        if tag.upper() in ("LDR", "000"):
            leader = body.replace("\\", " ")
            leader = leader if leader[24:].strip() else leader[:24].ljust(24 if len(leader) > 21 else 0)
        elif repairs.checked_tag(tag, warnings):
            fields.append(_spelled_out(repairs.delimited_field(tag, body, "$", warnings), warnings))
    return repairs.source_record(raw_record, leader, fields, warnings)


def _spelled_out(field: Field, warnings: list[str]) -> Field:
    subfields = tuple(
        (code, without_mnemonics(text, warnings) if "{" in text else text) for code, text in field.subfields
    )
    return Field(field.tag, field.indicators, subfields, without_mnemonics(field.data.replace("\\", " "), warnings))


def without_mnemonics(text: str, warnings: list[str]) -> str:
    parts = _MNEMONIC.split(text)
    if all(name in _SYNTAX or _stands_for(name) is None for name in parts[1::2]):
        return _MNEMONIC.sub(lambda match: _SYNTAX.get(match[1], match[0]), text)
    # Mnemonics name MARC-8 bytes, with each diacritic before its letter.
    coded = (
        _stands_for(part) or charsets.as_marc8(f"{{{part}}}") if place % 2 else charsets.as_marc8(part)
        for place, part in enumerate(parts)
    )
    return marc8.decode_marc8(b"".join(coded), warnings)


def _stands_for(name: str) -> bytes | None:
    from html.entities import html5

    if name in _mnemonics():
        return _mnemonics()[name]
    if re.fullmatch("[89A-F][0-9A-F]|1B", name):
        return bytes.fromhex(name)
    if match := re.fullmatch(r"U\+([0-9A-Fa-f]{4,5})", name):
        return f"&#x{match[1]};".encode()
    # MarcEdit adds HTML's names for accented letters, such as {eacute}.
    letter = _SYNTAX.get(name) or (html5.get(f"{name};") if len(name) > 3 else None)
    return charsets.as_marc8(letter) if letter else None


@cache
def _mnemonics() -> dict[str, bytes]:
    lines = Path(__file__).with_name("mnemonics.tsv").read_text(encoding="utf-8").splitlines()
    return {name: bytes.fromhex(code) for name, code in (line.split("\t") for line in lines if line[0] != "#")}
