"""Researchers' queries over HTTP, beside the `oxigraph` server on our own dump; and clients during a load.

    python -m benchmarks.http_queries --catalogue DIR --export FILE

The export is the one that the catalogue's library `north` was loaded from. Neither server caches results.
"""

import argparse
import http.client
import json
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from benchmarks import synthetic
from benchmarks.canned_queries import warmed
from benchmarks.loading import run
from tests.serving import eventually, serving
from unioncat import Catalogue
from unioncat.ontology.namespaces import PREFIXES

OXIGRAPH = Path(sys.executable).with_name("oxigraph")
QUERIES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
# Values that are common, though not the commonest.
_COMMON = "SELECT ?v {{ ?m {} ?v }} GROUP BY ?v ORDER BY DESC(COUNT(*)) ?v OFFSET 50 LIMIT 1"
_PATHS = {
    "author": "uc:mainCreatorName",
    "publisher": "uc:publisherName",
    "subject": "uc:subjectHeading",
    "broad": "skos:broader/skos:prefLabel",
}
_BOOK = """SELECT * { { SELECT * { ?m uc:isbn ?isbn } ORDER BY ?isbn LIMIT 1 }
    LATERAL { ?m uc:title ?title; uc:embodimentOf/uc:realizationOf/rdfs:label ?work } } ORDER BY ?title"""


def bound_queries(catalogue):
    query = Catalogue(catalogue).query
    values = query(_BOOK)[0]
    for name, path in _PATHS.items():
        values[name] = query(_COMMON.format(path))[0]["v"]
    literals = {name: json.dumps(value, ensure_ascii=False) for name, value in values.items()}
    head = "".join(f"PREFIX {prefix}: <{PREFIXES[prefix]}> " for prefix in ("uc", "rdfs", "skos", "dc"))
    return {
        name: (Template(pair["asked"]).substitute(literals), head + Template(pair["stored"]).substitute(literals))
        for name, pair in QUERIES.items()
    }


class Client:
    def __init__(self, url):
        self._path = urlsplit(url).path
        self._connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)

    def close(self):
        self._connection.close()

    def ask(self, query):
        """The seconds that it took, the status, and the answer."""
        accept = "application/n-triples" if "CONSTRUCT" in query else "application/sparql-results+json"
        headers = {"Content-Type": "application/sparql-query", "Accept": accept}
        started = time.perf_counter()
        self._connection.request("POST", self._path, query.encode(), headers)
        response = self._connection.getresponse()
        body = response.read()
        return time.perf_counter() - started, response.status, body


def _rows(body):
    if not body.startswith(b"{"):
        return sorted(body.splitlines())
    answer = json.loads(body)
    return answer.get("boolean") or sorted(json.dumps(row, sort_keys=True) for row in answer["results"]["bindings"])


@contextmanager
def oxigraph(catalogue):
    with tempfile.TemporaryDirectory() as work:
        dump, store = Path(work, "dump.nt.gz"), Path(work, "store")
        run("dump", "--catalogue", catalogue, "-o", dump)
        for command in (["load", "--file", dump, "--lenient"], ["optimize"]):
            subprocess.run([OXIGRAPH, *command, "--location", store], check=True, capture_output=True)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        command = [OXIGRAPH, "serve-read-only", "--location", store, "--bind", f"127.0.0.1:{port}"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                eventually(lambda: _listening(port))
                yield f"http://127.0.0.1:{port}/query"
            finally:
                process.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def compare(queries, our_url, their_url):
    ratios = []
    for name, (asked, stored) in queries.items():
        with closing(Client(our_url)) as ours, closing(Client(their_url)) as theirs:
            rows = _rows(ours.ask(asked)[2])
            assert rows, f"{name} finds nothing"
            assert rows == _rows(theirs.ask(stored)[2]), f"{name}: the answers differ"
            times, end = [], time.perf_counter() + 1
            while len(times) < 3 or time.perf_counter() < end:
                times.append((ours.ask(asked)[0], theirs.ask(stored)[0]))
        our, their = (statistics.median(column) * 1000 for column in zip(*times, strict=True))
        ratios.append(our / their)
        print(f"  {name:20} {our:9.2f} ms {their:9.2f} ms {our / their:8.3f} x", flush=True)
    print(f"  geometric mean against oxigraph: {statistics.geometric_mean(ratios):.2f} x")
    print(f"  median against oxigraph: {statistics.median(ratios):.2f} x")


def during_a_load(queries, url, catalogue, export):
    """16 clients ask the look-ups, without a pause, for as long as a --full reload takes."""
    asked = [pair[0] for name, pair in queries.items() if "$" in QUERIES[name]["asked"]]
    revised = synthetic.revise(export, export.with_name(f"revised{int(time.time())}.mrc"), every=100)
    with ThreadPoolExecutor(17) as threads:
        load = threads.submit(run, "load", "north", revised, "--full", "--catalogue", catalogue)

        def client(number):
            answers = []
            with closing(Client(url)) as connection:
                while not load.done():
                    answers.append(connection.ask(asked[(number + len(answers)) % len(asked)])[:2])
            return answers

        answers = [answer for found in threads.map(client, range(16)) for answer in found]
    revised.unlink()
    slow = statistics.quantiles([seconds for seconds, _ in answers], n=20)[-1] * 1000
    errors = sum(status != 200 for _, status in answers)
    print(f"  16 clients during a {load.result().seconds:.0f} s load: {len(answers):,} queries, ", end="")
    print(f"{errors} errors, 95th percentile {slow:.0f} ms")


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    parser.add_argument("--export", type=Path, required=True)
    arguments = parser.parse_args(argv)
    queries = bound_queries(arguments.catalogue)
    with oxigraph(arguments.catalogue) as peer, serving(arguments.catalogue, "--no-access-log") as server:
        warmed(server)
        compare(queries, f"{server.url}/sparql", peer)
        during_a_load(queries, f"{server.url}/sparql", arguments.catalogue, arguments.export)


if __name__ == "__main__":
    main()
