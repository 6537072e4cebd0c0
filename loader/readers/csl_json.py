"""CSL-JSON, as Zotero, Mendeley and Pandoc write it. A raw record is one item."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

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
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.statements import KIND, TYPE
from unioncat.ontology.namespaces import UC

_VARIABLES = {
    "id": "localId",
    "title": "title",
    "title-short": "variantTitle",
    "original-title": "uniformTitle",
    "container-title": "hostTitle",
    "collection-title": "seriesTitle",
    "collection-number": "seriesNumber",
    "edition": "edition",
    "publisher": "publisherName",
    "publisher-place": "publicationPlace",
    "issued": "publicationDate",
    "volume": "volume",
    "issue": "issue",
    "page": "pages",
    "number": "reportNumber",
    "number-of-pages": "extent",
    "dimensions": "dimensions",
    "genre": "genre",
    "ISBN": "isbn",
    "ISSN": "issn",
    "DOI": "doi",
    "URL": "url",
    "language": "language",
    "abstract": "summary",
    "keyword": "keyword",
    "call-number": "callNumber",
}
_ROLES = ("author", "editor", "translator", "illustrator", "composer", "director", "compiler", "contributor")
_TYPES = {"paper-conference": "conference paper", "motion_picture": "film", "song": "sound recording"}
_TYPES |= {"musical_score": "score", "graphic": "image", "webpage": "online", "post-weblog": "online"}
_BETWEEN = re.compile(r"[\s,]*")


def recognise(head: bytes) -> bool:
    if not re.match(rb"\s*(?:\[\s*)?\{", head) or re.search(rb'"(?:@context|@id|@type|leader|fields)"\s*:', head):
        return False
    return all(re.search(rb'"(?:%b)"\s*:' % keys, head) for keys in (b"type", b"title", b"id|issued|author"))


def split(file: InputFile) -> Iterator[Event]:
    text, _, doubt = decode_text(file.whole(), file.options.encoding)
    if doubt:
        yield Notice(doubt, file.name)
    is_array = text.lstrip().startswith("[")
    at = text.index("[") + 1 if is_array else 0
    number, line, counted = 0, 1, 0
    while text[(at := _skipped(text, at)) : at + 1] != ("]" if is_array else ""):
        number, line, counted = number + 1, line + text.count("\n", counted, at), at
        try:
            item, at = json.JSONDecoder(strict=False).raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            reason = f"the JSON is cut short or not well formed, and is read no further: {error}"
            yield Fault(reason, file.name, number, f"line {line}", cut_short=True)
            return
        data = json.dumps(item, ensure_ascii=False).encode(errors="replace")
        yield RawRecord("csljson", data, file=file.name, number=number, position=f"line {line}")
    if text[at + 1 :].strip(" \t\r\n\x1a"):
        yield Fault("there is more text after the list of items", file.name, number + 1, f"line {line}", cut_short=True)


def _skipped(text: str, at: int) -> int:
    found = _BETWEEN.match(text, at)
    return found.end() if found else at


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    try:
        item = json.loads(raw_record.data)
    except (ValueError, RecursionError) as error:
        raise UnreadableRecord(f"the JSON is not well formed: {error}") from error
    if not isinstance(item, dict):
        raise UnreadableRecord("this is not a CSL item, which is a JSON object")
    statements = tuple(s for name, value in item.items() for s in _statements(name, value, item) if s.value)
    return SourceRecord("csljson", "bibliographic", TermRecord(statements), _text(item.get("id")) or None)


def _statements(name: str, given: Any, item: dict[str, Any]) -> Iterator[Statement]:
    for value in given if isinstance(given, list) else [given]:
        if name == "type":
            kind = _text(value)
            is_part = kind.startswith(("article", "entry", "review")) or kind.endswith("-article")
            yield Statement(name, TYPE, "article" if is_part else _TYPES.get(kind, kind))
        elif name == "editor" and "author" in item and "container-title" in item:
            yield Statement(name, "", _name(value))  # the editor of the book that it is in
        elif name in _ROLES and (written := _name(value)):
            yield Statement(name, UC + name, written)
            if isinstance(value, dict) and "literal" in value and written.isascii() and " " in written:
                yield Statement(name, KIND, "" if "," in written else "CorporateBody")
        elif name == "keyword":
            yield from (Statement(name, UC + name, word.strip()) for word in _text(value).split(","))
        else:
            term = UC + _VARIABLES[name] if name in _VARIABLES else ""
            yield Statement(name, term, _date(value) if isinstance(value, dict) else _text(value))


def _text(value: Any) -> str:
    return str(value).strip() if isinstance(value, str | int | float) else ""


def _name(name: Any) -> str:
    if not isinstance(name, dict):
        return _text(name)
    groups = (("non-dropping-particle", "family"), ("given", "dropping-particle"), ("suffix",))
    parts = (" ".join(filter(None, (_text(name.get(key)) for key in keys))) for keys in groups)
    return _text(name.get("literal")) or ", ".join(filter(None, parts))


def _date(date: dict[str, Any]) -> str:
    match date.get("date-parts"):
        case [[year, *rest], *_] if _text(year):
            return "-".join([_text(year), *(_text(part).zfill(2) for part in rest)])
    return _text(date.get("raw")) or _text(date.get("literal"))
