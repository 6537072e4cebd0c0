import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from tests.serving import eventually, is_running, serving, workers_of
from tests.three_libraries import CROSS_PRODUCT

QUICK = "SELECT (COUNT(*) AS ?n) { ?m a uc:Manifestation }"


@pytest.fixture(scope="module")
def tight(shelf, tmp_path_factory):
    flags = ["--workers", 2, "--queue", 0, "--query-timeout", 1.5, "--query-memory", 40, "--result-size", 0.1]
    with serving(shutil.copytree(shelf.path, tmp_path_factory.mktemp("tight") / "catalogue"), *flags) as server:
        eventually(lambda: any(line.get("message") == "serving a generation" for line in server.log()))
        yield server


def metric(server, name):
    families = text_string_to_metric_families(server.get("/metrics").text)
    return sum(sample.value for family in families for sample in family.samples if sample.name == name)


def stuck(server):
    return requests.get(server.url + "/sparql", params={"query": CROSS_PRODUCT}, timeout=60)


def test_a_stuck_query_ends_at_its_limit_and_holds_up_no_other(tight):
    with ThreadPoolExecutor() as threads:
        both = [threads.submit(stuck, tight) for _ in range(2)]
        eventually(lambda: metric(tight, "unioncat_query_workers_busy") == 2)
        full = tight.get("/sparql", query=QUICK)
        assert (full.status_code, full.headers["Retry-After"]) == (503, "5")
        assert tight.get("/health").status_code == 200
        assert [each.result().status_code for each in both] == [504, 504]
        assert "1.5 seconds" in both[0].result().json()["error"]

        eventually(lambda: tight.get("/sparql", query=QUICK).ok)
        one = threads.submit(stuck, tight)
        eventually(lambda: metric(tight, "unioncat_query_workers_busy") == 1)
        assert tight.rows(QUICK) == [{"n": "6"}]
        assert one.result().status_code == 504


def test_a_large_result_is_an_error_and_not_a_short_answer(tight):
    answer = tight.get("/sparql", query="SELECT * { ?s ?p ?o . ?a ?b ?c }")
    assert answer.status_code == 422
    assert "LIMIT" in answer.json()["error"]


def test_memory(tight):
    doubling = " ".join(f"BIND(CONCAT(?v{n}, ?v{n}) AS ?v{n + 1})" for n in range(27))
    answer = tight.get("/sparql", query=f'SELECT (STRLEN(?v27) AS ?n) {{ BIND("ab" AS ?v0) {doubling} }}')
    assert answer.status_code == 422
    assert "memory limit of 40 MB" in answer.json()["error"]
    assert tight.rows(QUICK) == [{"n": "6"}]


def test_a_dead_worker_is_replaced(tight):
    assert tight.rows(QUICK) == [{"n": "6"}]
    killed = workers_of(tight)
    assert killed
    for pid in killed:
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: not set(killed) & set(workers_of(tight)))
    assert tight.rows(QUICK) == [{"n": "6"}]


def test_queries_wait_their_turn(server):
    def ask(n):
        return requests.get(server.url + "/sparql", params={"query": f"SELECT ({n} AS ?n) {{}}", "format": "csv"}).text

    with ThreadPoolExecutor(16) as threads:
        assert [int(text.split()[1]) for text in threads.map(ask, range(64))] == list(range(64))


def test_a_busy_worker_dies_with_its_server(spare):
    with serving(spare.path, "--query-timeout", 600) as server, ThreadPoolExecutor() as threads:
        server.rows(QUICK)
        threads.submit(stuck, server)
        eventually(lambda: metric(server, "unioncat_query_workers_busy") == 1)
        workers = workers_of(server)
        assert workers
        server.process.kill()
        eventually(lambda: not any(map(is_running, workers)))
