"""From the paths that a user gave to a stream of raw records, and from a raw record to its source record."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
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
from unioncat.loader.readers import containers, id_lists, registry
from unioncat.loader.readers.containers import Member
from unioncat.loader.readers.encodings.text import encoding_named
from unioncat.loader.readers.protocol import InputFile, SplitTogether
from unioncat.loader.readers.streams import NotCatalogueData

_PAGE = re.compile(rb"<!doctype\s+html|<(?:html|body|h1)[\s>]", re.IGNORECASE)
_DATA_NAME = re.compile(
    r"\.(?:mrc|mrk|marc|marc21|iso|dat|seq|\w*xml|jsonl?|csv|tsv|bib|ris|ttl|nt|rdf|xlsx?|ods|zip|tar|t?gz|bz2|xz)$",
    re.IGNORECASE,
)
_SIDE_FILE = re.compile(r"(?:^|[/:])(?:readme[^/]*|_?success|done)$|\.(?:done|ok|log|lock)$", re.IGNORECASE)


def read(
    paths: Sequence[str | Path | NamedFile],
    options: ReadOptions,
    ontology_folder: Path | None = None,
    on_bytes: Callable[[int], None] | None = None,
    *,
    only_ids: bool = False,
) -> Iterator[Event]:
    """Splits files, folders, archives and "-" (standard input) into records. `on_bytes` is told of each read.

    With `only_ids`, every file is a list of ids to delete.
    """
    reading = _Reading(options, ontology_folder, only_ids)
    for path in paths:
        files = reading.files
        passed_over = ""
        for found in containers.members(path, on_bytes):
            if not isinstance(found, Member):
                yield from reading.archive_event(found)
                continue
            try:
                yield from reading.events(found)
            except UnreadableFile as error:
                if not (found.enclosed or only_ids) and id_lists.is_named_as_one(found.name):
                    raise UnreadableFile(f"{error}. If it is a list of ids to delete, give --delete") from error
                if not (found.enclosed and isinstance(error, NotCatalogueData)):
                    raise
                passed_over = passed_over or f" ({error})"
                cause = str(error).removeprefix(f"{found.name}: ")
                yield Notice(f"passed over: {cause}", found.name, "lost" if _should_hold_records(found) else "")
        if reading.files == files:
            raise UnreadableFile(f"{path}: there is no catalogue data in it{passed_over}")
    for split, deferred in reading.deferred.items():
        yield from split(deferred, options)


def parse(raw_record: RawRecord, ontology_folder: Path | None = None) -> SourceRecord:
    """The record that a raw record holds; a pure function of its first five fields. Raises UnreadableRecord."""
    return registry.reader(raw_record.syntax).parse(raw_record, ontology_folder)


def _should_hold_records(member: Member) -> bool:
    """A failed transfer leaves an empty file, an error page, or anything at all under the name of the data."""
    if _SIDE_FILE.search(member.name):
        return False
    head = member.head[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return not head.strip() or bool(_PAGE.search(head) or _DATA_NAME.search(member.name))


class _Reading:
    def __init__(self, options: ReadOptions, ontology_folder: Path | None, only_id_lists: bool) -> None:
        self._only_id_lists = only_id_lists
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
        number, deferred = 0, sum(map(len, self.deferred.values()))
        is_id_list = self._is_id_list(member)
        try:
            for event in id_lists.split(member, self._options.encoding) if is_id_list else self._split(member):
                number = getattr(event, "number", number)
                yield event
            if not (number or is_id_list) and deferred == sum(map(len, self.deferred.values())) and member.enclosed:
                yield Notice("it holds no records", member.name, "lost" if not member.head.strip() else "empty")
        except EOFError:
            self._broken = member.name
            yield containers.cut_short(member.name, number + 1)
        self.files += 1

    def _is_id_list(self, member: Member) -> bool:
        if not (self._only_id_lists or id_lists.is_named_as_one(member.name)):
            return False
        holds_records = False
        with suppress(UnreadableFile):
            holds_records = registry.format_of(member.head, member.name) != registry.format_named("csv")
        if holds_records and self._only_id_lists and not member.workbook:
            raise UnreadableFile(f"{member.name}: it holds records, not a list of ids; load it without --delete")
        return self._only_id_lists or (member.enclosed and not holds_records)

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
