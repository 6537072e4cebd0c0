"""A stored record as it was received. Only the operator and the owning library may be given this."""

from unioncat.loader.model.source import RawRecord
from unioncat.store.ledger.packing import unpack
from unioncat.store.ledger.records import StoredRecord


def raw_record_of(record: StoredRecord) -> RawRecord:
    name = f"{record.library}, record {record.local_id}"
    return RawRecord(
        record.syntax, unpack(record.data), record.encoding, record.flavour, record.envelope_id or "", name, 1
    )
