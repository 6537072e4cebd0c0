"""Attaching and detaching an external store, and how it stands."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Literal
from urllib.parse import urlsplit

import msgspec
from pyoxigraph import NamedNode

from unioncat.store.admin.addresses import check_url
from unioncat.store.change import changing
from unioncat.store.folder import Folder
from unioncat.store.graph import embedded
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db
from unioncat.store.remote import PASSWORD_VARIABLE, Attachment, Misfiled, RemoteFailed, attachment_in, outbox
from unioncat.store.remote.client import StoreClient
from unioncat.store.remote.sending import WHEN_ASKED, Delivery, Diverged, NotAttached, delivery, record, sending_lock

Note = Callable[[str], None]

# The Graph Store Protocol's, and Blazegraph's.
_GRAPH_PARAMETERS = ("graph", "context-uri")


class Standing(msgspec.Struct, frozen=True):
    state: Literal["current", "behind", "diverged", "unreachable"]
    unsent_subjects: int
    unsent_since: str | None
    problem: str | None = None

    def __str__(self) -> str:
        unsent = f", with {self.unsent_subjects:,} subjects unsent since {self.unsent_since}"
        return self.state + (unsent if self.unsent_since else "") + (f": {self.problem}" if self.problem else "")


def attached(folder: Folder) -> Attachment:
    with folder.reading() as db:
        if store := attachment_in(db):
            return store
    raise NotAttached


def attach(folder: Folder, store: Attachment, *, replace: bool = False, note: Note | None = None) -> None:
    """Queues the whole graph for the store, which must be there. `sending.sync` sends it."""
    _check(store)
    store = msgspec.structs.replace(store, id=secrets.token_hex(8))
    client, seconds = StoreClient(store), WHEN_ASKED.first_seconds
    with sending_lock(folder), changing(folder, on_wait=note) as change:
        mark = client.mark(seconds)
        if not (replace or client.is_empty(seconds)):
            raise RemoteFailed(f"the graph <{store.graph}> already holds triples; --replace deletes them")
        # Wrong addresses and passwords come to light now, while nothing has been changed.
        client.delete([store.state_graph], seconds)
        store = msgspec.structs.replace(store, graph_parameter=_graph_parameter(store, seconds))
        current = folder.generations / database.setting(change.db, "generation")
        outbox.attach(change.db, store, change.base, embedded.ontology_of(current))
        change.draft()
        change.commit()
        record(folder, store, Delivery(0, (mark.session,)))


def _graph_parameter(store: Attachment, seconds: float) -> str:
    """Uploads one triple, to the graph that readers do not see, until it arrives there."""
    subject = f"urn:unioncat:trial:{store.id}"
    triple = f"<{subject}> <{subject}> <{subject}> ."
    for parameter in _GRAPH_PARAMETERS:
        client = StoreClient(msgspec.structs.replace(store, graph=store.state_graph, graph_parameter=parameter))
        client.add(triple.encode(), seconds)
        if client.count(seconds, [subject]):
            client.delete([subject], seconds)
            return parameter
        with suppress(RemoteFailed):
            client.withdraw(triple, seconds)
    raise Misfiled(
        f"{store.store_url} takes an upload, but {store.query_url} does not then have it in the graph that was named: "
        "--store-url must speak the Graph Store Protocol, for the same dataset"
    )


def detach(folder: Folder, note: Note | None = None) -> Attachment:
    """Forgets the store. It is not contacted, as it may be gone for good."""
    with sending_lock(folder), changing(folder, on_wait=note) as change:
        store = attached(folder)
        outbox.detach(change.db)
        change.draft()
        change.commit()
    return store


def standing(folder: Folder, db: Db, seconds: float = 3) -> Standing | None:
    """The attached store's status, or None if no store is attached."""
    store = attachment_in(db)
    if store is None:
        return None
    done = delivery(folder, store)
    backlog = outbox.backlog(db, done.sent)
    try:
        mark = StoreClient(store).mark(seconds)
    except RemoteFailed as error:
        return Standing("unreachable", *backlog, str(error))
    if mark.tag == database.setting(db, "generation"):
        return Standing("current", 0, None)
    if mark.session in (*done.sessions, *delivery(folder, store).sessions):  # a sync may have begun meanwhile
        return Standing("behind", *backlog)
    return Standing("diverged", *backlog, str(Diverged(store)))


def _check(store: Attachment) -> None:
    for url in (store.query_url, store.update_url, store.store_url):
        check_url(url)
        if "@" in urlsplit(url).netloc:
            raise RemoteFailed(f"an address is stored, so it may hold no password: use --user and {PASSWORD_VARIABLE}")
        if not url.isascii() or "#" in url:
            raise RemoteFailed(f"{url!r} cannot be requested: percent-encode any # and whatever is not ASCII")
    try:
        NamedNode(store.graph), NamedNode(store.state_graph)
    except ValueError:
        raise RemoteFailed(f"{store.graph!r} cannot name a graph: give an IRI such as urn:example:catalogue") from None
