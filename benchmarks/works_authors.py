"""Score how Arabic-script authors join other libraries' romanised ones: python -m benchmarks.works_authors."""

import argparse
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from benchmarks import matching_sets as sets
from benchmarks.works import corpus_folder
from unioncat import Catalogue
from unioncat.common.names import lifespan
from unioncat.loader.matching.headings.names import personal_name
from unioncat.loader.pipeline.derive.match_keys import heading_id, unpacked
from unioncat.loader.writers.marc.syntaxes import write_marc
from unioncat.store.folder import Folder
from unioncat.store.ledger import entity_decisions, libraries, records

TARGET = 0.85


class Author(NamedTuple):
    name: str
    dates: str
    agent: str = ""

    @property
    def form(self) -> str:
        return personal_name(self.name).form

    def agrees(self, other: "Author") -> bool:
        ours, theirs = lifespan(self.dates), lifespan(other.dates)
        return self.form == other.form and (not (ours and theirs) or ours.agrees(theirs))


def main_authors(catalogue: Path, code: str) -> dict[str, Author]:
    """By record. They are read from the ledger, for the graph pools the creators of a work's records."""
    found = {}
    with Folder(catalogue).reading() as db:
        for record in records.of_library(db, libraries.get(db, code).id):
            for credit in unpacked(record.description).credits if record.description else ():
                if credit.main and (heading := credit.heading).kind == "Person":
                    agent = entity_decisions.heading_node(db, heading_id(heading)).entity
                    found[record.local_id] = Author(heading.name, heading.dates, agent)
    return found


def own_romanisations(held: sets.Libraries, code: str) -> dict[str, Author]:
    """The 100 that each of the library's records had beside its 880."""
    halves = sets.split_libraries({code: held[code]})["romanised"]
    entries = ((sets.control_number(it), dict(f.subfields)) for it in halves for f in it.fields if f.tag == "100")
    return {id_: Author(entry["a"], entry.get("d", "")) for id_, entry in entries if "a" in entry}


def score(catalogue: Path, truth: dict[str, Author], errors: bool) -> tuple[list[tuple[bool, bool]], int, int]:
    """For each shared heading, whether it is for tuning and whether it joined; all that joined; those unconfirmed."""
    by_form, by_agent = defaultdict(set), defaultdict(set)
    for author in main_authors(catalogue, "romanised").values():
        by_form[author.form].add(author)
        by_agent[author.agent].add(author)
    headings = {author: truth[id_] for id_, author in main_authors(catalogue, "arabic").items() if id_ in truth}
    shared, joined, unconfirmed = [], 0, 0
    for arabic, own in headings.items():
        same = {other for other in by_form[own.form] if own.agrees(other)}
        found = by_agent[arabic.agent]
        if same:
            shared.append((sets.for_tuning(own.form), bool(same & found)))
        joined += bool(found)
        unconfirmed += bool(found) and not same & found
        if errors and not same & found and (same or found):
            print("    joined" if found else "    missed", arabic[:2], own[:2], sorted(it[:2] for it in found or same))
    return shared, joined, unconfirmed


def _marc_file(path: Path, held: list) -> Path:
    with path.open("wb") as out:
        write_marc(held, "marcxml", out)
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", action="store_true", help="list the misses, and the joins that nothing confirms")
    errors, corpus = parser.parse_args().errors, corpus_folder(parser)
    held, scores = sets.arabic_libraries(corpus), defaultdict(list)
    for code in held:
        sides, truth = sets.cross_library(corpus, held, code), own_romanisations(held, code)
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            Catalogue(folder / "others").load("romanised", _marc_file(folder / "others.xml", sides.romanised))
            sets.write_sheet(sides.arabic, folder / "own.csv")
            files = {"MARC": _marc_file(folder / "own.xml", sides.arabic), "spreadsheet": folder / "own.csv"}
            for source, file in files.items():
                Catalogue(shutil.copytree(folder / "others", folder / source)).load("arabic", file)
                scores[source].append(result := score(folder / source, truth, errors))
                print(f"{code}, {source}: {sum(good for _, good in result[0])}/{len(result[0])}", flush=True)
    met = True
    for source, results in scores.items():
        shared = [one for result in results for one in result[0]]
        for part, tuning in (("tuning", True), ("held-out", False)):
            found = [good for tuned, good in shared if tuned == tuning]
            print(f"{source}, {part}: {sum(found)}/{len(found)} ({sum(found) / len(found):.3f}) are one agent")
            met &= tuning or sum(found) >= TARGET * len(found)
        joined, unconfirmed = (sum(result[at] for result in results) for at in (1, 2))
        print(f"{source}: of {joined} joined, {unconfirmed} joined a name or dates other than the library's own")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
