"""One page of a canned query's answer, in each format."""

import csv
import io
from dataclasses import dataclass

import msgspec
from pyoxigraph import QueryResultsFormat, parse_query_results

from unioncat.queries import formats, results
from unioncat.queries.formats import ResultFormat
from unioncat.queries.results import Binding, Row, Value

ROWS = ResultFormat("json", "application/json")
SPARQL_JSON = ResultFormat("sparql-json", formats.JSON.media_type, ("srj",))
SPARQL_XML = ResultFormat("sparql-xml", formats.XML.media_type, ("srx", "xml"))
FORMATS = (ROWS, formats.CSV, formats.TSV, SPARQL_JSON, SPARQL_XML)


@dataclass(frozen=True)
class Page:
    columns: list[str]
    bindings: list[Binding]
    more: bool
    warnings: tuple[str, ...] = ()

    def rows(self) -> list[Row]:
        return results.rows(self.columns, self.bindings)

    def written(self, form: ResultFormat) -> bytes:
        if form == ROWS:
            return msgspec.json.encode(self.rows())
        if form in (formats.CSV, formats.TSV):
            out = io.StringIO()
            writer = csv.writer(out, delimiter="," if form == formats.CSV else "\t")
            writer.writerow(self.columns)
            writer.writerows(map(_cell, row.values()) for row in self.rows())
            return out.getvalue().encode()
        document = msgspec.json.encode({"head": {"vars": self.columns}, "results": {"bindings": self.bindings}})
        if form == SPARQL_JSON:
            return document
        return parse_query_results(document, QueryResultsFormat.JSON).serialize(format=QueryResultsFormat.XML) or b""


def _cell(value: Value) -> Value:
    """A spreadsheet would run text that begins like a formula; after an apostrophe it is only text."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and (value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))):
        return "'" + value
    return value
