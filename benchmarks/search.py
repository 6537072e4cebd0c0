"""Search and completion over HTTP, against the same search by FILTER(CONTAINS()).

    python -m benchmarks.search --catalogue DIR

Searches come from books drawn at random, so a common word is asked for as often as it occurs. One kind is the
commonest words of those books' titles, each alone. Every answer has its facets. It ends by publishing the same
content as new generations, to time the searches that follow a load.
"""

import argparse
import random
import statistics
import time
from collections import Counter
from pathlib import Path

from benchmarks.canned_queries import warmed
from tests.serving import serving
from unioncat import Catalogue
from unioncat.common.folding import words
from unioncat.store.change import changing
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
    commonest = [word for word, _ in Counter(word for title in titles for word in title).most_common(len(titles))]
    return {
        "common word": [{"q": word} for word in commonest],
        "title word": [{"q": rng.choice(title)} for title in titles],
        "whole title": [{"q": " ".join(title)} for title in titles],
        "phrase": [{"q": '"{}"'.format(" ".join(title[:3]))} for title in titles],
        "prefix": [{"q": max(title, key=len)[:4] + "*"} for title in titles],
        "author": [{"q": book["name"]} for book in books],
        "publisher": [{"term": "260$b", "value": book["publisher"]} for book in books],
        "with a slip": [{"q": " ".join([title[0][:2] + title[0][3:], *title[1:4]])} for title in titles],
        "sorted": [{"q": rng.choice(title), "sort": rng.choice(("date", "title", "libraries"))} for title in titles],
        "ISBN": [{"q": book["isbn"]} for book in books],
    }


def timed(server, path, **parameters):
    started = time.perf_counter()
    answer = server.get(path, **parameters)
    assert answer.status_code == 200, answer.text
    return (time.perf_counter() - started) * 1000


def report(name, times):
    slow = statistics.quantiles(times, n=20, method="inclusive")[-1]
    print(f"  {name:18} median {statistics.median(times):7.1f} ms, 95th {slow:7.1f} ms", flush=True)


def speed(catalogue):
    books = Catalogue(catalogue).query(_BOOKS)
    kinds = searches(books)
    with serving(catalogue, "--no-access-log") as server:
        warmed(server)
        every = []
        for name, asked in kinds.items():
            every += (times := [timed(server, "/search", **each) for each in asked])
            report(name, times)
        report("all", every)
        report("as a page", [timed(server, "/search", format="html", **each) for each in kinds["title word"]])
        starts = sorted({each[name][:n] for each in books for name in ("title", "name") for n in (3, 4, 6, 10)})
        report("completion", [timed(server, "/search/suggest", q=start) for start in starts])

        sample = [each["q"] for each in kinds["title word"][:20]]
        scan = [timed(server, "/sparql", query=_SCAN.format(word)) for word in sample]
        index = [timed(server, "/search", term="title", value=word) for word in sample]
        report("FILTER(CONTAINS())", scan)
        report("title=WORD", index)
        print(f"  search is {statistics.median(scan) / statistics.median(index):.0f} times as fast")
        after_loads(catalogue, server, kinds["title word"])


def after_loads(catalogue, server, asked):
    """A load's effect on readers is a new generation, for which the server has nothing open or kept."""
    first, again, following = [], [], []
    for at in range(5):
        with changing(Folder(catalogue)) as change:
            change.draft()
            change.commit()
        first.append(timed(server, "/search", **asked[at]))
        following += [timed(server, "/search", **each) for each in asked[5 + at :: 5]]
        again.append(timed(server, "/search", **asked[at]))
    report("first after a load", first)
    report("the same, again", again)
    report("those after it", following)


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    speed(parser.parse_args(argv).catalogue)


if __name__ == "__main__":
    main()
