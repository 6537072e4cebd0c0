"""Makes loads die, and prints what each left behind as a line of JSON. Run as a program by `run`.

Every step is forked from this process, which has imported everything but never opens a graph: RocksDB's threads do not
survive a fork.
"""

import hashlib
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path

from tests.catalogues import Shelf, book
from tests.conftest import ROOT
from unioncat.commands._progress import ProgressBar
from unioncat.loader.pipeline.check import check
from unioncat.store import change, generations
from unioncat.store.graph import embedded
from unioncat.store.ledger import history, libraries, records

TREES = "Alder Birch Cedar Damson Eucalyptus Fir Ginkgo Hazel Ironwood Juniper Kapok Larch Maple Nutmeg Oak".split()  # noqa: SIM905
# Beside the stages that a load announces, the places where it is about to do something that lasts.
LANDMARKS = [
    (embedded.GraphDraft, "__init__"),
    (embedded.GraphDraft, "finish"),
    (change.Change, "commit"),
    (generations, "sync"),
]
LANDMARKS += [(generations, "sweep"), (shutil, "rmtree"), (ProgressBar, "stage")]


def forked(work, *arguments):
    """Starts `work(tell, ...)` in a child, and gives its id and the stream of what it tells."""
    reading, writing = os.pipe()
    if pid := os.fork():
        os.close(writing)
        return pid, os.fdopen(reading)
    try:
        work(lambda told: os.write(writing, json.dumps(told).encode() + b"\n"), *arguments)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def outcome(work, *arguments):
    pid, stream = forked(work, *arguments)
    with stream:
        told = [json.loads(line) for line in stream]
    assert (status := os.waitpid(pid, 0)[1]) == 0, f"{work.__name__} ended with status {status}"
    return told


def state(shelf):
    """A digest of the records, the history's length and the graph."""
    if not shelf.folder.exists():
        return "no catalogue"
    with shelf.folder.reading() as db:
        library = libraries.get(db, "north").id
        held = [(record.local_id, record.digest) for record in records.of_library(db, library)]
        loads = len(history.loads(db, library))
    return hashlib.sha256(repr((sorted(held), loads, sorted(shelf.triples()))).encode()).hexdigest()


class Trial:
    """A first load, or a nightly one that adds, changes and removes."""

    def __init__(self, home, place, first):
        self.first, self.shelf, self.original = first, Shelf(place), Shelf(home / f"original-{first}")
        old = [book(f"n{n}", f"{tree} in winter", author=f"{tree}, Ann") for n, tree in enumerate(TREES)]
        new = [book(f"n{n}", f"{tree} by the sea", year=2001) for n, tree in enumerate(TREES[:6], 11)]
        self.export = self.original.file(*old[1:11], *new)
        if not first:
            outcome(lambda _: self.original.load("north", *old))
        self.reset()
        (self.before,) = outcome(lambda tell: tell(state(self.shelf)))
        self.landmarks = outcome(self.load_telling)
        (self.after,) = outcome(lambda tell: tell(state(self.shelf)))
        assert self.before != self.after

    def reset(self):
        shutil.rmtree(self.shelf.path, ignore_errors=True)
        if not self.first:
            shutil.copytree(self.original.path, self.shelf.path)

    def load(self):
        return self.shelf.run("load", "north", self.export, "--full", "--workers", 1)

    def load_telling(self, tell):
        def telling(name, function):
            def told(*arguments, **named):
                tell([arguments[1] if name == "stage" else name, time.monotonic()])
                return function(*arguments, **named)

            return told

        for owner, name in LANDMARKS:
            setattr(owner, name, telling(name, getattr(owner, name)))
        tell(["start", time.monotonic()])
        assert self.load().exit_code == 0
        tell(["end", time.monotonic()])

    def aftermath(self, tell):
        found = {self.before: "before", self.after: "after"}.get(state(self.shelf), "neither")
        problems = check(self.shelf.folder) if self.shelf.folder.exists() else []
        again = self.load()
        sound = again.exit_code == 0 and (found == "after" or state(self.shelf) == self.after)
        with self.shelf.folder.snapshot() as snapshot:
            litter = {*self.shelf.path.iterdir(), *snapshot.generations.iterdir()} - {
                snapshot.generations,
                snapshot.path,
                self.shelf.folder.admin,  # which records a load that failed
            }
        problems += [f"{path.name} is left over" for path in litter if not path.name.startswith("ledger.sqlite")]
        problems += [] if sound else [f"the next load went wrong: {again.output}"]
        tell({"first": self.first, "state": found, "problems": problems})


