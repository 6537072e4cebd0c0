"""Finding the records in XML: bare, in a collection, or in an OAI-PMH or SRU response.

The tags are scanned rather than parsed, because a parser gives up on the whole file at one bad record.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from io import BytesIO
from typing import BinaryIO

from msgspec import Struct

from unioncat.loader.model.source import Event, Fault, Notice, RawRecord, UnreadableFile, Withdrawal
from unioncat.loader.readers.marc.marcxml import salvage_id
from unioncat.loader.readers.registry import XML_SCHEMAS, schema_reader
from unioncat.loader.readers.streams import LARGEST_RECORD, NotCatalogueData, OverLimit, Window

DEEPEST = 100
_OPENING = re.compile(rb"<")
_TAG = re.compile(rb"""<(/?)([A-Za-z_][\w.:-]*+)((?>(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*))>""")
_DECLARATION = re.compile(rb"""\sxmlns(?::([\w.-]+))?\s*=\s*("[^"]*"|'[^']*')""")
_NON_TAGS = {b"<!--": re.compile(rb"-->"), b"<![CDATA[": re.compile(rb"\]\]>"), b"<?": re.compile(rb">")}
_USUAL_PREFIXES = {b"dc": b'"http://purl.org/dc/elements/1.1/"', b"dcterms": b'"http://purl.org/dc/terms/"'}
_PAYLOADS = (b"metadata", b"recorddata")
_COLLECTIONS = (b"records", *(schema.collection.lower().encode() for schema in XML_SCHEMAS.values()))
_LABELS = [schema.label for schema in XML_SCHEMAS.values()]
_RESPONSES = (b"oai-pmh", b"searchretrieveresponse")
_NOT_LISTS = (b"identify", b"listsets", b"listmetadataformats")
# Metadata in these describes the repository, a set or the response.
_NOT_RECORDS = frozenset(
    (b"about", b"amdsec", b"setdescription", b"identify", b"extrarecorddata", b"extraresponsedata")
)


class _Open(Struct):
    name: bytes
    local: bytes
    start: int
    content: int
    namespaces: dict[bytes, bytes]
    number: int  # of the last record before it


