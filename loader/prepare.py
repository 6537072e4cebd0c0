"""All that can be done with one record alone: parse it, map it, and work out the keys that it is filed under."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from unioncat.loader import formats, hashing, mapping
from unioncat.loader.derive.filing import derived
from unioncat.loader.source import Fault, Piece, UnreadableRecord
from unioncat.store.intake import Derived
from unioncat.store.ledger import Row
from unioncat.store.packing import pack


@dataclass(frozen=True)
class Batch:
    rules: mapping.LibraryRules
    ontology_folder: Path | None
    pieces: list[tuple[int, bytes, Piece]]  # sequence number, digest, piece


@dataclass
class Prepared:
    seen: list[Row] = field(default_factory=list)
    staged: list[Row] = field(default_factory=list)
    headings: dict[int, Row] = field(default_factory=dict)
    faults: list[tuple[int, Fault]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # what, where


def prepare(batch: Batch) -> Prepared:
    prepared = Prepared()
    for seq, digest, piece in batch.pieces:
        try:
            _prepare_one(batch, seq, digest, piece, prepared)
        except UnreadableRecord as error:
            prepared.faults.append((seq, _fault(piece, str(error), error.local_id)))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            # A record that trips a defect of ours must not cost the library its night's load.
            reason = f"unioncat could not map it ({type(error).__name__}: {error}); please report this record"
            prepared.faults.append((seq, _fault(piece, reason, None)))
    return prepared


def salvaged_id(local_id: str | None, rules: mapping.LibraryRules) -> str | None:
    """A reader can only salvage the 001, which is not the record's name where the library names another field."""
    return None if rules.id_rules or rules.id_column else local_id


def _fault(piece: Piece, reason: str, local_id: str | None) -> Fault:
    return Fault(reason, piece.file, piece.number, piece.position, piece.data, local_id)


def _prepare_one(batch: Batch, seq: int, digest: bytes, piece: Piece, prepared: Prepared) -> None:
    rules = batch.rules
    try:
        source = formats.parse(piece, batch.ontology_folder)
    except UnreadableRecord as error:
        raise UnreadableRecord(str(error), salvaged_id(error.local_id, rules)) from error
    named = mapping.identify(source, rules) or piece.envelope_id
    local_id = named or hashing.content_id(source)
    if not source.deleted:
        try:
            description = mapping.describe(source, rules)
        except UnreadableRecord as error:
            raise UnreadableRecord(str(error), local_id) from error
        found = derived(description, rules.code, local_id, prepared.headings) if description else Derived()
        prepared.staged.append((seq, piece.syntax, pack(piece.data), piece.encoding, piece.flavour, *found))
    key = hashing.record_key(rules.code, source.kind, local_id)
    envelope = piece.envelope_id or None
    prepared.seen.append(
        (seq, key, source.kind, local_id, source.stamp, source.deleted, digest, envelope, piece.file, piece.number)
    )
    if source.warnings:
        prepared.warnings.extend(_warnings(piece, source.warnings, named))


def _warnings(piece: Piece, warnings: tuple[str, ...], local_id: str) -> Iterator[tuple[str, str]]:
    where = f"{piece.file}, record {piece.number}" + (f" ({local_id})" if local_id else "")
    return ((warning, where) for warning in warnings)
