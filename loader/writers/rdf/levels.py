"""RDF at three levels, in Turtle, N-Triples, RDF/XML or JSON-LD."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import pyoxigraph as ox

from unioncat.loader.model import hashing
from unioncat.loader.model.source import MarcRecord
from unioncat.loader.readers.rdf import literal
from unioncat.loader.readers.rdf.syntax import SYNTAXES
from unioncat.loader.writers import Entry, Losses, Request, UnknownOutputFormat
from unioncat.loader.writers.dublin_core import NOT_XML
from unioncat.loader.writers.marc.records import converted, unmapped
from unioncat.loader.writers.rdf import readable
from unioncat.ontology.namespaces import PREFIXES

LEVELS = ("literal", "readable", "linked")
DEFAULT_BASE = "http://localhost:8000"
_PREFIXES = {prefix: PREFIXES[prefix] for prefix in ("uc", "rdf", "rdfs", "owl", "skos", "dc")}


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    if request.level not in LEVELS:
        raise UnknownOutputFormat(f"{request.level!r} is not a level of RDF; choose from {', '.join(LEVELS)}")
    base = (request.base or DEFAULT_BASE).rstrip("/")
    try:
        ox.NamedNode(f"{base}/id/record#it")
    except ValueError as error:
        raise UnknownOutputFormat(
            f"{base!r} cannot be the base of IRIs ({error}); give one like {DEFAULT_BASE}"
        ) from error
    triples = _linked(entries, base, losses) if request.level == "linked" else _each(entries, base, request, losses)
    if request.format == "rdfxml":
        triples, out = _fit_for_xml(triples, losses), _EscapingReturns(out)  # type: ignore[assignment]
    prefixes = None if request.format == "jsonld" else _PREFIXES
    ox.serialize(triples, out, SYNTAXES[request.format], prefixes=prefixes)


def _linked(entries: Iterable[Entry], base: str, losses: Losses) -> Iterator[ox.Triple]:
    from unioncat.loader.pipeline.derive.standalone import linked_triples

    latest: dict[str, Entry] = {}
    for entry in entries:
        earlier = latest.get(key := _key(entry))
        losses.add(*(["another version of a record with the same identifier"] if earlier else unmapped(entry)))
        if not earlier or entry.source.stamp >= earlier.source.stamp:
            latest[key] = entry
    for chunk in linked_triples(latest.values(), base):
        yield from (quad.triple for quad in ox.parse(chunk, ox.RdfFormat.N_TRIPLES, lenient=True))


def _key(entry: Entry) -> str:
    source = entry.source
    return hashing.record_key(entry.library or "library", source.kind, source.local_id or hashing.content_id(source))


def _each(entries: Iterable[Entry], base: str, request: Request, losses: Losses) -> Iterator[ox.Triple]:
    seen: Counter[str] = Counter()
    for entry in entries:
        iri = entry.iri or f"{base}/id/record/{_key(entry)}"
        seen[iri] += 1
        iri += f"-{seen[iri]}" if seen[iri] > 1 else ""
        record = entry.source.content
        if request.level == "literal":
            if not isinstance(record, MarcRecord):
                record = converted(entry, "marc21", request.ontology_folder, losses)
            yield from literal.triples(record, iri)
        elif entry.description.kind == "holdings":
            losses.add("a whole holdings record")
        else:
            numbers = ["the identifiers in links"] * any(link.ids for link in entry.description.links)
            losses.add(*unmapped(entry), *numbers)
            yield from readable.triples(entry, iri)


def _fit_for_xml(triples: Iterable[ox.Triple], losses: Losses) -> Iterator[ox.Triple]:
    for triple in triples:
        value = triple.object
        if isinstance(value, ox.Literal) and NOT_XML.search(value.value):
            losses.add("control characters, which XML cannot hold")
            triple = ox.Triple(triple.subject, triple.predicate, ox.Literal(NOT_XML.sub("", value.value)))
        yield triple


class _EscapingReturns:
    """pyoxigraph writes a carriage return as it is, and an XML parser would read it as a line feed."""

    def __init__(self, out: BinaryIO) -> None:
        self._out = out

    def write(self, data: bytes) -> int:
        self._out.write(data.replace(b"\r", b"&#13;"))
        return len(data)

    def flush(self) -> None:
        self._out.flush()
