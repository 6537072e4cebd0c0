"""The embedded graph. Every triple belongs to its subject, so a change replaces all the triples of some subjects."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Quad, RdfFormat, Store, Triple, parse, serialize

from unioncat.store.columns import manifest
from unioncat.store.columns.draft import ColumnsDraft
from unioncat.store.folder import DamagedGraph

# Bytes of N-Triples that go to the bulk loader at once; it needs about eight times as much memory.
_BATCH = 32 << 20
# Below this, a transaction is quicker than the bulk loader, and leaves fewer files.
_SMALL = 2 << 20
# Merging rewrites the whole graph, so the smaller a change, the more small files it leaves unmerged. The keys are
# its bytes of N-Triples, as a share of the graph's on disk: a first load, a night's changes, a few records.
_MOST_SMALL_FILES = {1 / 8: 0, 1 / 200: 20, 0: 150}
# Merging makes files of 64 MB, so a large graph has many that it could not merge further.
_SMALL_FILE = 32 << 20
_ONTOLOGY = "ontology.nt"


# A subject's IRI, and all that is said of it, as N-Triples.
Block = tuple[str, bytes]


class GraphWriter(Protocol):
    began_empty: bool

    def write(self, new: Sequence[Block], changed: Sequence[Block]) -> None:
        """Adds the `new` subjects and replaces the `changed` ones. A change writes each subject once."""


@contextmanager
def opened(graph_path: Path) -> Iterator[Store]:
    """The graph of a pinned generation, to read. Oxigraph reports damage only when it comes upon it."""
    try:
        store = Store.read_only(str(graph_path))
    except (OSError, RuntimeError) as error:
        raise DamagedGraph(error) from error
    try:
        yield store
    except RuntimeError as error:
        raise DamagedGraph(error) from error


def statements(store: Store, subjects: Iterable[str]) -> set[Quad]:
    default = DefaultGraph()
    return {quad for iri in subjects for quad in store.quads_for_pattern(NamedNode(iri), None, None, default)}


def quads(ntriples: bytes) -> set[Quad]:
    return set(parse(ntriples, RdfFormat.N_TRIPLES))


def ontology_of(generation: Path) -> bytes:
    try:
        return (generation / _ONTOLOGY).read_bytes()
    except FileNotFoundError as error:
        raise DamagedGraph(error) from error


def _file_sizes(graph_path: Path) -> list[int]:
    sizes = []
    for path in graph_path.glob("*.sst"):
        with suppress(FileNotFoundError):  # merged away in the background meanwhile
            sizes.append(path.stat().st_size)
    return sizes


class GraphDraft:
    """The graph of a generation that no reader has yet: a hard-link copy of the one before, or empty.

    Whatever it is given goes to the generation's columns too.
    """

    def __init__(self, generation: Path, previous: Path | None) -> None:
        self._generation = generation
        self.began_empty = previous is None
        self._ontology = b""
        if previous:
            self._ontology = ontology_of(previous)
            with opened(previous / "graph") as store:
                store.backup(generation / "graph")
        self._store = Store(generation / "graph")
        self._pending: list[bytes] = []
        self._size = 0
        self._written = 0  # bytes of N-Triples
        self._loader = ThreadPoolExecutor(1)
        self._loading: Future[None] | None = None
        # If the columns are lost, the graph answers alone until a rebuild, as `check` advises.
        self._columns = ColumnsDraft(generation, previous) if not previous or manifest.exists(previous) else None
        self._ontology_subjects: set[NamedNode | BlankNode | Triple] = set()  # those whose triples it changed

    def write(self, new: Sequence[Block], changed: Sequence[Block]) -> None:
        added, replacing = (b"".join(ntriples for _, ntriples in blocks) for blocks in (new, changed))
        self._written += len(added) + len(replacing)
        if self._columns:
            self._columns.write(added + replacing, (iri for iri, _ in changed))
        self._add(added)
        try:
            old = statements(self._store, (iri for iri, _ in changed))
        except RuntimeError as error:
            raise DamagedGraph(error) from error
        wanted = quads(replacing)
        self._remove(old - wanted)
        self._add(serialize(wanted - old, format=RdfFormat.N_TRIPLES) or b"")

    def set_ontology(self, ntriples: bytes) -> None:
        """It goes in as quads, because loading text would rename its blank nodes."""
        old, wanted = quads(self._ontology), quads(ntriples)
        self._remove(old - wanted)
        self._store.extend(wanted - old)
        self._ontology = ntriples
        self._ontology_subjects |= {quad.subject for quad in old ^ wanted}

    def _remove(self, unwanted: set[Quad]) -> None:
        for quad in unwanted:
            self._store.remove(quad)

    def _add(self, ntriples: bytes) -> None:
        self._pending.append(ntriples)
        self._size += len(ntriples)
        if self._size >= _BATCH:
            self._send()

    def _send(self) -> None:
        """Oxigraph releases the GIL while it loads, so rendering goes on meanwhile."""
        self._wait()
        data = b"".join(self._pending)
        load = self._store.load if self._size < _SMALL else self._store.bulk_load
        self._pending, self._size = [], 0
        self._loading = self._loader.submit(load, data, RdfFormat.N_TRIPLES, lenient=True)

    def _wait(self) -> None:
        if self._loading:
            self._loading.result()

    def compact(self) -> None:
        self._store.optimize()
        if self._columns:
            self._columns.compact()

    def finish(self) -> None:
        self._send()
        self._wait()
        self._store.flush()
        if self._is_worth_merging():
            self._loading = self._loader.submit(self._store.optimize)
        (self._generation / _ONTOLOGY).write_bytes(self._ontology)
        if self._columns:
            # Read back, since Oxigraph keeps a literal in its canonical form: 1 for "01"^^xsd:nonNegativeInteger.
            subjects = self._ontology_subjects
            self._columns.restate(subjects, (q for s in subjects for q in self._store.quads_for_pattern(s, None, None)))
            self._columns.finish()
        self._wait()

    def _is_worth_merging(self) -> bool:
        """Every change leaves a few files, and each slows every look-up until they are merged."""
        sizes = _file_sizes(self._generation / "graph")
        most = min(most for share, most in _MOST_SMALL_FILES.items() if self._written >= share * sum(sizes))
        return sum(size < _SMALL_FILE for size in sizes) > most

    def close(self) -> None:
        if self._columns:
            self._columns.close()
        self._loader.shutdown(cancel_futures=True)
        self._loading = None
        self.__dict__.pop("_store", None)  # Oxigraph closes a store when the last reference goes
