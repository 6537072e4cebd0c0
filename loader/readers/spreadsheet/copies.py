"""A sheet with a row for each copy: rows that share an ID and a title are one record."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.loader.model.source import Event, RawRecord
from unioncat.loader.readers.shared_keys import distinct_ids


class Row(NamedTuple):
    raw_record: RawRecord
    local_id: str
    title: str
    copy: tuple[str, ...]  # the cells that are about one copy
    shares_id: bool = False  # KBART gives a journal's earlier titles its id


def repeated_ids(rows: Iterable[Row | Event]) -> Counter[str]:
    """How many rows each ID has, where it has several."""
    counts = Counter(row.local_id for row in rows if isinstance(row, Row) and row.local_id)
    return Counter({local_id: count for local_id, count in counts.items() if count > 1})


def joined(rows: Iterable[Row | Event], repeated: Counter[str]) -> Iterator[Event]:
    """Rows wait only until the last one with their ID has come."""
    waiting: dict[str, list[Row]] = {}
    for row in rows:
        if not isinstance(row, Row):
            yield row
        elif row.local_id not in repeated:
            yield row.raw_record
        else:
            waiting.setdefault(row.local_id, []).append(row)
            if len(waiting[row.local_id]) == repeated[row.local_id]:
                yield from (record for same in _by_title(waiting.pop(row.local_id)) for record in _records(same))


def _by_title(rows: list[Row]) -> Iterable[list[Row]]:
    if not rows[0].shares_id:
        return [rows]
    titles: dict[str, list[Row]] = {}
    for row, own_id in zip(rows, distinct_ids([(row.local_id, row.title) for row in rows]), strict=True):
        titles.setdefault(own_id, []).append(row._replace(raw_record=replace(row.raw_record, envelope_id=own_id)))
    return titles.values()


def _records(rows: list[Row]) -> Iterator[RawRecord]:
    """Rows that differ in title, or not in their copies, are left for the load to report as duplicates."""
    if len({fold(row.title) for row in rows if row.title}) > 1 or len({row.copy for row in rows}) == 1:
        yield from (row.raw_record for row in rows)
    else:
        yield replace(rows[0].raw_record, data=b"\n".join(row.raw_record.data for row in rows))
