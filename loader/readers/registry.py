"""The formats that are read, and how a file's format is detected. A reader is imported when it is first needed."""

import codecs
import re
from functools import cache
from importlib import import_module
from typing import NamedTuple, cast

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.encodings.text import wide_encoding
from unioncat.loader.readers.protocol import Reader, SchemaReader
from unioncat.loader.readers.streams import NotCatalogueData


class InputFormat(NamedTuple):
    module: str  # a `Reader` in this package
    names: tuple[str, ...]  # what --format takes
    ending: bytes = b"\n"  # what follows each record when records are exported as received
    array: bool = False  # they are then the items of a JSON array


class XmlSchema(NamedTuple):
    module: str  # a `SchemaReader` in this package
    label: str  # for messages
    collection: str = "records"  # the element that holds a list of records
    marc: bool = False


# The keys of both tables are stored in the ledger as each record's syntax, so they never change.
XML_SCHEMAS = {
    "marcxml": XmlSchema("marc.marcxml", "MARC", "collection", marc=True),
    "mods": XmlSchema("mods", "MODS", "modsCollection"),
    "dc": XmlSchema("dublin_core", "Dublin Core"),
}
# A file goes to the first reader that recognises it. Almost any text could be a spreadsheet, so that comes last.
READERS = {
    "xml": InputFormat("xml.records", tuple(XML_SCHEMAS)),
    "rdfxml": InputFormat("rdf.rdfxml", ("rdfxml",)),
    "isis": InputFormat("isis", ("isis",), b"\r\n"),
    "marclines": InputFormat("marc.lines", ("marclines", "symphony"), b"\n\n"),
    "iso2709": InputFormat("marc.iso2709", ("iso2709",), b""),
    "mrk": InputFormat("marc.mrk", ("mrk",), b"\n\n"),
    "alephseq": InputFormat("marc.alephseq", ("alephseq",)),
    "csljson": InputFormat("csl_json", ("csljson",), array=True),
    "marcjson": InputFormat("marc.marcjson", ("marcjson",)),
    "rdf": InputFormat("rdf.resources", ("turtle", "ntriples", "jsonld")),
    "bibtex": InputFormat("bibtex.entries", ("bibtex",), b"\n\n"),
    "ris": InputFormat("ris", ("ris",), b"\n\n"),
    "spreadsheet": InputFormat("spreadsheet.sheets", ("csv", "tsv", "kbart", "xlsx", "xls", "ods")),
}
FORMATS = dict(sorted((name, key) for key, form in READERS.items() for name in form.names))

_SIGNATURES = {
    b"%PDF": "a PDF",
    b"7z\xbc\xaf": "a 7-Zip archive (use zip or gzip)",
    b"Rar!": "a RAR archive (use zip or gzip)",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard (use gzip or xz)",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"SQLite format": "a database",
}
# Catalogue formats that are not read: how each begins, its name, and what to export instead.
_REFUSED = (
    (rb"(?:(?:^|[\n\x1e])\d{3}[A-Z@](?:/\d{2,3})? (?:[$\x1f\x9f]|\xc6\x92)[^\n\x1e]*){2}", "PICA+", "MARC 21"),
    (rb"\A\s*(?=<).*?xmlns[:\w]*=.[^\s>]*(?:picaXML|/ppxml)", "PICA+ XML", "MARC 21"),
    (rb"\A\s*(?:<[?!].*?)?<(?:\w+:)?ONIX[Mm]essage\b", "ONIX", "MARC 21"),
    (rb"\A\s*<.*?(?:oai_datacite\b|resource\s[^<>]*xmlns[:\w]*=.https?://datacite\.org/schema)", "DataCite", "oai_dc"),
    (rb"\A\s*%0 [A-Z]", "EndNote's tagged format", "RIS"),
    (rb"\A\s*<.*?<records>\s*<record>.*?<ref-type\b", "EndNote XML", "RIS"),
)


class UnknownInputFormat(UnreadableFile):
    """The format that the user named is not one."""


def format_of_syntax(syntax: str) -> InputFormat:
    return READERS["xml" if syntax in XML_SCHEMAS else syntax]


@cache
def reader(syntax: str) -> Reader:
    return cast(Reader, import_module(f"{__package__}.{format_of_syntax(syntax).module}"))


@cache
def schema_reader(syntax: str) -> SchemaReader:
    return cast(SchemaReader, import_module(f"{__package__}.{XML_SCHEMAS[syntax].module}"))


def format_named(name: str) -> str:
    """The key in `READERS` for a name that --format takes."""
    if name not in FORMATS:
        raise UnknownInputFormat(f"{name!r} is not a format that can be read; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def format_of(head: bytes, file: str) -> str:
    """The key in `READERS` for a file that starts with these bytes."""
    for signature, description in _SIGNATURES.items():
        if head.startswith(signature):
            raise NotCatalogueData(f"{file}: this is {description}, which is not read")
    if wide := wide_encoding(head):
        head = head.decode(wide, "replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8)
    if not head.strip():
        raise NotCatalogueData(f"{file}: the file is empty")
    for pattern, name, instead in _REFUSED:
        if re.search(pattern, head[:4000], re.DOTALL):
            raise NotCatalogueData(f"{file}: this is {name}, which is not read; export {instead} instead")
    for key in READERS:
        if reader(key).recognise(head):
            return key
    raise NotCatalogueData(f"{file}: this is not catalogue data in any format that is read ({', '.join(FORMATS)})")
