"""RIS, as reference managers write it. A raw record is one reference, from `TY` to `ER`."""

import re
from collections.abc import Iterator
from pathlib import Path

from unioncat.loader.model.source import (
    Event,
    Fault,
    Notice,
    RawRecord,
    SourceRecord,
    Statement,
    TermRecord,
)
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.shared_keys import distinct_ids, shared_id_notices
from unioncat.loader.readers.statements import TYPE
from unioncat.ontology.namespaces import UC

_TAGS = {
    "localId": "ID",
    "title": "TI T1",
    "parallelTitle": "TT",
    "variantTitle": "ST",
    "author": "AU A1",
    "editor": "ED A2",
    "translator": "A4",
    "hostTitle": "T2 JF JO BT",
    "seriesTitle": "T3",
    "edition": "ET",
    "publicationPlace": "CY PP",
    "publisherName": "PB",
    "publicationDate": "PY Y1 DA",
    "volume": "VL",
    "issue": "IS",
    "pages": "SP EP",
    "otherIdentifier": "SN",
    "doi": "DO",
    "url": "UR",
    "language": "LA",
    "keyword": "KW",
    "summary": "AB N2",
    "note": "N1",
    "callNumber": "CN",
}
PARTS = {"JOUR", "EJOUR", "MGZN", "NEWS", "CHAP", "ECHAP", "CPAPER", "CONF"}
_PROPERTIES = {tag: UC + name for name, tags in _TAGS.items() for tag in tags.split()}
_OF_A_WHOLE = {"T2": "seriesTitle", "BT": "title", "SP": "extent", "A3": "editor"}
_LINE = re.compile(r"([A-Z][A-Z0-9])\s{1,2}[-–](?:\s(.*))?")


def recognise(head: bytes) -> bool:
    return bool(re.search(rb"(?m)(?:^|\r)TY {1,2}- ", head))


def split(source: InputFile) -> Iterator[Event]:
    file = source.name
    text, _, doubt = decode_text(source.whole(), source.options.encoding)
    if doubt:
        yield Notice(doubt, file)
    references = list(_references(text))
    ids = distinct_ids([(_value(lines, "ID"), _value(lines, "TI", "T1")) for _, lines in references])
    for number, ((start, lines), own_id) in enumerate(zip(references, ids, strict=True), 1):
        data, position = "".join(line + "\n" for line in lines).encode(), f"line {start}"
        if not lines[0].startswith("TY"):
            yield Fault("the reference does not start with TY", file, number, position, data)
        elif number == len(references) and not lines[-1].startswith("ER"):
            yield Fault("the file ends before this reference's ER", file, number, position, data, cut_short=True)
        else:
            yield RawRecord("ris", data, envelope_id=own_id, file=file, number=number, position=position)
    yield from shared_id_notices(ids, file)


def _value(lines: list[str], *tags: str) -> str:
    return next((line[6:] for line in lines if line.startswith(tags)), "")


def _references(text: str) -> Iterator[tuple[int, list[str]]]:
    start, lines = 0, list[str]()
    for number, line in enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text)), 1):
        tagged = _LINE.fullmatch(line)
        if tagged and lines and (tagged[1] == "TY" or lines[-1].startswith("ER  -")):
            yield from [(start, lines)] if _is_reference(lines) else ()
            lines = []
        if tagged:
            start = start if lines else number
            lines.append(f"{tagged[1]}  - {(tagged[2] or '').strip()}")
        elif line and lines and not lines[-1].startswith("ER  -"):
            # EndNote gives further keywords on lines of their own; any other such line continues its field.
            tag = lines[-1][:2]
            lines[-1:] = [lines[-1], f"{tag}  - {line}"] if tag == "KW" else [f"{lines[-1]} {line}"]
    if _is_reference(lines):
        yield start, lines


def _is_reference(lines: list[str]) -> bool:
    """Ovid and others add tagged lines of their own after ER."""
    return any(line.startswith(("TY", "ER", "TI", "T1")) for line in lines)


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    lines = [(line[:2], line[6:]) for line in raw_record.data.decode(errors="replace").split("\n") if line[6:]]
    given = dict(lines)
    if "SP" in given and "EP" in given:
        lines = [(tag, f"{value}-{given['EP']}" if tag == "SP" else value) for tag, value in lines if tag != "EP"]
    terms = _PROPERTIES | {"TY": TYPE}
    if given.get("TY", "").upper() not in PARTS:
        terms |= {tag: UC + name for tag, name in _OF_A_WHOLE.items()}
    if given.keys() & {"PY", "Y1"}:
        terms.pop("DA")
    statements = tuple(Statement(tag, terms.get(tag, ""), value) for tag, value in lines)
    return SourceRecord("ris", "bibliographic", TermRecord(statements), raw_record.envelope_id or given.get("ID"))
