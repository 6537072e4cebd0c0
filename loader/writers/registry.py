"""The formats that are written. A writer is imported when it is first needed."""

from difflib import get_close_matches
from typing import NamedTuple

from unioncat.common.errors import UnioncatError


class UnknownOutputFormat(UnioncatError):
    """A format was asked for that is not written."""


class OutputFormat(NamedTuple):
    writer: str  # a `Writer` module in this package
    family: str  # formats that differ only in syntax share one; for MARC it is the flavour
    media_type: str
    extension: str
    aliases: tuple[str, ...] = ()

    @property
    def is_rdf(self) -> bool:
        return self.family == "rdf"

    @property
    def has_headers(self) -> bool:
        """Whether it has column headers, which can be asked for in any vocabulary."""
        return self.family == "spreadsheet"


_MARCXML, _MARCJSON = "application/marcxml+xml", "application/marc+json"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    "marc21": OutputFormat("marc.records", "marc21", "application/marc", "mrc", ("marc", "mrc", "iso2709")),
    "marc21-xml": OutputFormat("marc.records", "marc21", _MARCXML, "xml", ("marcxml", "marc-xml", "marc21xml")),
    "marc21-json": OutputFormat("marc.records", "marc21", _MARCJSON, "json", ("marcjson", "marc-json", "marc21json")),
    "marc21-mrk": OutputFormat("marc.records", "marc21", "text/plain", "mrk", ("mrk",)),
    "unimarc": OutputFormat("marc.records", "unimarc", "application/marc", "mrc"),
    "unimarc-xml": OutputFormat("marc.records", "unimarc", _MARCXML, "xml", ("unimarcxml",)),
    "unimarc-json": OutputFormat("marc.records", "unimarc", _MARCJSON, "json", ("unimarcjson",)),
    "unimarc-mrk": OutputFormat("marc.records", "unimarc", "text/plain", "mrk"),
    "dc": OutputFormat("dublin_core", "dublin_core", "application/xml", "xml", ("oai-dc", "dublin-core", "dublincore")),
    "bibtex": OutputFormat("bibtex", "bibtex", "application/x-bibtex", "bib", ("bib",)),
    "ris": OutputFormat("ris", "ris", "application/x-research-info-systems", "ris"),
    "csv": OutputFormat("spreadsheet", "spreadsheet", "text/csv", "csv"),
    "tsv": OutputFormat("spreadsheet", "spreadsheet", "text/tab-separated-values", "tsv"),
    "xlsx": OutputFormat("spreadsheet", "spreadsheet", _XLSX, "xlsx"),
    "turtle": OutputFormat("rdf.levels", "rdf", "text/turtle", "ttl", ("ttl", "rdf")),
    "ntriples": OutputFormat("rdf.levels", "rdf", "application/n-triples", "nt", ("nt", "n-triples")),
    "rdfxml": OutputFormat("rdf.levels", "rdf", "application/rdf+xml", "rdf", ("rdf-xml",)),
    "jsonld": OutputFormat("rdf.levels", "rdf", "application/ld+json", "jsonld", ("json-ld",)),
}
_ALIASES = {alias: name for name, form in FORMATS.items() for alias in form.aliases}


def format_name(typed: str) -> str:
    """The key in `FORMATS` for a name or an alias. Raises UnknownOutputFormat."""
    name = typed.strip().lower().replace("_", "-")
    name = _ALIASES.get(name, name)
    if name not in FORMATS:
        close = get_close_matches(name, FORMATS, 1)
        hint = f" (did you mean {close[0]}?)" if close else ""
        raise UnknownOutputFormat(
            f"{typed!r} is not a format that can be written{hint}; choose from {', '.join(FORMATS)}"
        )
    return name
