"""The SPARQL page. Its query is the parameter `q`, because `query` is the protocol's and is answered with data."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import msgspec
from flask import Response, request, url_for
from pyoxigraph import NamedNode, RdfFormat, parse

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context, errors
from unioncat.endpoint.pages import charts, links, tables
from unioncat.endpoint.pages.facts import Value
from unioncat.endpoint.pages.language import say
from unioncat.endpoint.pages.paging import Pager, pager
from unioncat.endpoint.pages.rendering import page
from unioncat.queries import formats, results
from unioncat.queries.canned.header import Chart
from unioncat.queries.engines.engine import Answer, Question
from unioncat.queries.errors import BadSyntax

_ROWS = 100
_BARS = 15
_MOST_CHARTED = 3000
_AROUND_A_FAULT = 60
_DATES = re.compile("year|date|decade|century|born|died|سنة|تاريخ", re.IGNORECASE)
_EXAMPLES = Path(__file__).parent / "examples"


class _Explanation(msgspec.Struct):
    query: str
    axioms: list[str]


class _Solutions(msgspec.Struct):
    bindings: list[msgspec.Raw]  # only the page's own are read


class _Document(msgspec.Struct):
    head: dict[str, list[str]]
    results: _Solutions | None = None
    boolean: bool = False


@dataclass(frozen=True)
class QueryResult:
    pager: Pager
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    drawing: charts.Drawing | None = None


@dataclass(frozen=True)
class ErrorPosition:
    """Where a syntax error is: its offset in the query, and the word there with the rest of its line."""

    offset: int
    before: str
    word: str
    after: str


@cache
def _examples() -> dict[str, str]:
    """`2-holdings.rq` is titled by the message `example_holdings`."""
    files = sorted(_EXAMPLES.glob("*.rq"))
    return {f"example_{path.stem.partition('-')[2]}": path.read_text(encoding="utf-8") for path in files}


def workbench() -> Response:
    text = request.args.get("q", "").replace("\r\n", "\n")
    question = Question(text, rewrite=request.args.get("rewrite") != "false", advise=True)
    shown = {
        "text": text or next(iter(_examples().values())),
        "rewrite": question.rewrite,
        "examples": [Value(say(key), links.sparql(query)) for key, query in _examples().items()],
    }
    if not text.strip():
        return page("sparql.html", **shown)
    try:
        return page("sparql.html", **shown | _run(question))
    except UnioncatError as error:
        status, message = errors.status_and_message(error)
        return page("sparql.html", status, problem=message, fault=_fault(text, error), **shown)


def _fault(text: str, error: UnioncatError) -> ErrorPosition | None:
    lines = text.split("\n")
    if not isinstance(error, BadSyntax) or not 0 < error.line <= len(lines):
        return None
    line, at = lines[error.line - 1], error.column - 1
    word = re.split(r"\s", line[at : at + _AROUND_A_FAULT])[0]
    offset = sum(len(each) + 1 for each in lines[: error.line - 1]) + at
    return ErrorPosition(offset, line[:at][-_AROUND_A_FAULT:], word, line[at + len(word) :][:_AROUND_A_FAULT])


def _run(question: Question) -> dict[str, object]:
    began = time.perf_counter()
    answer = context.ask(question)
    milliseconds = round(1000 * (time.perf_counter() - began))
    told = msgspec.json.decode(context.ask(msgspec.structs.replace(question, explain=True)).body, type=_Explanation)
    rows = answer.format == formats.JSON
    rewrite = None if question.rewrite else "false"
    return {
        "result": _solutions(answer) if rows else _triples(answer),
        "milliseconds": milliseconds,
        "warnings": answer.warnings,
        "rewritten": told if told.query != question.text else None,
        "downloads": [
            Value(
                say(f"format_{f.name}"), url_for("sparql.endpoint", query=question.text, format=f.name, rewrite=rewrite)
            )
            for f in (formats.FOR_ROWS if rows else formats.FOR_GRAPHS)
        ],
    }


def _solutions(answer: Answer) -> QueryResult:
    document = msgspec.json.decode(answer.body, type=_Document)
    if document.results is None:
        return QueryResult(Pager("results", 1, 1, 1), ["ASK"], [[Value(str(document.boolean).lower())]])
    pages, columns = pager("results", len(document.results.bindings), _ROWS), document.head["vars"]
    bindings = [msgspec.json.decode(each) for each in pages.cut(document.results.bindings)]
    return QueryResult(pages, columns, tables.cells(columns, bindings), _drawing(columns, document.results.bindings))


def _drawing(columns: list[str], bindings: list[msgspec.Raw]) -> charts.Drawing | None:
    """A chart, if one of two columns has amounts and the other names each row. A year is no amount."""
    if len(columns) != 2 or len(bindings) < 2:
        return None
    rows = results.rows(columns, [msgspec.json.decode(each) for each in bindings[:_MOST_CHARTED]])
    for label, value in (columns, columns[::-1]):
        amounts = [row[value] for row in rows if row[value] is not None]
        labels = [row[label] for row in rows if row[label] is not None]
        numeric = all(isinstance(each, int | float) and 0 <= each < 1e18 for each in amounts)
        if numeric and not _DATES.search(value) and len(set(labels)) == len(labels):
            along_axis = len(rows) == len(bindings) and all(type(each) is int and abs(each) < 1e9 for each in labels)
            drawing = charts.draw(Chart("column" if along_axis else "bar", label, value), rows, _BARS)
            return drawing and replace(drawing, left_out=0 if along_axis else len(bindings) - len(drawing.marks))
    return None


def _triples(answer: Answer) -> QueryResult:
    lines = answer.body.splitlines()
    pages = pager("results", len(lines), _ROWS)
    rows = [
        [tables.of_iri(node.value) if isinstance(node, NamedNode) else Value(str(node)) for node in quad.triple]
        for quad in parse(b"\n".join(pages.cut(lines)), RdfFormat.N_TRIPLES)
    ]
    return QueryResult(pages, ["subject", "predicate", "object"], rows)
