"""The whole dashboard just after a load, and each shipped canned query over HTTP.

    python -m benchmarks.canned_queries --catalogue DIR

The dashboard is timed from the end of a load of one record, on a copy of the catalogue: unfiltered, for one library,
and with every filter. Each must be ready within 3 s at 200,000 records.

The queries' parameters come from books drawn at random, so a common publisher or subject is asked for as often as it
occurs. Aggregates are asked with a different range of years each time, so that the server's memory of them is no help.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.serving import serving
from unioncat import Catalogue
from unioncat.queries.canned import library

_BOOKS = """SELECT * {
  { SELECT * { ?of uc:isbn ?isbn } ORDER BY MD5(?isbn) LIMIT 200 }
  LATERAL { SELECT * {
    ?of uc:title ?title; uc:mainCreatorName ?name; uc:publisherName ?publisher; uc:subjectHeading ?heading;
      uc:year ?year; uc:embodimentOf/uc:realizationOf ?work . ?work uc:creator ?agent; uc:subject ?concept } LIMIT 1 }
} LIMIT 40"""
_MOST_SECONDS = 3
_AGGREGATE_RUNS = 5


def warmed(server):
    """Has a worker open the graph and the columns."""
    assert server.get("/queries/years").status_code == 200


def _copy_file(source, target):
    """Linked where the file never changes, as a load does."""
    (os.link if source.endswith((".sst", ".parquet")) else shutil.copy2)(source, target)


def dashboards(catalogue, code):
    """The seconds that the slowest took."""
    every = {"library": code, "language": "eng", "kind": "Book", "year_from": 1900, "year_to": 2020}
    cases = {"unfiltered": {}, "one library": {"library": code}, "every filter": every}
    times = []
    with tempfile.TemporaryDirectory(dir=catalogue.parent) as work:
        copy, export = (
            shutil.copytree(catalogue, Path(work) / "catalogue", copy_function=_copy_file),
            Path(work) / "new.csv",
        )
        with serving(copy, "--no-access-log") as server:
            server.get("/dashboard", year_to=1900)  # as in a server that has been running
            for name, filters in cases.items():
                export.write_text(f"ID,Title\nbenchmark-{len(times)},A new book: {name}\n")
                Catalogue(copy).load(code, export)
                started = time.perf_counter()
                answer = server.get("/dashboard", **filters)
                times.append(time.perf_counter() - started)
                assert answer.status_code == 200, answer.text
                assert "no-chart" not in answer.text, "a chart failed"
                print(f"  dashboard, {name:12} {times[-1]:5.2f} s after a load", flush=True)
    return max(times)


def parameters(canned, book):
    iris = {"author": book["agent"], "subject": book["concept"]}
    words = {"author": book["name"], "subject": book["heading"], "title": " ".join(book["title"].split()[:3])}
    given = book | {"term": "260$b", "value": book["publisher"], "words": book["publisher"]}
    required = {name: each for name, each in canned.header.parameters.items() if each.required}
    return {name: (given | (iris if each.type == "iri" else words))[name] for name, each in required.items()}


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    catalogue = parser.parse_args(argv).catalogue.resolve()
    code = Catalogue(catalogue).canned("libraries", limit=1)[0]["library"]
    slowest = dashboards(catalogue, code)
    books = [book | {"library": code} for book in Catalogue(catalogue).query(_BOOKS)]
    with serving(catalogue, "--no-access-log") as server:
        for canned in library.load():
            times, aggregate = [], canned.header.aggregate
            for at, book in enumerate((books[-1], *books[: _AGGREGATE_RUNS if aggregate else None])):
                given = parameters(canned, book) | ({"year_to": 2030 + at} if aggregate else {})
                started = time.perf_counter()
                answer = server.get(f"/queries/{canned.name}", **given)
                times.append((time.perf_counter() - started) * 1000)
                assert answer.status_code == 200, answer.text
            del times[0]  # it warmed the worker
            slow = statistics.quantiles(times, n=20, method="inclusive" if aggregate else "exclusive")[-1]
            print(f"  {canned.name:22} median {statistics.median(times):7.1f} ms, 95th {slow:7.1f} ms", flush=True)
    return f"a dashboard took over {_MOST_SECONDS} s" if slowest > _MOST_SECONDS else 0


if __name__ == "__main__":
    sys.exit(main())
