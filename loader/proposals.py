"""A proposal's life: it is queued, and an administrator accepts, corrects or refuses it."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from unioncat.loader.derive.filing import unpacked
from unioncat.loader.hashing import record_key
from unioncat.loader.load import LoadOptions, load_from
from unioncat.loader.progress import Progress
from unioncat.loader.proposals_reading import BadProposal, Candidate, Reader
from unioncat.loader.report import LoadReport
from unioncat.loader.review import citation
from unioncat.loader.source import Event, Piece, ReadOptions, Withdrawal
from unioncat.ontology.errors import UnioncatError
from unioncat.store import desk, libraries, proposals, records
from unioncat.store.folder import Folder
from unioncat.store.ledger import Db
from unioncat.store.proposals import ENVELOPE, Origin, Proposal, Status
from unioncat.store.records import StoredRecord

MOST_AT_ONCE = 100
# For each library. Searches have an allowance of their own, so that strangers cannot use up a member's.
MOST_WAITING: dict[Origin, int] = {"member": 1000, "search": 200}
ACCEPTABLE: tuple[Status, ...] = ("waiting", "refused", "withdrawn")


class NoProposal(UnioncatError):
    pass


class AlreadyDecided(UnioncatError):
    pass


class QueueFull(UnioncatError):
    pass


@dataclass(frozen=True)
class Shown:
    proposal: Proposal
    text: str  # empty if it can no longer be read
    problem: str  # why not
    replaces: str | None  # the citation of the record that the library has under this id


def propose(folder: Folder, code: str, data: bytes, name: str = "proposal") -> list[Proposal]:
    """Queues all of a member's records or none. One that is sent again while it waits keeps its number."""
    candidates = _reader(folder, code).candidates(data, name, MOST_AT_ONCE)
    if len({candidate.local_id for candidate in candidates}) < len(candidates):
        raise BadProposal(f"{name}: two of its records have the same id")
    queued = []
    with desk.writing(folder) as db:
        for candidate in candidates:
            known = proposals.latest(db, code, candidate.local_id)
            if known and (known.status, known.origin, known.data) == ("waiting", "member", candidate.piece.data):
                queued.append(known)
            else:
                queued.append(_add(db, code, "member", candidate))
        if proposals.waiting(db, code, "member") > MOST_WAITING["member"]:
            raise QueueFull(f"{code} may have {MOST_WAITING['member']:,} proposals waiting; none of these was kept")
    return queued


def queue_found(folder: Folder, code: str, candidates: Sequence[Candidate]) -> list[Proposal | None]:
    """Each record's proposal: None if the catalogue has the record, or the library's allowance is used up."""
    with folder.reading() as db:
        held = [_held(db, code, candidate.local_id) is not None for candidate in candidates]
    with desk.writing(folder) as db:
        return [None if has else _found(db, code, each) for each, has in zip(candidates, held, strict=True)]


def _found(db: Db, code: str, candidate: Candidate) -> Proposal | None:
    known = proposals.latest(db, code, candidate.local_id)
    if known and known.status in ACCEPTABLE:
        return known
    room = proposals.waiting(db, code, "search") < MOST_WAITING["search"]
    return _add(db, code, "search", candidate) if room else None


def _add(db: Db, code: str, origin: Origin, candidate: Candidate) -> Proposal:
    piece = candidate.piece
    source = (piece.syntax, piece.data, piece.encoding, piece.flavour)
    return proposals.add(db, code, candidate.local_id, origin, citation(candidate.description), source)


def get(folder: Folder, number: int, open_to: Sequence[Status] = ()) -> Proposal:
    """It must have one of the statuses `open_to`, if any is given."""
    with desk.reading(folder) as db:
        return _get(db, number, open_to)


def show(folder: Folder, proposal: Proposal) -> Shown:
    with folder.reading() as db:
        held = _held(db, proposal.library, proposal.local_id)
    replaces = held and (citation(unpacked(held.description)) if held.description else "")
    reader = _reader(folder, proposal.library)
    try:
        return Shown(proposal, reader.as_text(reader.candidate(_piece(proposal))), "", replaces)
    except UnioncatError as error:  # such as when the library's rules have changed since
        problem = "a later version took its place" if proposal.status == "superseded" else str(error)
        return Shown(proposal, "", problem, replaces)


