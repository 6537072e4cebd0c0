"""Writes one segment from a change's staged triples, taking in the latest segments when they have piled up."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from unioncat.ontology.namespaces import RDF
from unioncat.store.columns import scans
from unioncat.store.columns.connection import quoted
from unioncat.store.columns.manifest import NODE, Segment, StoredPredicate
from unioncat.store.columns.statistics import PredicateCounts, Statistics

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# A segment is taken in once those after it reach an eighth of its size. So there are few, and few dead rows in each.
_GROWTH = 8
_SMALL_SEGMENT = 1000
_TRIPLES_OF_A_SUBJECT = 8
# A predicate with this many triples gets a file of its own, so that a scan of it reads nothing else.
_OWN_FILE = 10_000
# Nodes are in the order of both their columns, so a look-up by either reads only the row groups that it needs.
_NODES_IN_A_GROUP = 8192


class SegmentWriter:
    """Writes the segment that follows `segments`."""

    def __init__(self, db: "DuckDBPyConnection", folder: Path, segments: Sequence[Segment]) -> None:
        self._db, self._folder, self._segments = db, folder, list(segments)
        self._next_id = segments[-1].first_id + segments[-1].nodes if segments else 0

    def write(self, staged: str, replaced: str, *, merging_all: bool) -> list[Segment]:
        """Gives the generation's segments.

        `staged` is SQL for rows of s, p, o, text and tag, and `replaced` for the iri of each subject that they replace.
        """
        self._number_nodes(staged, replaced)
        ((size,),) = self._rows(
            f"SELECT (SELECT count(*) FROM ({staged})) + {_TRIPLES_OF_A_SUBJECT} * (SELECT count(*) FROM replaced)"
        )
        keeping = 0 if merging_all else self._segments_to_keep(size)
        kept, merged = self._segments[:keeping], self._segments[keeping:]
        first_id = merged[0].first_id if merged else self._next_id
        triples = f"""
            SELECT s.id AS s, p.id AS p, o.id AS o, text, tag FROM ({staged}) AS t
            JOIN named AS s ON s.iri = t.s
            JOIN (FROM named WHERE is_predicate) AS p ON p.iri = t.p
            LEFT JOIN (FROM named WHERE is_object) AS o ON o.iri = t.o"""
        nodes, superseded = f"SELECT id, iri FROM named WHERE id >= {self._next_id}", "FROM replaced"
        if merged:
            triples, nodes = self._merge(triples, nodes, merged), "SELECT id, iri FROM renumbered"
            if earlier := scans.superseded(self._folder, merged):
                superseded += f" UNION FROM {earlier}"
        self._db.execute(f"CREATE TABLE triples AS FROM ({triples}) ORDER BY p, s; DROP TABLE IF EXISTS merged")
        segment = Segment(self._segments[-1].number + 1 if self._segments else 1, first_id, 0, 0, {}, Statistics())
        segment = replace(
            segment,
            nodes=self._copy(f"FROM ({nodes}) ORDER BY id", segment.file("nodes"), _NODES_IN_A_GROUP),
            superseded=self._copy(f"FROM ({superseded}) WHERE s < {first_id} ORDER BY s", segment.file("superseded")),
        )
        segment = self._described(segment, scans.nodes(self._folder, [*kept, segment]))
        self._copy_triples(segment)
        return [*kept, segment]

    def _number_nodes(self, staged: str, replaced: str) -> None:
        """An id is a serial number, so no two nodes can share one."""
        self._db.execute(f"""
            CREATE TABLE mentioned AS
            SELECT iri, bool_or(place = 'p') AS is_predicate, bool_or(place = 'o') AS is_object FROM (
                SELECT s AS iri, 's' AS place FROM ({staged}) UNION ALL SELECT DISTINCT p, 'p' FROM ({staged})
                UNION ALL SELECT o, 'o' FROM ({staged}) WHERE o IS NOT NULL UNION ALL SELECT iri, 's' FROM ({replaced})
            ) GROUP BY iri""")
        known = scans.nodes(self._folder, self._segments)
        if len(few := self._rows(f"SELECT iri FROM mentioned LIMIT {scans.FEW_NODES + 1}")) <= scans.FEW_NODES:
            known = f"{known} AND iri IN ('', {', '.join(quoted(iri) for (iri,) in few)})"
        self._db.execute(f"""
            CREATE TABLE named AS
            SELECT mentioned.*,
                coalesce(id, {self._next_id - 1} + row_number() OVER (ORDER BY id IS NOT NULL, iri))::INT AS id
            FROM ({known}) RIGHT JOIN mentioned USING (iri);
            DROP TABLE mentioned;
            CREATE TABLE replaced AS SELECT id AS s FROM named SEMI JOIN ({replaced}) USING (iri)""")

    def _segments_to_keep(self, size: int) -> int:
        keeping = len(self._segments)
        while keeping:
            last = self._segments[keeping - 1]
            its_size = last.statistics.triples + _TRIPLES_OF_A_SUBJECT * last.superseded
            if its_size > max(size * _GROWTH, _SMALL_SEGMENT):
                break
            keeping, size = keeping - 1, size + its_size
        return keeping

    def _merge(self, triples: str, nodes: str, merged: Sequence[Segment]) -> str:
        """No earlier segment names the nodes of these, so they are numbered anew, without those that nothing names."""
        self._db.execute(f"""
            CREATE TABLE merged AS {triples}
            UNION ALL FROM ({scans.triples(self._folder, merged)}) ANTI JOIN replaced USING (s);
            CREATE TABLE renumbered AS
            SELECT id AS old, ({merged[0].first_id - 1} + row_number() OVER (ORDER BY iri))::INT AS id, iri
            FROM ({nodes} UNION ALL {scans.nodes(self._folder, merged)})
            SEMI JOIN (SELECT s AS id FROM merged UNION SELECT p FROM merged UNION SELECT o FROM merged) USING (id)""")
        return """
            SELECT coalesce(s.id, t.s) AS s, coalesce(p.id, t.p) AS p, coalesce(o.id, t.o) AS o, text, tag
            FROM merged AS t LEFT JOIN renumbered AS s ON s.old = t.s LEFT JOIN renumbered AS p ON p.old = t.p
            LEFT JOIN renumbered AS o ON o.old = t.o"""

    def _described(self, segment: Segment, nodes: str) -> Segment:
        found = self._rows(f"""
            SELECT p, count(*), approx_count_distinct(s), approx_count_distinct(hash(o, text)),
                list(DISTINCT coalesce(tag, {quoted(NODE)}))
            FROM triples GROUP BY p""")
        iris = self._iris(nodes, [row[0] for row in found])
        predicates, counts = {}, {}
        for predicate, triples, subjects, objects, kinds in found:
            predicates[iris[predicate]] = StoredPredicate(predicate, tuple(sorted(kinds)), triples >= _OWN_FILE)
            counts[iris[predicate]] = PredicateCounts(triples, min(subjects, triples), min(objects, triples))
        typing = predicates[RDF + "type"].id if RDF + "type" in predicates else -1
        members = self._rows(f"SELECT o, count(*) FROM triples WHERE p = {typing} AND o IS NOT NULL GROUP BY o")
        iris = self._iris(nodes, [row[0] for row in members])
        classes = {iris[kind]: count for kind, count in members}
        return replace(segment, predicates=predicates, statistics=Statistics(counts, classes))

    def _iris(self, nodes: str, ids: list[int]) -> dict[int, str]:
        return dict(self._rows(f"{nodes} AND id IN ({', '.join(map(str, ids))})")) if ids else {}

    def _copy_triples(self, segment: Segment) -> None:
        own = [each.id for each in segment.predicates.values() if each.has_own_file]
        for predicate in own:
            self._copy(f"FROM triples WHERE p = {predicate}", segment.file(predicate))
        self._copy(f"FROM triples WHERE p NOT IN ({', '.join(map(str, [-1, *own]))})", segment.file("rest"), 16_384)

    def _copy(self, rows: str, name: str, rows_in_a_group: int = 61_440) -> int:
        """Gives the number of rows."""
        options = f"COMPRESSION zstd, PARQUET_VERSION v2, ROW_GROUP_SIZE {rows_in_a_group}, WRITE_BLOOM_FILTER false"
        ((written,),) = self._rows(f"COPY ({rows}) TO {quoted(self._folder / name)} ({options})")
        return int(written)

    def _rows(self, sql: str) -> list[Any]:
        return self._db.execute(sql).fetchall()
