"""The columns of a generation that no reader has yet."""

import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from pyoxigraph import Quad

from unioncat.store import generations
from unioncat.store.columns import manifest, staging, statistics
from unioncat.store.columns.connection import connect, quoted
from unioncat.store.columns.segments import SegmentWriter
from unioncat.store.folder import DamagedGraph

_MEMORY = 640 << 20


class ColumnsDraft:
    """Hard links to the files of the generation before, and one more segment for what changes."""

    def __init__(self, generation: Path, previous: Path | None) -> None:
        self._generation, self._folder = generation, generation / manifest.FOLDER
        self._scratch = self._folder / "scratch"
        self._scratch.mkdir(parents=True)
        self._segments = manifest.read(previous) if previous else []
        if previous:
            self._link(previous / manifest.FOLDER)
        self._linked = self._files()
        (self._scratch / "replaced").touch()
        # Starting DuckDB would be a fifth of a small load, so a thread does it while the load goes on.
        self._thread = ThreadPoolExecutor(1)
        self._db = self._thread.submit(connect, self._folder, _MEMORY, self._scratch / "spill")
        self._staging = staging.ColumnStaging(self._db, self._thread, self._scratch)
        self._changed = False
        self._merging_all = False
        self._restated: str | None = None

    def _link(self, folder: Path) -> None:
        try:
            for name in self._files():
                (self._folder / name).hardlink_to(folder / name)
        except FileNotFoundError as error:
            raise DamagedGraph(error) from error

    def _files(self) -> set[str]:
        return {name for segment in self._segments for name in segment.files()}

    def write(self, ntriples: bytes, replaced: Iterable[str]) -> None:
        """Adds triples, which take the place of all that was said of the `replaced` subjects before this change."""
        subjects = "".join(f"{iri}\n" for iri in replaced).encode()
        if ntriples or subjects:
            with _reporting(), (self._scratch / "replaced").open("ab") as file:
                self._changed = True
                self._staging.add(ntriples)
                file.write(subjects)

    def restate(self, subjects: Iterable[object], quads: Iterable[Quad]) -> None:
        """Says all that now holds of the subjects, whatever `write` was told. It may be called once."""
        names = [staging.node_text(subject) for subject in subjects]
        if names:
            self.write(b"", names)
            (self._scratch / "restated").write_text("\n".join(names), encoding="utf-8")
            self._restated = staging.rows_of(staging.lines(quads), self._scratch / "restated.nt")

    def compact(self) -> None:
        self._merging_all = len(self._segments) > 1

    def finish(self) -> None:
        if self._changed or self._merging_all:
            with _reporting():
                self._write_segment()
        self.close()
        shutil.rmtree(self._scratch)
        files = self._files()
        for path in list(self._folder.iterdir()):
            if path.name not in files:
                path.unlink()
        manifest.write(self._generation, self._segments)
        statistics.write(self._generation, statistics.combined(segment.statistics for segment in self._segments))
        generations.sync(*(self._folder / name for name in (*(files - self._linked), manifest.FILE)))

    def _write_segment(self) -> None:
        db, staged = self._db.result(), self._staging.pieces()
        if self._restated:
            db.execute(f"CREATE TABLE restated AS {self._restated}")
            staged = [f"FROM ({rows}) ANTI JOIN ({self._iris('restated')}) ON s = iri" for rows in staged]
            staged.append("FROM restated")
        writer = SegmentWriter(db, self._folder, self._scratch, self._segments)
        self._segments = writer.write(staged, self._iris("replaced"), merging_all=self._merging_all)

    def _iris(self, name: str) -> str:
        options = "delim = ' ', quote = '', escape = '', header = false, auto_detect = false, hive_partitioning = false"
        return f"FROM read_csv({quoted(self._scratch / name)}, columns = {{iri: 'TEXT'}}, {options})"

    def close(self) -> None:
        self._thread.shutdown()
        if not self._db.exception():
            self._db.result().close()


@contextmanager
def _reporting() -> Iterator[None]:
    """DuckDB's errors as those that a change knows how to report."""
    try:
        yield
    except Exception as error:
        import duckdb

        if isinstance(error.__cause__, KeyboardInterrupt):
            raise error.__cause__ from None
        if not isinstance(error, duckdb.Error):
            raise
        cause = str(error).partition("\n")[0]
        if isinstance(error, duckdb.OutOfMemoryException):  # it could not spill
            raise OSError(f"the columns could not be written, for want of memory or disk space: {cause}") from error
        if any(sign in cause.lower() for sign in ("could not write", "cannot open", "failed to create")):
            raise OSError(cause) from error
        raise DamagedGraph(f"its columns: {cause}") from error
