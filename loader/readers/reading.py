"""From the paths that a user gave to a stream of raw records, and from a raw record to its source record."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from msgspec.structs import replace

from unioncat.loader.model.source import (
    Event,
    Fault,
    NamedFile,
    Notice,
    RawRecord,
    ReadOptions,
    SourceRecord,
    UnreadableFile,
)
from unioncat.loader.readers import containers, registry
from unioncat.loader.readers.containers import Member
from unioncat.loader.readers.encodings.text import encoding_named, wide_encoding
from unioncat.loader.readers.marc import charsets
from unioncat.loader.readers.streams import NotCatalogueData, OverLimit, as_utf8

if TYPE_CHECKING:
    from unioncat.ontology.vocabulary import Ontology

_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def read(
    paths: Sequence[str | Path | NamedFile],
    options: ReadOptions,
    ontology_folder: Path | None = None,
    on_bytes: Callable[[int], None] | None = None,
) -> Iterator[Event]:
    """Cut files, folders, archives and "-" (standard input) into records. `on_bytes` is told of each read."""
    reading = _Reading(options, ontology_folder)
    for path in paths:
        files = reading.files
        passed_over = ""
        for found in containers.members(path, on_bytes):
            if not isinstance(found, Member):
                yield from reading.remark(found)
                continue
            try:
                yield from reading.events(found)
            except NotCatalogueData as error:
                if not found.enclosed:
                    raise
                passed_over = passed_over or f" ({error})"
                yield Notice(f"passed over: {str(error).removeprefix(f'{found.name}: ')}", found.name)
        if reading.files == files:
            raise UnreadableFile(f"{path}: there is no catalogue data in it{passed_over}")
    if reading.bibtex:
        yield from registry.reader("bibtex").split_together(reading.bibtex, options, _ontology(ontology_folder))


def parse(raw_record: RawRecord, ontology_folder: Path | None = None) -> SourceRecord:
    """The record that a raw record holds; a pure function of its first five fields. Raises UnreadableRecord."""
    reader = registry.reader(raw_record.syntax)
    is_marc = raw_record.syntax in registry.MARC_SYNTAXES
    record: SourceRecord = reader.parse(raw_record) if is_marc else reader.parse(raw_record, _ontology(ontology_folder))
    return record


def _ontology(folder: Path | None) -> "Ontology":
    from unioncat.ontology import vocabulary

    return vocabulary.load(folder)


class _Reading:
    def __init__(self, options: ReadOptions, ontology_folder: Path | None) -> None:
        self.files = 0
        self._broken = ""
        # One BibTeX file may use another's macros and entries, so they are cut together at the end.
        self.bibtex: list[tuple[str, bytes]] = []
        self._options, self._ontology_folder = options, ontology_folder
        self._format = registry.format_named(options.format) if options.format else None
        self._encoding = encoding_named(options.encoding) if options.encoding else None

    def remark(self, event: Notice | Fault) -> Iterator[Event]:
        """One break in an archive is met again by each layer around it, and is told once."""
        if isinstance(event, Notice) or not self._broken.startswith(event.file):
            yield event
        if isinstance(event, Fault):
            self._broken = event.file
            self.files += 1

    def events(self, member: Member) -> Iterator[Event]:
        number = 0
        try:
            for event in self._split(member):
                number = getattr(event, "number", number)
                yield event
        except EOFError:
            self._broken = member.name
            yield containers.cut_short(member.name, number + 1)
        self.files += 1

    def _split(self, member: Member) -> Iterator[Event]:
        name = "spreadsheet" if member.workbook else self._format or self._recognised(member)
        if name == "bibtex":
            self.bibtex.append((member.name, member.stream.read()))
            return iter(())
        if name in ("spreadsheet", "rdf", "ris"):
            return self._split_by_terms(name, member)
        stream, encoding = self._narrow(member)
        flavour = self._options.flavour or ""
        if name == "xml":
            from unioncat.loader.readers.xml.walk import XmlWalk

            events = XmlWalk(stream, member.name, flavour).events()
            return map(_dublin_core_as_utf8, charsets.settled(events, member.name, encoding or _declared(member.head)))
        events = registry.reader(name).split(stream, member.name, flavour)
        return charsets.settled(events, member.name, encoding, marc=name != "marcjson")

    def _recognised(self, member: Member) -> str:
        if len(member.head) < containers.HEAD:
            try:
                return registry.format_of(member.head, member.name)
            except NotCatalogueData:
                member.stream.read()  # raises EOFError if too little was left of it to tell
                raise
        return registry.format_of(member.head, member.name)

    def _split_by_terms(self, name: str, member: Member) -> Iterator[Event]:
        ontology = _ontology(self._ontology_folder)
        begun = False
        try:
            for event in registry.reader(name).split(member.stream, member.name, self._options, ontology):
                begun = begun or not isinstance(event, Notice)
                yield event
        except UnreadableFile as error:
            # Any text is tried as a spreadsheet, a README too.
            if name == "spreadsheet" and not begun and not isinstance(error, OverLimit) and not error.__cause__:
                raise NotCatalogueData(str(error)) from error
            raise

    def _narrow(self, member: Member) -> tuple[BinaryIO, str | None]:
        """The stream in an encoding whose ASCII is ASCII, as the cutters need, and the encoding still to apply."""
        named_wide = self._encoding if (self._encoding or "").startswith(("utf-16-", "utf-32-")) else None
        if wide := wide_encoding(member.head) or named_wide:
            return as_utf8(member.stream, wide), None
        return member.stream, None if self._encoding in ("utf-16", "utf-32") else self._encoding


def _declared(head: bytes) -> str | None:
    """The encoding in an XML declaration, if it could be true of bytes that are not UTF-8."""
    match = _XML_ENCODING.search(head[:300])
    try:
        encoding = encoding_named(match[1].decode()) if match else "utf-8"
    except UnreadableFile:
        return None
    return None if encoding.startswith("utf-") else encoding


def _dublin_core_as_utf8(event: Event) -> Event:
    if not isinstance(event, RawRecord) or event.syntax != "dc":
        return event
    from unioncat.loader.readers.xml.repairs import mended

    text = mended(charsets.decode(event.data, event.encoding, []), [])
    return replace(event, data=text.encode(), encoding="", flavour="")