def accept(
    folder: Folder,
    number: int,
    correction: bytes | None = None,
    note: str = "",
    *,
    wait: bool = True,
    progress: Progress | None = None,
) -> Proposal:
    """Loads the record, or its correction, as its library's. A refused or withdrawn one may still be accepted."""
    proposal = get(folder, number, ACCEPTABLE)
    reader = _reader(folder, proposal.library)
    piece = reader.candidate(_piece(proposal)).piece if correction is None else _corrected(reader, proposal, correction)

    def event(held: StoredRecord | None) -> Event:
        # A record that the library's own loads look after stays in their care.
        envelope = (held.envelope_id or "") if held else ENVELOPE + proposal.local_id.removeprefix(ENVELOPE)
        return replace(piece, envelope_id=envelope)

    _load(folder, proposal, ACCEPTABLE, event, wait, progress)
    return _settle(folder, number, "accepted" if correction is None else "corrected", note)


def _corrected(reader: Reader, proposal: Proposal, correction: bytes) -> Piece:
    try:
        flavour = reader.candidate(_piece(proposal)).flavour
    except BadProposal:
        flavour = None
    if correction.removeprefix(BOM_UTF8).lstrip().startswith(b"="):
        correction += b"\n"  # edited MARCMaker text may be shorter than its leader says, and is not cut short
    (corrected,) = reader.candidates(correction, "the correction", 1, ReadOptions(flavour=flavour))
    name = reader.id_of(corrected.source)
    if name != proposal.local_id and (name or not proposal.local_id.startswith(ENVELOPE)):
        raise BadProposal(f"the correction must keep the record's id, {proposal.local_id}; it has {name or 'none'}")
    return corrected.piece


def refuse(folder: Folder, number: int, note: str = "") -> Proposal:
    return _settle(folder, number, "refused", note, ("waiting",))


def withdraw(folder: Folder, number: int, note: str = "", *, progress: Progress | None = None) -> Proposal:
    """Takes an accepted record out of the catalogue again."""

    def event(held: StoredRecord | None) -> Event:
        if held and not (held.envelope_id or "").startswith(ENVELOPE):
            raise AlreadyDecided(f"{held.library}'s own loads have the record {held.local_id}: only they can remove it")
        return Withdrawal((held and held.envelope_id) or ENVELOPE, f"proposal {number}", 1)

    _load(folder, get(folder, number), ("accepted", "corrected"), event, True, progress)
    return _settle(folder, number, "withdrawn", note)


def _load(
    folder: Folder,
    proposal: Proposal,
    open_to: Sequence[Status],
    event: Callable[[StoredRecord | None], Event],
    wait: bool,
    progress: Progress | None,
) -> None:
    """If this is interrupted before the desk hears of it, the proposal is as it was, and doing it again is harmless."""

    def source(db: Db, _library: object, _rules: object, report: LoadReport) -> Iterable[Event]:
        get(folder, proposal.id, open_to)  # it may have been decided while this waited for the lock
        report.files = [f"proposal {proposal.id}"]
        return [event(_held(db, proposal.library, proposal.local_id))]

    load_from(folder, proposal.library, source, LoadOptions(full=False, strict=True, wait=wait), progress=progress)


def _settle(folder: Folder, number: int, status: Status, note: str, open_to: Sequence[Status] = ()) -> Proposal:
    with desk.writing(folder) as db:
        _get(db, number, open_to)
        proposals.settle(db, number, status, "".join(filter(str.isprintable, note))[:1000])
        return _get(db, number)


def _get(db: Db, number: int, open_to: Sequence[Status] = ()) -> Proposal:
    found = proposals.find(db, number)
    if found is None:
        raise NoProposal(f"there is no proposal {number}")
    if open_to and found.status not in open_to:
        raise AlreadyDecided(f"proposal {number} is {found.status}, not {open_to[0]}")
    return found


def _held(db: Db, code: str, local_id: str) -> StoredRecord | None:
    return records.by_key(db, record_key(code, "bibliographic", local_id))


def _piece(proposal: Proposal) -> Piece:
    return Piece(proposal.syntax, proposal.data, proposal.encoding, proposal.flavour, "", f"proposal {proposal.id}", 1)


def _reader(folder: Folder, code: str) -> Reader:
    with folder.reading() as db:
        return Reader(folder, libraries.get(db, code))
