"""Computes a server's aggregates in the background, one at a time, in a worker of their own."""

import logging
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from unioncat.common.errors import UnioncatError
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.canned import aggregates, running
from unioncat.queries.canned.header import BadCannedQuery, Canned
from unioncat.queries.engines.pool import QueryPool
from unioncat.queries.errors import NotNow
from unioncat.queries.limits import Limits
from unioncat.store.folder import Folder, Snapshot

log = logging.getLogger("unioncat.aggregates")

# An aggregate reads the whole graph, and is the operator's own query: it gets far more room than a visitor's.
_SECONDS = 3600
_TIMES_THE_MEMORY = 4
_RETRY_SECONDS = 60


@dataclass(eq=False)
class _Job:
    canned: Canned
    ontology: Ontology
    tag: str
    path: Path
    done: threading.Event = field(default_factory=threading.Event)
    awaited: bool = False
    ended: float = 0
    failure: str = ""


class Warmer:
    def __init__(self, folder: Folder, limits: Limits) -> None:
        self._folder = folder
        self._limits = replace(
            limits, seconds=_SECONDS, memory_bytes=limits.memory_bytes * _TIMES_THE_MEMORY, result_bytes=None
        )
        self._lock = threading.Lock()
        self._jobs: dict[Path, _Job] = {}
        self._queue: list[_Job] = []
        self._pool: QueryPool | None = None  # there is one while the thread runs
        self._closed = False

    def warm(self, snapshot: Snapshot, ontology: Ontology, queries: Iterable[Canned]) -> None:
        for canned in sorted(queries, key=lambda each: not each.header.chart):  # the dashboard's come first
            if canned.header.aggregate and not (path := aggregates.path_of(snapshot, ontology, canned)).exists():
                self._submit(_Job(canned, ontology, snapshot.tag, path), urgent=False)

    def wait_for(self, snapshot: Snapshot, ontology: Ontology, seconds: float, canned: Canned, path: Path) -> None:
        job = self._submit(_Job(canned, ontology, snapshot.tag, path), urgent=True)
        if job.done.wait(seconds) and job.failure:
            raise BadCannedQuery(job.failure)
        if not path.exists():
            raise NotNow(f"{canned.name} is being computed for the catalogue's latest load: try again in a moment")

    def _submit(self, job: _Job, *, urgent: bool) -> _Job:
        with self._lock:
            now = time.monotonic()
            # A failure is remembered for a while, so that a bad query is not run again for every visitor.
            self._jobs = {
                path: kept
                for path, kept in self._jobs.items()
                if not kept.done.is_set() or (kept.failure and now - kept.ended < _RETRY_SECONDS)
            }
            if self._jobs.setdefault(job.path, job) is job:
                self._queue.append(job)
            job = self._jobs[job.path]
            if urgent:
                job.awaited = True
                self._queue.sort(key=lambda queued: not queued.awaited)
            if self._queue and self._pool is None and not self._closed:
                self._pool = QueryPool(self._limits, 1, 0, niceness=10)
                threading.Thread(target=self._work, args=(self._pool,), name="aggregates", daemon=True).start()
            return job

    def _work(self, pool: QueryPool) -> None:
        while job := self._next():
            try:
                self._compute(job, pool)
            except Exception as error:
                if not self._closed:
                    known = isinstance(error, UnioncatError)
                    job.failure = f"{job.canned.name} cannot be computed: {error if known else 'see the log'}"
                    log.error(job.failure, exc_info=not known)
            job.ended = time.monotonic()
            job.done.set()
        pool.close()

    def _next(self) -> _Job | None:
        with self._lock:
            if self._queue and not self._closed:
                return self._queue.pop(0)
            self._pool = None
            return None

    def _compute(self, job: _Job, pool: QueryPool) -> None:
        with self._folder.snapshot() as latest:
            # Nobody wants the figures of an earlier generation, unless a request that has it open is waiting.
            snapshot = latest if latest.tag == job.tag else replace(latest, tag=job.tag) if job.awaited else None
            if snapshot and snapshot.graph_path.exists() and not job.path.exists():
                began = time.monotonic()
                running.compute_with(partial(pool.ask, snapshot, job.ontology), job.canned, job.path)
                fields = {"query": job.canned.name, "seconds": round(time.monotonic() - began, 3)}
                log.info("aggregate computed", extra={"fields": fields})

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for job in self._jobs.values():
                job.done.set()
            if self._pool:
                self._pool.close()