class XmlWalk:
    def __init__(self, stream: BinaryIO, file: str, flavour: str) -> None:
        self._window = Window(stream, file)
        self._file, self._flavour = file, flavour
        self._open: list[_Open] = []
        self._at = self._number = 0
        self._root = b""
        self._envelope_id = ""
        self._deleted = False
        self._awaited = False  # inside an envelope's payload, and no record found in it yet
        self._problem = ""
        self._packed = False

    def events(self) -> Iterator[Event]:
        while tag := self._next_tag():
            start, closing, name, attributes = tag
            if closing:
                yield from self._closed(name, start)
            else:
                yield from self._opened(name, attributes, start)
        is_ours = self._number or self._root in (*_RESPONSES, *_COLLECTIONS)
        unfinished = self._open or not self._root or self._at < len(self._window.data.rstrip())
        if unfinished and (is_ours or self._root in (b"record", b"")):
            yield self._fault("the file ends before its XML does", len(self._window.data), cut_short=True)
        elif not is_ours:
            root = self._root.decode()
            raise NotCatalogueData(f"{self._file}: this XML (<{root}>) holds no {', '.join(_LABELS)} or RDF records")

    def _next_tag(self) -> tuple[int, bytes, bytes, bytes] | None:
        """The next tag; at the end `_at` stays before any markup that is unfinished."""
        window = self._window
        self._release()
        while span := window.search(_OPENING, self._at):
            self._at = start = span[0]
            if match := _TAG.match(window.data, start):
                self._at = match.end()
                return start, bytes(match[1]), bytes(match[2]), bytes(match[3])
            if (end := self._end_of_non_tag(start)) is None:
                return None
            if end == start and window.data.find(b"<", start + 1) < 0:
                if not window.more():
                    return None
            else:
                self._at = max(end, start + 1)
        self._at = len(window.data)
        return None

    def _end_of_non_tag(self, start: int) -> int | None:
        """Past the comment, CDATA or instruction that starts here, if one does; None if it never ends."""
        for opening, ending in _NON_TAGS.items():
            if self._window.data.startswith(opening, start):
                span = self._window.search(ending, start + len(opening))
                return span[1] if span else None
        return start

    def _release(self) -> None:
        """Keep the innermost open element, which may yet prove to be a record, unless it is too large for one."""
        keep = self._open[-1].start if self._open else self._at
        if keep < 0 or self._at - keep > LARGEST_RECORD // 2:
            keep = self._at
        if moved := self._window.release(keep):
            self._at -= moved
            for element in self._open:
                element.start -= moved
                element.content -= moved

    def _opened(self, name: bytes, attributes: bytes, start: int) -> Iterator[Event]:
        prefix, _, local = name.rpartition(b":")
        local = local.lower()
        self._root = self._root or local
        namespaces = self._open[-1].namespaces if self._open else {}
        if b"xmlns" in attributes:
            namespaces = namespaces | dict(_DECLARATION.findall(attributes))
        if syntax := self._syntax_of_parent(local, namespaces.get(prefix) or _USUAL_PREFIXES.get(prefix, b"")):
            yield from self._record(syntax, start)
            return
        if local == b"header":
            self._envelope_id, self._deleted = "", bool(re.search(rb"(?i)status\s*=\s*.deleted", attributes))
        elif local in _PAYLOADS and self._in_envelope():
            self._awaited = not self._deleted
        elif local == b"error" and self._root == b"oai-pmh":
            self._problem = (re.findall(r"code\s*=\s*.(\w+)", attributes.decode("latin-1")) or ["error"])[0]
        if len(self._open) >= DEEPEST:
            raise OverLimit(f"{self._file}, {self._window.position(start)}: XML is nested over {DEEPEST} deep")
        if self._root == b"html":
            raise NotCatalogueData(f"{self._file}: this is a web page, not catalogue data")
        self._open.append(_Open(name, local, start, self._at, namespaces, self._number))
        if attributes.endswith(b"/"):
            yield from self._closed(name, self._at)

    def _in_envelope(self) -> bool:
        return self._root in _RESPONSES or bool(self._envelope_id) or any(e.local in _RESPONSES for e in self._open)

    def _syntax_of_parent(self, local: bytes, namespace: bytes) -> str | None:
        """A record is known by its children, since its own name and namespace vary so."""
        if not self._open:
            return None
        parent = self._open[-1].local
        for syntax, schema in XML_SCHEMAS.items():
            if schema_reader(syntax).is_field(parent, local, namespace[1:-1]):
                is_record = schema.marc or _NOT_RECORDS.isdisjoint(element.local for element in self._open)
                return syntax if is_record else None
        return None

    def _record(self, syntax: str, child: int) -> Iterator[Event]:
        element = self._open[-1]
        if element.start < 0 or element.local in _COLLECTIONS or element.number < self._number:
            yield from self._stray_fields(syntax, child)
            return
        self._open.pop()
        self._awaited = False
        end, whole = self._end_of(element.name)
        data = bytes(self._window.data[element.start : end])
        self._at = end
        if whole is None:
            self._open.clear()
            yield self._fault("the file ends inside this record", element.start, data, cut_short=True)
        elif not whole:
            yield self._fault("the record has no end tag", element.start, data)
        elif not self._deleted and not self._is_further_section(syntax):
            self._number += 1
            position = self._window.position(element.start)
            data = _self_contained(data, element)
            yield RawRecord(syntax, data, "", self._flavour, self._envelope_id, self._file, self._number, position)

    def _is_further_section(self, syntax: str) -> bool:
        """METS describes its object first; later sections repeat that in another schema, or describe its parts."""
        return not XML_SCHEMAS[syntax].marc and any(e.local == b"mets" and e.number < self._number for e in self._open)

    def _stray_fields(self, syntax: str, child: int) -> Iterator[Event]:
        if XML_SCHEMAS[syntax].marc:
            span = self._window.search(
                re.compile(rb"(?i)</(?:[\w.-]+:)?record\s*>|(?=<(?:[\w.-]+:)?record[\s>])"), child
            )
            self._at = span[1] if span else len(self._window.data)
            yield self._fault("the record has no start tag", child, bytes(self._window.data[child : self._at]))

    def _end_of(self, name: bytes) -> tuple[int, bool | None]:
        """Where the element ends, and whether with its end tag (True), the next one (False) or the file (None)."""
        window, at = self._window, self._at
        while span := window.search(_boundary(name, self._open[-1].name if self._open else name), at):
            start, at = span
            if window.data[start + 1] != ord("!"):
                is_own = window.data.startswith(b"</" + name, start)
                return (at, True) if is_own else (start, False)
            at = self._end_of_non_tag(start) or at
        return len(window.data), None

    def _closed(self, name: bytes, start: int) -> Iterator[Event]:
        if all(element.name != name for element in self._open):
            return
        while (element := self._open.pop()).name != name:
            pass
        local, parent = element.local, self._open[-1].local if self._open else b""
        if local == b"identifier" and parent == b"header":
            self._envelope_id = self._text(element, start)
        elif local == b"header" and self._deleted and self._envelope_id:
            self._number += 1
            yield Withdrawal(self._envelope_id, self._file, self._number, self._window.position(start))
        elif local == b"header" and self._deleted:
            yield self._fault("a deleted OAI-PMH header has no identifier", start)
        elif local in _PAYLOADS and self._awaited:
            yield from self._unknown_payload(element, start)
        elif local == b"record" and parent not in _PAYLOADS:
            if element.number == self._number and (self._envelope_id or parent == b"collection"):
                yield self._fault("the record is empty", max(element.start, 0))
            self._envelope_id, self._deleted = "", False
        elif local in _NOT_LISTS and parent == b"oai-pmh":
            raise NotCatalogueData(f"{self._file}: this OAI-PMH response ({name.decode()}) holds no records")
        elif local in (b"uri", b"message", b"details") and parent == b"diagnostic":
            self._problem = f"{self._problem} {self._text(element, start)}".strip()
        elif local == b"error" and self._problem:
            yield self._refusal(f"an OAI-PMH error, {self._problem}: {self._text(element, start)}", "noRecordsMatch")
        elif local == b"diagnostics" and self._problem and not self._awaited:
            yield self._refusal(f"an SRU diagnostic: {self._problem}", "")

    def _refusal(self, message: str, harmless: str) -> Notice:
        if not self._number and self._problem != harmless:
            raise UnreadableFile(f"{self._file}: this is no list of records but {message}")
        return Notice(f"the response carries {message}", self._file)

    def _unknown_payload(self, element: _Open, end: int) -> Iterator[Event]:
        """SRU may pack a record as escaped text; anything else here is in a schema that is not read."""
        self._awaited = False
        data = bytes(self._window.data[max(element.content, 0) : end]).strip()
        if data.startswith((b"&lt;", b"&#", b"<![CDATA[")) and not self._packed:
            inner = XmlWalk(BytesIO(_unpacked(data)), self._file, self._flavour)
            inner._packed, inner._root = True, b"records"
            for raw_record in inner.events():
                if isinstance(raw_record, RawRecord):
                    self._number += 1
                    place = (self._envelope_id, self._file, self._number, self._window.position(end))
                    yield RawRecord(raw_record.syntax, raw_record.data, "", self._flavour, *place)
                    return
        tag = _TAG.search(data)
        reason = f"the record is {f'<{tag[2].decode()}>' if tag else 'empty or damaged'}, not {' or '.join(_LABELS)}"
        yield self._fault(f"{reason}: {self._problem}" if self._problem else reason, max(element.start, 0), data)
        self._problem = ""

    def _text(self, element: _Open, end: int) -> str:
        return _unpacked(bytes(self._window.data[max(element.content, 0) : end]).strip()).decode(errors="replace")

    def _fault(self, reason: str, start: int, data: bytes = b"", *, cut_short: bool = False) -> Fault:
        self._number += 1
        local_id = salvage_id(data) or self._envelope_id or None
        return Fault(reason, self._file, self._number, self._window.position(start), data, local_id, cut_short)


@lru_cache(maxsize=64)
def _boundary(name: bytes, parent: bytes) -> re.Pattern[bytes]:
    own, outer = re.escape(name), re.escape(parent)
    return re.compile(rb"<(?:/(?:%b|%b)\s*>|%b[\s>]|!--|!\[CDATA\[)" % (own, outer, own))


def _self_contained(data: bytes, element: _Open) -> bytes:
    """The record, with those of its ancestors' namespace declarations that it uses."""
    own = {prefix for prefix, _ in _DECLARATION.findall(data, 0, element.content - element.start)}
    added = b""
    for prefix, namespace in sorted((_USUAL_PREFIXES | element.namespaces).items()):
        if prefix not in own and (b"<%b:" % prefix in data or b" %b:" % prefix in data or not prefix):
            added += b" xmlns%b=%b" % (b":" + prefix if prefix else b"", namespace)
    split = 1 + len(element.name)
    return data[:split] + added + data[split:]


def _unpacked(data: bytes) -> bytes:
    if data.startswith(b"<![CDATA["):
        return data[9:].removesuffix(b"]]>")
    return re.sub(rb"&#?\w{1,8};", lambda match: unescape(match[0].decode()).encode(), data)
