"""A load on a real Dask cluster gives the graph that a local one does."""

import subprocess
import sys
from contextlib import ExitStack

import distributed
import pytest

from tests.catalogues import Shelf, book
from tests.serving import eventually
from tests.virtuoso import free_port
from unioncat.loader.pipeline import dask_pool, staging
from unioncat.loader.pipeline.dask_pool import ClusterFailed, DaskPool
from unioncat.loader.pipeline.load import load
from unioncat.loader.pipeline.pool import LoadPool

BOOKS = [book(f"b{n}", f"Tides, volume {n % 70}", author=f"Marsh, E{n % 9}", year=1900 + n % 70) for n in range(200)]
SHEET = "id,Title,Trading house\n" + "".join(f"r{n},Charts of sea {n},House {n}\n" for n in range(80))
VOCABULARY = """<urn:x:house> <http://www.w3.org/2000/01/rdf-schema#label> "Trading house"@en ;
    <http://www.w3.org/2002/07/owl#equivalentProperty> <https://w3id.org/unioncat/ontology#publisherName> ."""


class Dask:
    def __init__(self, home, stack):
        self._home, self._stack, port = home, stack, free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", str(port))
        self.client = stack.enter_context(distributed.Client(self.address, timeout=60, set_as_default=False))

    def _start(self, role, *flags):
        listening = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *flags, *listening]
        process = self._stack.enter_context(subprocess.Popen(command, cwd=self._home, stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process

    def add_workers(self, number):
        flags = (self.address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        self.workers = [self._start("worker", *flags) for _ in range(number)]
        self.client.wait_for_workers(number, 60)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        dask = Dask(tmp_path_factory.mktemp("dask"), stack)
        dask.add_workers(2)
        yield dask


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(staging, "BATCH", 10)


def test_workers_need_none_of_the_catalogues_files(dask, shelf):
    def bar(home):
        def refuse(event, arguments):
            if event in ("open", "os.listdir", "os.scandir") and str(arguments[0]).startswith(home):
                raise PermissionError(home)

        sys.addaudithook(refuse)

    dask.client.run(bar, str(shelf.home))
    shelf.folder.ontology.mkdir(parents=True)
    (shelf.folder.ontology / "local.ttl").write_text(VOCABULARY)
    (sheet := shelf.home / "sheet.csv").write_text(SHEET)
    with distributed.get_task_stream(dask.client) as stream:
        assert "80 added" in shelf.run("load", "west", sheet, "--cluster", dask.address).output
    assert len(stream.data) >= 8
    assert len(shelf.select("SELECT ?house { ?m uc:publisherName ?house }")) == 80
    loaded = shelf.triples()
    for flags in (["--cluster", dask.address], []):
        assert shelf.run("rebuild", *flags).exit_code == 0
        assert shelf.triples() == loaded


def test_a_worker_of_another_release_is_refused(dask, shelf, monkeypatch):
    monkeypatch.setattr(dask_pool, "_release", lambda: "0.0.0")
    with pytest.raises(ClusterFailed, match="a worker has unioncat"):
        load(shelf.folder, "north", [shelf.file(*BOOKS)], pool=DaskPool(dask.address))
    assert not shelf.folder.exists()


def killing(dask, process, after):
    """A pool that kills the process once it has submitted so many batches."""

    class Unlucky(DaskPool):
        submitted = 0

        def _submit(self, work, task):
            self.submitted += 1
            if self.submitted == after:
                process.kill()
            return super()._submit(work, task)

    return Unlucky(dask.address)


def test_the_graph_equals_the_local_one_though_a_worker_is_killed_midway(dask, tmp_path):
    here, there = Shelf(tmp_path / "here"), Shelf(tmp_path / "there")
    export = here.file(*BOOKS)
    load(here.folder, "north", [export], pool=LoadPool(1))
    assert load(there.folder, "north", [export], pool=killing(dask, dask.workers[0], after=12)).added == len(BOOKS)
    assert len(dask.client.nthreads()) == 1
    assert there.triples() == here.triples()


def test_a_cluster_without_workers_fails_the_load(dask, shelf, monkeypatch):
    monkeypatch.setattr(dask_pool, "_SECONDS_WITHOUT_WORKERS", 0)
    for worker in dask.workers:
        worker.kill()
    eventually(lambda: not dask.client.nthreads())
    failed = shelf.run("load", "north", shelf.file(*BOOKS), "--cluster", dask.address)
    assert failed.exit_code == 1 and "has had no worker" in failed.output
    assert not shelf.folder.exists()


def test_a_lost_scheduler_fails_the_load_and_changes_nothing(dask, shelf, monkeypatch):
    monkeypatch.setattr(dask_pool, "_CONNECTING_SECONDS", 1)
    dask.client.close()
    shelf.load("north", BOOKS[0])
    before = shelf.triples()
    with pytest.raises(ClusterFailed, match="was lost"):
        load(shelf.folder, "north", [shelf.file(*BOOKS)], pool=killing(dask, dask.scheduler, after=3))
    assert shelf.triples() == before
    assert "cannot be reached" in shelf.run("rebuild", "--cluster", dask.address).output


def test_without_dask_the_extra_is_named(shelf, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "unioncat[dask]" in shelf.run("load", "north", shelf.file(BOOKS[0]), "--cluster", "tcp://127.0.0.1:0").output
