"""Reads a stream of records into the ledger's staging tables, parsing only those that it does not know."""

from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import get_args

from msgspec import structs

from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.hashing import raw_digest, record_key
from unioncat.loader.model.source import Deletion, Event, Fault, Kind, Notice, RawRecord, Withdrawal
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.prepare import Batch, NumberedRecord, Prepared, prepare, salvaged_id, seen
from unioncat.loader.pipeline.report import MOST_LISTED, LoadReport, Rejection, Repairs
from unioncat.store.ledger import intake
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.nodes import Nodes

BATCH = 250
_BATCH_BYTES = 4 << 20


def keep(db: Db, prepared: Prepared) -> None:
    intake.see(db, prepared.seen)
    intake.stage(db, prepared.staged)
    Nodes(db, "heading").offer(prepared.headings.values())


def in_batches(raw_records: Iterable[NumberedRecord]) -> Iterator[list[NumberedRecord]]:
    batch, size = [], 0
    for record in raw_records:
        batch.append(record)
        size += len(record.raw_record.data)
        if len(batch) == BATCH or size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


class Staging:
    def __init__(self, db: Db, library: int, rules: LibraryRules, report: LoadReport) -> None:
        self._db = db
        self._library = library
        self._rules = rules
        self._report = report
        self.cut_short: Fault | None = None
        self.lost_part: Notice | None = None
        self.empty_part: Notice | None = None
        self.unknown_ids = 0  # in lists of deletions
        self._deletions: list[tuple[int, Deletion]] = []

    def read(self, events: Iterable[Event], ontology_folder: Path, pool: LoadPool) -> None:
        repairs = Repairs()
        unknown = in_batches(self._unknown(self._raw_records(events)))
        for prepared in pool.map(
            prepare, (Batch(self._rules, ontology_folder, raw_records) for raw_records in unknown)
        ):
            keep(self._db, prepared)
            for _, fault in prepared.faults:
                self._set_aside(fault)
            for what, where in prepared.warnings:
                repairs.add(what, where)
        self._report.rejections.sort(key=lambda rejection: (rejection.file, rejection.record))
        self._report.warnings += repairs.lines()
        self._apply_deletions()

    def _apply_deletions(self) -> None:
        """A list has no dates, so it is taken to be later than the records that came with it."""
        unknown, other_kinds = [], []
        for seq, deletion in self._deletions:
            keys = [record_key(self._rules.code, kind, deletion.local_id) for kind in get_args(Kind)]
            kind = intake.delete_listed(
                self._db, seq, self._library, keys, deletion.local_id, deletion.file, deletion.number
            )
            if kind is None:
                unknown.append(deletion)
            elif kind != "bibliographic":
                other_kinds.append(deletion)
        self.unknown_ids = len(unknown)
        for listed, what in ((unknown, "no record of this library"), (other_kinds, "authority or holdings records")):
            if listed:
                some = ", ".join(repr(deletion.local_id) for deletion in listed[:5])
                self._report.warnings.append(
                    f"{listed[0].file}: {len(listed):,} of the ids name {what}, such as {some}"
                )

    def _raw_records(self, events: Iterable[Event]) -> Iterator[NumberedRecord]:
        for seq, event in zip(count(1), events):
            if isinstance(event, Notice):
                self._report.warnings.append(f"{event.file}: {event.message}")
                if event.part == "lost":
                    self.lost_part = self.lost_part or event
                elif event.part == "empty":
                    self.empty_part = self.empty_part or event
                continue
            self._report.read += 1
            if isinstance(event, RawRecord):
                yield NumberedRecord(seq, raw_digest(event), event)
            elif isinstance(event, Withdrawal):
                intake.withdraw(self._db, seq, event.envelope_id)
            elif isinstance(event, Deletion):
                self._deletions.append((seq, event))
            else:
                self._set_aside(structs.replace(event, local_id=salvaged_id(event.local_id, self._rules)))

    def _unknown(self, raw_records: Iterable[NumberedRecord]) -> Iterator[NumberedRecord]:
        for batch in in_batches(raw_records):
            known = intake.known(self._db, self._library, [digest for _, digest, _ in batch])
            intake.see(self._db, (seen(*record, known[record.digest]) for record in batch if record.digest in known))
            yield from (record for record in batch if record.digest not in known)

    def _set_aside(self, fault: Fault) -> None:
        report = self._report
        intake.set_aside(self._db, fault.file, fault.number, fault.position, fault.reason, fault.local_id, fault.data)
        report.rejected += 1
        if len(report.rejections) < MOST_LISTED:
            report.rejections.append(Rejection(fault.file, fault.number, fault.position, fault.reason, fault.local_id))
        if fault.cut_short and not self.cut_short:
            self.cut_short = fault
