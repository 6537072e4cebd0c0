"""What an external store has yet to be told. It is written in the ledger's transaction, so no change can be missed.

The outbox names subjects and holds no triples: what they say is read from the embedded graph when they are sent.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec
from pyoxigraph import BlankNode, NamedNode

from unioncat.store.graph import embedded
from unioncat.store.ledger import database, render_queue
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.packing import pack, unpack
from unioncat.store.remote import ATTACHMENT_SETTING, Attachment

_SUBJECTS_IN_A_PARCEL = 2000
_TABLE = """CREATE TABLE IF NOT EXISTS outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT, made TEXT NOT NULL, kind TEXT NOT NULL, size INTEGER NOT NULL,
    data BLOB NOT NULL
)"""

Kind = Literal["clear", "new", "changed", "ontology"]


class Parcel(NamedTuple):
    id: int
    kind: Kind
    subjects: list[str]
    blank_properties: list[str]  # of the ontology's blank nodes, which have no name to be deleted by


class Backlog(NamedTuple):
    subjects: int
    since: str | None


def attach(db: Db, store: Attachment, base: str, ontology: bytes) -> None:
    """Queues the whole graph."""
    db.execute(_TABLE)
    database.set_setting(db, ATTACHMENT_SETTING, msgspec.json.encode(store).decode())
    _start_over(db)
    _add_ontology(db, ontology)
    for subjects in every_subject(db, base):
        _add_subjects(db, "new", subjects)


def detach(db: Db) -> None:
    db.execute("DROP TABLE outbox")
    database.set_setting(db, ATTACHMENT_SETTING, "")


def every_subject(db: Db, base: str) -> Iterator[list[str]]:
    for rows in database.batches(db, "SELECT published FROM unit WHERE published IS NOT NULL", 400):
        yield [f"{base}/id/{subject.path}" for (published,) in rows for subject in render_queue.subjects(published)]


def parcels(db: Db, after: int) -> Iterator[Parcel]:
    for number, kind, data in db.execute("SELECT id, kind, data FROM outbox WHERE id > ? ORDER BY id", (after,)):
        yield Parcel(number, kind, *msgspec.json.decode(unpack(data)))


def backlog(db: Db, after: int) -> Backlog:
    query = "SELECT coalesce(sum(size), 0), min(made) FROM outbox WHERE id > ?"
    return Backlog(*db.execute(query, (after,)).fetchone())


def prune(db: Db, sent: int) -> None:
    db.execute("DELETE FROM outbox WHERE id <= ?", (sent,))


def _add(db: Db, kind: Kind, subjects: Sequence[str] = (), blank_properties: Sequence[str] = ()) -> None:
    data = pack(msgspec.json.encode((subjects, blank_properties)))
    db.execute("INSERT INTO outbox VALUES (NULL, ?, ?, ?, ?)", (database.now(), kind, len(subjects), data))


def _add_subjects(db: Db, kind: Kind, subjects: Sequence[str]) -> None:
    for at in range(0, len(subjects), _SUBJECTS_IN_A_PARCEL):
        _add(db, kind, subjects[at : at + _SUBJECTS_IN_A_PARCEL])


def _add_ontology(db: Db, ntriples: bytes) -> None:
    quads = embedded.quads(ntriples)
    named = {quad.subject.value for quad in quads if isinstance(quad.subject, NamedNode)}
    blank = {quad.predicate.value for quad in quads if isinstance(quad.subject, BlankNode)}
    _add(db, "ontology", sorted(named), sorted(blank))


def _start_over(db: Db) -> None:
    db.execute("DELETE FROM outbox")
    _add(db, "clear")


class RecordedDraft(embedded.GraphDraft):
    """A draft that notes in the outbox each subject that it changes."""

    def __init__(self, generation: Path, previous: Path | None, db: Db) -> None:
        super().__init__(generation, previous)
        self._db = db
        if self.began_empty:
            _start_over(db)

    def write(self, new: Sequence[embedded.Block], changed: Sequence[embedded.Block]) -> None:
        super().write(new, changed)
        _add_subjects(self._db, "new", [iri for iri, _ in new])
        _add_subjects(self._db, "changed", [iri for iri, _ in changed])

    def set_ontology(self, ntriples: bytes) -> None:
        _add_ontology(self._db, self._ontology + ntriples)
        super().set_ontology(ntriples)
