"""Exporting stored records: all of a library's, one by its local id, or those of given entities."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.loader import readers, writers
from unioncat.loader.model import hashing
from unioncat.loader.model.source import RawRecord
from unioncat.loader.pipeline.derive.match_keys import fullness
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.loader.readers.registry import XML_SCHEMAS, format_of_syntax
from unioncat.loader.readers.spreadsheet.cells import split_values
from unioncat.loader.writers import Entry, Losses
from unioncat.loader.writers.convert import Target
from unioncat.loader.writers.entries import entries
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import libraries, records, redirects
from unioncat.store.ledger.records import StoredRecord

_EXPORTABLE = re.compile(r"(?:record|manifestation|work)/[^/#]+")


class NothingToExport(UnioncatError):
    """What was asked for is not in the catalogue, or has no records."""


class MixedFormats(UnioncatError):
    """Records that came in several formats cannot go into one file as they came."""


def of_library(snapshot: Snapshot, code: str) -> Iterator[StoredRecord]:
    return records.of_library(snapshot.db, libraries.get(snapshot.db, code).id)


def by_local_id(snapshot: Snapshot, code: str, local_id: str) -> StoredRecord:
    code = libraries.get(snapshot.db, code).code
    for kind in ("bibliographic", "authority", "holdings"):
        if found := records.by_key(snapshot.db, hashing.record_key(code, kind, local_id)):
            return found
    raise NothingToExport(f"{code} has no record {local_id!r}")


def path_of(snapshot: Snapshot, iri: str) -> str | None:
    """The `work/KEY` of an IRI, or of the address of its page, if it is of a kind that has records."""
    path = re.sub(rf"^{re.escape(snapshot.base)}/(?:id|doc)/", "", iri.strip("<> "))
    return path if _EXPORTABLE.fullmatch(path) else None


def under(snapshot: Snapshot, iris: Iterable[str], every_record: bool = False) -> Iterator[StoredRecord]:
    """The records under some IRIs: of each manifestation only the fullest, unless all are wanted."""
    seen: set[int] = set()
    for iri in dict.fromkeys(iris):
        path = path_of(snapshot, iri)
        if not path:
            raise NothingToExport(f"{iri} is not the IRI of a record, manifestation or work at {snapshot.base}")
        found = records.under(snapshot.db, path) or [
            record
            for successor in redirects.fate(snapshot.db, path).successors
            for record in records.under(snapshot.db, successor)
        ]
        if not found:
            raise NothingToExport(f"{iri} is not in the catalogue")
        for record in found if every_record else _fullest(snapshot, found):
            if record.id not in seen:
                seen.add(record.id)
                yield record


def _fullest(snapshot: Snapshot, found: list[StoredRecord]) -> Iterator[StoredRecord]:
    def rank(record: StoredRecord) -> tuple[int, str]:
        return -sum(fullness(entry.description) for entry in entries(snapshot, [record])), record.key

    ordered = sorted(found, key=lambda record: record.manifestation or "")
    for _, group in itertools.groupby(ordered, lambda record: record.manifestation):
        rivals = list(group)
        yield min(rivals, key=rank) if len(rivals) > 1 else rivals[0]


def export(snapshot: Snapshot, stored: Iterable[StoredRecord], target: Target, out: BinaryIO) -> tuple[int, Losses]:
    """Write the records through the public view; gives how many there were, and what the format could not carry."""
    count = 0

    def counted() -> Iterator[Entry]:
        nonlocal count
        for record, entry in _with_entries(snapshot, stored):
            count += 1
            yield _unfiltered(snapshot, record, entry) if target.include_private else entry

    losses = writers.write(
        counted(),
        target.to,
        out,
        vocabulary=target.vocabulary,
        ontology_folder=snapshot.folder.ontology,
        level=target.level,
        base=snapshot.base,
    )
    return count, losses


def _with_entries(snapshot: Snapshot, stored: Iterable[StoredRecord]) -> Iterator[tuple[StoredRecord, Entry]]:
    """`entries` gives each entry before it takes the next record, so the record taken last is the entry's own."""
    last: list[StoredRecord] = []

    def remembered() -> Iterator[StoredRecord]:
        for record in stored:
            last[:] = [record]
            yield record

    return ((last[0], entry) for entry in entries(snapshot, remembered()))


def _unfiltered(snapshot: Snapshot, record: StoredRecord, entry: Entry) -> Entry:
    source = readers.parse(raw_record_of(record), snapshot.folder.ontology)
    return msgspec.structs.replace(entry, source=msgspec.structs.replace(source, local_id=record.local_id))


def export_as_received(stored: Iterable[StoredRecord], out: BinaryIO) -> int:
    """The records' own bytes, private matter and suppressed records too: for the operator and their library alone."""
    raw_records = [raw_record_of(record) for record in stored]
    kinds = sorted({f"{raw_record.syntax} {raw_record.encoding}".strip() for raw_record in raw_records})
    encodings = {raw_record.encoding for raw_record in raw_records if not raw_record.data.isascii()}
    if len({raw_record.syntax for raw_record in raw_records}) > 1 or (
        len(encodings) > 1 and raw_records[0].syntax != "iso2709"
    ):
        raise MixedFormats(f"the records came as {' and '.join(kinds)}; give --to FORMAT --include-private instead")
    if raw_records and raw_records[0].syntax == "spreadsheet":
        _write_sheet(raw_records, out)
    elif raw_records:
        out.writelines(_joined(raw_records, raw_records[0].syntax))
    return len(raw_records)


def _joined(raw_records: list[RawRecord], syntax: str) -> Iterator[bytes]:
    if format_of_syntax(syntax).array:
        yield b"[\n" + b",\n".join(raw_record.data for raw_record in raw_records) + b"\n]\n"
        return
    wrapper = XML_SCHEMAS[syntax].collection if syntax in XML_SCHEMAS else None
    ending = format_of_syntax(syntax).ending
    if wrapper:
        encoding = next((each.encoding for each in raw_records if not each.data.isascii()), raw_records[0].encoding)
        yield f'<?xml version="1.0" encoding="{encoding or "UTF-8"}"?>\n<{wrapper}>\n'.encode()
    for number, raw_record in enumerate(raw_records):
        if not ending:
            yield raw_record.data
        elif syntax == "rdf":  # each record numbers its blank nodes from 0
            yield re.sub(rb"(?m)(?:^|(?<=> ))_:b(?=\d+ (?:<|\.$))", b"_:r%db" % number, raw_record.data)
        else:
            yield raw_record.data.rstrip(b"\r\n") + ending
    if wrapper:
        yield f"</{wrapper}>\n".encode()


def _write_sheet(raw_records: list[RawRecord], out: BinaryIO) -> None:
    from unioncat.loader.readers.spreadsheet.row import Cell, rows_of
    from unioncat.loader.writers.spreadsheet import Row, write_rows

    def row(received: list[Cell]) -> Row:
        cells: Row = {}
        for cell in received:
            cells.setdefault(cell.header, []).extend(split_values(cell.text))
        return cells

    write_rows((row(cells) for raw_record in raw_records for cells in rows_of(raw_record)), out, "csv", (), Losses())
