"""Compares a generation's columns with its graph."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyoxigraph import Quad, RdfFormat, Store, parse

from unioncat.store.columns import manifest, scans, statistics
from unioncat.store.columns.connection import connect
from unioncat.store.columns.manifest import OPAQUE
from unioncat.store.columns.sql.values import escaped, node_term

_MEMORY = 1 << 30


def problems(generation: Path, graph: Store) -> list[str]:
    import duckdb

    if not manifest.exists(generation):
        return ["the columns are missing"]
    segments = manifest.read(generation)
    try:
        count, digest = _summed(_quads(generation / manifest.FOLDER, segments))
    except (duckdb.Error, SyntaxError, UnicodeError) as error:
        return [f"the columns cannot be read ({str(error).splitlines()[0][:200]})"]
    expected_count, expected_digest = _summed(graph)
    if count != expected_count:
        return [f"the columns have {count:,} triples, and the graph has {expected_count:,}"]
    if digest != expected_digest:
        return ["the columns misstate triples of the graph"]
    if statistics.read(generation) != statistics.combined(segment.statistics for segment in segments):
        return ["the statistics are not those of the columns"]
    return []


def _summed(quads: Iterable[Quad]) -> tuple[int, int]:
    """A count, and a digest that does not depend on the order."""
    count = digest = 0
    for quad in quads:
        count, digest = count + 1, digest + hash(quad)
    return count, digest


def _quads(folder: Path, segments: list[manifest.Segment]) -> Iterator[Quad]:
    literal = f"""'"' || {escaped("text")} || '"' || if(tag = '' OR starts_with(tag, '@'), tag, '^^<' || tag || '>')"""
    predicates = {stored.id: iri for segment in segments for iri, stored in segment.predicates.items()}
    with tempfile.TemporaryDirectory() as spill, connect(folder, _MEMORY, Path(spill)) as db:
        db.execute(
            f"CREATE TABLE nodes AS SELECT id, {node_term('iri')} AS term FROM ({scans.nodes(folder, segments)})"
        )
        db.execute(f"""
            SELECT p, s.term, coalesce(o.term, if(tag = '{OPAQUE}', text, {literal}))
            FROM ({scans.triples(folder, segments)}) AS t
            LEFT JOIN nodes AS s ON s.id = t.s LEFT JOIN nodes AS o ON o.id = t.o""")
        while rows := db.fetchmany(50_000):
            lines = "".join([f"{s} <{predicates.get(p)}> {o} .\n" for p, s, o in rows])
            yield from parse(lines, RdfFormat.N_TRIPLES, lenient=True)
