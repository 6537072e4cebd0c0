"""The whole graph as gzipped N-Triples, in bounded memory."""

import gzip
import os
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

from pyoxigraph import DefaultGraph, RdfFormat, Triple, serialize

from unioncat.common.errors import UnioncatError
from unioncat.store import generations
from unioncat.store.folder import Snapshot
from unioncat.store.graph import embedded

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

NAME = "catalogue.nt.gz"

_CHUNK = 1 << 18
_POLL_SECONDS = 0.1


class DumpFailed(UnioncatError):
    pass


class _Packer(gzip.GzipFile):
    stop: threading.Event | None = None

    def write(self, data: "ReadableBuffer") -> int:
        if self.stop and self.stop.is_set():
            raise OSError("the server is stopping")
        return super().write(data)


def write(graph_path: Path, out: IO[bytes], stop: threading.Event | None = None) -> None:
    """With no name or time in it, so that a generation always gives the same bytes."""
    with embedded.opened(graph_path) as store, _Packer("", "wb", 4, out, mtime=0) as packer:
        packer.stop = stop
        store.dump(cast("IO[bytes]", packer), RdfFormat.N_TRIPLES, from_graph=DefaultGraph())


def write_triples(triples: Iterable[Triple], out: IO[bytes]) -> None:
    with _Packer("", "wb", 4, out, mtime=0) as packer:
        serialize(triples, cast("IO[bytes]", packer), RdfFormat.N_TRIPLES)


def kept(snapshot: Snapshot) -> Path | None:
    path = snapshot.cache_path / NAME
    return path if path.exists() else None


def _opened_draft(snapshot: Snapshot) -> tuple[Path | None, IO[bytes]]:
    """Where we may only read, the dump has no path and is not kept."""
    if not snapshot.folder.read_only:
        path = snapshot.cache_path / f"{NAME}.{os.urandom(4).hex()}"
        with suppress(OSError):
            return path, path.open("x+b")
    return None, tempfile.TemporaryFile()


class _Making:
    """A dump that a thread is writing. Readers follow it as it grows, and none of them holds the writer back."""

    def __init__(self, snapshot: Snapshot, stop: threading.Event) -> None:
        self.done = threading.Event()
        self._failure: Exception | None = None
        self._draft, self._file = _opened_draft(snapshot)
        weakref.finalize(self, self._file.close)
        pin = generations.pin(snapshot.path)
        threading.Thread(target=self._make, args=(snapshot.graph_path, pin, stop), name="dump").start()

    def _make(self, graph_path: Path, pin: int | None, stop: threading.Event) -> None:
        try:
            write(graph_path, self._file, stop)
            self._file.flush()
            if self._draft:
                os.fsync(self._file.fileno())
                self._draft.replace(self._draft.with_name(NAME))
        except Exception as error:
            self._failure = error
            if self._draft:
                self._draft.unlink(missing_ok=True)
        finally:
            if pin is not None:
                os.close(pin)
            self.done.set()
            with _lock:
                del _making[graph_path]

    def follow(self) -> Iterator[bytes]:
        at = 0
        while True:
            ended = self.done.is_set()
            chunk = os.pread(self._file.fileno(), _CHUNK, at)
            # The gzip trailer is written even after a failure, so the end is held back until the outcome is known.
            if self._failure:
                raise DumpFailed(f"the dump could not be written: {self._failure}")
            if len(chunk) == _CHUNK or (ended and chunk):
                at += len(chunk)
                yield chunk
            elif ended:
                return
            else:
                self.done.wait(_POLL_SECONDS)


_lock = threading.Lock()
_making: dict[Path, _Making] = {}


def made(snapshot: Snapshot, stop: threading.Event) -> Iterator[bytes]:
    """The dump's bytes as they are written; it is then kept with the generation. They outlive the snapshot."""
    with _lock:
        if snapshot.graph_path not in _making:
            _making[snapshot.graph_path] = _Making(snapshot, stop)
        return _making[snapshot.graph_path].follow()
