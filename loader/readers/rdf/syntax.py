"""The four RDF syntaxes, parsed without fetching anything."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pyoxigraph as ox
from msgspec import Struct

from unioncat.loader.model.source import Notice, UnreadableFile
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.ontology.namespaces import PREFIXES

SYNTAXES = {
    "turtle": ox.RdfFormat.TURTLE,
    "ntriples": ox.RdfFormat.N_TRIPLES,
    "rdfxml": ox.RdfFormat.RDF_XML,
    "jsonld": ox.RdfFormat.JSON_LD,
}
MAX_NESTING = 64
NO_BASE = "http://relative.invalid/"  # stands in for the address that a file on disk does not have

_NODE = r"(?:<[^<>\n]*>|_:\S+)"
_STARTS = {
    "rdfxml": re.compile(r"\s*(?>(?:<[?!][^<]*|\]>\s*)*)<(?:[\w.-]+:)?RDF[\s>]"),
    "jsonld": re.compile(r'\s*(?:\[\s*)?\{.*?"@(?:context|graph|id)"\s*:', re.DOTALL),
    "ntriples": re.compile(rf'(?>(?:\s*#.*)*)\s*{_NODE}\s*<\w+:[^<>\n]*>\s*(?:{_NODE}|".*"\S*)\s*\.\s*(?:#.*)?$', re.M),
    "turtle": re.compile(
        r"(?>(?:\s*#.*)*)\s*(?:@?prefix\s+[\w.-]*:\s*<|@?base\s*<|(?:<\w+:[^<>\s]*>|_:\S+|\[\]?)\s*(?:a\s+)?<\w+:[/\w][^<>\s]*[/#])",
        re.IGNORECASE,
    ),
}
_SCHEMA_ORG = re.compile(r"https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?")
_SCHEMA_CONTEXT = {"@vocab": PREFIXES["schema"], "id": "@id", "type": "@type", **PREFIXES}


class SyntaxDamage(Struct, frozen=True):
    reason: str
    line: int
    subject: str | None  # the IRI that the line starts with
    continues: bool  # the line goes on from the one before, so the statement read last is incomplete


def syntax_of(text: str) -> str | None:
    return next((name for name, start in _STARTS.items() if start.match(text)), None)


def statements(data: bytes, file: str, encoding: str | None) -> Iterator[ox.Quad | SyntaxDamage | Notice]:
    text, _, doubt = decode_text(data, encoding)
    is_declared = encoding is None and re.match(rb"<\?xml[^>]*encoding", data)
    if doubt and not is_declared:
        yield Notice(doubt, file)
    syntax = syntax_of(text) or ("rdfxml" if re.match(r"\s*<[?!]|\s*<[\w:]+\s+xmlns", text) else "turtle")
    if syntax == "rdfxml":
        text = _plain_xml(data if is_declared else text, file)
    elif syntax == "jsonld":
        text = _plain_json(text, file)
    else:
        _check_quoted_triples(text, file)
    # TriG reads Turtle and N-Triples too.
    by_line = syntax in ("turtle", "ntriples")
    form = ox.RdfFormat.TRIG if by_line else SYNTAXES[syntax]
    parser = ox.parse(text.encode(errors="replace"), form, base_iri=NO_BASE, lenient=True)
    lines: list[str] = []
    reported = None
    while True:
        try:
            yield next(parser)
        except StopIteration:
            return
        except SyntaxError as error:
            if not by_line:
                raise UnreadableFile(f"{file}: not valid {form.name}: {error.msg}") from error
            lines = lines or re.split(r"\r\n|\r|\n", text)
            if reported != (reported := error.lineno):
                yield _damage(error, lines)


def _damage(error: SyntaxError, lines: list[str]) -> SyntaxDamage:
    line = min(error.lineno or 1, len(lines))
    before = next((text for i in range(line - 2, -1, -1) if (text := lines[i].strip()) and text[0] != "#"), ".")
    subject = re.match(r"<([^<>]*)>", lines[line - 1])
    return SyntaxDamage(error.msg, line, subject[1] if subject else None, not before.endswith("."))


def _plain_xml(document: bytes | str, file: str) -> str:
    """The document without its DTD. RDF/XML often abbreviates namespaces by entities; no other kind is expanded."""
    from lxml import etree

    if isinstance(document, str):
        document = re.sub(r"^\s*<\?xml[^>]*>", "", document).encode(errors="replace")
    if re.search(rb"""<!ENTITY(?!\s+[\w.-]+\s+(["'])[^"'&%<]{0,300}\1\s*>)""", document):
        raise UnreadableFile(f"{file}: it declares an external or nested XML entity, and those are never followed")
    try:
        parser = etree.XMLParser(resolve_entities="internal", no_network=True)  # type: ignore[arg-type]
        root = etree.fromstring(document, parser)
    except etree.XMLSyntaxError as error:
        raise UnreadableFile(f"{file}: the XML is not well formed: {error.msg}") from error
    return etree.tostring(root, encoding="unicode")


def _plain_json(text: str, file: str) -> str:
    try:
        return json.dumps(_localised(json.loads(text), 0, False))
    except RecursionError as error:
        raise UnreadableFile(f"{file}: the JSON is nested more than {MAX_NESTING} deep") from error
    except ValueError as error:
        raise UnreadableFile(f"{file}: the JSON-LD cannot be read: {error}") from error


def _localised(value: Any, depth: int, is_context: bool) -> Any:
    """The JSON with schema.org's context written out."""
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(value, dict):
        return {key: _localised(v, depth + 1, key in ("@context", "@import")) for key, v in value.items()}
    if isinstance(value, list):
        return [_localised(item, depth + 1, is_context) for item in value]
    if is_context and isinstance(value, str):
        if not _SCHEMA_ORG.fullmatch(value):
            raise ValueError(f"its context is at {value}, and remote contexts are never fetched; put it in the file")
        return _SCHEMA_CONTEXT
    return value


def _check_quoted_triples(text: str, file: str) -> None:
    """The parser recurses on these, and would overflow its stack."""
    if text.count("<<") <= MAX_NESTING:
        return
    depth = 0
    strings = r'"""(?>(?:[^"\\]++|\\.|"(?!""))*)"""|' + r"'''(?>(?:[^'\\]++|\\.|'(?!''))*)'''|"
    for mark in re.finditer(
        strings + r""""(?>(?:[^"\\\n]++|\\.)*)"|'(?>(?:[^'\\\n]++|\\.)*)'|<<|>>|<[^<>\s]*>|#.*""", text
    ):
        depth = max(0, depth + (mark[0] == "<<") - (mark[0] == ">>"))
        if depth > MAX_NESTING:
            raise UnreadableFile(f"{file}: quoted triples are nested more than {MAX_NESTING} deep")
