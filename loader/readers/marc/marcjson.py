"""MARC-in-JSON and the older MARC-JSON: one record, an array of them, or one to a line."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from unioncat.loader.model.source import Event, Fault, Field, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.marc import charsets, repairs
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.streams import CHUNK, Window

_KEY = rb'"(?:leader|fields|controlfield|datafield)"\s*:'
_RECORD = re.compile(rb"\{\s*" + _KEY + rb'|(?<=\n)\{"')
_WRAPPER = re.compile(rb'\s*\{[^\[]{0,2000}?"(?:records?|collection)"\s*:\s*(?=\[)')
_NEXT = re.compile(rb"[^\s,\xef\xbb\xbf\x1a\x1e]")
_ID = re.compile(rb'"001"\s*(?::|,\s*"(?:data|content|value)"\s*:)\s*"([^"\\]+)"')
_LENIENT = json.JSONDecoder(strict=False)
_CHECK = msgspec.json.Decoder(msgspec.Raw)


def recognise(head: bytes) -> bool:
    is_plain_json = head.lstrip()[:1] in (b"[", b"{") and b'"@context"' not in head
    return is_plain_json and bool(
        re.search(rb'"leader"\s*:|"(?:fields|controlfield)"\s*:\s*\[\s*\{\s*"(?:\d{3}|tag)"|\A\s*\[\s*\]\s*\Z', head)
    )


def split(file: InputFile) -> Iterator[Event]:
    return charsets.split_and_label(file, _split, marc=False)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    window = Window(stream, file)
    while len(window.data) < 4000 and window.more():
        pass
    wrapper = _WRAPPER.match(window.data)
    at = wrapper.end() if wrapper and not re.search(_KEY, wrapper[0]) else 0
    wrapped, number, depth = at > 0, 0, 0
    while span := window.search(_NEXT, at := at - window.release(at)):
        start = span[0]
        if window.data[start] in b"[]":
            depth += 1 if window.data[start] == ord("[") else -1
            at = start + 1
            if wrapped and depth == 0:
                return
            continue
        number += 1
        position = window.position(start)
        if end := _end_of_object(window, start):
            yield RawRecord("marcjson", bytes(window.data[start:end]), "", flavour, "", file, number, position)
            at = end
            continue
        following = window.search(_RECORD, start + 1)
        at = following[0] if following else len(window.data)
        data = bytes(window.data[start:at])
        closed = _closes_array(data) if depth > 0 else data.endswith(b"\n") and data.count(b"\n") == 1 and number > 1
        short = not following and not closed
        reason = "the file ends inside this record, or it is not JSON" if short else "this is not well-formed JSON"
        yield Fault(reason, file, number, position, data, _id(data), short)
        if not following:
            return
    if depth > 0:
        yield Fault("the file ends before its array does", file, number + 1, window.position(at), cut_short=True)


def _closes_array(data: bytes) -> bool:
    bare = re.sub(rb'"(?>(?:[^"\\]++|\\.)*)"', b"", data)
    return bare.rstrip().endswith(b"]") and bare.count(b"]") > bare.count(b"[")


def _end_of_object(window: Window, start: int) -> int | None:
    """Where the object that starts here ends; None if it is not well formed."""
    if window.data[start] != ord("{"):
        return None
    line_end = window.data.find(b"\n", start, start + CHUNK)
    line = window.data[start : max(line_end, start)].rstrip(b", \r")
    if line.endswith(b"}"):
        try:
            _CHECK.decode(line)
            return start + len(line)
        except (ValueError, msgspec.DecodeError, RecursionError):
            pass
    size = 1 << 14
    while True:
        # In Latin-1 an offset into the text is an offset into the bytes.
        text = window.data[start : start + size].decode("latin-1")
        try:
            return start + _LENIENT.raw_decode(text)[1]
        except json.JSONDecodeError as error:
            ran_out = error.pos > len(text) - 8 or error.msg.startswith("Unterminated")
            if not ran_out or (len(text) < size and not window.more()):
                return None
            size *= 4 if len(text) == size else 1
        except (ValueError, RecursionError):
            return None


def _id(data: bytes) -> str | None:
    match = _ID.search(data)
    return match[1].decode(errors="replace").strip() if match else None


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    try:
        record = _LENIENT.decode(charsets.decode(raw_record.data, raw_record.encoding, warnings))
        record = record.get("record", record)
        leader = _text(record.get("leader"))
        named = [*_named_fields(record)]
        leader = leader or next((_text(body) for tag, body in named if tag in ("LDR", "000")), "")
        tagged = ((repairs.checked_tag(tag, warnings), body) for tag, body in named if tag not in ("LDR", "000"))
        fields = [_field(tag, body, warnings) for tag, body in tagged if tag]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise UnreadableRecord("this JSON is not shaped like a MARC record", _id(raw_record.data)) from error
    clean = repairs.may_need_cleaning(raw_record.data) or b"\\" in raw_record.data
    return repairs.source_record(raw_record, leader, fields, warnings, clean=clean)


def _named_fields(record: Any) -> Iterator[tuple[str, Any]]:
    for key in ("fields", "controlfield", "datafield"):
        for entry in _listed(record.get(key)):
            if "tag" not in entry:
                yield from entry.items()
            else:
                yield _text(entry["tag"]), entry if "subfield" in entry or "subfields" in entry else _content(entry)


def _field(tag: str, body: Any, warnings: list[str]) -> Field:
    if not isinstance(body, dict):
        if tag.startswith("00") or not tag.isdigit():
            return Field(tag, data=_text(body))
        return repairs.delimited_field(tag, "  " + _text(body), "\x1f", warnings)
    subfields = []
    for entry in _listed(body.get("subfields") or body.get("subfield")):
        if "code" in entry:
            subfields.append((_text(entry["code"]), _text(_content(entry))))
        else:
            subfields += [(code, text if type(text) is str else _text(text)) for code, text in entry.items()]
    indicators = _text(body.get("ind")) or (_text(body.get("ind1")) or " ") + (_text(body.get("ind2")) or " ")
    return repairs.data_field(tag, indicators, subfields, warnings)


def _content(entry: Any) -> Any:
    return next((entry[key] for key in ("data", "content", "value") if key in entry), "")


def _listed(value: Any) -> Any:
    """Converters from XML write a list of one as its one member."""
    return [value] if isinstance(value, dict) else value or []


def _text(value: Any) -> str:
    if isinstance(value, dict | list):
        raise TypeError(value)
    return "" if value is None else str(value)
