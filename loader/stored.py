"""A stored record as it was received. Only the operator and the owning library may be given this."""

from unioncat.loader.source import Piece
from unioncat.store.packing import unpack
from unioncat.store.records import StoredRecord


def piece_of(record: StoredRecord) -> Piece:
    name = f"{record.library}, record {record.local_id}"
    return Piece(record.syntax, unpack(record.data), record.encoding, record.flavour, record.envelope_id or "", name, 1)
