"""A relay in front of Virtuoso, which shows what is sent and can misbehave; and asking both engines."""

import threading
from collections import Counter
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

from tests.virtuoso import USER
from unioncat.ontology import vocabulary
from unioncat.queries import formats
from unioncat.queries.engines.engine import Engine, Question, searching
from unioncat.store.remote import answering_for


class Relay(ThreadingHTTPServer):
    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), _Passing)
        self.store_port, self.url = port, f"http://127.0.0.1:{self.server_port}"
        self.queries, self.added = [], []
        self.hides_cap = False
        self.loses_reply = lambda _path, _body: False  # asked after the store has done the work

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Passing(BaseHTTPRequestHandler):
    def do_POST(self):
        relay, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        with closing(HTTPConnection("127.0.0.1", relay.store_port)) as store:
            try:
                store.request("POST", self.path, body, dict(self.headers))
                response = store.getresponse()
                answer = response.read()
            except OSError:
                return
        if response.status < 300:
            if "crud" in self.path:
                relay.added.append(body.decode())
            elif "default-graph-uri" in (form := parse_qs(body.decode())):
                relay.queries += form["query"]
            if relay.loses_reply(self.path, body):
                return
        self.send_response(response.status)
        for name, value in response.getheaders():
            if name.lower() != "transfer-encoding" and not (relay.hides_cap and name.lower() == "x-sparql-maxrows"):
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *_):
        pass


def attach(shelf, url, graph, *flags):
    return shelf.run(
        *("graph", "attach", "--graph", graph, "--user", USER, "--query-url", f"{url}/sparql"),
        *("--update-url", f"{url}/sparql-auth", "--store-url", f"{url}/sparql-graph-crud-auth", *flags),
    )


class Engines:
    def __init__(self, snapshot):
        self.snapshot, self.ontology = snapshot, vocabulary.load(snapshot.folder.ontology)
        self.search = searching(snapshot, self.ontology)
        self.embedded = Engine(snapshot.graph_path, self.ontology)
        self.attached = Engine(snapshot.graph_path, self.ontology, store=answering_for(snapshot))

    def agree(self, text, rewrite=True, matches=None):
        """Asserts that the answers are equal. Gives the number of lines, and why the store was not used, if not."""
        question = Question(text, rewrite, rows_as=formats.TSV)
        matches = matches or self.search
        ours, theirs = (engine.answer(question, matches) for engine in (self.embedded, self.attached))
        lines = Counter(ours.body.splitlines())
        assert Counter(theirs.body.splitlines()) == lines
        if "ORDER BY" in text.rpartition("}")[2]:
            assert theirs.body == ours.body
        return lines.total(), "".join(theirs.warnings[len(ours.warnings) :])


@contextmanager
def engines(shelf):
    with shelf.folder.snapshot() as snapshot:
        yield Engines(snapshot)
