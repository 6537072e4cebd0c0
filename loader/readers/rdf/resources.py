"""RDF in any vocabulary that the ontology knows. A raw record is the N-Triples about one resource.

A member's graph is never stored as it stands: it becomes records, so it adds no axiom and says nothing of our IRIs.
"""

import itertools
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from unioncat.loader.model.source import (
    Event,
    Fault,
    Notice,
    RawRecord,
    SourceRecord,
    Statement,
    TermRecord,
    UnreadableFile,
    UnreadableRecord,
)
from unioncat.loader.readers.marc.repairs import source_record
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.rdf import literal, syntax
from unioncat.loader.readers.rdf import statements as rdf_statements
from unioncat.loader.readers.rdf.graph import MARC_RECORD, MAX_STATEMENTS, Graph, Node, node, ntriples, terms_of
from unioncat.loader.readers.rdf.syntax import NO_BASE, SyntaxDamage
from unioncat.loader.readers.streams import NotCatalogueData
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import HOME, UC, shorten
from unioncat.ontology.vocabulary import Ontology


def recognise(head: bytes) -> bool:
    return syntax.syntax_of(head.decode(errors="replace")) is not None


def split(source: InputFile) -> Iterator[Event]:
    file, ontology = source.name, vocabulary.load(source.ontology_folder)
    graph = Graph(terms_of(ontology))
    damages: list[SyntaxDamage] = []
    damaged: set[Node] = set()
    last = None
    for found in syntax.statements(source.stream.read(), file, source.options.encoding):
        if isinstance(found, Notice):
            yield found
        elif isinstance(found, SyntaxDamage):
            damages.append(found)
            damaged.add(node(last.subject) if found.continues and last else found.subject or "")
        else:
            graph.add(last := found)
    roots = graph.records()
    if damages and not roots:
        raise UnreadableFile(f"{file}: not valid RDF: {damages[0].reason}")
    if not roots:
        raise NotCatalogueData(f"{file}: the RDF describes no record: no resource in it has a title")
    yield from _raw_records(graph, roots, damaged, file)
    for number, damage in enumerate(damages, len(roots) + 1):
        yield Fault(damage.reason, file, number, f"line {damage.line}", cut_short=True)
    if unknown := _unknown(graph, roots, ontology):
        yield Notice(f"unknown properties are kept but not published: {', '.join(unknown[:20])}", file)


def _raw_records(graph: Graph, roots: list[Node], damaged: set[Node], file: str) -> Iterator[RawRecord | Fault]:
    records = set(roots)
    for number, root in enumerate(roots, 1):
        arcs = list(itertools.islice(graph.extract(root, records), MAX_STATEMENTS + 1))
        data = "".join(ntriples(arcs)).encode()
        iri = None if root.startswith("_:") else root.removeprefix(NO_BASE)
        position = f"resource {iri or number}"
        if len(arcs) > MAX_STATEMENTS:
            yield Fault(f"it has more than {MAX_STATEMENTS:,} statements", file, number, position, b"", iri)
        elif damaged and any(subject in damaged for subject, _, _ in arcs):
            yield Fault("a statement about it has a syntax error", file, number, position, data, iri)
        else:
            yield RawRecord("rdf", data, file=file, number=number, position=position)


def _unknown(graph: Graph, roots: list[Node], ontology: Ontology) -> list[str]:
    used = {
        p for root in roots for p, values in graph.about[root].items() if isinstance(next(iter(values)), ox.Literal)
    }
    known = (HOME, ontology.prefixes["rdf"], ontology.prefixes["rdfs"])
    return sorted(shorten(p, ontology.prefixes) for p in used if not graph.terms.target(p) and not p.startswith(known))


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    graph = Graph(terms_of(vocabulary.load(ontology_folder)))
    try:
        for quad in ox.parse(raw_record.data, ox.RdfFormat.N_TRIPLES, lenient=True):
            graph.add(quad)
    except SyntaxError as error:
        raise UnreadableRecord(f"the RDF cannot be read: {error.msg}") from error
    root = next(iter(graph.about), "_:")
    if MARC_RECORD in graph.types(root):
        record = literal.marc_record(graph, root)
        return source_record(RawRecord("rdf", b"", flavour=record.flavour), record.leader, list(record.fields), [])
    statements = list(rdf_statements.statements(graph, root))
    local_id = None if root.startswith("_:") else root.removeprefix(NO_BASE)
    if root.startswith(("_:", NO_BASE)):
        # A relative IRI cannot hold every 001: a space, for one.
        local_id = graph.text(root, UC + "localId") or local_id
    else:
        statements.append(Statement("@id", UC + "sourceIri", root))
    return SourceRecord("rdf", "bibliographic", TermRecord(tuple(statements)), local_id)
