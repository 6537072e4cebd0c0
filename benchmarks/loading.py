"""What a load costs, beside a plain pymarc read of the same files. Every figure times the whole command.

python -m benchmarks.loading 20000 200000 --work DIR
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
import pymarc

from benchmarks import synthetic
from unioncat.store import compaction
from unioncat.store.folder import Folder

UNIONCAT = Path(sys.executable).with_name("unioncat")


@dataclass
class Run:
    seconds: float
    cpu: float
    memory: int
    output: str


def _resident(pid):
    try:
        process = psutil.Process(pid)
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def run(*arguments):
    before, started, peak = os.times(), time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as out:
        process = subprocess.Popen([UNIONCAT, *map(str, arguments)], stdout=out, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            running = time.perf_counter() - started
            if running > 2:
                peak = max(peak, _resident(process.pid))
            time.sleep(0.1 if running > 2 else 0.002)
        seconds, after = time.perf_counter() - started, os.times()
        if process.returncode:
            raise SystemExit(f"unioncat {' '.join(map(str, arguments))} failed")
        out.seek(0)
        return Run(seconds, sum(after[2:4]) - sum(before[2:4]), peak, out.read())


def pymarc_read(path):
    started = time.perf_counter()
    with path.open("rb") as file:
        count = sum(record is not None for record in pymarc.MARCReader(file))
    return count, time.perf_counter() - started


def measure(size, work):
    files = synthetic.write(size, work / str(size))
    catalogue = work / str(size) / "catalogue"
    shutil.rmtree(catalogue, ignore_errors=True)

    def load(code, path, *flags, **expected):
        done = run("load", code, path, "--json", "--catalogue", catalogue, *flags)
        report = json.loads(done.output)
        assert {name: report[name] for name in expected} == expected, report
        return done

    print(f"\n{size:,} records", flush=True)
    loads, reads = [], []
    for code, path in files.items():
        count, seconds = pymarc_read(path)
        reads.append(seconds)
        loads.append(load(code, path, added=count))
        print(
            f"  first load of {code}: {loads[-1].seconds:.1f} s, {loads[-1].seconds / seconds:.1f} x pymarc", flush=True
        )
    total = sum(done.seconds for done in loads)
    print(f"  all three: {total:.1f} s against {sum(reads):.1f} s, {total / sum(reads):.1f} x pymarc")
    print(f"  a record: {total / size * 1000:.2f} ms, {sum(done.cpu for done in loads) / size * 1000:.2f} ms of CPU")
    print(f"  peak memory, all processes: {max(done.memory for done in loads) / 1e9:.2f} GB", flush=True)

    code, path = next(iter(files.items()))
    revised = synthetic.revise(path, path.with_name("revised.mrc"), every=100)
    again = load(code, revised, "--full", added=0, deleted=0)
    print(
        f"  --full reload, 1% changed: {again.seconds:.1f} s, {again.seconds / loads[0].seconds:.1%} of its first load"
    )
    singles = [
        load(code, synthetic.revise(path, path.with_name(f"{word}.mrc"), every=1, most=1), changed=1).seconds
        for word in ("first", "second", "third", "fourth", "fifth")
    ]
    print(f"  one changed record: {statistics.median(singles):.2f} s, slowest of five {max(singles):.2f} s", flush=True)
    before = compaction.size(Folder(catalogue))
    seconds = run("compact", "--catalogue", catalogue).seconds
    after, ledger = compaction.size(Folder(catalogue)), (catalogue / "ledger.sqlite").stat().st_size
    print(f"  disk a record: {before / size / 1e3:.1f} KB; after compaction ({seconds:.0f} s) ", end="")
    print(f"{after / size / 1e3:.1f} KB, of which the ledger {ledger / size / 1e3:.1f} KB", flush=True)
    return total / size, catalogue


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="+", type=int)
    parser.add_argument("--work", type=Path, required=True, help="keeps the exports and the catalogues")
    arguments = parser.parse_args(argv)
    print(f"unioncat --help: {statistics.median(run('--help').seconds for _ in range(9)):.2f} s")
    first = None
    for size in arguments.sizes:
        each, catalogue = measure(size, arguments.work)
        first = first or each
        print(f"  time a record against {arguments.sizes[0]:,}: {each / first:.2f} x")
    return catalogue


if __name__ == "__main__":
    main()
