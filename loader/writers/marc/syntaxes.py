"""MARC out, in four syntaxes. Always UTF-8, and always declared so."""

import re
from collections.abc import Iterable
from typing import BinaryIO

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.source import Field, MarcRecord
from unioncat.loader.readers.marc.flavours import kind_of

MARCXML = "http://www.loc.gov/MARC21/slim"
LONGEST_FIELD = 9_999
LONGEST_RECORD = 99_999

_CHARSET_POSITION = {"bibliographic": 26, "authority": 13, "holdings": 12}  # in UNIMARC 100 $a
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SEPARATORS = re.compile("[\x1d-\x1f]")
_XML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_MRK = str.maketrans(
    {"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}", "\n": "{0A}", "\r": "{0D}", "\x1b": "{esc}"}
)


class UnknownSyntax(UnioncatError):
    """MARC was asked for in a syntax that is not written."""


def write_marc(records: Iterable[MarcRecord], syntax: str, out: BinaryIO) -> list[str]:
    """Write the records as iso2709, marcxml, marcjson or mrk. Gives a line for each thing that did not fit."""
    losses: list[str] = []
    if syntax == "iso2709":
        for number, record in enumerate(records, 1):
            data, lost = iso2709_bytes(record)
            name = next((field.data for field in record.fields if field.tag == "001"), f"number {number}")
            losses += [f"record {name}: {loss}; MARCXML has no such limit" for loss in lost]
            out.write(data)
    elif syntax == "marcxml":
        out.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{MARCXML}">\n'.encode())
        out.writelines(marcxml_element(record) + b"\n" for record in records)
        out.write(b"</collection>\n")
    elif syntax == "marcjson":
        out.write(b"[")
        out.writelines((b",\n" if number else b"\n") + _json_object(record) for number, record in enumerate(records))
        out.write(b"\n]\n")
    elif syntax == "mrk":
        out.writelines(map(_mrk_lines, records))
    else:
        raise UnknownSyntax(f"MARC is written as iso2709, marcxml, marcjson or mrk, not as {syntax}")
    return losses


def iso2709_bytes(record: MarcRecord) -> tuple[bytes, list[str]]:
    """The record in ISO 2709, and what had to be done to fit its lengths of four and five digits."""
    record = _declared_unicode(record)
    lost: list[str] = []
    bodies: list[tuple[str, bytes]] = []
    for field in record.fields:
        body = _body(field)
        if len(body) <= LONGEST_FIELD:
            bodies.append((field.tag, body))
        else:
            parts = _split(field)
            lost.append(f"field {field.tag} is over {LONGEST_FIELD:,} bytes and was split into {len(parts)} fields")
            bodies += [(field.tag, _body(part)) for part in parts]
    lost += _shed(bodies)
    directory, start = [], 0
    for tag, body in bodies:
        directory.append(f"{tag:3.3}{len(body):04}{start:05}")
        start += len(body)
    base = 25 + 12 * len(bodies)
    head = f"{base + start + 1:05}{record.leader[5:12]}{base:05}{record.leader[17:]}{''.join(directory)}\x1e"
    return head.encode("ascii", "replace") + b"".join(body for _, body in bodies) + b"\x1d", lost


def marcxml_element(record: MarcRecord) -> bytes:
    """One `record` element that declares its own namespace, so that it can stand in any envelope."""
    record = _declared_unicode(record)
    lines = [f'<record xmlns="{MARCXML}">', f"  <leader>{record.leader.translate(_XML)}</leader>"]
    for field in record.fields:
        if _is_control(field):
            lines.append(f"  <controlfield tag={_quoted(field.tag)}>{field.data.translate(_XML)}</controlfield>")
            continue
        first, second = tuple(_indicators(field))
        lines.append(f"  <datafield tag={_quoted(field.tag)} ind1={_quoted(first)} ind2={_quoted(second)}>")
        lines += [
            f"    <subfield code={_quoted(code)}>{text.translate(_XML)}</subfield>" for code, text in field.subfields
        ]
        lines.append("  </datafield>")
    lines.append("</record>")
    return _CONTROLS.sub("", "\n".join(lines)).encode()


def _quoted(value: str) -> str:
    return f'"{value}"' if value.isalnum() else '"' + value.translate(_XML).replace('"', "&quot;") + '"'


def _json_object(record: MarcRecord) -> bytes:
    record = _declared_unicode(record)
    fields: list[dict[str, object]] = []
    for field in record.fields:
        first, second = tuple(_indicators(field))
        body = {"ind1": first, "ind2": second, "subfields": [{code: text} for code, text in field.subfields]}
        fields.append({field.tag: field.data if _is_control(field) else body})
    return msgspec.json.encode({"leader": record.leader, "fields": fields})


