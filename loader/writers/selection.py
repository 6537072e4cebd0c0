"""Which records an export holds: a library's, some by number or IRI, or those that a query found."""

from collections.abc import Iterable, Mapping, Sequence

from unioncat.loader.writers import export
from unioncat.loader.writers.convert import Target
from unioncat.store.folder import Snapshot
from unioncat.store.ledger.records import StoredRecord

# A query's answer in plain values: a truth value, rows, or triples.
QueryResult = bool | Sequence[Mapping[str, object] | Sequence[object]]


def select(
    snapshot: Snapshot, what: Sequence[str], result: QueryResult | None, target: Target | None, all_records: bool
) -> Iterable[StoredRecord]:
    """`what` is a library with perhaps some of its record numbers, or else IRIs. A `result` takes its place."""
    # The linked form merges the records itself, and would lose the other libraries' copies.
    all_records = all_records or bool(target and target.is_rdf and target.level == "linked")
    if result is not None:
        return export.under(snapshot, _iris(snapshot, result), all_records)
    if "/" in what[0]:
        return list(export.under(snapshot, what, all_records))
    if len(what) == 1:
        return export.of_library(snapshot, what[0])
    return [export.by_local_id(snapshot, what[0], local_id) for local_id in dict.fromkeys(what[1:])]


def _iris(snapshot: Snapshot, result: QueryResult) -> list[str]:
    """From each row or triple, the first IRI that has records."""
    rows = [] if isinstance(result, bool) else [row.values() if isinstance(row, Mapping) else row[:1] for row in result]
    ours = ([v for v in row if isinstance(v, str) and "://" in v and export.path_of(snapshot, v)] for row in rows)
    iris = [found[0] for found in ours if found]
    if not iris and (rows or isinstance(result, bool)):
        raise export.NothingToExport(
            "the query selects no record, manifestation or work; for its own table, use `unioncat query`"
        )
    return iris
