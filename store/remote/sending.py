"""Brings an external store up to the current generation.

The store bears a mark, which is taken off before anything is sent and names the generation afterwards. Readers use the
store only while its mark names their own generation, so nobody sees it half changed. Sending has a lock of its own and
keeps its place in the admin database, so loads go on meanwhile.
"""

import fcntl
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from pyoxigraph import BlankNode, NamedNode, Quad, RdfFormat, Store, serialize

from unioncat.common.errors import UnioncatError
from unioncat.store.admin import database as admin_database
from unioncat.store.folder import Folder, Snapshot
from unioncat.store.graph import embedded
from unioncat.store.ledger import database
from unioncat.store.remote import (
    Attachment,
    Misfiled,
    RemoteDown,
    RemoteError,
    RemoteFailed,
    SyncMark,
    attachment_in,
    outbox,
)
from unioncat.store.remote.client import StoreClient

Outcome = TypeVar("Outcome")

_SUBJECTS_IN_A_DELETE = 200
_TRIPLES_IN_A_POST = 20_000
_SUBJECTS_VERIFIED = 20  # of each upload


class Patience(NamedTuple):
    first_seconds: float  # for the store to show that it is there
    seconds: float  # for each later request
    pauses: tuple[float, ...]  # before each retry


AFTER_A_LOAD = Patience(3, 30, (0.5,))
WHEN_ASKED = Patience(10, 600, (0.5, 2, 8))


class NotAttached(RemoteFailed):
    def __init__(self) -> None:
        super().__init__("no external store is attached: `unioncat graph attach` attaches one")


class Diverged(RemoteFailed):
    def __init__(self, store: Attachment) -> None:
        super().__init__(
            f"the graph <{store.graph}> is not as this catalogue left it: one of them was restored or emptied, or "
            "another catalogue writes there. `unioncat graph sync --all` replaces it"
        )


class Delivery(NamedTuple):
    sent: int = 0  # the last parcel that the store has
    sessions: tuple[str, ...] = ()


def delivery(folder: Folder, store: Attachment) -> Delivery:
    with admin_database.reading(folder) as db:
        row = db.execute("SELECT sent, sessions FROM delivery WHERE attachment = ?", (store.id,)).fetchone()
    return Delivery(row[0], tuple(row[1].split(" "))) if row else Delivery()


def record(folder: Folder, store: Attachment, done: Delivery) -> None:
    with admin_database.writing(folder) as db:
        db.execute("DELETE FROM delivery")
        db.execute("INSERT INTO delivery VALUES (?, ?, ?)", (store.id, done.sent, " ".join(done.sessions)))


@contextmanager
def sending_lock(folder: Folder, *, wait: bool = True) -> Iterator[bool]:
    """Yields whether the lock was acquired. Take it before the folder's lock, never after."""
    folder.check_writable()
    if not folder.exists():
        raise folder.missing()
    with (folder.path / "outbox.lock").open("ab") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            had = True
        except BlockingIOError:
            had = False
        yield had


def sync(folder: Folder, patience: Patience = WHEN_ASKED, on_sent: Callable[[int], None] | None = None) -> int:
    """Gives the number of subjects sent. After a load it leaves the work to any other process that is at it."""
    sent, tag = 0, None
    # A load that commits while we hold the lock counts on us, so look again after letting go.
    while tag != _current_tag(folder):
        with sending_lock(folder, wait=patience is not AFTER_A_LOAD) as had:
            if not had:
                break
            with folder.snapshot() as snapshot:
                sent, tag = sent + _Sender(snapshot, patience).send(on_sent), snapshot.tag
    return sent


def recorded_draft(folder: Folder, db: database.Db, generation: Path, previous: Path | None) -> embedded.GraphDraft:
    """Only a change may write to the ledger, so it is the next change that drops what has been sent."""
    if store := attachment_in(db):
        outbox.prune(db, delivery(folder, store).sent)
    return outbox.RecordedDraft(generation, previous, db)


def after_change(folder: Folder, note: Callable[[str], None] | None) -> None:
    """The change has been committed, so nothing here may make it look as if it had failed."""
    try:
        sync(folder, AFTER_A_LOAD)
    except (UnioncatError, OSError) as error:
        if note:
            cure = "" if isinstance(error, Diverged) else "; the next load or `unioncat graph sync` catches up"
            note(f"warning: the external store is behind: {error}{cure}")


