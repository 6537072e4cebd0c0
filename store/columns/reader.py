"""Runs compiled statements on the columns of a pinned generation."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from unioncat.store.columns import manifest, scans, statistics
from unioncat.store.columns.connection import connect
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.strings import FULL_CASE
from unioncat.store.columns.sql.values import GIVING_UP, NotCompilable

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_ROWS_AT_ONCE = 10_000
_IDS_KEPT = 10_000


class Columns:
    """DuckDB is started by the first statement that runs. It never writes: what does not fit in memory fails."""

    def __init__(self, generation: Path, memory_bytes: int | None) -> None:
        self._folder, self._memory_bytes = generation / manifest.FOLDER, memory_bytes
        self._segments = manifest.read(generation)
        self.statistics = statistics.combined(segment.statistics for segment in self._segments)
        self._ids = {iri: stored.id for segment in self._segments for iri, stored in segment.predicates.items()}
        self._db: DuckDBPyConnection | None = None
        self._functions: set[str] = set()

    def statement(self) -> SqlStatement:
        return SqlStatement(self._folder, self._segments, self.statistics)

    def start(self) -> "DuckDBPyConnection":
        self._db = self._db or connect(self._folder, self._memory_bytes)
        return self._db

    def close(self) -> None:
        """Gives DuckDB's memory back. The next statement starts it again."""
        db, self._db, self._functions = self._db, None, set()
        if db:
            db.close()

    def lines(self, statement: SqlStatement, sql: str) -> Iterator[bytes]:
        """The rows, many at a time. Raises NotCompilable if DuckDB meets a value that it cannot treat exactly."""
        import duckdb

        try:
            self._define_functions(sql)
            with self.start().cursor() as cursor:
                cursor.execute(sql, statement.parameters(sql, self._look_up(cursor, statement.iris)))
                while rows := cursor.fetchmany(_ROWS_AT_ONCE):
                    yield "".join([f"{line}\n" for (line,) in rows]).encode()
        except (duckdb.OutOfMemoryException, duckdb.FatalException, MemoryError) as error:
            self.close()
            raise NotCompilable("more memory than a query may have") from error
        except duckdb.Error as error:
            raise NotCompilable(_cause(error)) from error

    def _define_functions(self, sql: str) -> None:
        for name, function in FULL_CASE.items():
            if name not in self._functions and f"{name}(" in sql:
                self.start().create_function(name, function, ["TEXT"], "TEXT")
                self._functions.add(name)

    def _look_up(self, cursor: "DuckDBPyConnection", iris: set[str]) -> dict[str, int]:
        ids = {iri: self._ids[iri] for iri in iris if iri in self._ids}
        if unknown := sorted(iris - ids.keys()):
            nodes = scans.nodes(self._folder, self._segments)
            if len(unknown) <= scans.FEW_NODES:
                cursor.execute(f"{nodes} AND iri IN ({', '.join('?' * len(unknown))})", unknown)
            else:
                listed = """SELECT unnest(from_json(?::TEXT, '["TEXT"]'))"""
                cursor.execute(f"{nodes} AND iri IN ({listed})", [json.dumps(unknown)])
            ids |= {iri: number for number, iri in cursor.fetchall()}
            if len(self._ids) + len(ids) <= _IDS_KEPT:
                self._ids |= ids
        return ids


def _cause(error: Exception) -> str:
    """In words for the asker, without the paths that DuckDB's own have."""
    kind, _, message = str(error).partition("\n")[0].partition(" Error: ")
    if message.startswith(GIVING_UP):
        return message.removeprefix(GIVING_UP)
    if kind in ("Conversion", "Out of Range"):
        return "a number out of range"
    return f"what DuckDB failed on ({kind[:40]} Error; `unioncat check` tells if the columns are damaged)"
