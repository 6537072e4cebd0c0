"""Each shipped canned query over HTTP, once the server has computed its aggregates and read the cards for ranking.

    python -m benchmarks.canned_queries --catalogue DIR

Parameters come from books drawn at random, so a common publisher or subject is asked for as often as it occurs.
"""

import argparse
import statistics
import time
from pathlib import Path

from tests.serving import eventually, serving
from unioncat import Catalogue
from unioncat.queries.canned import library

_BOOKS = """SELECT * {
  { SELECT * { ?of uc:isbn ?isbn } ORDER BY MD5(?isbn) LIMIT 200 }
  LATERAL { SELECT * {
    ?of uc:title ?title; uc:mainCreatorName ?name; uc:publisherName ?publisher; uc:subjectHeading ?heading;
      uc:year ?year; uc:embodimentOf/uc:realizationOf ?work . ?work uc:creator ?agent; uc:subject ?concept } LIMIT 1 }
} LIMIT 40"""


def warmed(server):
    """Waits for the aggregates, which are computed in the background, and gives the seconds that this took."""
    started = time.perf_counter()
    for canned in library.load():
        if canned.header.aggregate:
            eventually(lambda name=canned.name: server.get(f"/queries/{name}").status_code != 503, 3600)
    return time.perf_counter() - started


def parameters(canned, book):
    iris = {"author": book["agent"], "subject": book["concept"]}
    words = {"author": book["name"], "subject": book["heading"], "title": " ".join(book["title"].split()[:3])}
    given = book | {"term": "260$b", "value": book["publisher"], "words": book["publisher"], "library": "north"}
    return {
        name: (given | (iris if kind.type == "iri" else words))[name] for name, kind in canned.header.parameters.items()
    }


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    catalogue = parser.parse_args(argv).catalogue
    books = Catalogue(catalogue).query(_BOOKS)
    with serving(catalogue, "--no-access-log") as server:
        print(f"  aggregates ready after {warmed(server):.0f} s", flush=True)
        server.get("/search", library="north")
        for canned in library.load():
            times = []
            for book in (books[-1], *books):  # the first warms the worker
                started = time.perf_counter()
                answer = server.get(f"/queries/{canned.name}", **parameters(canned, book))
                times.append((time.perf_counter() - started) * 1000)
                assert answer.status_code == 200, answer.text
            slow = statistics.quantiles(times[1:], n=20)[-1]
            print(f"  {canned.name:18} median {statistics.median(times[1:]):7.1f} ms, 95th {slow:7.1f} ms", flush=True)


if __name__ == "__main__":
    main()
