"""SQL that reads what still holds in a run of segments."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from unioncat.store.columns.connection import parquet
from unioncat.store.columns.manifest import Segment

# Up to this many nodes are looked up by a list, which skips row groups; more by a join, which reads them all.
FEW_NODES = 300

_NO_TRIPLES = "SELECT NULL::INT AS s, NULL::INT AS p, NULL::INT AS o, NULL::TEXT AS text, NULL::TEXT AS tag WHERE false"
_NO_NODES = "SELECT NULL::INT AS id, NULL::TEXT AS iri WHERE false"


def triples(folder: Path, segments: Sequence[Segment], predicate: str | None = None) -> str:
    """Rows of s, p, o, text and tag: those of one predicate, or all."""
    parts = []
    for at, segment in enumerate(segments):
        if predicate is None and segment.predicates:
            rows = f"FROM {parquet(folder, *segment.triple_files())}"
        elif predicate is None or not (stored := segment.predicates.get(predicate)):
            continue
        elif stored.has_own_file:
            rows = f"FROM {parquet(folder, segment.file(stored.id))}"
        else:
            rows = f"FROM {parquet(folder, segment.file('rest'))} WHERE p = {stored.id}"
        parts.append(_holding(folder, rows, segments[at + 1 :]))
    return " UNION ALL ".join(parts) or _NO_TRIPLES


def by_file(folder: Path, segments: Sequence[Segment]) -> Iterator[str]:
    """All the rows, as a query for each file."""
    for at, segment in enumerate(segments):
        for name in segment.triple_files():
            yield _holding(folder, f"FROM {parquet(folder, name)}", segments[at + 1 :])


def _holding(folder: Path, rows: str, later: Sequence[Segment]) -> str:
    if replaced := superseded(folder, later):
        rows = f"FROM ({rows}) ANTI JOIN {replaced} USING (s)"
    return f"SELECT s, p, o, text, tag {rows}"


def superseded(folder: Path, segments: Sequence[Segment]) -> str | None:
    files = [segment.file("superseded") for segment in segments if segment.superseded]
    return parquet(folder, *files) if files else None


def nodes(folder: Path, segments: Sequence[Segment]) -> str:
    """Rows of id and iri. More conditions may follow, after AND."""
    files = [segment.file("nodes") for segment in segments if segment.nodes]
    return f"SELECT id, iri FROM {parquet(folder, *files)} WHERE true" if files else _NO_NODES
