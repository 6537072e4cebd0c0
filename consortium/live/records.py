"""What a member answered to a live search, as records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pyoxigraph import Literal

from unioncat.consortium.proposals.reading import BadProposal, ProposalReader, ProposedRecord
from unioncat.loader.model.source import Event, Fault, RawRecord, ReadOptions
from unioncat.loader.readers.rdf.graph import Arc, Value, node, ntriples, terms_of
from unioncat.loader.readers.rdf.syntax import NO_BASE
from unioncat.loader.readers.statements import TYPE
from unioncat.loader.readers.streams import NotCatalogueData
from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology

_NAME = "its answer"
# A queued record is stored, and anyone may cause one to be queued.
_LARGEST = 200_000

# None stands for a record that cannot be read, or that its library's rules keep from the public.
MemberRecords = Iterator[ProposedRecord | None]


def from_sru(reader: ProposalReader, response: bytes) -> MemberRecords:
    return _candidates(reader, reader.events(response, _NAME, ReadOptions("marcxml")))


def from_sparql(reader: ProposalReader, statements: Iterable[Arc], ontology: Ontology) -> MemberRecords:
    terms = terms_of(ontology)
    said: dict[str, set[tuple[str, Value]]] = defaultdict(set)
    ids: dict[str, list[str]] = defaultdict(list)
    for record, predicate, value in statements:
        target = terms.target(predicate)
        if target == "localId" and isinstance(value, Literal):
            ids[record].append(value.value.strip())
        elif target or predicate == TYPE:
            said[record].add((predicate, value if isinstance(value, Literal) else _iri(value)))
    for record in sorted(said):
        subject, arcs = _iri(record), sorted(said[record], key=str)
        # Under the library's own number, its next export replaces the record instead of standing beside it.
        if local_id := min(filter(None, ids[record]), default=""):
            subject = _iri(NO_BASE + local_id)
            arcs.append((UC + "localId", Literal(local_id)))
        data = "".join(ntriples((subject, *arc) for arc in arcs)).encode()
        try:
            yield from _candidates(reader, reader.events(data, _NAME, ReadOptions("ntriples")))
        except NotCatalogueData:  # such as a person, whose name is a title in schema.org
            continue


def _iri(text: str) -> str:
    """With whatever N-Triples forbids percent-encoded."""
    return node(Literal(text))


def _candidates(reader: ProposalReader, events: Iterable[Event]) -> MemberRecords:
    for event in events:
        if isinstance(event, RawRecord | Fault):
            try:
                yield reader.candidate(event) if isinstance(event, RawRecord) and len(event.data) <= _LARGEST else None
            except BadProposal:
                yield None
