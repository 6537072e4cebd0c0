"""Which external SPARQL store has a copy of the graph. A catalogue without one imports nothing more than this."""

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import database

ATTACHMENT_SETTING = "remote"
PASSWORD_VARIABLE = "UNIONCAT_GRAPH_PASSWORD"
TOKEN_VARIABLE = "UNIONCAT_GRAPH_TOKEN"


class RemoteFailed(UnioncatError):
    """The external store cannot be used as things are."""


class RemoteDown(RemoteFailed):
    """It did not answer, or not to the end. The same request may succeed later."""


class RemoteError(RemoteFailed):
    """It answered with an error of its own, which may be a passing one such as a deadlock."""


class CutShort(RemoteFailed):
    """Its answer may be only part of the whole."""


class Misfiled(RemoteFailed):
    """It took an upload, and does not have it in our graph."""


class Attachment(msgspec.Struct, frozen=True):
    query_url: str
    update_url: str
    store_url: str
    graph: str
    user: str = ""
    id: str = ""  # new whenever the whole graph is queued
    graph_parameter: str = "graph"  # what names the graph of an upload

    @property
    def state_graph(self) -> str:
        """The graph that holds the SyncMark, out of sight of queries."""
        return f"{self.graph}.state"


class SyncMark(msgspec.Struct, frozen=True):
    """What the store says of itself: which session wrote to it last, and the generation that it holds in full."""

    session: str = ""
    tag: str = ""


def attachment_in(db: database.Db) -> Attachment | None:
    text = database.setting(db, ATTACHMENT_SETTING)
    return msgspec.json.decode(text, type=Attachment) if text else None


def answering_for(snapshot: Snapshot) -> Attachment | None:
    """The store that may answer queries. A replica has none: the store follows the original catalogue."""
    return None if snapshot.folder.read_only else attachment_in(snapshot.db)
