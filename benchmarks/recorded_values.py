"""How often a merged record's own values find its book: python -m benchmarks.recorded_values [--catalogue DIR]

It loads the corpus's three Arabic libraries, unless it is given a catalogue that has them as aub, nyu and princeton.
"""

import argparse
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

from pyoxigraph import Literal

from unioncat import Catalogue
from unioncat.loader import mapping, readers
from unioncat.loader.model.source import RawRecord, ReadOptions, UnreadableRecord
from unioncat.ontology import vocabulary
from unioncat.queries.engines.engine import Engine, Question, searching
from unioncat.store.folder import Folder

LIBRARIES = ("aub", "nyu", "princeton")
PROPERTIES = ("title", "publisherName", "publicationPlace", "mainCreatorName")
TARGET = 0.995
MERGED = """SELECT DISTINCT ?library ?id ?book {
    ?record uc:describes ?book; uc:localId ?id; uc:library/uc:code ?library .
    ?other uc:describes ?book FILTER(?other != ?record) }"""


def own_values(files, books):
    """Each merged record's book, and each value that its library's file gives."""
    for library, file in files.items():
        rules, latest = mapping.LibraryRules.load(library, None), {}
        for event in readers.read([file], ReadOptions()):
            try:
                source = readers.parse(event) if isinstance(event, RawRecord) else None
                if source and (book := books.get((library, source.local_id))):
                    latest[source.local_id] = (book, mapping.describe(source, rules))
            except UnreadableRecord:
                continue
        for book, description in latest.values():
            yield from ((book, name, value) for name in PROPERTIES for value in description.values.get(name, ()))


def score(path, files):
    with Folder(path).snapshot() as snapshot:
        ontology = vocabulary.load()
        engine, search = Engine(snapshot.graph_path, ontology), searching(snapshot, ontology)

        def ask(text, rewrite=True):
            return engine.answer(Question(text, rewrite), search).plain()

        books = {(row["library"], row["id"]): row["book"] for row in ask(MERGED)}
        wanted = {}
        for book, name, value in own_values(files, books):
            wanted.setdefault((name, value), []).append(book)
        asked, found = Counter(), Counter()
        for (name, value), theirs in wanted.items():
            query = f"SELECT ?book {{ ?book uc:{name} {Literal(value)} }}"
            words = value.translate(str.maketrans('"“”*', "    "))
            ways = {
                "merged values alone": {row["book"] for row in ask(query, rewrite=False)},
                "SPARQL": {row["book"] for row in ask(query)},
                "fielded search": set(search(f'{name}="{words}"')),
            }
            asked[name] += len(theirs)
            found.update((way, name) for way, hits in ways.items() for book in theirs if book in hits)
    return len(books), asked, found


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path)
    given = parser.parse_args().catalogue
    corpus = Path(os.environ.get("UNIONCAT_CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")
    files = {library: corpus / "arabic" / f"{library}.mrc" for library in LIBRARIES}
    with tempfile.TemporaryDirectory() as temporary:
        for library, file in () if given else files.items():
            Catalogue(Path(temporary, "catalogue")).load(library, file)
        records, asked, found = score(given or Path(temporary, "catalogue"), files)
    print(f"{records:,} merged records; values: {dict(asked)}")
    for way in ("merged values alone", "SPARQL", "fielded search"):
        print(f"{way:20}", *(f"{name} {found[way, name] / asked[name]:.2%}" for name in PROPERTIES), sep="  ")
    return any(found[way, name] < TARGET * asked[name] for way in ("SPARQL", "fielded search") for name in PROPERTIES)


if __name__ == "__main__":
    sys.exit(main())
