"""Read the files that make up the ontology: those that we ship are in `vocabularies/`."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import BlankNode, Quad, RdfFormat, Triple, parse

from unioncat.common.errors import UnioncatError

SHIPPED = Path(__file__).parent / "vocabularies"


class BadOntology(UnioncatError):
    """A file in the catalogue's ontology folder cannot be used; the message names it and the cause."""


class Source(NamedTuple):
    """One file, parsed."""

    name: str
    path: Path
    digest: str
    triples: tuple[Triple, ...]
    prefixes: dict[str, str]


@cache
def shipped_file(name: str) -> Source:
    return parse_source(name, SHIPPED / name, (SHIPPED / name).read_bytes(), RdfFormat.TURTLE)


@cache
def shipped() -> tuple[Source, ...]:
    """Our own files, `uc.ttl` first: where two terms are typed alike, the earlier one is meant."""
    paths = sorted(SHIPPED.glob("*.ttl"), key=lambda path: (path.stem != "uc", path.name))
    return tuple(shipped_file(path.name) for path in paths)


def parse_source(name: str, path: Path, data: bytes, syntax: RdfFormat, base: str | None = None) -> Source:
    parser = parse(data, syntax, base_iri=base)
    triples = tuple(_with_steady_labels(parser, name))
    return Source(name, path, hashlib.sha256(data).hexdigest(), triples, parser.prefixes)


def _with_steady_labels(quads: Iterable[Quad], name: str) -> Iterable[Triple]:
    """The parser labels blank nodes at random; number them by file and order, so that equal files give equal graphs."""
    stem = "o" + hashlib.sha256(name.encode()).hexdigest()[:8]
    labels: dict[BlankNode, BlankNode] = {}

    def steady(node: BlankNode) -> BlankNode:
        return labels.setdefault(node, BlankNode(f"{stem}n{len(labels)}"))

    for quad in quads:
        subject, value = quad.subject, quad.object
        if isinstance(subject, BlankNode):
            subject = steady(subject)
        if isinstance(value, BlankNode):
            value = steady(value)
        yield Triple(subject, quad.predicate, value)
