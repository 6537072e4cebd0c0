"""Score the clusters that real loads make against the gold sets: python -m benchmarks.matching [SET...] [--errors]."""

import argparse
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path

from benchmarks import matching_sets as sets
from unioncat import Catalogue
from unioncat.loader.model.source import MarcRecord
from unioncat.loader.writers.marc.syntaxes import write_marc

Name = tuple[str, str]  # a library's code and its id for the record
Pair = tuple[Name, Name]


def unioncat(catalogue: Path, *arguments: str) -> str:
    command = [sys.executable, "-m", "unioncat", *arguments, "--catalogue", str(catalogue)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def written(records: list[MarcRecord], path: Path) -> Path:
    with path.open("wb") as out:
        write_marc(records, "marcxml", out)
    return path


class Clusters:
    """What a new catalogue makes of these libraries' files."""

    def __init__(self, files: Mapping[str, Path], folder: Path) -> None:
        catalogue = folder / "catalogue"
        for library, file in files.items():
            unioncat(catalogue, "load", library, str(file))
        self.folder = catalogue
        rows = Catalogue(catalogue).query(Path(__file__).with_name("matching_clusters.rq").read_text())
        self.manifestations = {(row["library"], row["id"]): row["manifestation"] for row in rows}
        rows = Catalogue(catalogue).query(Path(__file__).with_name("matching_links.rq").read_text())
        self.links = {(row["a"], row["b"]) for row in rows}

    @classmethod
    def of_records(cls, libraries: sets.Libraries, folder: Path) -> "Clusters":
        folder.mkdir(exist_ok=True)
        return cls({library: written(held, folder / f"{library}.xml") for library, held in libraries.items()}, folder)

    def join(self, a: Name, b: Name) -> bool:
        """A record that the load set aside is joined to nothing, and so counts as a miss."""
        return a in self.manifestations and self.manifestations[a] == self.manifestations.get(b)

    def link(self, a: Name, b: Name) -> bool:
        """Whether they are merged, or linked as issues or alternates."""
        return self.join(a, b) or (self.manifestations.get(a), self.manifestations.get(b)) in self.links

    def in_review(self) -> set[frozenset[str]]:
        """The pairs of manifestations that staff are asked about."""
        listed = json.loads(unioncat(self.folder, "review", "list", "--limit", "1000000", "--json"))
        named = ((pair[side]["record"].split(":", 1) for side in "ab") for pair in listed)
        return {frozenset(self.manifestations[library, name] for library, name in pair) for pair in named}

    def pairs(self) -> list[Pair]:
        members = defaultdict(list)
        for name, manifestation in sorted(self.manifestations.items()):
            members[manifestation].append(name)
        return [pair for names in members.values() for pair in itertools.combinations(names, 2)]


class Report:
    def __init__(self, errors: bool) -> None:
        self.errors = errors
        self.missed = False

    def share(self, what: str, results: Mapping[Pair, bool], tuning: Collection[Pair], target: float | None) -> None:
        """One line: the share of true results in the tuning part, the held-out part and the whole."""
        tuned = [good for pair, good in results.items() if pair in tuning]
        held_out = [good for pair, good in results.items() if pair not in tuning]
        cells = [f"{sum(it) / max(len(it), 1):.4f} ({sum(it)}/{len(it)})" for it in (tuned, held_out, tuned + held_out)]
        verdict = ""
        if target is not None:
            met = bool(held_out) and sum(held_out) >= target * len(held_out)
            verdict = f"{target} {'met' if met else 'MISSED'}"
            self.missed |= not met
        print(f"{what:<47}{cells[0]:<22}{cells[1]:<22}{cells[2]:<24}{verdict}", flush=True)
        if self.errors:
            # The held-out part stays fair only while its records are not read.
            for a, b in (pair for pair, good in results.items() if not good and pair in tuning):
                print("   ", "/".join(a), "/".join(b))


def goldfinch(corpus: Path, folder: Path, report: Report) -> None:
    gold = corpus / "gold" / "goldfinch"
    clusters = Clusters({"hathi": gold / "records.jsonl.gz"}, folder)
    truth = {("hathi", name): cluster for name, cluster in sets.rows(gold / "clusters.csv")}
    labels = {(("hathi", a), ("hathi", b)): label == "1" for a, b, label in sets.rows(gold / "pairs.csv")}
    merged = {(a, b): truth[a] == truth[b] for a, b in clusters.pairs()}
    tuning = {pair for pair in (*labels, *merged) if sets.for_tuning(truth[pair[0]], held_out=(3,))}
    precision = {pair: same for pair, same in labels.items() if clusters.join(*pair)}
    recall = {pair: clusters.join(*pair) for pair, same in labels.items() if same}
    report.share("Goldfinch pairs, precision", precision, tuning, 0.997)
    report.share("Goldfinch pairs, recall", recall, tuning, 0.90)
    report.share("Goldfinch pairs, merged or linked", {pair: clusters.link(*pair) for pair in recall}, tuning, 0.955)
    report.share("Goldfinch, precision over all merged pairs", merged, tuning, None)


def arabic_pairs(corpus: Path, folder: Path, report: Report) -> None:
    libraries = sets.arabic_libraries(corpus)
    hidden = {code: [sets.without_identifiers(record) for record in held] for code, held in libraries.items()}
    clusters = Clusters.of_records(hidden, folder)
    pairs = [((a, b), (c, d)) for a, b, c, d in sets.rows(corpus / "gold" / "arabic-pairs.tsv", "\t")]
    tuning = {pair for pair in pairs if sets.for_tuning("-".join(pair[0]))}
    report.share("Arabic pairs, recall", {pair: clusters.join(*pair) for pair in pairs}, tuning, 0.90)


def scripts(corpus: Path, folder: Path, report: Report) -> None:
    libraries = sets.arabic_libraries(corpus)
    oclc = {f"{code}-{sets.control_number(it)}": sets.oclc_numbers(it) for code in libraries for it in libraries[code]}
    split = sets.split_libraries(libraries)
    clusters = Clusters.of_records(split, folder)
    twins = [(("arabic", name), ("romanised", name)) for name in map(sets.control_number, split["arabic"])]
    across = [(a, b) for a, b in clusters.pairs() if a[0] != b[0]]
    tuning = {pair for pair in twins + across if sets.for_tuning(pair[0][1])}
    # The three libraries hold some of the same books, and to merge those is right. Where no OCLC number says so, a
    # model has read the two records; a pair that it was unsure of, or has not read, counts as false.
    labelled = set(map(frozenset, sets.labelled_the_same()))
    twin = {(a, b): a[1] == b[1] for a, b in across}
    by_number = {(a, b): twin[a, b] or bool(oclc[a[1]] & oclc[b[1]]) for a, b in across}
    by_label = {(a, b): by_number[a, b] or frozenset((a[1], b[1])) in labelled for a, b in across}
    one_source = {(a, b): good for (a, b), good in twin.items() if a[1].split("-")[0] == b[1].split("-")[0]}
    report.share("880 split, twins found", {pair: clusters.join(*pair) for pair in twins}, tuning, 0.90)
    report.share("880 precision, twins, within a source library", one_source, tuning, 0.99)
    report.share("880 precision, twins", twin, tuning, None)
    report.share("880 precision, + same OCLC number", by_number, tuning, None)
    report.share("880 precision, + model-labelled the same", by_label, tuning, 0.99)


def across_libraries(corpus: Path, folder: Path, report: Report) -> None:
    """Each Arabic library in turn, as MARC and as a spreadsheet, against the other two's romanised records."""
    libraries, by_number = sets.arabic_libraries(corpus), sets.sharing_an_oclc_number(corpus)
    merged: dict[str, dict[Pair, bool]] = {"MARC": {}, "spreadsheet": {}}
    offered: dict[str, dict[Pair, bool]] = {"MARC": {}, "spreadsheet": {}}
    for code in libraries:
        cross = sets.cross_library(corpus, libraries, code)
        others = Clusters.of_records({"romanised": cross.romanised}, folder / code)
        sets.write_sheet(cross.arabic, folder / "arabic.csv")
        files = {"MARC": written(cross.arabic, folder / "arabic.xml"), "spreadsheet": folder / "arabic.csv"}
        for form, file in files.items():
            shutil.copytree(others.folder, folder / code / form / "catalogue", symlinks=True)
            clusters = Clusters({"arabic": file}, folder / code / form)
            in_review = clusters.in_review()
            for pair in ((("arabic", a), ("romanised", b)) for a, b in cross.pairs):
                merged[form][pair] = clusters.join(*pair)
                offered[form][pair] = clusters.link(*pair) or {*map(clusters.manifestations.get, pair)} in in_review
    names = {pair: tuple(sorted(name for _, name in pair)) for pair in merged["MARC"]}
    tuning = {pair for pair in names if sets.for_tuning(names[pair][0])}
    for form, target in (("MARC", 0.90), ("spreadsheet", 0.80)):
        numbered = {pair: good for pair, good in merged[form].items() if names[pair] in by_number}
        report.share(f"Arabic {form}, merged", merged[form], tuning, target)
        report.share("  of pairs that share an OCLC number", numbered, tuning, None)
        report.share(f"Arabic {form}, merged, linked or offered", offered[form], tuning, 0.95)


def government(corpus: Path, folder: Path, report: Report) -> None:
    """The records as one library, and as another that has none of their numbers."""
    held = sets.government(corpus)
    numbers = {sets.control_number(record): sets.document_numbers(record) for record in held}
    clusters = Clusters.of_records({"gpo": held, "copy": list(map(sets.without_numbers, held))}, folder)
    false = [(a, b) for a, b in clusters.pairs() if sets.unrelated(numbers[a[1]], numbers[b[1]])]
    copies = [(("gpo", name), ("copy", name)) for name in numbers]
    tuning = {pair for pair in copies if sets.for_tuning(pair[0][1])}
    wrong = {name for a, b in false if a[0] == b[0] == "gpo" for name in (a, b)}
    report.share("Government, apart from other publications", {it: it[0] not in wrong for it in copies}, tuning, 0.997)
    wrong = {name for pair in false for name in pair}
    report.share("  and their copies too", {it: wrong.isdisjoint(it) for it in copies}, tuning, None)
    report.share("Government, joins its copy without numbers", {it: clusters.join(*it) for it in copies}, tuning, 0.95)


SETS = {
    "goldfinch": goldfinch,
    "government": government,
    "across-libraries": across_libraries,
    "arabic-pairs": arabic_pairs,
    "scripts": scripts,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(SETS)}; all by default")
    parser.add_argument("--errors", action="store_true", help="list the tuning pairs that count against each figure")
    arguments = parser.parse_args()
    if unknown := set(arguments.sets) - set(SETS):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    corpus = Path(os.environ.get("UNIONCAT_CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")
    if not (corpus / "gold").is_dir():
        parser.error("the corpus is absent: set UNIONCAT_CORPUS")
    report = Report(arguments.errors)
    print(f"{'':<47}{'tuning':<22}{'held-out':<22}{'all':<24}target (held-out)")
    for name in arguments.sets or SETS:
        with tempfile.TemporaryDirectory() as folder:
            SETS[name](corpus, Path(folder), report)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
