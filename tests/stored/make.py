"""Keeps a catalogue in today's format, for later releases to open: python -m tests.stored.make

Run it once for each new format. An archive that has been released is never made again.
"""

import contextlib
import tarfile
import tempfile
from pathlib import Path

from tests.catalogues import Shelf, authority, book, deletion, holdings
from unioncat.store.ledger.database import FORMAT_VERSION

SALT = book("n1", "Salt and stone", "583 0_$aBought at auction")
SAMPLES = Path(__file__).parents[2] / "app" / "samples"


def fill(shelf):
    def run(*arguments):
        done = shelf.run(*arguments)
        assert done.exit_code == 0, done.output

    run("library", "add", "north", "--name", "North Library", "--oai", "https://north.example/oai")
    run("library", "token", "north", "--label", "nightly")
    marsh = authority("a1", "100 1_$aMarsh, Edith", "400 1_$aFenn, Edith")
    shelf.load("north", SALT, book("n2", "Tides"), book("n3", "Nets"), marsh, holdings("h1", "n1", "852 __$hGC 301"))
    shelf.load("south", book("s1", "Salt and stone"), book("s2", "Tides", year=1995), book("s3", "Nets"))
    for name in ("montclair.xml", "nahda.csv", "turing.bib"):
        Path(name).write_bytes((SAMPLES / name).read_bytes())
        run("load", Path(name).stem, name)
    shelf.load("north", book("n4", "Withdrawn soon"))
    published = [shelf.path_of(local_id) for local_id in ("n4", "n2", "s2")]
    Path("published.txt").write_text("\n".join(published))
    run("review", "merge", "north:n2", "south:s2")
    run("review", "keep-apart", "north:n3", "south:s3", "--note", "other plates")
    shelf.load("north", deletion("n4"))
    run("compact")


def main():
    archive = Path(__file__).with_name(f"format-{FORMAT_VERSION}.tar.xz")
    # Paths are relative, and the store's log is left out, so that the archive names no machine.
    with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
        fill(Shelf(Path()))
        with tarfile.open(archive, "x:xz") as out:
            for name in ("catalogue", "published.txt"):
                out.add(name, filter=lambda member: None if Path(member.name).name.startswith("LOG") else member)


if __name__ == "__main__":
    main()
