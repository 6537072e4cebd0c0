"""A live search: every member that has registered an address is asked at once, and what they have is queued."""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal
from urllib.parse import quote

from unioncat.common.errors import UnioncatError
from unioncat.consortium.live import records, sparql, sru
from unioncat.consortium.live.fetching import CannotAsk, TooSlow
from unioncat.consortium.live.translation import for_members
from unioncat.consortium.proposals import queue as proposals_queue
from unioncat.consortium.proposals.reading import ProposalReader, ProposedRecord
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import Query
from unioncat.store.admin import addresses
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.addresses import Address
from unioncat.store.admin.proposals import ENVELOPE, Proposal
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries
from unioncat.store.ledger.libraries import Library

log = logging.getLogger("unioncat.live")

SECONDS = 10.0
MOST_HITS = 20  # from each member
_AT_ONCE = 4  # searches at one member, from this process

_turns: dict[tuple[str, str], threading.Semaphore] = defaultdict(lambda: threading.Semaphore(_AT_ONCE))
_turns_lock = threading.Lock()


@dataclass(frozen=True)
class LiveHit:
    local_id: str
    title: str
    creators: list[str]
    publisher: str
    date: str
    isbns: list[str]
    link: str  # to the record in its own catalogue, if the library has given the pattern
    proposal: int | None  # its number, while it waits for an administrator


@dataclass(frozen=True)
class MemberAnswer:
    library: str
    name: str
    status: Literal["answered", "slow", "failed", "unasked"]
    error: str | None = None
    hits: list[LiveHit] = field(default_factory=list)
    more: bool = False  # it has more than these
    left_out: int = 0  # records that cannot be read, or that its rules suppress


def askable(folder: Folder, filters: Sequence[tuple[str, str]]) -> dict[str, list[Address]]:
    """Each library's addresses in the order that they are tried: SRU first, since it gives the whole record."""
    with admin_database.reading(folder) as db:
        registered = [each for kind in ("sru", "sparql") for each in addresses.registered(db, kind=kind)]
    only = [code for _, code in filters]
    codes = sorted({each.library for each in registered if not only or each.library in only})
    return {code: [each for each in registered if each.library == code] for code in codes}


def ask(
    folder: Folder,
    ontology: Ontology,
    query: Query,
    filters: Sequence[tuple[str, str]] = (),
    *,
    seconds: float = SECONDS,
    queue: bool = True,
) -> list[MemberAnswer]:
    """An answer for each member, by its code, within `seconds` however they behave."""
    query = for_members(query, filters)
    registered = askable(folder, filters)
    with folder.reading() as db:
        members = [library for library in libraries.members(db) if library.code in registered]
    deadline = time.monotonic() + seconds
    threads = [_MemberSearch(folder, each, registered[each.code], ontology, query, deadline) for each in members]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    queue = queue and not folder.read_only
    return [_with_hits(folder, each, *thread.outcome, queue) for each, thread in zip(members, threads, strict=True)]


class _MemberSearch(threading.Thread):
    """Asks one member. It is a daemon, so that a member that hangs delays neither the answer nor our exit."""

    def __init__(
        self, folder: Folder, library: Library, tried: list[Address], ontology: Ontology, query: Query, deadline: float
    ) -> None:
        super().__init__(name=f"live-{library.code}", daemon=True)
        self._folder, self._library, self._tried = folder, library, tried
        self._ontology, self._query, self._deadline = ontology, query, deadline
        self._slow = MemberAnswer(library.code, library.label, "slow", str(TooSlow()))
        self.outcome: tuple[MemberAnswer, list[ProposedRecord]] = self._slow, []

    def run(self) -> None:
        with _turns_lock:
            turn = _turns[str(self._folder.path), self._library.code]
        if not turn.acquire(blocking=False):
            self.outcome = replace(self._slow, status="unasked", error="it is busy with other searches of ours"), []
            return
        try:
            for address in self._tried:
                self.outcome = self._ask(address)
                if self.outcome[0].status == "answered":
                    break
        finally:
            turn.release()

    def _ask(self, address: Address) -> tuple[MemberAnswer, list[ProposedRecord]]:
        try:
            found = list(islice(self._records(address), MOST_HITS + 1))
        except TooSlow:
            return self._slow, []
        except UnioncatError as error:
            said = str(error).replace(f"{self._folder.path}/", "")[:300]
            status: Literal["unasked", "failed"] = "unasked" if isinstance(error, CannotAsk) else "failed"
            return replace(self._slow, status=status, error="".join(filter(str.isprintable, said))), []
        except Exception:  # one member's odd answer must not cost the others theirs
            log.exception("the answer of %s could not be read", address.library)
            return replace(self._slow, status="failed", error="its answer could not be read"), []
        shown = found[:MOST_HITS]
        answer = replace(self._slow, status="answered", error=None, more=found != shown, left_out=shown.count(None))
        return answer, [each for _, each in sorted({each.local_id: each for each in shown if each}.items())]

    def _records(self, address: Address) -> records.MemberRecords:
        reader, limit = ProposalReader(self._folder, self._library), MOST_HITS + 1
        if address.kind == "sru":
            return records.from_sru(reader, sru.SruClient(address, self._deadline).search(self._query, limit))
        statements = sparql.ask(address, self._query, self._ontology, limit, self._deadline)
        return records.from_sparql(reader, statements, self._ontology)


def _with_hits(
    folder: Folder, library: Library, answer: MemberAnswer, found: list[ProposedRecord], queue: bool
) -> MemberAnswer:
    queued = proposals_queue.queue_found(folder, answer.library, found) if queue and found else [None] * len(found)
    return replace(answer, hits=[_hit(library, *each) for each in zip(found, queued, strict=True)])


def _hit(library: Library, candidate: ProposedRecord, proposal: Proposal | None) -> LiveHit:
    description = candidate.description
    numbered = not candidate.local_id.startswith((ENVELOPE, "http://", "https://"))
    return LiveHit(
        candidate.local_id,
        " : ".join(filter(None, map(description.first, ("title", "subtitle")))),
        [credit.heading.name for credit in description.credits if "publisher" not in credit.roles],
        description.first("publisherName"),
        description.first("publicationDate"),
        description.values.get("isbn", []),
        library.record_link.replace("{id}", quote(candidate.local_id, safe="")) if numbered else "",
        proposal.id if proposal and proposal.status == "waiting" else None,
    )
