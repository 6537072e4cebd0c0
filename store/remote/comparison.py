"""Compares an external store with the embedded graph."""

import random
from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import BlankNode, NamedNode, Quad, Store

from unioncat.store.folder import Snapshot
from unioncat.store.graph import embedded
from unioncat.store.remote import CutShort, RemoteFailed, attachment_in, outbox
from unioncat.store.remote.attachment import standing
from unioncat.store.remote.client import StoreClient

SAMPLE = 2000
_SUBJECTS_IN_A_QUERY = 100
_SECONDS = 600
_CURE = "`unioncat graph sync --all` mends this"


def problems(snapshot: Snapshot, *, everything: bool = False) -> list[str]:
    """Compares the number of triples, and all that is said of a random sample of subjects or of every one."""
    store, before = attachment_in(snapshot.db), standing(snapshot.folder, snapshot.db)
    if not store or not before:
        return []
    if before.state != "current":
        cure = "" if before.state == "diverged" else "; `unioncat graph sync` catches up"
        return [f"the external store is {before}{cure}"]
    try:
        client = StoreClient(store)
        found = _differences(snapshot, client, everything)
        if found and client.mark(_SECONDS).tag != snapshot.tag:
            return ["the external store was changed by a load while it was being compared; check again"]
    except RemoteFailed as error:
        return [f"the external store could not be compared: {error}"]
    return found


def _differences(snapshot: Snapshot, client: StoreClient, everything: bool) -> list[str]:
    found = []
    with embedded.opened(snapshot.graph_path) as source:
        if (theirs := client.count(_SECONDS)) != (ours := len(source)):
            found.append(f"the external store has {theirs:,} triples, and the embedded graph {ours:,}; {_CURE}")
        batches = _subjects(snapshot) if everything else [_sample(_subjects(snapshot))]
        if differing := [iri for batch in batches for iri in _differing(client, source, batch)]:
            found.append(f"the external store misstates {len(differing):,} subjects, such as {differing[0]}; {_CURE}")
    return found


def _subjects(snapshot: Snapshot) -> Iterator[list[str]]:
    ontology = embedded.quads(embedded.ontology_of(snapshot.path))
    yield sorted({quad.subject.value for quad in ontology if isinstance(quad.subject, NamedNode)})
    yield from outbox.every_subject(snapshot.db, snapshot.base)


def _sample(batches: Iterable[list[str]]) -> list[str]:
    kept: list[tuple[float, str]] = []
    for batch in batches:
        kept = sorted(kept + [(random.random(), iri) for iri in batch])[:SAMPLE]
    return [iri for _, iri in kept]


def _differing(client: StoreClient, source: Store, subjects: Sequence[str]) -> set[str]:
    if len(subjects) <= _SUBJECTS_IN_A_QUERY:
        try:
            rows = client.statements(subjects, _SECONDS) if subjects else []
        except CutShort:
            if len(subjects) == 1:
                raise
        else:
            theirs = {_statement(row["s"].value, row["p"], row["o"]) for row in rows}
            ours = {_of_quad(quad) for quad in embedded.statements(source, subjects)}
            return {subject for subject, _, _ in theirs ^ ours}
    half = len(subjects) // 2
    return _differing(client, source, subjects[:half]) | _differing(client, source, subjects[half:])


def _of_quad(quad: Quad) -> tuple[str, object, object]:
    return _statement(str(quad.subject)[1:-1], quad.predicate, quad.object)


def _statement(subject: str, predicate: object, value: object) -> tuple[str, object, object]:
    """Each store has its own labels for blank nodes."""
    return subject, predicate, None if isinstance(value, BlankNode) else value
