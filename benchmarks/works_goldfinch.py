"""Score how many of Goldfinch's matching pairs are in one work: python -m benchmarks.works_goldfinch [--errors]."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import matching_sets as sets
from benchmarks.works import HERE, corpus_folder
from unioncat import Catalogue

TARGET = 0.98


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", action="store_true", help="list the pairs that are in two works")
    errors, gold = parser.parse_args().errors, corpus_folder(parser) / "gold" / "goldfinch"
    with tempfile.TemporaryDirectory() as folder:
        catalogue = Catalogue(Path(folder, "catalogue"))
        catalogue.load("hathi", gold / "records.jsonl.gz")
        work = {row["id"]: row["work"] for row in catalogue.query((HERE / "works_grouping.rq").read_text())}
    cluster = dict(sets.rows(gold / "clusters.csv"))
    matches = [(a, b) for a, b, label in sets.rows(gold / "pairs.csv") if label == "1"]
    for part, tuning in (("tuning", True), ("held-out", False)):
        pairs = [(a, b) for a, b in matches if sets.for_tuning(cluster[a], held_out=(3,)) == tuning]
        # A record that the load set aside is in no work, and so counts as a miss.
        missed = [(a, b) for a, b in pairs if a not in work or work[a] != work.get(b)]
        share = 1 - len(missed) / len(pairs)
        print(f"Goldfinch, {part}: {len(pairs) - len(missed)}/{len(pairs)} ({share:.4f}) are in one work")
        if errors:
            print("    missed:", missed)
    return int(share < TARGET)


if __name__ == "__main__":
    sys.exit(main())
