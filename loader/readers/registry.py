"""Which format a file is in, by its content, and which module reads each. Modules are imported as they are needed."""

import codecs
import re
from functools import cache
from importlib import import_module
from types import ModuleType

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.encodings.text import wide_encoding
from unioncat.loader.readers.marc import alephseq, iso2709, mrk
from unioncat.loader.readers.streams import NotCatalogueData

MARC_SYNTAXES = ("iso2709", "marcxml", "marcjson", "mrk", "alephseq")
# What --format takes, each with the reader that cuts it.
FORMATS = {
    **{name: name for name in ("iso2709", "marcjson", "mrk", "alephseq", "bibtex", "ris")},
    **dict.fromkeys(("marcxml", "dc"), "xml"),
    **dict.fromkeys(("csv", "tsv", "xlsx"), "spreadsheet"),
    **dict.fromkeys(("turtle", "ntriples", "rdfxml", "jsonld"), "rdf"),
}
_MODULES = {
    **{name: f"marc.{name}" for name in MARC_SYNTAXES},
    "dc": "dublin_core",
    "bibtex": "bibtex.entries",
    "ris": "ris",
    "rdf": "rdf.resources",
    "spreadsheet": "spreadsheet.sheets",
}
_SIGNATURES = {
    b"%PDF": "a PDF",
    b"7z\xbc\xaf": "a 7-Zip archive (use zip or gzip)",
    b"Rar!": "a RAR archive (use zip or gzip)",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard (use gzip or xz)",
    b"\xd0\xcf\x11\xe0": "an old Office file (save a spreadsheet as xlsx or CSV)",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"SQLite format": "a database",
}
_XML_ROOT = re.compile(rb"<([A-Za-z_][\w.-]*:)?([A-Za-z_][\w.-]*)(?:\s+[\w:.-]+\s*=|\s*/?>)")


class UnknownInputFormat(UnreadableFile):
    """The format that the user named is not one."""


@cache
def reader(name: str) -> ModuleType:
    return import_module(f"unioncat.loader.readers.{_MODULES[name]}")


def format_named(name: str) -> str:
    if name not in FORMATS:
        raise UnknownInputFormat(f"{name!r} is not a format that can be read; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def format_of(head: bytes, file: str) -> str:
    for signature, description in _SIGNATURES.items():
        if head.startswith(signature):
            raise NotCatalogueData(f"{file}: this is {description}, which is not read")
    if wide := wide_encoding(head):
        head = head.decode(wide, "replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8)
    start = head.lstrip()
    if not start:
        raise NotCatalogueData(f"{file}: the file is empty")
    if start.startswith(b"<") and (found := _xml_format(start)):
        return found
    for module in (iso2709, mrk, alephseq):
        if module.recognise(head):
            return module.__name__.rpartition(".")[2]
    if start[:1] in b"[{" and b'"@context"' not in head and reader("marcjson").recognise(head):
        return "marcjson"
    for name in ("rdf", "bibtex", "ris", "spreadsheet"):
        if reader(name).recognise(head):
            return name
    raise NotCatalogueData(f"{file}: this is not catalogue data in any format that is read ({', '.join(FORMATS)})")


def _xml_format(head: bytes) -> str | None:
    """N-Triples and Turtle may begin with < too, but not with a tag."""
    declared = head.startswith((b"<?", b"<!"))
    bare = re.sub(rb"(?s)<!--.*?(?:-->|\Z)", b"", head)
    root = _XML_ROOT.search(bare) if declared else _XML_ROOT.match(bare)
    if root and not declared and re.match(rb"<[^\s>]*>\s+(?:a\s|<[a-z]+://|\w*:\w)", bare):
        return None
    if root and root[2] == b"RDF":
        return "rdf"
    return "xml" if root or declared else None
