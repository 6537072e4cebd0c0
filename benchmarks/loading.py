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
WORKERS = ("--workers", 2)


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


def _load(catalogue, code, path, *flags, **expected):
    done = run("load", code, path, "--json", "--catalogue", catalogue, *flags)
    report = json.loads(done.output)
    assert {name: report[name] for name in expected} == expected, report
    return done


def _load_all(catalogue, files, *flags):
    done = run(
        "load-all", *(f"{code}={path}" for code, path in files.items()), "--json", "--catalogue", catalogue, *flags
    )
    return done, json.loads(done.output)["loaded"]


def _disk(catalogue, size):
    with Folder(catalogue).snapshot() as snapshot:
        folders = (part for part in sorted(snapshot.path.iterdir()) if part.is_dir() and part != snapshot.cache_path)
        parts = {part.name: sum(path.stat().st_size for path in part.rglob("*")) for part in folders}
    parts["ledger"] = (catalogue / "ledger.sqlite").stat().st_size
    shares = ", ".join(f"{name} {taken / size / 1e3:.1f}" for name, taken in parts.items())
    return f"{compaction.size(Folder(catalogue)) / size / 1e3:.1f} KB ({shares})"


def first_load(catalogue, files, size):
    """pymarc reads before and after the load, since a shared host's speed drifts."""
    shutil.rmtree(catalogue, ignore_errors=True)
    counts, before = zip(*map(pymarc_read, files.values()), strict=True)
    done, reports = _load_all(catalogue, files, *WORKERS)
    assert tuple(report["added"] for report in reports) == counts, reports
    reads = sum(before), sum(pymarc_read(path)[1] for path in files.values())
    print(
        f"  first load of all three: {done.seconds:.1f} s, {done.seconds / statistics.mean(reads):.1f} x pymarc ",
        end="",
    )
    print(f"({reads[0]:.1f} s before, {reads[1]:.1f} s after)")
    print(f"  a record: {done.seconds / size * 1000:.2f} ms, {done.cpu / size * 1000:.2f} ms of CPU; ", end="")
    print(f"{size / done.seconds * 3600:,.0f} records an hour")
    print(f"  peak memory, all processes: {done.memory / 1e9:.2f} GB")
    print(f"  disk a record, as loaded: {_disk(catalogue, size)}", flush=True)
    return done.seconds


def in_turn(catalogue, files, together):
    shutil.rmtree(catalogue, ignore_errors=True)
    seconds = sum(_load(catalogue, code, path, *WORKERS).seconds for code, path in files.items())
    print(f"  the three loaded in turn: {seconds:.1f} s, {seconds / together:.2f} x as long", flush=True)
    shutil.rmtree(catalogue)


def reloads(catalogue, files, first):
    revised = {
        code: synthetic.revise(path, path.with_name(f"revised-{code}.mrc"), every=100) for code, path in files.items()
    }
    done, reports = _load_all(catalogue, revised, "--full", *WORKERS)
    assert all(report["changed"] and not (report["added"] or report["deleted"]) for report in reports), reports
    print(
        f"  --full reload of all three, 1% changed: {done.seconds:.1f} s, {done.seconds / first:.1%} of the first load"
    )
    code, path = next(iter(files.items()))
    words = ("first", "second", "third", "fourth", "fifth")
    records = (synthetic.revise(path, path.with_name(f"{word}.mrc"), every=1, most=1) for word in words)
    singles = [_load(catalogue, code, record, changed=1).seconds for record in records]
    print(f"  one changed record: {statistics.median(singles):.2f} s, slowest of five {max(singles):.2f} s", flush=True)


def measure(size, arguments):
    files = synthetic.write(size, arguments.work / str(size))
    catalogue = arguments.work / str(size) / "catalogue"
    print(f"\n{size:,} records", flush=True)
    seconds = first_load(catalogue, files, size)
    if arguments.in_turn:
        in_turn(catalogue.with_name("in-turn"), files, seconds)
    if arguments.reload:
        reloads(catalogue, files, seconds)
    if arguments.compact:
        took = run("compact", "--catalogue", catalogue).seconds
        print(f"  disk a record, after compaction ({took:.0f} s): {_disk(catalogue, size)}", flush=True)
    return seconds / size


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="+", type=int)
    parser.add_argument("--work", type=Path, required=True, help="keeps the exports, and SIZE/catalogue")
    parser.add_argument("--no-reload", dest="reload", action="store_false", help="skip the later loads")
    parser.add_argument("--no-compact", dest="compact", action="store_false", help="leave the catalogue as loaded")
    parser.add_argument("--in-turn", action="store_true", help="also load the libraries one by one, for comparison")
    arguments = parser.parse_args(argv)
    print(f"unioncat --help: {statistics.median(run('--help').seconds for _ in range(9)):.2f} s")
    first = None
    for size in arguments.sizes:
        each = measure(size, arguments)
        first = first or each
        print(f"  time a record against {arguments.sizes[0]:,}: {each / first:.2f} x")


if __name__ == "__main__":
    main()
