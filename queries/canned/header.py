"""A canned query's file: TOML in the comment lines that begin with `#+`, and a SELECT."""

import hashlib
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.queries.canned import filters
from unioncat.queries.sparql import diagnosis, guards
from unioncat.queries.sparql.tokens import CLOSERS, OPENERS, Token, tokenize
from unioncat.store.ledger.history import Growth

MOST_ROWS = 10_000
RESERVED = ("format", "limit", "offset")

# One text, or one for each language.
Text = str | dict[str, str]
Type = Literal["string", "words", "integer", "boolean", "iri", "isbn", "term", "language", "kind"]


class BadCannedQuery(UnioncatError):
    pass


class Parameter(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    type: Type = "string"
    description: Text = ""
    optional: bool = False
    default: str | int | bool | None = None
    example: str | int | bool | None = None
    field: str = ""  # for words: the term to search in, or `$name` of the parameter that gives it

    @property
    def required(self) -> bool:
        return not self.optional and self.default is None


class Chart(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """`label`, `value` and `series` name columns."""

    type: Literal["figures", "bar", "column", "line", "matrix"]
    label: str
    value: str
    series: str | None = None


class CannedHeader(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: Text = ""
    description: Text = ""
    parameters: dict[str, Parameter] = {}
    chart: Chart | None = None
    limit: Annotated[int, msgspec.Meta(ge=1, le=MOST_ROWS)] = 100
    aggregate: bool = False
    rewrite: bool = True
    ranked: str = ""  # the column that holds the hits of the search, one row each
    source: Literal["graph", "loads"] = "graph"


@dataclass(frozen=True)
class Canned:
    """`paging` says who applies limit and offset: the query's own `$limit`, an appended clause, or we, afterwards."""

    name: str
    header: CannedHeader
    text: str
    digest: str
    paging: Literal["own", "appended", "afterwards"]
    repeatable: bool
    picking: str  # the parameter that is not bound, but picks rows by the column of its name

    def title(self, language: str = "en") -> str:
        return in_language(self.header.title, language) or self.name

    def description(self, language: str = "en") -> str:
        return in_language(self.header.description, language)

    def listing(self) -> dict[str, object]:
        """What a client needs to offer this query, as JSON."""
        header = self.header
        parameters = [
            {
                "name": name,
                "type": each.type,
                "required": each.required,
                "default": each.default,
                "example": each.example,
                "description": _by_language(each.description),
            }
            for name, each in header.parameters.items()
        ]
        return {
            "name": self.name,
            "title": _by_language(header.title or self.name),
            "description": _by_language(header.description),
            "parameters": parameters,
            "chart": msgspec.to_builtins(header.chart),
            "aggregate": header.aggregate,
            "query": self.text,
        }


def _by_language(text: Text) -> dict[str, str]:
    return {"en": text} if isinstance(text, str) else text


def in_language(text: Text, language: str) -> str:
    return text if isinstance(text, str) else text.get(language) or text.get("en") or next(iter(text.values()), "")


def read(name: str, source: str, file: str, prefixes: Mapping[str, str]) -> Canned:
    try:
        header = _header(source)
        whole = filters.applied(source, filters.NAMES)
        tokens = tokenize(whole, prefixes)
        variables = {whole[token.start : token.end] for token in tokens if token.kind == "variable"}
        if header.source == "loads":
            variables = {"$library", *(f"?{column}" for column in Growth._fields)}
        else:
            _check_query(source, tokenize(source, prefixes))
        paging = _paging(tokens, variables)
        picks = header.aggregate and len(header.parameters) == 1 and paging != "own" and not header.ranked
        picking = next(iter(header.parameters)) if picks else ""
        _check_header(header, variables, picking)
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise BadCannedQuery(f"{file}: in the header: {error}") from None
    except UnioncatError as error:
        raise BadCannedQuery(f"{file}: {error}") from None
    digest = hashlib.sha256(whole.encode()).hexdigest()[:16]
    return Canned(name, header, source, digest, paging, guards.is_repeatable(tokens), picking)


def _header(source: str) -> CannedHeader:
    header = msgspec.convert(_toml(source), CannedHeader)
    if not filters.are_marked(source):
        return header
    return msgspec.structs.replace(header, parameters=_header(filters.SOURCE).parameters | header.parameters)


def _toml(source: str) -> dict[str, Any]:
    """Other lines stay as blank ones, so that TOML's errors give the line in the file."""
    lines = (line.lstrip() for line in source.split("\n"))
    return tomllib.loads("\n".join(line[2:] if line.startswith("#+") else "" for line in lines))


def _check_query(source: str, tokens: list[Token]) -> None:
    guards.check_depth(tokens)
    if tokens and tokens[-1].kind == "error":
        raise diagnosis.unreadable(source, tokens[-1])
    if next((t.value for t in tokens if t.value in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")), "") != "SELECT":
        raise BadCannedQuery("a canned query is a SELECT")


def _check_header(header: CannedHeader, variables: set[str], picking: str) -> None:
    parameters = header.parameters
    fields = {each.field[1:] for each in parameters.values() if each.field.startswith("$")}
    for name in parameters:
        if name in RESERVED or not re.fullmatch(r"\w+", name):
            raise BadCannedQuery(f"a parameter cannot be called {name}")
        if f"${name}" not in variables and name not in fields and not (name == picking and f"?{name}" in variables):
            raise BadCannedQuery(f"the query does not use its parameter ${name}")
    for name in fields:
        if name not in parameters or parameters[name].type != "term":
            raise BadCannedQuery(f"the field ${name} is not a parameter of type term")
    chart = header.chart
    for column in filter(None, (header.ranked, *((chart.label, chart.value, chart.series) if chart else ()))):
        if f"?{column}" not in variables:
            raise BadCannedQuery(f"the header names the column {column}, which the query does not have")
    if header.ranked and [each.required for each in parameters.values() if each.type == "words"] != [True]:
        raise BadCannedQuery("a ranked query has one required parameter of type words")


def _paging(tokens: list[Token], variables: set[str]) -> Literal["own", "appended", "afterwards"]:
    own = variables & {"$limit", "$offset"}
    if len(own) == 1:
        raise BadCannedQuery("a query that takes its own page uses both $limit and $offset")
    if own:
        return "own"
    level = 0
    for token in tokens:
        level += (token.value in OPENERS) - (token.value in CLOSERS)
        if level == 0 and token.value in ("LIMIT", "OFFSET", "VALUES"):
            return "afterwards"
    return "appended"
