"""A library's own records, as they were received. Only the operator and that library may be given these."""

from dataclasses import dataclass
from typing import get_args

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.hashing import record_key
from unioncat.loader.model.source import Kind
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.store.ledger import libraries, quality, records
from unioncat.store.ledger.database import Db


class NoSuchRecord(UnioncatError):
    pass


@dataclass(frozen=True)
class Held:
    id: str
    kind: str
    syntax: str
    public: bool


def listed(db: Db, code: str, limit: int, offset: int) -> list[Held]:
    rows = quality.received(db, libraries.get(db, code).id, limit, offset)
    return [Held(local_id, kind, syntax, bool(public)) for local_id, kind, syntax, public in rows]


def as_received(db: Db, code: str, local_id: str, kind: str | None = None) -> bytes:
    """A record as its library sent it. Without a kind, the bibliographic record of that id is preferred."""
    libraries.get(db, code)
    for each in get_args(Kind):
        if kind in (None, each) and (found := records.by_key(db, record_key(code, each, local_id))):
            return raw_record_of(found).data
    raise NoSuchRecord(f"{code} has no record {local_id[:200]!r}")
