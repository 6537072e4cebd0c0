"""A query worker's own process. It keeps one generation open, and does what `QueryPool` asks."""

import fcntl
import os
import resource
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.ontology import vocabulary
from unioncat.queries.engines.engine import Engine, Question
from unioncat.queries.limits import Limits
from unioncat.store import generations
from unioncat.store.columns.connection import unmap_freed_memory
from unioncat.store.folder import DamagedGraph
from unioncat.store.remote import Attachment

# The pool kills a worker at its time limit. The worker's own alarm is for when the pool is no longer there.
_GRACE_SECONDS = 5


class Open(msgspec.Struct, frozen=True):
    """Tells a worker where to answer from."""

    generation: Path
    graph: Path
    ontology: Path
    limits: Limits
    store: Attachment | None


class Search(msgspec.Struct, frozen=True):
    """Asks the pool for the hits of a `uc:matches`: only the asker's snapshot has the index of the same generation."""

    words: str


class WorkerFault(msgspec.Struct, frozen=True):
    """A defect of ours, for the log."""

    trace: str


class GraphDamage(msgspec.Struct, frozen=True):
    """A DamagedGraph, which does not keep its class when pickled."""

    cause: str


class _Worker:
    def __init__(self, pool: Connection) -> None:
        self.pool = pool
        self.engine: Engine | None = None
        self.pin: int | None = None
        self.seconds = 0.0

    def serve(self) -> None:
        while True:
            request = self.pool.recv()
            try:
                self.pool.send(self.open(request) if isinstance(request, Open) else self.answer(request))
            except UnioncatError as error:
                self.pool.send(GraphDamage(str(error.__cause__ or error)) if isinstance(error, DamagedGraph) else error)
            except MemoryError:
                os.abort()  # as the engine does when it runs out
            except Exception:
                self.pool.send(WorkerFault(traceback.format_exc()))

    def open(self, request: Open) -> bool:
        self.engine = None
        if self.pin is not None:
            os.close(self.pin)
        self.pin = generations.pin(request.generation)
        _limit_memory(None)
        ontology = vocabulary.load(request.ontology)
        self.engine = Engine(request.graph, ontology, request.limits, request.store, in_worker=True)
        self.engine.warm_up()
        self.seconds = request.limits.seconds
        _limit_memory(request.limits.memory_bytes)
        return True

    def answer(self, question: Question) -> object:
        assert self.engine is not None
        signal.setitimer(signal.ITIMER_REAL, self.seconds + _GRACE_SECONDS)
        try:
            return self.engine.answer(question, self.search)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def search(self, words: str) -> list[str]:
        self.pool.send(Search(words))
        hits: list[str] | UnioncatError = self.pool.recv()
        if isinstance(hits, UnioncatError):
            raise hits
        return hits


def _limit_memory(more: int | None) -> None:
    """Allows `more` bytes beyond what the open store already takes, which grows with the machine's cores."""
    with suppress(OSError, ValueError):  # only Linux has the figure, and only Linux holds a process to it
        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        used = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_DATA, (most if more is None else used + more, most))


def _die_with_parent() -> None:
    """Nothing is ever written to our input, so SIGIO means that it has closed; that ends us even in mid-query."""
    fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)


def main() -> None:
    _die_with_parent()
    # A service manager signals the whole group; the server lets running queries finish, and then ends us itself.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    unmap_freed_memory()
    with suppress(EOFError, ConnectionError):
        _Worker(Connection(int(sys.argv[1]))).serve()
