"""One named graph of an external store, through the SPARQL 1.1 Protocol and the Graph Store Protocol."""

import os
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlencode

import msgspec
from pyoxigraph import BlankNode, Literal, NamedNode

from unioncat.common import http
from unioncat.store.remote import (
    PASSWORD_VARIABLE,
    TOKEN_VARIABLE,
    Attachment,
    CutShort,
    RemoteDown,
    RemoteError,
    RemoteFailed,
    SyncMark,
)

if TYPE_CHECKING:
    from SPARQLWrapper import QueryResult

Term = NamedNode | BlankNode | Literal
Solution = dict[str, Term]

_XSD_BOOLEAN = "http://www.w3.org/2001/XMLSchema#boolean"


class Reply(NamedTuple):
    solutions: list[Solution]
    boolean: bool | None = None


class StoreClient:
    def __init__(self, attachment: Attachment) -> None:
        self.attachment = attachment
        self._password = os.environ.get(PASSWORD_VARIABLE, "")
        token = os.environ.get(TOKEN_VARIABLE, "").strip()
        self._bearer = {"Authorization": f"Bearer {token}"} if token else {}
        self._http = http.HttpClient(attachment.user, self._password)
        self._uncapped = 1  # it has been seen to give this many rows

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

    def count(self, seconds: float, subjects: Sequence[str] = ()) -> int:
        """The triples of these subjects, or of the whole graph."""
        text = self._text("count_of.rq", subjects=_listed(subjects)) if subjects else self._text("count.rq")
        return sum(int(row["n"].value) for row in self._query(text, seconds).solutions)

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
        url = _with_parameter(
            self.attachment.store_url, urlencode({self.attachment.graph_parameter: self.attachment.graph})
        )
        # N-Triples is Turtle, which is the one syntax that the protocol has every store accept.
        self._post(url, ntriples, {"Content-Type": "text/turtle; charset=utf-8"}, seconds)

    def withdraw(self, triple: str, seconds: float) -> None:
        """From the store's default graph."""
        self._update("withdraw.ru", seconds, triple=triple)

    def _text(self, name: str, **values: object) -> str:
        graphs = {"graph": NamedNode(self.attachment.graph), "state": NamedNode(self.attachment.state_graph)}
        return _template(name).substitute(graphs | values)

    def _post(
        self, url: str, body: bytes, headers: dict[str, str], seconds: float, most_bytes: int | None = None
    ) -> http.HttpResponse:
        where = url.partition("?")[0]
        try:
            response = self._http.send(url, body, headers | self._bearer, timeout=seconds, most_bytes=most_bytes)
        except http.ResponseTooLarge:
            raise CutShort("its answer is too large") from None
        except http.UnsupportedAuthentication as error:
            raise RemoteFailed(f"the store asks for {error}") from None
        except http.Unreachable as error:
            raise RemoteDown(f"{where} does not answer ({error})") from None
        if not response.is_success:
            raise self._refusal(where, response)
        return response

    def _refusal(self, where: str, response: http.HttpResponse) -> RemoteFailed:
        user, status = self.attachment.user, response.status
        if status in (401, 403) and self._bearer:
            return RemoteFailed(f"{where} refuses the token in {TOKEN_VARIABLE}")
        if status == 401 and response.headers.get("WWW-Authenticate", "").lower().startswith("bearer"):
            return RemoteFailed(f"{where} needs a token in the environment variable {TOKEN_VARIABLE}")
        if status == 401:
            if user and self._password:
                return RemoteFailed(f"{where} refuses the user {user} with the password in {PASSWORD_VARIABLE}")
            needs = f"the password of {user}" if user else "--user, and the password"
            return RemoteFailed(f"{where} needs {needs} in the environment variable {PASSWORD_VARIABLE}")
        if response.is_redirect:
            return RemoteFailed(f"{where} redirects to {response.headers.get('Location')}: attach that address instead")
        text = "" if "html" in response.headers.get_content_type() else response.body[:300].decode(errors="replace")
        said = text.strip().partition("\n")[0] or response.reason
        if status == 403 and not user:
            said += f"; if it wants a token, put that in the environment variable {TOKEN_VARIABLE}"
        kind = RemoteDown if status in http.TRANSIENT_STATUSES else RemoteError if status >= 500 else RemoteFailed
        return kind(f"{where} answers {status}: {said}")

    def _send(self, text: str, seconds: float, most_bytes: int | None = None, default_graph: str = "") -> "QueryResult":
        from unioncat.store.remote.protocol import GuardedSparqlWrapper

        post = partial(self._post, seconds=seconds, most_bytes=most_bytes)
        sparql = GuardedSparqlWrapper(post, self.attachment.query_url, self.attachment.update_url)
        if default_graph:
            sparql.addParameter("default-graph-uri", default_graph)
        sparql.setQuery(text)
        return sparql.query()

    def _update(self, name: str, seconds: float, **values: object) -> None:
        headers = self._send(self._text(name, **values), seconds).response.headers
        if headers.get("X-SQL-State"):
            raise RemoteDown(f"the store stopped an update at its own time limit ({headers['X-SQL-State']})")

    def _query(self, text: str, seconds: float, most_bytes: int | None = None, default_graph: str = "") -> Reply:
        response = self._send(text, seconds, most_bytes, default_graph).response
        headers = response.headers
        if headers.get("X-SQL-State"):
            raise CutShort("it stopped at its own time limit")
        reply = self._read(response.read())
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
