"""Files in one format to a file in another, with no catalogue."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.loader import mapping, readers, writers
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import (
    Fault,
    Flavour,
    MarcRecord,
    Notice,
    RawRecord,
    ReadOptions,
    SourceRecord,
    UnreadableRecord,
)
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.report import Rejection, Repairs
from unioncat.loader.writers import Entry, Losses
from unioncat.store.folder import Folder


class NotConverted(UnioncatError):
    """No record could be converted, or one could not and all had to be."""


@dataclass(frozen=True)
class Target:
    """What to write."""

    to: str
    vocabulary: str | None = None
    level: str = "linked"
    include_private: bool = False

    @property
    def is_rdf(self) -> bool:
        return writers.FORMATS[writers.format_name(self.to)].is_rdf


@dataclass(frozen=True)
class ConvertOptions:
    format: str | None = None
    flavour: Flavour | None = None
    encoding: str | None = None
    strict: bool = False
    base: str = ""
    library: str = ""
    folder: Folder | None = None  # a catalogue, for its ontology and the library's rules


@dataclass
class ConvertReport:
    converted: int = 0
    rejected: int = 0
    deleted: int = 0  # deletions, which only their own MARC can state
    suppressed: int = 0
    trimmed: int = 0  # of the converted: those that the public view took something from
    warnings: list[str] = field(default_factory=list)
    losses: Losses = field(default_factory=Losses)


def convert(
    paths: Sequence[str | Path],
    target: Target,
    out: BinaryIO,
    options: ConvertOptions | None = None,
    progress: Progress | None = None,
) -> ConvertReport:
    """Each record that is set aside is reported to `progress` at once."""
    options = options or ConvertOptions()
    conversion = _Conversion(target, options, progress or Progress())
    entries = conversion.entries(paths)
    first = next(entries)  # so that a file which cannot be read fails before anything is written
    conversion.report.losses = writers.write(
        (entry for part in ([first], entries) for entry in part),
        target.to,
        out,
        vocabulary=target.vocabulary,
        ontology_folder=conversion.ontology,
        level=target.level,
        base=options.base,
    )
    return conversion.report


class _Conversion:
    def __init__(self, target: Target, options: ConvertOptions, progress: Progress) -> None:
        self._target, self._options, self._progress = target, options, progress
        self._format = writers.format_name(target.to)
        self._rules = mapping.LibraryRules.load(options.library, options.folder.libraries if options.folder else None)
        self._repairs = Repairs()
        self.ontology = options.folder.ontology if options.folder else None
        self.report = ConvertReport()

    def entries(self, paths: Sequence[str | Path]) -> Iterator[Entry]:
        options, report = self._options, self.report
        reading = ReadOptions(options.format, options.flavour, options.encoding, self._rules.columns)
        self._progress.stage("reading")
        for event in readers.read(paths, reading, self.ontology, self._progress.advance):
            if isinstance(event, Notice):
                report.warnings.append(f"{event.file}: {event.message}")
            elif isinstance(event, Fault):
                self._set_aside(event, event.reason, event.local_id)
            elif not isinstance(event, RawRecord):
                report.deleted += 1
            else:
                try:
                    entry = self._entry(event)
                except UnreadableRecord as error:
                    self._set_aside(event, str(error), error.local_id)
                    continue
                if entry:
                    report.converted += 1
                    yield entry
        report.warnings += self._repairs.lines()
        if not report.converted:
            counts = f"{report.rejected} set aside, {report.deleted} deleted, {report.suppressed} suppressed"
            raise NotConverted(f"there is no record to convert ({counts})")

    def _set_aside(self, at: RawRecord | Fault, reason: str, local_id: str | None) -> None:
        rejection = Rejection(at.file, at.number, at.position, reason, local_id)
        if self._options.strict:
            raise NotConverted(str(rejection))
        self.report.rejected += 1
        self._progress.note(f"set aside: {rejection}")

    def _entry(self, raw_record: RawRecord) -> Entry | None:
        source = readers.parse(raw_record, self.ontology)
        for warning in source.warnings:
            self._repairs.add(warning, f"{raw_record.file}, record {raw_record.number}")
        verbatim = self._is_verbatim(source)
        if source.deleted and not verbatim:
            self.report.deleted += 1
            return None
        public = source if self._target.include_private else mapping.public(source, self._rules)
        description = Description(source.kind) if verbatim else mapping.describe(source, self._rules)
        if public is None or description is None:
            self.report.suppressed += 1
            return None
        self.report.trimmed += public.content != source.content
        local_id = mapping.identify(source, self._rules) or raw_record.envelope_id or None
        return Entry(replace(public, local_id=local_id), description, self._options.library)

    def _is_verbatim(self, source: SourceRecord) -> bool:
        """Whether the record goes out field for field, and so need not be understood."""
        if not isinstance(source.content, MarcRecord):
            return False
        literal = self._target.is_rdf and self._target.level == "literal"
        return literal or writers.FORMATS[self._format].family == source.content.flavour