def killed(trial, landmark, share):
    """Kills a load some share of the way from one landmark to the next. False if it had ended by then."""
    trial.reset()
    pid, stream = forked(trial.load_telling)
    with stream:
        for _ in range(landmark + 1):
            stream.readline()
        time.sleep(share * (trial.landmarks[landmark + 1][1] - trial.landmarks[landmark][1]))
        os.kill(pid, signal.SIGKILL)
        status = os.waitpid(pid, 0)[1]
        return os.WIFSIGNALED(status) and '"end"' not in stream.read()


def kills(trials, seed, moments):
    chance = random.Random(int(seed))
    places = [(trial, at) for trial in trials for at in range(len(trial.landmarks) - 1)]
    # Every stretch gets one kill, the commit gets more, and the rest fall by chance.
    commits = [(trial, at) for trial, at in places if trial.landmarks[at][0] == "commit"]
    for trial, at in [*places, *commits * 3, *chance.choices(places, k=int(moments))][: int(moments)]:
        share = chance.random()
        # On a busy machine a load can end before the signal comes; that is no trial, so aim earlier.
        while not killed(trial, at, share):
            at, share = (at, 0) if share else (at - 1, 0)
        yield {"at": trial.landmarks[at][0], **outcome(trial.aftermath)[0]}


def starved(tell, trial, largest_file):
    stages = []
    for owner, name in LANDMARKS[:3]:
        function = getattr(owner, name)
        setattr(owner, name, lambda *a, _name=name, _do=function, **k: stages.append(_name) or _do(*a, **k))
    if largest_file is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    result = trial.load()
    tell({"at": stages[-1] if stages else "start", "exit": result.exit_code, "message": result.stderr})


def full_disks(trials, kind):
    """Each load has more room than the one before, until one has enough."""
    for trial in trials:
        room, ballast = 0, trial.shelf.home / "ballast"
        while True:
            trial.reset()
            if kind == "tmpfs":
                ballast.write_bytes(bytes(shutil.disk_usage(ballast.parent).free - room))
            (failure,) = outcome(starved, trial, None if kind == "tmpfs" else room)
            ballast.unlink(missing_ok=True)
            yield {"room": room, **failure, **outcome(trial.aftermath)[0]}
            if failure["exit"] == 0:
                break
            room = int(room * 1.6) + 40_000


def run(mishap, home, *arguments, through=()):
    """What each trial left behind. `through` is a command that runs the rest of its arguments."""
    (home / "disk").mkdir(exist_ok=True)
    command = [*through, sys.executable, "-m", __spec__.name, mishap, home, home / "disk", *arguments]
    done = subprocess.run(list(map(str, command)), cwd=ROOT, capture_output=True, text=True, timeout=500)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def main(mishap, home, place, *arguments):
    home, place = Path(home), Path(place)
    assert "tmpfs" not in arguments or shutil.disk_usage(place).total <= 32 << 20, "only a small disk may be filled"
    Shelf(home / "warm").load("north", book("n", "Warm"), dry_run=True)
    from unioncat.commands import load  # noqa: F401
    from unioncat.ontology import vocabulary

    vocabulary.load(place / "catalogue" / "ontology").ntriples()
    trials = [Trial(home, place, first) for first in (False, True)]
    for found in {"kills": kills, "full_disks": full_disks}[mishap](trials, *arguments):
        print(json.dumps(found), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
