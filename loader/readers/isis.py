"""CDS/ISIS's ISO export: ISO 2709 with no indicators, ^ before a subfield, and a line end after each 80 bytes."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from msgspec.structs import replace

from unioncat.loader.model.source import (
    Event,
    Fault,
    Notice,
    RawRecord,
    SourceRecord,
    Statement,
    TermRecord,
    UnreadableRecord,
)
from unioncat.loader.readers.marc import charsets, repairs
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.streams import LARGEST_RECORD, lines_of, too_large
from unioncat.ontology.namespaces import UC

# The fields of CDS, UNESCO's sample database, which many libraries took as their pattern.
_CDS = {
    "12": "mainCorporateName",
    "24": "title",
    "25": "edition",
    "26": "publicationPlace",
    "26^b": "publisherName",
    "26^c": "publicationDate",
    "30": "extent",
    "30^b": "physicalDetails",
    "30^c": "dimensions",
    "44": "seriesTitle",
    "44^v": "seriesNumber",
    "50": "note",
    "69": "subjectHeading",
    "70": "author",
    "71": "addedCorporateName",
    "72": "addedCorporateName",
    "74": "variantTitle",
    "76": "parallelTitle",
}
_LEADER = re.compile(rb"\d{5}[0n ]0{6}\d{5}0{3}4500(?:\d{12})")
_WIDTH = 80
_SUBFIELD = re.compile(r"\^([A-Za-z0-9])")
_MARKED = re.compile(r"<([^<>]*)>")


def recognise(head: bytes) -> bool:
    return bool(_LEADER.match(head.lstrip()))


def split(file: InputFile) -> Iterator[Event]:
    tags: set[str] = set()
    # Lines are broken in the middle of words and characters, so they are joined until the encoding is settled.
    for event in charsets.split_and_label(file, _split, marc=False):
        if isinstance(event, RawRecord):
            data = event.data
            tags.update(tag for tag, _, _ in _directory(data))
            event = replace(event, data=b"\r\n".join(data[at : at + _WIDTH] for at in range(0, len(data), _WIDTH)))
        yield event
    mapped = {*(_CDS if "024" in tags else ()), *(name.partition("^")[0] for name in file.options.columns)}
    if not _is_marc(tags) and (unknown := sorted({tag.lstrip("0") for tag in tags} - mapped, key=lambda t: t.zfill(3))):
        message = f"fields that are not CDS's are kept but not published: {', '.join(unknown)}"
        yield Notice(f'{message}; map them in the library\'s rules, as in: column "{unknown[0]}" title', file.name)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    number, first, data = 0, 1, b""
    for count, raw in enumerate(lines_of(stream, file), 1):
        line = raw.rstrip(b"\r\n\x1a")
        if data and _LEADER.match(line):
            number += 1
            yield _record(data, file, flavour, number, first, last=False)
            data = b""
        first, data = first if data else count, data + line
        while _LEADER.match(data) and _LEADER.match(data, length := max(int(data[:5]), 25)):  # with no line ends
            number += 1
            yield _record(data[:length], file, flavour, number, first, last=False)
            data = data[length:]
        if len(data) > LARGEST_RECORD:
            raise too_large(file, f"line {first}")
    if data.strip():
        yield _record(data, file, flavour, number + 1, first, last=True)


def _record(data: bytes, file: str, flavour: str, number: int, line: int, *, last: bool) -> RawRecord | Fault:
    data = data.rstrip()
    if _LEADER.match(data) and data.endswith((b"##", b"\x1d")):
        return RawRecord("isis", data, "", flavour, "", file, number, f"line {line}")
    reason = "the file ends inside this record" if last else "the record breaks off"
    return Fault(reason, file, number, f"line {line}", data, cut_short=last)


def _directory(data: bytes) -> list[tuple[str, int, int]]:
    found = re.match(rb"(?:\d{12})*", data[24:])
    entries = re.findall(r"(...)(....)(.....)", found[0].decode() if found else "")
    return [(tag, int(length), int(start)) for tag, length, start in entries]


def _fields(data: bytes, encoding: str, warnings: list[str]) -> list[tuple[str, str]]:
    entries = _directory(data)
    base = 24 + 12 * len(entries)
    terminator, body = data[base : base + 1], data[base + 1 :]
    # By the directory, since # may be in the text too; by the terminators, if the file has been recoded.
    values = [body[start : start + length] for _, length, start in entries]
    if all(value.endswith(terminator) for value in values):
        values = [value[:-1] for value in values]
    elif len(values := body[:-2].split(terminator or b"#")) != len(entries):
        raise UnreadableRecord(f"the directory does not fit the {len(values)} fields that the record has")
    return [
        (e[0], charsets.decode(value, encoding or "utf-8", warnings)) for e, value in zip(entries, values, strict=True)
    ]


def _is_marc(tags: set[str]) -> bool:
    return ("024" not in tags and {"200", "210"} <= tags) or "245" in tags


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    fields = _fields(re.sub(rb"[\r\n]", b"", raw_record.data), raw_record.encoding, warnings)
    if _is_marc({tag for tag, _ in fields}):  # as ABCD and other MARC databases on ISIS keep it
        bodies = [(tag, _SUBFIELD.sub(lambda found: found[0].lower(), re.sub(r"^\^", "  ^", v))) for tag, v in fields]
        marc = [repairs.delimited_field(tag, body, "^", warnings) for tag, body in bodies]
        return repairs.source_record(raw_record, "00000nam  2200000       ", marc, warnings)
    terms = _CDS if any(tag == "024" for tag, _ in fields) else {}  # in another database, 50 may be the donor
    if any(tag == "030" and re.match(r"(?:\^a)?p\. ?\d+-\d", value) for tag, value in fields) and terms:
        terms = terms | {"30": "pages", "44": "hostTitle", "44^v": "volume"}
    statements = tuple(s for tag, value in fields for s in _statements(tag.lstrip("0"), value, terms))
    return SourceRecord("isis", "bibliographic", TermRecord(statements), warnings=tuple(dict.fromkeys(warnings)))


def _statements(tag: str, value: str, terms: dict[str, str]) -> Iterator[Statement]:
    """A field's first subfield is named as the field is, with or without its ^a."""
    lead, *parts = _SUBFIELD.split(value)
    for code, written in [("a", lead), *zip(parts[::2], parts[1::2], strict=True)]:
        name = tag if code in "aA" else f"{tag}^{code.lower()}"
        term = UC + terms[name] if name in terms else ""
        # Angle brackets enclose each keyword, or a word that does not file: <The> plant, <1st=First> report.
        keywords = _MARKED.findall(written) if tag == "69" or "><" in written.replace("> <", "><") else []
        plain = _MARKED.sub(lambda found: found[1].partition("=")[0], written).strip()
        plain = plain.lstrip("-") if name == "26^c" else re.sub(r"^p\. ?", "", plain) if term == UC + "pages" else plain
        for text in keywords or [plain]:
            if text:
                yield Statement(name, term, text)
