"""Search over HTTP against the same by FILTER(CONTAINS()), and how often it finds a title across scripts.

    python -m benchmarks.search --catalogue DIR
    python -m benchmarks.search --across-scripts

Searches come from books drawn at random, so a common word is asked for as often as it occurs. One kind in eight is
the twenty commonest words of those books' titles, each alone. Every answer has its facets.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from pymarc import MARCReader

from benchmarks.canned_queries import warmed
from benchmarks.synthetic import corpus
from tests.serving import serving
from unioncat import Catalogue
from unioncat.common.folding import words
from unioncat.common.scripts import script
from unioncat.queries.search import Words, search
from unioncat.store.folder import Folder

_BOOKS = """SELECT * {
  { SELECT * { ?m uc:isbn ?isbn } ORDER BY MD5(?isbn) LIMIT 400 }
  LATERAL { SELECT * { ?m uc:title ?title; uc:mainCreatorName ?name; uc:publisherName ?publisher } LIMIT 1 }
} LIMIT 60"""
# It counts as search does, but does not rank, count facets or look beyond the title.
_SCAN = 'SELECT (COUNT(DISTINCT ?m) AS ?n) {{ ?m uc:title ?title FILTER(CONTAINS(LCASE(?title), "{}")) }}'
_RECORDS = "SELECT ?id ?m { ?r uc:localId ?id; uc:describes ?m }"


def searches(books):
    rng = random.Random(1)
    titles = [words(book["title"]) or ["untitled"] for book in books]
    commonest = [word for word, _ in Counter(word for title in titles for word in title).most_common(20)]
    return {
        "common word": [{"q": word} for word in commonest * 3],
        "title word": [{"q": rng.choice(title)} for title in titles],
        "whole title": [{"q": " ".join(title)} for title in titles],
        "phrase": [{"q": '"{}"'.format(" ".join(title[:3]))} for title in titles],
        "prefix": [{"q": max(title, key=len)[:4] + "*"} for title in titles],
        "author": [{"q": book["name"]} for book in books],
        "publisher": [{"term": "260$b", "value": book["publisher"]} for book in books],
        "ISBN": [{"q": book["isbn"]} for book in books],
    }


def timed(server, path, **parameters):
    started = time.perf_counter()
    answer = server.get(path, **parameters)
    assert answer.status_code == 200, answer.text
    return (time.perf_counter() - started) * 1000


def report(name, times):
    slow = statistics.quantiles(times, n=20)[-1]
    print(f"  {name:18} median {statistics.median(times):7.1f} ms, 95th {slow:7.1f} ms", flush=True)


def speed(catalogue):
    kinds = searches(Catalogue(catalogue).query(_BOOKS))
    with serving(catalogue, "--no-access-log") as server:
        warmed(server)
        print(f"  the first of a generation: {timed(server, '/search', **kinds['common word'][0]):.0f} ms", flush=True)
        every = []
        for name, asked in kinds.items():
            every += (times := [timed(server, "/search", **each) for each in asked])
            report(name, times)
        report("all", every)
        report("as a page", [timed(server, "/search", format="html", **each) for each in kinds["title word"]])

        sample = [each["q"] for each in kinds["title word"][:20]]
        scan = [timed(server, "/sparql", query=_SCAN.format(word)) for word in sample]
        index = [timed(server, "/search", term="title", value=word) for word in sample]
        report("FILTER(CONTAINS())", scan)
        report("title=WORD", index)
        print(f"  search is {statistics.median(scan) / statistics.median(index):.0f} times as fast")


def romanised_only(export, copy):
    """Writes the records without their 880s, and gives the Arabic title of each that had one, by its 001."""
    titles = {}
    with export.open("rb") as file, copy.open("wb") as out:
        for record in MARCReader(file, force_utf8=True):
            for field in record.get_fields("880"):
                if field.get("6", "").startswith("245") and script(field.get("a", "")) == "Arab":
                    titles[record["001"].data.strip()] = field["a"]
            record.remove_fields("880")
            out.write(record.as_marc())
    return titles


def across_scripts(export, folder):
    """How many Arabic titles have their record among the first ten hits, and of how many."""
    titles = romanised_only(export, folder / "romanised.mrc")
    catalogue = Catalogue(folder / "catalogue")
    catalogue.load("nyu", folder / "romanised.mrc")
    described = {row["id"]: row["m"] for row in catalogue.query(_RECORDS)}
    with Folder(catalogue.path).snapshot() as snapshot:
        found = sum(
            described[local_id] in (hit.iri for hit in search(snapshot, Words(title), limit=10).hits)
            for local_id, title in titles.items()
        )
    return found, len(titles)


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path)
    parser.add_argument("--across-scripts", action="store_true")
    given = parser.parse_args(argv)
    if not (given.catalogue or given.across_scripts):
        parser.error("give --catalogue, --across-scripts or both")
    if given.catalogue:
        speed(given.catalogue)
    if given.across_scripts:
        with tempfile.TemporaryDirectory() as folder:
            found, asked = across_scripts(corpus() / "arabic" / "nyu.mrc", Path(folder))
        print(f"  {found:,} of {asked:,} Arabic titles ({found / asked:.1%}) have their record in the first ten")


if __name__ == "__main__":
    main()