def _mrk_lines(record: MarcRecord) -> bytes:
    record = _declared_unicode(record)
    lines = [f"=LDR  {record.leader}"]
    for field in record.fields:
        if _is_control(field):
            body = field.data.translate(_MRK).replace(" ", "\\")
        else:
            body = _indicators(field).replace(" ", "\\")
            body += "".join(f"${(code + text).translate(_MRK)}" for code, text in field.subfields)
        lines.append(f"={field.tag}  {body}")
    return ("\n".join(lines) + "\n\n").encode()


def _is_control(field: Field) -> bool:
    return not field.subfields and not field.indicators


def _indicators(field: Field) -> str:
    return field.indicators.ljust(2)[:2]


def _declared_unicode(record: MarcRecord) -> MarcRecord:
    """The record with a leader that describes what is written, and UTF-8 declared where its flavour says it."""
    old = re.sub("[^ -~]", " ", record.leader).ljust(24)
    length, base = (digits if digits.isdigit() else "00000" for digits in (old[:5], old[12:17]))
    if record.flavour == "marc21":
        return MarcRecord("marc21", f"{length}{old[5:9]}a22{base}{old[17:20]}4500", record.fields)
    leader = f"{length}{old[5:10]}22{base}{old[17:20]}450{old[23]}"
    at = _CHARSET_POSITION[kind_of("unimarc", leader, {field.tag: field for field in record.fields})]
    return MarcRecord("unimarc", leader, tuple(_with_charset(f, at) if f.tag == "100" else f for f in record.fields))


def _with_charset(field: Field, at: int) -> Field:
    subfields = tuple(
        (code, text[:at] + "50      "[: len(text) - at] + text[at + 8 :])
        if code == "a" and len(text) >= at + 2 and text[at : at + 2] != "50"
        else (code, text)
        for code, text in field.subfields
    )
    return Field(field.tag, field.indicators, subfields)


def _body(field: Field) -> bytes:
    if _is_control(field):
        # Readers expect indicators under every tag but 00X.
        lead = "" if field.tag.startswith("00") else "  \x1fa"
        return f"{lead}{_SEPARATORS.sub(' ', field.data)}\x1e".encode()
    subfields = "".join(f"\x1f{_SEPARATORS.sub(' ', code + text)}" for code, text in field.subfields)
    return _indicators(field).encode("ascii", "replace") + f"{subfields}\x1e".encode()


def _split(field: Field) -> list[Field]:
    """An over-long field as repeats of itself, parted between subfields or else between words."""
    if _is_control(field):
        return [Field(field.tag, data=text) for text in _stretches(field.data)]
    # The linkage of a field holds for each of its parts.
    shared = [(code, text) for code, text in field.subfields[:1] if code == "6" and len(text) < 30]
    parts: list[list[tuple[str, str]]] = [[]]
    size = 3
    for code, whole in field.subfields:
        for text in _stretches(whole):
            length = len((code + text).encode()) + 1
            if size + length > LONGEST_FIELD:
                parts.append(list(shared))
                size = len(_body(Field(field.tag, "  ", tuple(shared))))
            parts[-1].append((code, text))
            size += length
    return [Field(field.tag, field.indicators, tuple(part)) for part in parts]


def _stretches(text: str) -> list[str]:
    stretches = []
    while len(start := text.encode()[: LONGEST_FIELD - 150].decode(errors="ignore")) < len(text):
        start = start[: start.rfind(" ") + 1] or start
        stretches.append(start)
        text = text[len(start) :]
    return [*stretches, text]


def _shed(bodies: list[tuple[str, bytes]]) -> list[str]:
    """Take fields off the end of whichever tag fills most room (items, as a rule) until the record fits."""
    excess = 26 + sum(len(body) + 12 for _, body in bodies) - LONGEST_RECORD
    if excess <= 0:
        return []
    places: dict[str, list[int]] = {}
    room: dict[str, int] = {}
    for place, (tag, body) in enumerate(bodies):
        places.setdefault(tag, []).append(place)
        room[tag] = room.get(tag, 0) + len(body) + 12
    dropped = set()
    while excess > 0:
        tag = max(room, key=room.__getitem__)
        dropped.add(place := places[tag].pop())
        room[tag] -= len(bodies[place][1]) + 12
        excess -= len(bodies[place][1]) + 12
    tags = ", ".join(sorted({bodies[place][0] for place in dropped}))
    bodies[:] = [entry for place, entry in enumerate(bodies) if place not in dropped]
    return [f"it is over {LONGEST_RECORD:,} bytes, so {len(dropped):,} fields ({tags}) were left out"]
