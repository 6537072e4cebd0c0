"""The literal level of RDF: every tag, indicator and subfield of a MARC record, in order, and back again."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from unioncat.loader.model.source import Field, MarcRecord, UnreadableRecord
from unioncat.loader.readers.rdf.graph import MARC_RECORD, RDF, Graph, Node, Value
from unioncat.loader.readers.statements import TYPE
from unioncat.ontology.namespaces import UC

_NAMES = ("Flavour", "Leader", "Field", "Subfield", "Tag", "Indicators", "Code", "Position")
FLAVOUR, LEADER, FIELD, SUBFIELD, TAG, INDICATORS, CODE, POSITION = (NamedNode(f"{UC}marc{name}") for name in _NAMES)
VALUE = NamedNode(RDF + "value")


def triples(record: MarcRecord, iri: str) -> Iterator[Triple]:
    """Fields and subfields are named by fragments of the record's IRI."""
    subject = NamedNode(iri)
    nodes = [NamedNode(f"{iri}#f{n}") for n in range(1, len(record.fields) + 1)]
    yield Triple(subject, NamedNode(TYPE), NamedNode(MARC_RECORD))
    yield Triple(subject, FLAVOUR, Literal(record.flavour))
    yield Triple(subject, LEADER, Literal(record.leader))
    yield from (Triple(subject, FIELD, node) for node in nodes)
    for position, (node, field) in enumerate(zip(nodes, record.fields, strict=True), 1):
        yield Triple(node, POSITION, Literal(position))
        yield Triple(node, TAG, Literal(field.tag))
        if field.data:
            yield Triple(node, VALUE, Literal(field.data))
        if field.indicators:
            yield Triple(node, INDICATORS, Literal(field.indicators))
        parts = [NamedNode(f"{node.value}-{n}") for n in range(1, len(field.subfields) + 1)]
        yield from (Triple(node, SUBFIELD, part) for part in parts)
        for place, (part, (code, value)) in enumerate(zip(parts, field.subfields, strict=True), 1):
            yield Triple(part, POSITION, Literal(place))
            yield Triple(part, CODE, Literal(code))
            yield Triple(part, VALUE, Literal(value))


def marc_record(graph: Graph, root: Node) -> MarcRecord:
    flavour, leader = graph.text(root, FLAVOUR.value), graph.text(root, LEADER.value)
    if flavour not in ("marc21", "unimarc"):
        raise UnreadableRecord("uc:marcFlavour must be marc21 or unimarc")
    fields = tuple(_field(graph, node) for node in _in_order(graph, root, FIELD))
    return MarcRecord("unimarc" if flavour == "unimarc" else "marc21", leader.ljust(24)[:24], fields)


def _field(graph: Graph, node: Value) -> Field:
    tag, indicators = graph.text(node, TAG.value), graph.text(node, INDICATORS.value)
    parts = _in_order(graph, node, SUBFIELD)
    subfields = tuple((graph.text(part, CODE.value), graph.text(part, VALUE.value)) for part in parts)
    if len(tag) != 3 or any(len(code) != 1 for code, _ in subfields):
        raise UnreadableRecord(f"the field {node} lacks a three-character uc:marcTag or a one-character uc:marcCode")
    return Field(tag, indicators.ljust(2)[:2] if subfields else indicators, subfields, graph.text(node, VALUE.value))


def _in_order(graph: Graph, subject: Value, predicate: NamedNode) -> list[Value]:
    try:
        return sorted(graph.values(subject, predicate.value), key=lambda part: int(graph.text(part, POSITION.value)))
    except ValueError as error:
        raise UnreadableRecord(f"a field or subfield of {subject} has no uc:marcPosition") from error
