"""Runs a load's batches: in this process while there are few, in worker processes when there are many."""

import gc
import math
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from itertools import chain, islice
from typing import Self, TypeVar

from unioncat.common.errors import UnioncatError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Starting workers costs about as much as this many batches.
_FEW = 6
# One process writes the ledger, and it cannot keep more than about this many busy.
_MOST_WORKERS = 6
# Batches make many short-lived objects and no cycles. At Python's usual 700, collecting takes a tenth of a load.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class LoadWorkerLost(UnioncatError):
    pass


class LoadPool:
    def __init__(self, workers: int | None = None) -> None:
        self._workers = workers or min(_cores(), _MOST_WORKERS)
        self._executor: Executor | None = None
        self._started = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_workers()

    def stop_workers(self) -> None:
        """Frees their memory. More start if there is more work."""
        executor, self._executor = self._executor, None
        if executor:
            executor.shutdown()

    @property
    def _works_alone(self) -> bool:
        return self._workers == 1

    def _submit(self, work: Callable[[Task], Outcome], task: Task) -> Callable[[], Outcome]:
        """Starts the task, and gives the way to wait for it."""
        # Unlike multiprocessing, loky neither forks a threaded caller nor runs the caller's script again.
        from loky import ProcessPoolExecutor

        self._executor = self._executor or ProcessPoolExecutor(
            self._workers, initializer=_serve, initargs=(os.getpid(),)
        )
        # As bytes: loky's own pickler is slower, and its threads would take the GIL from the ledger's writer.
        future = self._executor.submit(_run, pickle.dumps((work, task)))
        return lambda: pickle.loads(future.result())

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The results in the order of the tasks. Only a few tasks are submitted ahead, to bound memory."""
        tasks = iter(tasks)
        first = list(islice(tasks, _FEW))
        if self._works_alone or len(first) < (2 if self._started else _FEW):
            yield from map(work, chain(first, tasks))
            return
        self._started = True
        running: deque[Callable[[], Outcome]] = deque()
        try:
            for task in chain(first, tasks):
                running.append(self._submit(work, task))
                if len(running) > 3 * self._workers:
                    yield running.popleft()()
            while running:
                yield running.popleft()()
        except BrokenExecutor as error:
            raise LoadWorkerLost("a worker process died, perhaps for want of memory; nothing was changed") from error


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    from loky import process_executor

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    collect_seldom()
    # Or loky searches all our caches for cycles every second, and with psutil restarts a worker once they are full.
    process_executor._MEMORY_LEAK_CHECK_DELAY = math.inf


def collect_seldom() -> None:
    """For a process of our own that is about to load. A program that calls the Python API keeps its own settings."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _run(job: bytes) -> bytes:
    work, task = pickle.loads(job)
    return pickle.dumps(work(task))
