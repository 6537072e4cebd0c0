"""The servers that unioncat is compared with, each holding a catalogue's dump, and a client for all three."""

import http.client
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from benchmarks.loading import run
from tests.serving import eventually
from tests.virtuoso import Virtuoso, free_port

OXIGRAPH = Path(sys.executable).with_name("oxigraph")
_GRAPH = "http://example.org/catalogue"


class Client:
    def __init__(self, url, seconds=120):
        self._path, self._fields = urlsplit(url).path, parse_qsl(urlsplit(url).query)
        self._connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=seconds)

    def close(self):
        self._connection.close()

    def ask(self, query):
        """The seconds that it took, the status, and the answer."""
        accept = "application/n-triples" if "CONSTRUCT" in query else "application/sparql-results+json"
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": accept}
        form = urlencode([*self._fields, ("query", query)]).encode()  # Virtuoso 7 never answers a bare query
        started = time.perf_counter()
        self._connection.request("POST", self._path, form, headers)
        response = self._connection.getresponse()
        body = response.read()
        return time.perf_counter() - started, response.status, body


@contextmanager
def dumped(catalogue):
    """The dump, in a folder where the peers may keep their stores."""
    with tempfile.TemporaryDirectory() as work:
        run("dump", "--catalogue", catalogue, "-o", dump := Path(work, "dump.nt.gz"))
        yield dump


class OxigraphServer:
    def __init__(self, dump):
        self._store, self._port = dump.with_name("oxigraph"), free_port()
        self.url = f"http://127.0.0.1:{self._port}/query"
        for command in (["load", "--file", dump, "--lenient"], ["optimize"]):
            subprocess.run([OXIGRAPH, *command, "--location", self._store], check=True, capture_output=True)
        self.start()

    def start(self):
        command = [OXIGRAPH, "serve-read-only", "--location", self._store, "--bind", f"127.0.0.1:{self._port}"]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        eventually(self._listening)

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self._port)) == 0

    def close(self):
        self._process.kill()
        self._process.wait()


class VirtuosoServer:
    """With 2.7 GB of buffers, which hold the whole graph of a million records."""

    def __init__(self, dump):
        self._server = Virtuoso(dump.parent, "virtuoso-t", "isql-vt", buffers=340_000, cap=100_000)
        self.url = f"{self._server.url}/sparql?default-graph-uri={_GRAPH}"
        self.start, self.close = self._server.start, self._server.kill
        self.start()
        try:
            self._server.sql(f"ld_dir('.', '{dump.name}', '{_GRAPH}'); rdf_loader_run(); checkpoint;")
        except BaseException:
            self.close()
            raise
