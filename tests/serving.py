"""Starts the real `unioncat serve` on a free loopback port."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log_path: Path
    session: requests.Session

    def request(self, method, path, **how):
        return self.session.request(method, self.url + path, timeout=60, **how)

    def get(self, path, headers=None, **parameters):
        return self.request("GET", path, params=parameters, headers=headers)

    def post(self, path, **how):
        return self.request("POST", path, **how)

    def rows(self, query, **parameters):
        """A SELECT's solutions, as dicts of strings."""
        answer = self.get("/sparql", query=query, **parameters)
        assert answer.status_code == 200, answer.text
        return [{name: term["value"] for name, term in row.items()} for row in answer.json()["results"]["bindings"]]

    def log(self):
        return [json.loads(line) for line in self.log_path.read_text().split("\n")[:-1]]

    def stop(self):
        """Sends SIGTERM, and gives the exit code."""
        self.process.terminate()
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()


@contextmanager
def serving(catalogue, *flags, env=None):
    command = [
        sys.executable,
        "-m",
        "unioncat",
        "serve",
        "--catalogue",
        str(catalogue),
        "--port",
        "0",
        *map(str, flags),
    ]
    with (
        tempfile.NamedTemporaryFile(suffix=".log") as log,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=os.environ | (env or {})
        ) as process,
        requests.Session() as session,
    ):
        session.trust_env = False
        server = Server("", process, Path(log.name), session)
        try:
            announced = process.stdout.readline()
            assert "http://" in announced, server.log_path.read_text()
            server.url = announced.split()[-1]
            yield server
        finally:
            server.stop()
            # pytest shows this when the test fails.
            sys.stdout.writelines(
                f"{line}\n" for line in server.log_path.read_text().split("\n") if "Traceback" in line
            )


def eventually(condition, seconds=30):
    """Waits for what a server does in the background, and gives the condition's value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def workers_of(server):
    """The ids of the server's own child processes that are still running."""
    pids = (int(path.name) for path in Path("/proc").glob("[0-9]*"))
    return [pid for pid in pids if is_running(pid) and _status(pid)[1:2] == [str(server.process.pid)]]


def is_running(pid):
    return _status(pid)[:1] not in ([], ["Z"])


def _status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []
