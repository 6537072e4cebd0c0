"""Every benchmark, each beside its baseline: python -m benchmarks [SIZE...] [--work DIR]

The queries run on the catalogue of the last size.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", metavar="SIZE", type=int, default=[20_000, 200_000])
    parser.add_argument("--work", type=Path, help="keeps the exports and the catalogues")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        work = arguments.work or Path(temporary)
        last = work / str(arguments.sizes[-1])
        catalogue = ("--catalogue", last / "catalogue")
        runs = {
            "loading": (*arguments.sizes, "--work", work),
            "search": catalogue,
            "canned_queries": catalogue,
            "rewriter": catalogue,
            "analytic": catalogue,
            "http_queries": (*catalogue, "--export", last / "north.mrc"),
            "recorded_values": (),
            "matching": (),
            "works": (),
            "works_goldfinch": (),
            "works_authors": (),
        }
        failed = []
        for name, options in runs.items():
            print(f"\n== {name}", flush=True)
            if subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *map(str, options)]).returncode:
                failed.append(name)
    return f"\nmissed a target, or failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
