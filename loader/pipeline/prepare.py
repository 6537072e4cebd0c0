"""All that can be done with one record alone: parse it, map it, and work out its match keys."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from unioncat.loader import mapping, readers
from unioncat.loader.model import hashing
from unioncat.loader.model.source import Fault, RawRecord, UnreadableRecord
from unioncat.loader.pipeline.derive.match_keys import derived
from unioncat.store.ledger.intake import Derived, KnownRecord, Seen, StagedRecord
from unioncat.store.ledger.nodes import NewNode
from unioncat.store.ledger.packing import pack


class NumberedRecord(NamedTuple):
    seq: int  # its place in the load
    digest: bytes
    raw_record: RawRecord


@dataclass(frozen=True)
class Batch:
    rules: mapping.LibraryRules
    ontology_folder: Path | None
    raw_records: list[NumberedRecord]


@dataclass
class Prepared:
    seen: list[Seen] = field(default_factory=list)
    staged: list[StagedRecord] = field(default_factory=list)
    headings: dict[int, NewNode] = field(default_factory=dict)
    faults: list[tuple[int, Fault]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # what, where


def prepare(batch: Batch) -> Prepared:
    prepared = Prepared()
    for seq, digest, raw_record in batch.raw_records:
        try:
            _prepare_one(batch, seq, digest, raw_record, prepared)
        except UnreadableRecord as error:
            prepared.faults.append((seq, _fault(raw_record, str(error), error.local_id)))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            # A record that trips a defect of ours must not cost the library its night's load.
            reason = f"unioncat could not map it ({type(error).__name__}: {error}); please report this record"
            prepared.faults.append((seq, _fault(raw_record, reason, None)))
    return prepared


def seen(seq: int, digest: bytes, raw_record: RawRecord, identity: KnownRecord, *, deleted: bool = False) -> Seen:
    return Seen(seq, *identity, deleted, digest, raw_record.envelope_id or None, raw_record.file, raw_record.number)


def salvaged_id(local_id: str | None, rules: mapping.LibraryRules) -> str | None:
    """The 001 salvaged from an unreadable record, unless the library takes its local ids from another field."""
    return None if rules.id_rules or rules.id_column else local_id


def _fault(raw_record: RawRecord, reason: str, local_id: str | None) -> Fault:
    return Fault(reason, raw_record.file, raw_record.number, raw_record.position, raw_record.data, local_id)


def _prepare_one(batch: Batch, seq: int, digest: bytes, raw_record: RawRecord, prepared: Prepared) -> None:
    rules = batch.rules
    try:
        source = readers.parse(raw_record, batch.ontology_folder)
    except UnreadableRecord as error:
        raise UnreadableRecord(str(error), salvaged_id(error.local_id, rules)) from error
    named = mapping.identify(source, rules) or raw_record.envelope_id
    local_id = named or hashing.content_id(source)
    if not source.deleted:
        try:
            description = mapping.describe(source, rules)
        except UnreadableRecord as error:
            raise UnreadableRecord(str(error), local_id) from error
        if description and (hint := mapping.unread_copies(source, description, rules)):
            prepared.warnings.extend(_warnings(raw_record, (hint,), named))
        if description:
            found = derived(description, rules.code, local_id, prepared.headings)
        else:  # a suppressed holdings record still says that its book's copies are not to be shown
            host = mapping.host_id(source)
            found = Derived(host=hashing.record_key(rules.code, "bibliographic", host) if host else None)
        packed = pack(raw_record.data)
        prepared.staged.append(
            StagedRecord(seq, raw_record.syntax, packed, raw_record.encoding, raw_record.flavour, found)
        )
    identity = KnownRecord(hashing.record_key(rules.code, source.kind, local_id), source.kind, local_id, source.stamp)
    prepared.seen.append(seen(seq, digest, raw_record, identity, deleted=source.deleted))
    if source.warnings:
        prepared.warnings.extend(_warnings(raw_record, source.warnings, named))


def _warnings(raw_record: RawRecord, warnings: tuple[str, ...], local_id: str) -> Iterator[tuple[str, str]]:
    where = f"{raw_record.file}, record {raw_record.number}" + (f" ({local_id})" if local_id else "")
    return ((warning, where) for warning in warnings)
