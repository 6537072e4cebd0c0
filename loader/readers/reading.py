"""From the paths that a user gave to a stream of raw records, and from a raw record to its source record."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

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
from unioncat.loader.readers.encodings.text import encoding_named
from unioncat.loader.readers.protocol import InputFile, SplitTogether
from unioncat.loader.readers.streams import NotCatalogueData


def read(
    paths: Sequence[str | Path | NamedFile],
    options: ReadOptions,
    ontology_folder: Path | None = None,
    on_bytes: Callable[[int], None] | None = None,
) -> Iterator[Event]:
    """Splits files, folders, archives and "-" (standard input) into records. `on_bytes` is told of each read."""
    reading = _Reading(options, ontology_folder)
    for path in paths:
        files = reading.files
        passed_over = ""
        for found in containers.members(path, on_bytes):
            if not isinstance(found, Member):
                yield from reading.archive_event(found)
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
    for split, deferred in reading.deferred.items():
        yield from split(deferred, options)


def parse(raw_record: RawRecord, ontology_folder: Path | None = None) -> SourceRecord:
    """The record that a raw record holds; a pure function of its first five fields. Raises UnreadableRecord."""
    return registry.reader(raw_record.syntax).parse(raw_record, ontology_folder)


class _Reading:
    def __init__(self, options: ReadOptions, ontology_folder: Path | None) -> None:
        self.files = 0
        self._broken = ""
        self.deferred: dict[SplitTogether, list[tuple[str, bytes]]] = {}
        self._options, self._ontology_folder = options, ontology_folder
        self._format = registry.format_named(options.format) if options.format else None
        if options.encoding:
            encoding_named(options.encoding)  # an unknown name is refused before any file is read

    def archive_event(self, event: Notice | Fault) -> Iterator[Event]:
        """One break in an archive is found again by each layer around it, and is reported once."""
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
        key = registry.format_named("xlsx") if member.workbook else self._format or self._recognised(member)
        file = InputFile(member.name, member.head, member.stream, self._options, self._ontology_folder, self.deferred)
        return registry.reader(key).split(file)

    def _recognised(self, member: Member) -> str:
        if len(member.head) < containers.HEAD:
            try:
                return registry.format_of(member.head, member.name)
            except NotCatalogueData:
                member.stream.read()  # raises EOFError if too little was left of it to tell
                raise
        return registry.format_of(member.head, member.name)
