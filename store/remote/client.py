"""One named graph of an external store, through the SPARQL 1.1 Protocol and the Graph Store Protocol."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from string import Template
from typing import Any, NamedTuple
from urllib.parse import urlencode
from urllib.request import Request

import msgspec
from pyoxigraph import BlankNode, Literal, NamedNode

from unioncat.store.remote import Attachment, CutShort, RemoteDown, RemoteFailed, SyncMark
from unioncat.store.remote.session import Session

Term = NamedNode | BlankNode | Literal
Solution = dict[str, Term]

_XSD_BOOLEAN = "http://www.w3.org/2001/XMLSchema#boolean"


class Reply(NamedTuple):
    solutions: list[Solution]
    boolean: bool | None = None


class StoreClient:
    def __init__(self, attachment: Attachment) -> None:
        try:
            from SPARQLWrapper import SPARQLWrapper
        except ImportError:
            raise RemoteFailed("an external store needs SPARQLWrapper: pip install 'unioncat[remote]'") from None
        self.attachment = attachment
        self._session = Session(attachment.user)
        self._uncapped = 1  # it has been seen to give this many rows
        self._sparql = SPARQLWrapper(attachment.query_url, attachment.update_url, "json", agent="unioncat")
        self._sparql.setMethod("POST")
        self._sparql.setOnlyConneg(True)

    def mark(self, seconds: float) -> SyncMark:
        marks = self._query(self._text("mark.rq"), seconds).solutions
        if len(marks) != 1:
            return SyncMark("several" if marks else "")
        session, _, tag = marks[0]["mark"].value.partition(" ")
        return SyncMark(session, tag)

    def query(self, text: str, seconds: float, most_bytes: int | None = None) -> Reply:
        """A SELECT or an ASK with our graph as its default graph. It is answered in full, or raises CutShort."""
        return self._whole(self._query(text, seconds, most_bytes, self.attachment.graph), seconds)

    def statements(self, subjects: Sequence[str], seconds: float) -> list[Solution]:
        reply = self._query(self._text("statements.rq", subjects=_listed(subjects)), seconds)
        return self._whole(reply, seconds).solutions

    def count(self, seconds: float) -> int:
        return sum(int(row["n"].value) for row in self._query(self._text("count.rq"), seconds).solutions)

    def is_empty(self, seconds: float) -> bool:
        return not self._query(self._text("rows.rq", limit=1), seconds).solutions

    def set_mark(self, mark: SyncMark, seconds: float) -> None:
        self._update("set_mark.ru", seconds, mark=Literal(f"{mark.session} {mark.tag}"))
        if self.mark(seconds) != mark:
            raise RemoteFailed(f"an update sent to {self.attachment.update_url} is not seen at the query address")

    def clear(self, seconds: float) -> None:
        self._update("clear.ru", seconds)

    def delete(self, subjects: Sequence[str], seconds: float) -> None:
        self._update("delete_subjects.ru", seconds, subjects=_listed(subjects))

    def delete_blank(self, properties: Sequence[str], seconds: float) -> None:
        self._update("delete_blank.ru", seconds, properties=_listed(properties))

    def add(self, ntriples: bytes, seconds: float) -> None:
        url = _with_parameter(self.attachment.store_url, urlencode({"graph": self.attachment.graph}))
        # N-Triples is Turtle, which is the one syntax that the protocol has every store accept.
        self._session.send(Request(url, ntriples, {"Content-Type": "text/turtle; charset=utf-8"}), seconds)

    def _text(self, name: str, **values: object) -> str:
        graphs = {"graph": NamedNode(self.attachment.graph), "state": NamedNode(self.attachment.state_graph)}
        return _template(name).substitute(graphs | values)

    def _request(self, text: str, default_graph: str = "") -> Request:
        self._sparql.clearParameter("default-graph-uri")
        if default_graph:
            self._sparql.addParameter("default-graph-uri", default_graph)
        self._sparql.setQuery(text)
        return self._sparql._createRequest()

    def _update(self, name: str, seconds: float, **values: object) -> None:
        headers, _ = self._session.send(self._request(self._text(name, **values)), seconds)
        if headers.get("X-SQL-State"):
            raise RemoteDown(f"the store stopped an update at its own time limit ({headers['X-SQL-State']})")

    def _query(self, text: str, seconds: float, most_bytes: int | None = None, default_graph: str = "") -> Reply:
        headers, body = self._session.send(self._request(text, default_graph), seconds, most_bytes)
        if headers.get("X-SQL-State"):
            raise CutShort("it stopped at its own time limit")
        reply = self._read(body)
        if (cap := headers.get("X-SPARQL-MaxRows", "")).isdigit() and len(reply.solutions) >= int(cap):
            raise CutShort(f"it gives at most {int(cap):,} rows")
        return reply

    def _read(self, body: bytes) -> Reply:
        try:
            document = msgspec.json.decode(body)
            if "boolean" in document:
                return Reply([], document["boolean"] in (True, "true", 1))
            rows = document["results"]["bindings"]
            if document["head"]["vars"] == ["__ASK_RETVAL"]:
                return Reply([], any(row["__ASK_RETVAL"]["value"] in ("1", "true") for row in rows))
            return Reply([{name: _term(term) for name, term in row.items()} for row in rows])
        except (ValueError, LookupError, TypeError, AttributeError):
            raise RemoteFailed(f"{self.attachment.query_url} did not answer with SPARQL results in JSON") from None

    def _whole(self, reply: Reply, seconds: float) -> Reply:
        """A store may cap its rows and not say so. Then it cannot give more of them for any other query either."""
        rows = len(reply.solutions)
        # A round number is looked into every time, in case a cap has been set since.
        if rows > 1 and (rows >= self._uncapped or rows % 100 == 0):
            self._uncapped = len(self._query(self._text("rows.rq", limit=rows + 1), seconds).solutions)
            if self._uncapped <= rows:
                raise CutShort(f"it seems to give at most {rows:,} rows")
        return reply


@cache
def _template(name: str) -> Template:
    return Template((Path(__file__).parent / "sparql" / name).read_text(encoding="utf-8"))


def _listed(iris: Iterable[str]) -> str:
    return " ".join(str(NamedNode(iri)) for iri in iris)


def _with_parameter(url: str, parameter: str) -> str:
    return f"{url}{'&' if '?' in url else '?'}{parameter}"


def _term(term: dict[str, Any]) -> Term:
    """Virtuoso has `typed-literal` from a draft of the format, its own blank node labels, and 1 for true."""
    value, datatype = str(term["value"]), term.get("datatype")
    if term["type"] == "uri":
        return NamedNode(value)
    if term["type"] == "bnode":
        return BlankNode("b" + value.encode().hex())
    if language := term.get("xml:lang"):
        return Literal(value, language=language)
    if datatype == _XSD_BOOLEAN:
        return Literal(value in ("1", "true"))
    return Literal(value, datatype=NamedNode(datatype) if datatype else None)
