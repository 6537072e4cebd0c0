"""20 analytic questions over HTTP, beside the `oxigraph` server and Virtuoso on our own dump.

    python -m benchmarks.analytic --catalogue DIR [--no-peers] [--cap SECONDS]

Half are asked of unioncat in foreign vocabularies, and of the peers in stored terms. No server caches results. A time
is the median of three runs after a first. A peer that passes the cap is stopped, and counted as answering then.
"""

import argparse
import json
import statistics
import sys
import tomllib
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from benchmarks.canned_queries import warmed
from benchmarks.peers import Client, OxigraphServer, VirtuosoServer, dumped
from tests.serving import serving
from unioncat.ontology.namespaces import PREFIXES

QUESTIONS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
MOST_SECONDS = 3
# Each peer, and how many times faster than it we are to be.
PEERS = {"oxigraph": (OxigraphServer, 20), "virtuoso": (VirtuosoServer, 1)}
_PROLOGUE = "".join(f"PREFIX {prefix}: <{PREFIXES[prefix]}> " for prefix in ("uc", "rdfs", "skos", "xsd"))
_LONG_SECONDS = 5  # after a first run this long, one more is enough


class Timing(NamedTuple):
    first: float
    seconds: float
    rows: Counter | None  # None if it gave no answer
    failure: str = ""


def timed(url, query, cap):
    with closing(Client(url, cap)) as client:
        try:
            first, status, body = client.ask(query)
            if status != 200:
                return Timing(first, first, None, f"{status} {body[:200].decode(errors='replace')}")
            later = [client.ask(query)[0] for _ in range(1 if first > _LONG_SECONDS else 3)]
        except TimeoutError:
            return Timing(cap, cap, None)
    rows = json.loads(body)["results"]["bindings"]
    return Timing(first, statistics.median(later), Counter(frozenset(map(_cell, row.items())) for row in rows))


def _cell(binding):
    """Numbers by value, as Virtuoso has its own datatypes for them."""
    name, term = binding
    return name, float(term["value"]) if term.get("datatype", "").endswith(("integer", "decimal")) else term["value"]


def ask_unioncat(catalogue):
    timings = {}
    with serving(catalogue, "--no-access-log") as server:
        warmed(server)
        for name, question in QUESTIONS.items():
            found = timings[name] = timed(f"{server.url}/sparql", question["asked"], 120)
            engine = server.get("/sparql", query=question["asked"], explain="true").json()["engine"]
            said = found.failure or f"{found.rows.total()} rows from the {engine}"
            print(f"  {name:24} {found.seconds:7.3f} s, first {found.first:7.3f} s; {said}", flush=True)
    return timings


def ask_peer(peer, ours, cap):
    """Gives how many times faster we are on each question that it did not refuse, and those where it differs."""
    ratios, differing = [], []
    for name, question in QUESTIONS.items():
        found = timed(peer.url, _PROLOGUE + question.get("stored", question["asked"]), cap)
        if not found.failure:
            ratios.append(found.seconds / ours[name].seconds)
        if found.rows is None and not found.failure:  # it is still at work
            peer.close()
            peer.start()
        elif found.rows is not None and found.rows != ours[name].rows:
            differing.append(name)
        said = found.failure or ("stopped" if found.rows is None else "DIFFERS" if name in differing else "same answer")
        print(f"  {name:24} {found.seconds:7.3f} s {found.seconds / ours[name].seconds:7.1f} x; {said}", flush=True)
    return ratios, differing


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    parser.add_argument("--no-peers", action="store_true", help="time unioncat alone")
    parser.add_argument("--cap", type=float, default=60, help="seconds that a peer may take over one query")
    arguments = parser.parse_args(argv)
    print("unioncat")
    ours = ask_unioncat(arguments.catalogue)
    misses = [f"{name} has no answer" for name, found in ours.items() if not found.rows]
    slowest = max(max(found.first, found.seconds) for found in ours.values())
    mean = statistics.geometric_mean(found.seconds for found in ours.values())
    print(f"  geometric mean {mean:.3f} s; slowest {slowest:.2f} s (target: at most {MOST_SECONDS})")
    misses += [f"a question took {slowest:.2f} s"] * (slowest > MOST_SECONDS)
    if not arguments.no_peers:
        with dumped(arguments.catalogue) as dump:
            for name, (server, target) in PEERS.items():
                print(name, flush=True)
                with closing(server(dump)) as peer:
                    ratios, differing = ask_peer(peer, ours, arguments.cap)
                ratio = statistics.geometric_mean(ratios)
                print(f"  by geometric mean unioncat is {ratio:.1f} times as fast (target: {target})")
                misses += [f"{ratio:.1f} times as fast as {name}"] * (ratio < target)
                misses += [f"{name} answers {question} differently" for question in differing]
    return f"missed: {'; '.join(misses)}" if misses else 0


if __name__ == "__main__":
    sys.exit(main())
