"""MARC with a field to a line, as catalogues show it and yaz-marcdump prints it, and Symphony's flat format."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from unioncat.loader.model.source import Event, Notice, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.marc import charsets, repairs
from unioncat.loader.readers.marc.text_records import text_records
from unioncat.loader.readers.protocol import InputFile

_BOUNDARY = b"*** DOCUMENT BOUNDARY ***"
_BARE_LEADER = r"[\d *#]{5}[a-z][a-z].{3}22[\d *#]{5}.{0,7}"
_LEADER = re.compile(rf"(?i:LDR|LEADER|000):?[ \t]+([^\t]{{5,30}}?)\s*|({_BARE_LEADER})\s*")
_TAGGED = re.compile(r"(\d{3}|[A-Z][A-Z\d]{2})(?:[ \t](.*))?")
_FLAT = re.compile(r"\.(\w{3})\.(?: (.*))?")
_MARK = r"\$\$|[|$‡ǂ▼]"
_BLANKS = r"[\d _#\\-]"
_MARKED_FIELD = re.compile(rf"({_BLANKS}{{0,2}})[ \t]*({_MARK})[a-z\d]")
_INDICATORS = re.compile(rf" *?({_BLANKS}{{2}}|{_BLANKS}?)[ \t]*(?={_MARK})|({_BLANKS}{{2}}|\d(?=\t))[ \t]+")
_NO_BREAK = re.compile(rf"[ \xa0]((?:{_MARK})[a-z\d])[ \xa0]")  # as a copy from a web page has them
_EVIDENCE = re.compile(rf"(?m)^(?:245|200|1\d\d|852)[ \t]+(?:{_BLANKS}{{0,2}}[ \t]*(?:{_MARK})[a-z\d]|\d\d +[^\t\n]+$)")


def recognise(head: bytes) -> bool:
    if b"\x1e" in head:
        return False
    if _BOUNDARY in head[:2000]:
        return True
    lines = [line for line in head[:8000].decode(errors="replace").replace("\xa0", " ").splitlines() if line.strip()][
        :60
    ]
    opens = any(_LEADER.fullmatch(line) or re.fullmatch(r"00\d[ \t]+[^\t,;]+", line) for line in lines[:4])
    tagged = [line for line in lines if _TAGGED.fullmatch(line) and line.strip().count("\t") < 3]
    has_marks = sum(bool(_MARKED_FIELD.match(line[4:].lstrip("\t"))) for line in tagged) * 2 > len(lines)
    return (
        (opens or has_marks)
        and len(tagged) * 2 > len(lines)
        and (has_marks or bool(_EVIDENCE.search("\n".join(tagged))))
    )


def split(file: InputFile) -> Iterator[Event]:
    return charsets.split_and_label(file, _split)


def _split(stream: BinaryIO, file: str, flavour: str) -> Iterator[Event]:
    number = 0
    for first, lines, closed in text_records(stream, file, _begins_another):
        if not number and not any(_FLAT.match(t) or _TAGGED.fullmatch(t) for t in (n.decode("latin-1") for n in lines)):
            yield Notice(f"the text at line {first} is not a record and was passed over", file)
            continue
        number += 1
        if not closed:
            yield Notice("the last line has no line end: check that the file is whole", file)
        yield RawRecord("marclines", b"\n".join(lines) + b"\n", "", flavour, "", file, number, f"line {first}")


def _begins_another(line: bytes, lines: list[bytes], gap: bool) -> bool:
    if _BOUNDARY in line or _BOUNDARY in lines[0]:
        return _BOUNDARY in line
    if _LEADER.fullmatch(line.decode("latin-1")):
        return lines[-1][:3] != b"FMT"
    once = line[:3] in (b"001", b"245", b"200") and any(earlier[:4] == line[:4] for earlier in lines)
    has_title = gap and any(earlier[:3] in (b"245", b"200") for earlier in lines)
    return (once and (gap or line[:3] == b"001")) or (
        has_title and line[:3].isdigit() and line[:3] <= b"245" < lines[-1][:3]
    )


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    lines = charsets.decode(raw_record.data, raw_record.encoding, warnings).split("\n")[:-1]
    lines = [line[:12].replace("\xa0", " ") + _NO_BREAK.sub(r" \1 ", line[12:]) for line in lines]
    leader, fields = _flat(lines) if _BOUNDARY in raw_record.data[:100] else _displayed(lines)
    made = [repairs.delimited_field(tag, body, "\x1f", warnings) for tag, body in fields]
    return repairs.source_record(raw_record, leader, made, warnings)


def _flat(lines: list[str]) -> tuple[str, list[tuple[str, str]]]:
    """Symphony breaks a long line anywhere, and its .000. starts with leader/06 and /07."""
    entries: list[list[str]] = []
    for line in lines[1:]:
        if found := _FLAT.fullmatch(line):
            entries.append([found[1], found[2] or ""])
        elif entries:
            entries[-1][1] += line
    leader, fields = "00000nam a2200000   4500", []
    for tag, body in entries:
        if tag == "000":
            coded = body.strip().removeprefix("|a")
            status = "d" if coded[4:5] == "d" else "n"
            leader = coded if len(coded) == 24 else f"00000{status}{coded[:2]:2} a2200000   4500"
        elif tag < "010":
            fields.append((tag, body.lstrip().removeprefix("|a")))
        else:
            indicators, mark, rest = body.partition("|")
            fields.append((tag, (indicators.ljust(2)[:2] + mark + rest if mark else body).replace("|", "\x1f")))
    return leader, fields


def _displayed(lines: list[str]) -> tuple[str, list[tuple[str, str]]]:
    leader = ""
    entries: list[list[str]] = []
    for line in lines:
        if found := _LEADER.fullmatch(line):
            leader = re.sub(r"[#^\\]", " ", found[1] or found[2]).replace("*", "0")
        elif (found := _TAGGED.fullmatch(line)) and (found[1].isdigit() or _MARKED_FIELD.search(line) or not entries):
            entries.append([found[1], found[2] or ""])
        elif entries:
            entries[-1][1] = f"{entries[-1][1].rstrip()} {line.strip()}"
        elif leader:
            raise UnreadableRecord(f"the line {line[:40]!r} does not begin with a tag")
    bodies = [body for tag, body in entries if tag >= "010"]
    leading = [found[2] for body in bodies if (found := _MARKED_FIELD.match(body.lstrip("\t ")))]
    marks = leading or re.findall(rf"({_MARK})[a-z]", " ".join(bodies)) or ["|"]
    mark = re.escape(max(marks, key=marks.count))
    # Where codes stand between spaces, a mark that does not is text: a price, or a bar in a title.
    spaced, tight = re.compile(rf"(?:^|\s){mark}([a-z\d])(?:\s|$)"), re.compile(rf"{mark}([a-z]|\d(?![\d,]*\.\d\d\b))")
    is_spaced = sum(bool(spaced.search(body)) for body in bodies) * 2 > sum(bool(tight.search(body)) for body in bodies)
    fields = [
        (tag, _control(tag, body) if tag < "010" else _body(body, spaced if is_spaced else tight))
        for tag, body in entries
    ]
    return leader.ljust(24) if len(leader) > 21 else leader, fields


def _control(tag: str, body: str) -> str:
    return re.sub(r"[#^\\]", " ", body.lstrip()) if tag in ("006", "007", "008") else body.strip()


def _body(body: str, subfield: re.Pattern[str]) -> str:
    """Sierra and Connexion leave out the first $a."""
    body = body.lstrip("\t")
    found = _INDICATORS.match(body)
    indicators = (found[1] or found[2] or "") if found else ""
    text = subfield.sub("\x1f\\1", body[found.end() if found else 0 :].rstrip())
    return indicators.ljust(2) + (text if text.startswith("\x1f") else f"\x1fa{text}")
