"""Records out, in any format. A writer is a module of this package, named in `FORMATS`, with a function

write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None
"""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from msgspec import Struct

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import Flavour, MarcRecord, SourceRecord


class UnknownOutputFormat(UnioncatError):
    """A format was asked for that is not written."""


class UnwritableRecord(UnioncatError):
    """A format has no form for this kind of record."""


class Entry(Struct, frozen=True):
    """A record to write."""

    source: SourceRecord  # already through the public view
    description: Description
    library: str = ""
    iri: str = ""


class Request(Struct, frozen=True):
    format: str  # a key of FORMATS
    vocabulary: str | None = None  # of a spreadsheet's headers; None keeps those received, or else gives English
    ontology_folder: Path | None = None
    level: str = "linked"  # of RDF: literal, readable or linked
    base: str = ""  # of the IRIs in RDF


class OutputFormat(Struct, frozen=True):
    media_type: str
    extension: str
    module: str


class Losses:
    """What the format could not carry, with the number of records that each loss touched."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def add(self, *lost: str) -> None:
        """Notes the losses of one record."""
        self.counts.update(set(lost))

    def lines(self) -> list[str]:
        return [f"{what} ({n:,} record{'s' * (n != 1)})" for what, n in sorted(self.counts.items())]

    def __bool__(self) -> bool:
        return bool(self.counts)


FORMATS: dict[str, OutputFormat] = {
    "marc21": OutputFormat("application/marc", "mrc", "marc"),
    "marc21-xml": OutputFormat("application/marcxml+xml", "xml", "marc"),
    "marc21-json": OutputFormat("application/marc+json", "json", "marc"),
    "marc21-mrk": OutputFormat("text/plain", "mrk", "marc"),
    "unimarc": OutputFormat("application/marc", "mrc", "marc"),
    "unimarc-xml": OutputFormat("application/marcxml+xml", "xml", "marc"),
    "unimarc-json": OutputFormat("application/marc+json", "json", "marc"),
    "unimarc-mrk": OutputFormat("text/plain", "mrk", "marc"),
    "dc": OutputFormat("application/xml", "xml", "dublin_core"),
    "bibtex": OutputFormat("application/x-bibtex", "bib", "bibtex"),
    "ris": OutputFormat("application/x-research-info-systems", "ris", "ris"),
    "csv": OutputFormat("text/csv", "csv", "spreadsheet"),
    "tsv": OutputFormat("text/tab-separated-values", "tsv", "spreadsheet"),
    "xlsx": OutputFormat("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", "spreadsheet"),
    "turtle": OutputFormat("text/turtle", "ttl", "rdf"),
    "ntriples": OutputFormat("application/n-triples", "nt", "rdf"),
    "rdfxml": OutputFormat("application/rdf+xml", "rdf", "rdf"),
    "jsonld": OutputFormat("application/ld+json", "jsonld", "rdf"),
}
_MODULES = {"marc": "marc.records", "rdf": "rdf.levels"}
ALIASES: dict[str, str] = {
    **dict.fromkeys(("marc", "mrc", "iso2709"), "marc21"),
    **dict.fromkeys(("marcxml", "marc-xml", "marc21xml"), "marc21-xml"),
    **dict.fromkeys(("marcjson", "marc-json", "marc21json"), "marc21-json"),
    "mrk": "marc21-mrk",
    "unimarcxml": "unimarc-xml",
    "unimarcjson": "unimarc-json",
    **dict.fromkeys(("oai-dc", "dublin-core", "dublincore"), "dc"),
    **dict.fromkeys(("ttl", "rdf"), "turtle"),
    **dict.fromkeys(("nt", "n-triples"), "ntriples"),
    "bib": "bibtex",
    "rdf-xml": "rdfxml",
    "json-ld": "jsonld",
}


def format_name(typed: str) -> str:
    """The key in `FORMATS` for a name or an alias. Raises UnknownFormat."""
    name = typed.strip().lower().replace("_", "-")
    name = ALIASES.get(name, name)
    if name not in FORMATS:
        close = get_close_matches(name, FORMATS, 1)
        hint = f" (did you mean {close[0]}?)" if close else ""
        raise UnknownOutputFormat(
            f"{typed!r} is not a format that can be written{hint}; choose from {', '.join(FORMATS)}"
        )
    return name


def write(
    entries: Iterable[Entry],
    format: str,
    out: BinaryIO,
    *,
    vocabulary: str | None = None,
    ontology_folder: Path | None = None,
    level: str = "linked",
    base: str = "",
) -> Losses:
    """Streams the entries to `out`, and says what the format could not carry."""
    request = Request(format_name(format), vocabulary, ontology_folder, level, base)
    losses, module = Losses(), FORMATS[request.format].module
    import_module(f"{__name__}.{_MODULES.get(module, module)}").write(entries, out, request, losses)
    return losses


def to_marc(entry: Entry, flavour: Flavour, ontology_folder: Path | None = None) -> MarcRecord:
    """The record as received if it came in this MARC, or else made from its description. Raises UnwritableRecord."""
    from unioncat.loader.writers.marc.records import converted

    return converted(entry, flavour, ontology_folder, Losses())
