"""Reads a stream of records into the ledger's staging tables, parsing only those that it does not know."""

from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from msgspec import structs

from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.hashing import raw_digest
from unioncat.loader.model.source import Event, Fault, Notice, RawRecord, Withdrawal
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

    def _raw_records(self, events: Iterable[Event]) -> Iterator[NumberedRecord]:
        for seq, event in zip(count(1), events):
            if isinstance(event, Notice):
                self._report.warnings.append(f"{event.file}: {event.message}")
                continue
            self._report.read += 1
            if isinstance(event, RawRecord):
                yield NumberedRecord(seq, raw_digest(event), event)
            elif isinstance(event, Withdrawal):
                intake.withdraw(self._db, seq, event.envelope_id)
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
