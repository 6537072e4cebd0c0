"""Researchers' queries over HTTP, beside the `oxigraph` server on our own dump; and clients during a load.

    python -m benchmarks.http_queries --catalogue DIR --export FILE

The export is the one that the catalogue's library `north` was loaded from. Neither server caches results.
"""

import argparse
import json
import statistics
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from string import Template

from benchmarks import synthetic
from benchmarks.canned_queries import warmed
from benchmarks.loading import run
from benchmarks.peers import Client, OxigraphServer, dumped
from tests.serving import serving
from unioncat import Catalogue
from unioncat.ontology.namespaces import PREFIXES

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


def _rows(body):
    if not body.startswith(b"{"):
        return sorted(body.splitlines())
    answer = json.loads(body)
    return answer.get("boolean") or sorted(json.dumps(row, sort_keys=True) for row in answer["results"]["bindings"])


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
    with (
        dumped(arguments.catalogue) as dump,
        closing(OxigraphServer(dump)) as peer,
        serving(arguments.catalogue, "--no-access-log") as server,
    ):
        warmed(server)
        compare(queries, f"{server.url}/sparql", peer.url)
        during_a_load(queries, f"{server.url}/sparql", arguments.catalogue, arguments.export)


if __name__ == "__main__":
    main()
