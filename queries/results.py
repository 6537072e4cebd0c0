"""Answers as bytes, written by the engine's own serialisers, and as plain Python values."""

import io
import math
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import msgspec
from pyoxigraph import Literal, NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, parse

from unioncat.queries.engines.embedded import Results
from unioncat.queries.errors import ResultTooLarge, UnfitFormat
from unioncat.queries.formats import RDFXML, ResultFormat

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Value = str | int | float | bool | None
Row = dict[str, Value]
Result = list[Row] | bool | list[tuple[Value, Value, Value]]
# One solution as SPARQL's JSON format has it: a variable's name, then type, value, datatype.
Binding = dict[str, dict[str, Any]]

_XSD = "http://www.w3.org/2001/XMLSchema#"
_WHOLE = re.compile(r"(?i).*(integer|int|long|short|byte)")


class _Capped(io.BytesIO):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.most = most
        self.overflowed = False

    def write(self, data: "ReadableBuffer", /) -> int:
        written = super().write(data)
        if self.tell() > self.most:
            self.overflowed = True
            raise OSError("full")
        return written


def too_large(most: int) -> ResultTooLarge:
    return ResultTooLarge(
        f"the result is larger than the limit of {most:,} bytes: take it in pages with LIMIT and OFFSET"
    )


def serialise(results: Results, form: ResultFormat, most: int | None) -> bytes:
    out = io.BytesIO() if most is None else _Capped(most)
    try:
        if isinstance(results, QueryTriples):
            results.serialize(out, RdfFormat.from_media_type(form.media_type))
        else:
            results.serialize(out, QueryResultsFormat.from_media_type(form.media_type))
    except OSError:
        if isinstance(out, _Capped) and out.overflowed:
            raise too_large(out.most) from None
        raise
    body = out.getvalue()
    if form == RDFXML and b"<oxprefix:" in body:  # what Oxigraph writes for such a property; no XML parser takes it
        raise UnfitFormat("RDF/XML cannot hold a property whose name has no letter, such as marc21:001: ask for Turtle")
    return body


def solutions(body: bytes) -> tuple[list[str], list[Binding]]:
    """The variables and solutions of a SELECT's answer in JSON."""
    document = msgspec.json.decode(body)
    return document["head"]["vars"], document["results"]["bindings"]


def rows(columns: list[str], bindings: list[Binding]) -> list[Row]:
    return [{name: _plain(binding.get(name)) for name in columns} for binding in bindings]


def from_json(body: bytes) -> list[Row] | bool:
    document = msgspec.json.decode(body)
    if "boolean" in document:
        return bool(document["boolean"])
    return rows(document["head"]["vars"], document["results"]["bindings"])


def from_ntriples(body: bytes) -> list[tuple[Value, Value, Value]]:
    return [(_term(q.subject), _term(q.predicate), _term(q.object)) for q in parse(body, RdfFormat.N_TRIPLES)]


def _term(term: object) -> Value:
    if isinstance(term, Literal):
        return _typed(term.value, term.datatype.value)
    return term.value if isinstance(term, NamedNode) else str(term)


def _plain(term: dict[str, Any] | None) -> Value:
    if term is None:
        return None
    if term["type"] == "triple":
        return " ".join(str(_plain(part)) for part in term["value"].values())
    if "datatype" in term:
        return _typed(term["value"], term["datatype"])
    return f"_:{term['value']}" if term["type"] == "bnode" else str(term["value"])


def _typed(text: str, datatype: str) -> Value:
    """Numbers and truth values as Python's own; whatever JSON cannot hold (NaN, a date) stays text."""
    name = datatype.removeprefix(_XSD) if datatype.startswith(_XSD) else ""
    with suppress(ValueError):
        if _WHOLE.fullmatch(name):
            return int(text)
        if name in ("decimal", "double", "float") and math.isfinite(number := float(text)):
            return number
    if name == "boolean" and text in ("true", "false", "1", "0"):
        return text in ("true", "1")
    return text
