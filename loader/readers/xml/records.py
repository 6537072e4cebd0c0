"""The reader of XML files: it finds the records, and leaves each to the reader of its schema."""

import re
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from unioncat.loader.model.source import Event, RawRecord, SourceRecord, UnreadableFile
from unioncat.loader.readers import registry
from unioncat.loader.readers.encodings.text import encoding_named
from unioncat.loader.readers.marc import charsets
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.xml.repairs import mended
from unioncat.loader.readers.xml.root import root_name

_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def recognise(head: bytes) -> bool:
    return root_name(head) not in (None, b"RDF")


def split(file: InputFile) -> Iterator[Event]:
    from unioncat.loader.readers.xml.walk import XmlWalk

    stream, encoding = file.ascii_compatible()
    events = XmlWalk(stream, file.name, file.options.flavour or "").events()
    return map(_as_utf8, charsets.settled(events, file.name, encoding or _declared(file.head)))


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    return registry.schema_reader(raw_record.syntax).parse(raw_record, ontology_folder)


def _declared(head: bytes) -> str | None:
    """The encoding in an XML declaration, if it could be true of bytes that are not UTF-8."""
    match = _ENCODING.search(head[:300])
    try:
        encoding = encoding_named(match[1].decode()) if match else "utf-8"
    except UnreadableFile:
        return None
    return None if encoding.startswith("utf-") else encoding


def _as_utf8(event: Event) -> Event:
    """MARC is stored as received; any other record is recoded as UTF-8 and has its XML repaired."""
    if not isinstance(event, RawRecord) or registry.XML_SCHEMAS[event.syntax].marc:
        return event
    text = mended(charsets.decode(event.data, event.encoding, []), [])
    return replace(event, data=text.encode(), encoding="", flavour="")
