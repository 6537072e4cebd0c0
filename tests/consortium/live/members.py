"""Members' servers on loopback that know nothing of unioncat."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pyoxigraph as ox

from unioncat.ontology.namespaces import PREFIXES

# Each vocabulary's terms for the number, title, author, publisher, date and ISBN.
TERMS = {
    "marc21": [PREFIXES["marc21"] + name for name in ("001", "245a", "100a", "264b", "264c", "020a")],
    "unimarc": [PREFIXES["unimarc"] + name for name in ("001", "200a", "700a", "210c", "210d", "010a")],
    "en": [
        PREFIXES["uc"] + name for name in ("localId", "Title", "Author", "Publisher", "Date_of_Publication", "ISBN")
    ],
    "ar": [PREFIXES["ar"] + name for name in ("رقم_التسجيلة", "العنوان", "المؤلف", "الناشر", "تاريخ_النشر", "ردمك")],
}
BOOKS = [
    ("b1", "Tides of the estuary", "Marsh, Edith", "Heron Press", "1990", "0-306-40615-2"),
    ("b2", "Marées et œuvres d'Émile", "Marais, Édith", "Héron", "1991", ""),
    ("b3", "الأَيَّام", "حسين، طه", "دار المعارف", "1929", ""),
    ("b4", "Riptides <b>at</i> dusk", "Heron, Tom", "Marsh & Sons", "2001", ""),
]


class Member:
    """`answer` is given the request's handler and its parameters."""

    def __init__(self, answer):
        self.asked = asked = []

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                asked.append({name: values[0] for name, values in parse_qs(sent or urlsplit(self.path).query).items()})
                answer(self, asked[-1])

            do_POST = do_GET

            def reply(self, body, status=200, **headers):
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # we hang up on some of them
        self.url = f"http://127.0.0.1:{self._server.server_port}/"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()


def triples(vocabulary, books=BOOKS):
    for book in books:
        record = ox.BlankNode() if vocabulary == "en" else ox.NamedNode(f"http://{vocabulary}.example/{book[0]}")
        for term, value in zip(TERMS[vocabulary], book, strict=True):
            if value:
                yield ox.Quad(
                    record, ox.NamedNode(term), ox.Literal(value, language="ar" if vocabulary == "ar" else None)
                )


def plain_store(quads):
    store = ox.Store()
    store.extend(quads)
    return Member(lambda to, asked: to.reply(store.query(asked["query"]).serialize(format=ox.QueryResultsFormat.JSON)))
