"""Small MARC records written in a line or two, and ways to load them and look at the result."""

from click.testing import CliRunner

from tests.marc_records import marc
from unioncat.cli import main
from unioncat.loader.pipeline.load import LoadOptions, load
from unioncat.ontology.namespaces import PREFIXES
from unioncat.store.folder import Folder
from unioncat.store.graph import embedded


def book(local_id, title, *lines, author="Marsh, Edith", year=1990):
    return marc(
        local_id,
        f"008 260101s{year}    enk           000 0 eng d",
        f"100 1_$a{author}",
        f"245 10$a{title}",
        f"260 __$aLondon :$bHeron Press,$c{year}.",
        "300 __$a210 p. ;$c22 cm",
        *lines,
    )


def deletion(local_id, *lines):
    return marc(local_id, *lines, "245 00$aWithdrawn", leader="00000dam a2200000 a 4500")


def authority(local_id, *lines):
    return marc(local_id, "008 260101n| azannaabn          |a aaa      ", *lines, leader="00000nz  a2200000n  4500")


def holdings(local_id, host, *lines):
    return marc(local_id, f"004 {host}", *lines, leader="00000nx  a22000001n 4500")


class Shelf:
    """A catalogue in a folder of its own."""

    def __init__(self, path):
        path.mkdir(exist_ok=True)
        self.home = path
        self.path = path / "catalogue"
        self.folder = Folder(self.path)
        self._files = 0

    def file(self, *records):
        self._files += 1
        path = self.home / f"export{self._files}.mrc"
        path.write_bytes(b"".join(records))
        return path

    def load(self, library, *records, **options):
        return load(self.folder, library, [self.file(*records)], LoadOptions(**options))

    def run(self, *arguments):
        return CliRunner().invoke(main, ["--catalogue", str(self.path), *map(str, arguments)], catch_exceptions=False)

    @property
    def generation(self):
        with self.folder.snapshot() as snapshot:
            return snapshot.generation

    def triples(self):
        with self.folder.snapshot() as snapshot, embedded.opened(snapshot.graph_path) as store:
            return {str(quad) for quad in store}

    def select(self, query):
        """Sorted values of the one variable, or sorted tuples of several, straight from the store."""
        with self.folder.snapshot() as snapshot, embedded.opened(snapshot.graph_path) as store:
            rows = [tuple(term and term.value for term in row) for row in store.query(query, prefixes=PREFIXES)]
        return sorted(row[0] if len(row) == 1 else row for row in rows)

    def titles(self):
        return self.select("SELECT ?title { ?m uc:title ?title }")

    def path_of(self, local_id, steps="uc:describes"):
        (iri,) = self.select(f'SELECT DISTINCT ?x {{ ?r uc:localId "{local_id}"; {steps} ?x }}')
        return iri.partition("/id/")[2]
