"""Writes one segment from a change's staged triples, taking in the latest segments when they have piled up.

DuckDB can spill one large join, sort or grouping to disk, but runs out of memory on several at once. So each statement
has one at most, and a large change is given its ids piece by piece.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace

from unioncat.ontology.namespaces import RDF
from unioncat.store.columns import scans
from unioncat.store.columns.connection import parquet, quoted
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
_SORTED_AT_ONCE = 1_000_000  # triples


class _Piece(NamedTuple):
    """Rows of s, p, o, text and tag, and the table of `node` and `id` that has the ids for s, p and o."""

    rows: str
    ids: str


class SegmentWriter:
    """Writes the segment that follows `segments`."""

    def __init__(self, db: "DuckDBPyConnection", folder: Path, scratch: Path, segments: Sequence[Segment]) -> None:
        self._db, self._folder, self._scratch, self._segments = db, folder, scratch, list(segments)
        self._next_id = segments[-1].first_id + segments[-1].nodes if segments else 0

    def write(self, staged: Sequence[str], replaced: str, *, merging_all: bool) -> list[Segment]:
        """Gives the generation's segments.

        `staged` has SQL for rows of s, p, o, text and tag, and `replaced` for the iri of each subject they replace.
        """
        everything = _together(staged)
        self._number_nodes(everything, replaced)
        ((size,),) = self._rows(
            f"SELECT (SELECT count(*) FROM ({everything})) + {_TRIPLES_OF_A_SUBJECT} * (SELECT count(*) FROM replaced)"
        )
        keeping = 0 if merging_all else self._segments_to_keep(size)
        kept, merged = self._segments[:keeping], self._segments[keeping:]
        first_id = merged[0].first_id if merged else self._next_id
        pieces = [_Piece(rows, "named") for rows in staged]
        nodes, superseded = f"SELECT id, node AS iri FROM named WHERE id >= {self._next_id}", "FROM replaced"
        if merged:
            pieces, nodes = pieces + self._renumber(merged), "SELECT id, iri FROM renumbered"
            if earlier := scans.superseded(self._folder, merged):
                superseded += f" UNION FROM {earlier}"
        self._encode(pieces, size + sum(segment.statistics.triples for segment in merged))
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
            CREATE TABLE mentioned AS SELECT iri, bool_or(stated) AS stated FROM (
                SELECT *, true AS stated FROM ({_nodes_of(staged, "iri")}) UNION ALL SELECT iri, false FROM ({replaced})
            ) GROUP BY iri""")
        known = scans.nodes(self._folder, self._segments)
        if len(few := self._rows(f"SELECT iri FROM mentioned LIMIT {scans.FEW_NODES + 1}")) <= scans.FEW_NODES:
            known = f"{known} AND iri IN ('', {', '.join(quoted(iri) for (iri,) in few)})"
        self._db.execute(f"""
            CREATE OR REPLACE TABLE mentioned AS FROM ({known}) RIGHT JOIN mentioned USING (iri);
            CREATE TABLE named AS SELECT iri AS node, stated,
                coalesce(id, {self._next_id - 1} + row_number() OVER (ORDER BY id IS NOT NULL, iri))::INT AS id
            FROM mentioned WHERE stated OR id IS NOT NULL;
            DROP TABLE mentioned;
            CREATE TABLE replaced AS SELECT id AS s FROM named SEMI JOIN ({replaced}) ON node = iri""")

    def _segments_to_keep(self, size: int) -> int:
        keeping = len(self._segments)
        while keeping:
            last = self._segments[keeping - 1]
            its_size = last.statistics.triples + _TRIPLES_OF_A_SUBJECT * last.superseded
            if its_size > max(size * _GROWTH, _SMALL_SEGMENT):
                break
            keeping, size = keeping - 1, size + its_size
        return keeping

    def _renumber(self, merged: Sequence[Segment]) -> list[_Piece]:
        """No earlier segment names the nodes of these, so they are numbered anew, without those that nothing names."""
        held = [f"FROM ({rows}) ANTI JOIN replaced USING (s)" for rows in scans.by_file(self._folder, merged)]
        self._db.execute("CREATE TABLE used AS SELECT id FROM named WHERE stated")
        for rows in held:
            self._db.execute(f"INSERT INTO used SELECT DISTINCT unnest([s, p, o]) FROM ({rows})")
        nodes = f"SELECT id, node AS iri FROM named WHERE id >= {self._next_id}"
        self._db.execute(f"""
            CREATE OR REPLACE TABLE used AS SELECT DISTINCT id FROM used;
            CREATE TABLE renumbered AS FROM ({nodes} UNION ALL {scans.nodes(self._folder, merged)})
                SEMI JOIN used USING (id);
            CREATE OR REPLACE TABLE renumbered AS
                SELECT id AS old, ({merged[0].first_id - 1} + row_number() OVER (ORDER BY iri))::INT AS id, iri
                FROM renumbered;
            CREATE TABLE moved AS SELECT old AS node, id FROM renumbered
                UNION ALL SELECT id, id FROM used WHERE id < {merged[0].first_id};
            CREATE OR REPLACE TABLE named AS SELECT named.node, moved.id FROM named JOIN moved ON moved.node = named.id;
            DROP TABLE used""")
        return [_Piece(rows, "moved") for rows in held]

    def _encode(self, pieces: Sequence[_Piece], size: int) -> None:
        """Makes `triples`, from which the rows of one predicate can be read without the others."""
        if size <= _SORTED_AT_ONCE:
            by_ids = {each.ids: [other.rows for other in pieces if other.ids == each.ids] for each in pieces}
            pieces = [_Piece(_together(rows), ids) for ids, rows in by_ids.items()]
            self._db.execute(f"CREATE TABLE triples AS {_together([_with_ids(each) for each in pieces])} ORDER BY p")
            return
        names = [f"encoded-{number}.parquet" for number in range(len(pieces))]
        for name, piece in zip(names, pieces, strict=True):
            order = "" if piece.ids == "moved" else "ORDER BY p"  # a stored file is in that order
            self._db.execute(f"""
                CREATE OR REPLACE TABLE needed AS SELECT DISTINCT node FROM ({_nodes_of(piece.rows, "node")});
                CREATE OR REPLACE TABLE needed AS SELECT node, id FROM {piece.ids} SEMI JOIN needed USING (node);
                COPY ({_with_ids(piece._replace(ids="needed"))} {order})
                TO {quoted(self._scratch / name)} (COMPRESSION lz4, ROW_GROUP_SIZE 16384, WRITE_BLOOM_FILTER false)""")
        self._db.execute(f"CREATE VIEW triples AS FROM {parquet(self._scratch, *names)}")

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
            self._copy(f"FROM triples WHERE p = {predicate} ORDER BY s", segment.file(predicate))
        rest = f"FROM triples WHERE p NOT IN ({', '.join(map(str, [-1, *own]))}) ORDER BY p, s"
        self._copy(rest, segment.file("rest"), 16_384)

    def _copy(self, rows: str, name: str, rows_in_a_group: int = 61_440) -> int:
        """Gives the number of rows."""
        options = f"COMPRESSION zstd, PARQUET_VERSION v2, ROW_GROUP_SIZE {rows_in_a_group}, WRITE_BLOOM_FILTER false"
        ((written,),) = self._rows(f"COPY ({rows}) TO {quoted(self._folder / name)} ({options})")
        return int(written)

    def _rows(self, sql: str) -> list[Any]:
        return self._db.execute(sql).fetchall()


def _together(parts: Sequence[str]) -> str:
    return " UNION ALL ".join(f"FROM ({part})" for part in parts)


def _nodes_of(rows: str, column: str) -> str:
    """With repeats."""
    return f"""SELECT s AS {column} FROM ({rows}) UNION ALL SELECT DISTINCT p FROM ({rows})
        UNION ALL SELECT o FROM ({rows}) WHERE o IS NOT NULL"""


def _with_ids(piece: _Piece) -> str:
    predicates = f"FROM {piece.ids} SEMI JOIN (SELECT DISTINCT p AS node FROM ({piece.rows})) USING (node)"
    return f"""
        SELECT s.id AS s, p.id AS p, o.id AS o, text, tag FROM ({piece.rows}) AS t
        JOIN {piece.ids} AS s ON s.node = t.s
        JOIN ({predicates}) AS p ON p.node = t.p
        LEFT JOIN {piece.ids} AS o ON o.node = t.o"""
