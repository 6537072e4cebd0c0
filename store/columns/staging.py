"""Gathers the triples of a change as rows of text, before their nodes have ids."""

from collections.abc import Iterable
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from unioncat.store.columns.connection import parquet, quoted
from unioncat.store.columns.manifest import CANONICAL, OPAQUE

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_BATCH = 32 << 20
_BATCHES_IN_A_PIECE = 6
_ESCAPES = str.maketrans({'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r"})

# A line is read whole, as no line holds three quotes in a row. "> " ends its subject and its predicate.
_ROWS = r"""
SELECT s, p, CASE WHEN NOT is_literal THEN substr(rest, 2) END AS o,
    CASE WHEN contains(text, '\') THEN array_to_string(
        [replace(replace(replace(part, '\"', '"'), '\n', chr(10)), '\r', chr(13)) FOR part IN string_split(text, '\\')],
        '\') ELSE text END AS text,
    CASE WHEN NOT is_literal THEN NULL WHEN is_plain THEN ''
        WHEN starts_with(ending, '@') THEN lower(ending[:-3])
        ELSE replace(ending[4:-4], 'http://www.w3.org/2001/XMLSchema#string', '') END AS tag
FROM (
    SELECT *, CASE WHEN is_plain THEN rest[2:-4] WHEN is_literal THEN rest[2:-2 - length(ending)] END AS text
    FROM (
        SELECT *, is_literal AND ends_with(rest, '" .') AS is_plain,
            CASE WHEN is_literal AND NOT ends_with(rest, '" .') THEN string_split(rest, '"')[-1] END AS ending
        FROM (
            SELECT substr(parts[1], 2) AS s, substr(parts[2], 2) AS p, starts_with(parts[3], '"') AS is_literal,
                CASE WHEN len(parts) = 3 OR starts_with(parts[3], '<') THEN parts[3]
                    ELSE array_to_string(parts[3:], '> ') END AS rest
            FROM (
                SELECT string_split(line, '> ') AS parts
                FROM read_csv({path}, columns = {{line: 'TEXT'}}, delim = '{delimiter}', quote = '', escape = '',
                    new_line = '\n', header = false, auto_detect = false, hive_partitioning = false,
                    max_line_size = {longest}, buffer_size = {buffer})))))"""


def node_text(node: object) -> str:
    """As the table of nodes has it."""
    return node.value if isinstance(node, NamedNode) else str(node)


def lines(quads: Iterable[Quad]) -> bytes:
    """N-Triples as `ColumnStaging` takes them: with the fewest escapes, and with blank nodes in angle brackets too."""
    return "".join(f"<{node_text(q.subject)}> {q.predicate} {_object(q.object)} .\n" for q in quads).encode()


def _object(term: object) -> str:
    if isinstance(term, NamedNode | BlankNode):
        return f"<{node_text(term)}>"
    written = f"<<( {term} )>>" if isinstance(term, Triple) else str(term)
    if not isinstance(term, Literal) or term.direction or _is_ill_formed(term):
        return f'"{written.translate(_ESCAPES)}"^^<{OPAQUE}>'
    return f'"{term.value.translate(_ESCAPES)}' + written[written.rindex('"') :]


def _is_ill_formed(literal: Literal) -> bool:
    form = CANONICAL.get(literal.datatype.value)
    return form is not None and not form.fullmatch(literal.value)


def rows_of(ntriples: bytes, path: Path) -> str:
    """Writes the lines to `path`, and gives the SQL that reads them as s, p, o, text and tag."""
    path.write_bytes(ntriples)
    longest = max(len(ntriples), 1 << 16)
    return _ROWS.format(path=quoted(path), delimiter='"""', longest=longest, buffer=longest + 16)


class ColumnStaging:
    """A large change is packed into Parquet files as it comes, by a thread, so that it takes little memory or disk."""

    def __init__(self, db: "Future[DuckDBPyConnection]", packer: Executor, folder: Path) -> None:
        self._db, self._packer, self._folder = db, packer, folder
        self._pending: list[bytes] = []
        self._size = 0
        self._files: list[str] = []
        self._packing: Future[None] | None = None

    def add(self, ntriples: bytes) -> None:
        self._pending.append(ntriples)
        self._size += len(ntriples)
        if self._size >= _BATCH:
            self._wait()
            self._files.append(f"{len(self._files)}.parquet")
            self._packing = self._packer.submit(self._pack, self._taken(), self._files[-1])

    def _taken(self) -> bytes:
        data, self._pending, self._size = b"".join(self._pending), [], 0
        return data

    def _pack(self, ntriples: bytes, name: str) -> None:
        rows = rows_of(ntriples, self._folder / "batch.nt")
        self._db.result().execute(f"COPY ({rows}) TO {quoted(self._folder / name)} (COMPRESSION lz4)")

    def _wait(self) -> None:
        if self._packing:
            self._packing.result()

    def pieces(self) -> list[str]:
        """The SQL for all that was added, in pieces that fit in memory."""
        self._wait()
        self._db.result().execute(f"CREATE TABLE last_batch AS {rows_of(self._taken(), self._folder / 'batch.nt')}")
        starts = range(0, len(self._files), _BATCHES_IN_A_PIECE)
        packed = (parquet(self._folder, *self._files[at : at + _BATCHES_IN_A_PIECE]) for at in starts)
        return [f"FROM {source}" for source in ("last_batch", *packed)]
