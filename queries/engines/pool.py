"""The pool of query workers. Oxigraph cannot be interrupted, so a query runs in a process that can be killed."""

import logging
import os
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Pipe

from unioncat.common.errors import UnioncatError
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.engines.engine import Answer, Matches, Question, searching
from unioncat.queries.engines.worker import GraphDamage, Open, Search, WorkerFault
from unioncat.queries.errors import BadQuery, NotNow, OutOfMemory, OutOfTime, WorkerLost
from unioncat.queries.limits import MB, Limits
from unioncat.queries.sparql import guards
from unioncat.store.folder import DamagedGraph, Snapshot
from unioncat.store.remote import answering_for

log = logging.getLogger("unioncat.workers")

_OPENING_SECONDS = 120
_START = "from unioncat.queries.engines.worker import main; main()"


def default_size() -> int:
    """More than the cores of a small machine, so that a few slow queries leave room for quick ones."""
    return max(4, min(os.cpu_count() or 1, 16))


class _WorkerProcess:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.has: tuple[str, str] | None = None  # the generation and the ontology that it has open
        self.pipe, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._replies = select.poll()
        self._replies.register(self.pipe, select.POLLIN)

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def open(self, snapshot: Snapshot, ontology: Ontology) -> None:
        if self.has != (str(snapshot.path), ontology.digest):
            self.has = None
            request = Open(
                snapshot.path, snapshot.graph_path, snapshot.folder.ontology, self.limits, answering_for(snapshot)
            )
            _checked(self._exchange(request, time.monotonic() + _OPENING_SECONDS))
            self.has = str(snapshot.path), ontology.digest

    def answer(self, question: Question, matches: Matches) -> Answer:
        deadline = time.monotonic() + self.limits.seconds
        reply = self._exchange(question, deadline)
        while isinstance(reply, Search):
            try:
                hits: object = matches(reply.words)
            except UnioncatError as error:
                hits = BadQuery(f"uc:matches: {error}")
            except BaseException:
                self.stop()  # it would take the next question for the hits
                raise
            reply = self._exchange(hits, deadline)
        answer = _checked(reply)
        assert isinstance(answer, Answer)
        return answer

    def _exchange(self, request: object, deadline: float) -> object:
        try:
            self.pipe.send(request)
            left = deadline - time.monotonic()
            if left > 0 and self._replies.poll(left * 1000):
                return self.pipe.recv()
        except (EOFError, OSError):
            raise self._cause_of_death() from None
        self.stop()
        raise OutOfTime(f"the query timed out: it was stopped at the time limit of {self.limits.seconds:g} seconds")

    def _cause_of_death(self) -> UnioncatError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.stop()
        if self.process.returncode == -signal.SIGABRT:
            return OutOfMemory(f"the query was stopped at the memory limit of {self.limits.memory_bytes // MB:,} MB")
        log.error("worker lost", extra={"fields": {"pid": self.process.pid, "exit": self.process.returncode}})
        return WorkerLost("the worker that ran this query ended before it answered; another has taken its place")

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()
        self.pipe.close()


def _checked(reply: object) -> object:
    if isinstance(reply, UnioncatError):
        raise reply
    if isinstance(reply, GraphDamage):
        raise DamagedGraph(reply.cause)
    if isinstance(reply, WorkerFault):
        raise RuntimeError(f"in a query worker:\n{reply.trace}")
    return reply


class QueryPool:
    """Up to `size` workers, started as they are needed; up to `queue` more queries may wait for one."""

    def __init__(self, limits: Limits, size: int, queue: int) -> None:
        self.limits, self.size = limits, size
        self.waiting = 0
        self.lost = 0
        self._queue = queue
        self._idle: list[_WorkerProcess] = []
        self._busy: set[_WorkerProcess] = set()
        self._moving: _WorkerProcess | None = None
        self._closed = False
        self._changed = threading.Condition()

    @property
    def busy(self) -> int:
        """Workers that have a query. One that is only being moved to a new generation is no reason to refuse one."""
        with self._changed:
            return len(self._busy) - (self._moving in self._busy)

    @property
    def _none_free(self) -> bool:
        return len(self._busy) >= self.size

    def ask(self, snapshot: Snapshot, ontology: Ontology, question: Question, matches: Matches | None = None) -> Answer:
        guards.check_length(question.text, self.limits.query_bytes)
        with self._worker() as worker:
            worker.open(snapshot, ontology)
            return worker.answer(question, matches or searching(snapshot, ontology))

    @contextmanager
    def _worker(self) -> Iterator[_WorkerProcess]:
        with self._changed:
            # A newcomer goes behind those who wait, even if a worker has just come free.
            if self.waiting or self._none_free:
                self._wait()
            if self._closed:
                raise NotNow("the server is stopping")
            worker = self._take()
        try:
            yield worker
        finally:
            self._give_back(worker)

    def _wait(self) -> None:
        if self.busy + self.waiting >= self.size + self._queue:
            raise NotNow("every query worker is busy and the queue is full: try again in a moment")
        self.waiting += 1
        try:
            deadline = time.monotonic() + self.limits.seconds + 1
            first = len(self._busy) + self.waiting > self.size
            while not self._closed and (first or self._none_free):
                first = False
                if not self._changed.wait(deadline - time.monotonic()) and self._none_free:
                    raise NotNow("no query worker came free within the time limit: try again in a moment")
        finally:
            self.waiting -= 1

    def _take(self) -> _WorkerProcess:
        """The one last used, whose caches are warm."""
        while self._idle and not self._idle[-1].alive:
            self._idle.pop().stop()
            self.lost += 1
        worker = self._idle.pop() if self._idle else _WorkerProcess(self.limits)
        self._busy.add(worker)
        return worker

    def _give_back(self, worker: _WorkerProcess) -> None:
        with self._changed:
            self._busy.discard(worker)
            if worker is self._moving:
                self._moving = None
            if worker.alive and not self._closed:
                self._idle.append(worker)
            else:
                worker.stop()
                self.lost += 1
            self._changed.notify()

    def move_to(self, snapshot: Snapshot, ontology: Ontology) -> None:
        """Has the idle workers let go of older generations, and keeps one ready for the next query."""
        while worker := self._take_stale((str(snapshot.path), ontology.digest)):
            try:
                worker.open(snapshot, ontology)
            finally:
                self._give_back(worker)

    def _take_stale(self, current: tuple[str, str]) -> _WorkerProcess | None:
        with self._changed:
            if self._closed or self.waiting or self._none_free:
                return None
            if self._idle and all(worker.has == current for worker in self._idle):
                return None
            self._idle.sort(key=lambda worker: worker.has != current)  # `_take` looks at the end
            self._moving = self._take()
            return self._moving

    def close(self) -> None:
        with self._changed:
            self._closed = True
            while self._idle:
                self._idle.pop().stop()
            for worker in self._busy:
                worker.process.kill()
            self._changed.notify_all()
