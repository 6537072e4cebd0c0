"""Runs a load's batches on a Dask cluster. Its workers need the same release of unioncat, and none of our files."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from pyoxigraph import RdfFormat, serialize

from unioncat.common.errors import UnioncatError
from unioncat.loader.pipeline.pool import LoadPool, Outcome, Task
from unioncat.loader.pipeline.prepare import Batch
from unioncat.loader.pipeline.rebuild import DERIVATION
from unioncat.ontology import vocabulary
from unioncat.store.ledger.packing import pack, unpack

_CONNECTING_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60
# Tasks are pure Python, so a worker's threads gain nothing, and the readers' parsers are not made to be shared.
_one_at_a_time = threading.Lock()


class ClusterFailed(UnioncatError):
    pass


class DaskPool(LoadPool):
    """Dask runs a lost worker's tasks again elsewhere, which is safe because a task changes nothing."""

    _works_alone = False

    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._client: Any = None

    def __enter__(self) -> Self:
        try:
            import distributed
        except ImportError:
            raise ClusterFailed("a cluster needs Dask: pip install 'unioncat[dask]'") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it would log a traceback beside our message
        connect: Any = distributed.Client
        try:
            self._client = connect(self._address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise self._failure(f"cannot be reached ({error})") from None
        self._workers = max(self._workers, len(self._client.nthreads()))
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def _submit(self, work: Callable[[Task], Outcome], task: Task) -> Callable[[], Outcome]:
        additions = _additions(vocabulary.load(task.ontology_folder)) if isinstance(task, Batch) else b""
        with self._reporting():
            # As bytes, which Dask does not search for tasks of its own.
            future = self._client.submit(_run, _release(), pickle.dumps((work, task)), additions, pure=False)
        return partial(self._wait, future)

    def _wait(self, future: Any) -> Any:
        last_seen = time.monotonic()
        with self._reporting():
            while True:
                try:
                    return pickle.loads(future.result(timeout=1))
                except TimeoutError:
                    if workers := len(self._client.nthreads()):
                        last_seen, self._workers = time.monotonic(), max(self._workers, workers)
                    elif time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                        raise self._failure(f"has had no worker for {_SECONDS_WITHOUT_WORKERS} seconds") from None

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise self._failure("lost worker after worker to one batch, perhaps for want of memory") from None
        except (CancelledError, OSError) as error:
            raise self._failure(f"was lost ({type(error).__name__})") from None
        except Exception as error:
            if isinstance(error, ImportError) or isinstance(error.__cause__, ImportError) or "deserializ" in str(error):
                raise self._failure("needs this release of unioncat on its scheduler and its workers") from None
            if self._client.status != "running":
                raise self._failure("was lost") from None
            raise

    def _failure(self, what: str) -> ClusterFailed:
        return ClusterFailed(f"the cluster at {self._address} {what}; nothing was changed")


@cache
def _release() -> str:
    from importlib.metadata import version

    return f"{version('unioncat')} (derivation {DERIVATION})"


@lru_cache(maxsize=1)
def _additions(ontology: vocabulary.Ontology) -> bytes:
    """The operator's vocabularies, with all that they import, as one Turtle file. Spreadsheets and RDF need them."""
    if ontology is vocabulary.load():
        return b""
    declared = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in ontology.prefixes.items()).encode()
    added = ontology.triples[len(vocabulary.load().triples) :]
    return pack(declared + (serialize(added, format=RdfFormat.N_TRIPLES) or b""))


@lru_cache(maxsize=4)
def _unpacked(additions: bytes) -> TemporaryDirectory[str]:
    folder = TemporaryDirectory(prefix="unioncat-")
    Path(folder.name, "additions.ttl").write_bytes(unpack(additions))
    return folder


def _run(release: str, job: bytes, additions: bytes) -> bytes:
    """In a worker."""
    if release != _release():
        raise ClusterFailed(f"a worker has unioncat {_release()}, and this is {release}; nothing was changed")
    work, task = pickle.loads(job)
    with _one_at_a_time:
        if isinstance(task, Batch):
            task = replace(task, ontology_folder=Path(_unpacked(additions).name) if additions else None)
        return pickle.dumps(work(task))