def _current_tag(folder: Folder) -> str:
    with folder.reading() as db:
        return database.setting(db, "generation")


class _Sender:
    def __init__(self, snapshot: Snapshot, patience: Patience) -> None:
        store = attachment_in(snapshot.db)
        if store is None:
            raise NotAttached
        self._snapshot, self._patience, self._store = snapshot, patience, store
        self._client = StoreClient(store)

    def send(self, on_sent: Callable[[int], None] | None) -> int:
        snapshot, client = self._snapshot, self._client
        done = delivery(snapshot.folder, self._store)
        found = self._retried(lambda _: client.mark(self._patience.first_seconds))
        if found.tag == snapshot.tag and found.session in done.sessions:
            return 0
        if found.session not in done.sessions:
            raise Diverged(self._store)
        session, sent, began_empty = secrets.token_hex(8), 0, not done.sent
        # If we are killed here, the store may bear either mark.
        record(snapshot.folder, self._store, Delivery(done.sent, (found.session, session)))
        self._retried(partial(client.set_mark, SyncMark(session)))
        with embedded.opened(snapshot.graph_path) as source:
            for parcel in outbox.parcels(snapshot.db, done.sent):
                self._deliver(parcel, source)
                done = Delivery(parcel.id)
                record(snapshot.folder, self._store, Delivery(done.sent, (session,)))
                sent += len(parcel.subjects)
                if on_sent:
                    on_sent(len(parcel.subjects))
            if began_empty:
                self._verify(len(source))
        self._retried(partial(client.set_mark, SyncMark(session, snapshot.tag)))
        return sent

    def _deliver(self, parcel: outbox.Parcel, source: Store) -> None:
        if parcel.kind == "clear":
            self._retried(self._client.clear)
        elif parcel.kind == "ontology":
            self._retried(partial(self._replace_ontology, parcel, source))
        else:
            for subjects in _in_runs(parcel.subjects, _SUBJECTS_IN_A_DELETE) if parcel.kind == "changed" else ():
                self._retried(partial(self._client.delete, subjects))
            for quads in _in_runs(list(embedded.statements(source, parcel.subjects)), _TRIPLES_IN_A_POST):
                self._retried(partial(self._client.add, _ntriples(quads)))
                stated = Counter(quad.subject.value for quad in quads if isinstance(quad.subject, NamedNode))
                sample = list(stated)[:: -(len(stated) // _SUBJECTS_VERIFIED + 1)]
                self._verify(sum(stated[subject] for subject in sample), sample)

    def _verify(self, expected: int, subjects: Sequence[str] = ()) -> None:
        """A store may answer an upload with success, and file it elsewhere or keep only part of it."""
        if (found := self._retried(partial(self._client.count, subjects=subjects))) < expected:
            raise Misfiled(
                f"{self._store.store_url} took the upload, but <{self._store.graph}> has only {found:,} of the "
                f"{expected:,} triples looked for; `unioncat graph sync --all` tries its addresses again"
            )

    def _replace_ontology(self, parcel: outbox.Parcel, source: Store, seconds: float) -> None:
        """Blank nodes are made anew by each request, so they go in one, and a retry starts by deleting again."""
        quads = embedded.quads(embedded.ontology_of(self._snapshot.path))
        blank = {quad.predicate.value for quad in quads if isinstance(quad.subject, BlankNode)}
        for subjects in _in_runs(parcel.subjects, _SUBJECTS_IN_A_DELETE):
            self._client.delete(subjects, seconds)
        if properties := sorted(blank.union(parcel.blank_properties)):
            self._client.delete_blank(properties, seconds)
        # An operator's file may speak of the catalogue's own entities, whose other statements were deleted too.
        self._client.add(_ntriples(list(quads | embedded.statements(source, parcel.subjects))), seconds)

    def _retried(self, request: Callable[[float], Outcome]) -> Outcome:
        for pause in self._patience.pauses:
            try:
                return request(self._patience.seconds)
            except (RemoteDown, RemoteError):
                time.sleep(pause)
        return request(self._patience.seconds)


def _in_runs(items: Sequence[Outcome], size: int) -> Iterator[Sequence[Outcome]]:
    return (items[at : at + size] for at in range(0, len(items), size))


def _ntriples(quads: Sequence[Quad]) -> bytes:
    return serialize(quads, format=RdfFormat.N_TRIPLES) or b""
