"""A proposal's life: it is queued, and an administrator accepts, corrects or refuses it."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.consortium.proposals.reading import BadProposal, ProposalReader, ProposedRecord
from unioncat.consortium.review import citation
from unioncat.loader.model.hashing import record_key
from unioncat.loader.model.source import Event, RawRecord, ReadOptions, Withdrawal
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.loader.pipeline.load import LoadOptions, load_from
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.report import LoadReport
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import proposals
from unioncat.store.admin.proposals import ENVELOPE, Origin, Proposal, Status
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries, records
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.records import StoredRecord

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
    with admin_database.writing(folder) as db:
        for candidate in candidates:
            known = proposals.latest(db, code, candidate.local_id)
            if known and (known.status, known.origin, known.data) == ("waiting", "member", candidate.raw_record.data):
                queued.append(known)
            else:
                queued.append(_add(db, code, "member", candidate))
        if proposals.waiting(db, code, "member") > MOST_WAITING["member"]:
            raise QueueFull(f"{code} may have {MOST_WAITING['member']:,} proposals waiting; none of these was kept")
    return queued


def queue_found(folder: Folder, code: str, candidates: Sequence[ProposedRecord]) -> list[Proposal | None]:
    """Each record's proposal: None if the catalogue has the record, or the library's allowance is used up."""
    with folder.reading() as db:
        held = [_held(db, code, candidate.local_id) is not None for candidate in candidates]
    with admin_database.writing(folder) as db:
        return [None if has else _found(db, code, each) for each, has in zip(candidates, held, strict=True)]


def _found(db: Db, code: str, candidate: ProposedRecord) -> Proposal | None:
    known = proposals.latest(db, code, candidate.local_id)
    if known and known.status in ACCEPTABLE:
        return known
    room = proposals.waiting(db, code, "search") < MOST_WAITING["search"]
    return _add(db, code, "search", candidate) if room else None


def _add(db: Db, code: str, origin: Origin, candidate: ProposedRecord) -> Proposal:
    raw_record = candidate.raw_record
    source = (raw_record.syntax, raw_record.data, raw_record.encoding, raw_record.flavour)
    return proposals.add(db, code, candidate.local_id, origin, citation(candidate.description), source)


def get(folder: Folder, number: int, open_to: Sequence[Status] = ()) -> Proposal:
    """A proposal by its number. It must have one of the statuses `open_to`, if any is given."""
    with admin_database.reading(folder) as db:
        return _get(db, number, open_to)


def show(folder: Folder, proposal: Proposal) -> Shown:
    with folder.reading() as db:
        held = _held(db, proposal.library, proposal.local_id)
    replaces = held and (citation(unpacked(held.description)) if held.description else "")
    reader = _reader(folder, proposal.library)
    try:
        return Shown(proposal, reader.as_text(reader.candidate(_raw_record(proposal))), "", replaces)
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
    raw_record = (
        reader.candidate(_raw_record(proposal)).raw_record
        if correction is None
        else _corrected(reader, proposal, correction)
    )

    def event(held: StoredRecord | None) -> Event:
        # A record that the library's own loads look after stays in their care.
        envelope = (held.envelope_id or "") if held else ENVELOPE + proposal.local_id.removeprefix(ENVELOPE)
        return replace(raw_record, envelope_id=envelope)

    _load(folder, proposal, ACCEPTABLE, event, wait, progress)
    return _settle(folder, number, "accepted" if correction is None else "corrected", note)


def _corrected(reader: ProposalReader, proposal: Proposal, correction: bytes) -> RawRecord:
    try:
        flavour = reader.candidate(_raw_record(proposal)).flavour
    except BadProposal:
        flavour = None
    if correction.removeprefix(BOM_UTF8).lstrip().startswith(b"="):
        correction += b"\n"  # edited MARCMaker text may be shorter than its leader says, and is not cut short
    (corrected,) = reader.candidates(correction, "the correction", 1, ReadOptions(flavour=flavour))
    name = reader.id_of(corrected.source)
    if name != proposal.local_id and (name or not proposal.local_id.startswith(ENVELOPE)):
        raise BadProposal(f"the correction must keep the record's id, {proposal.local_id}; it has {name or 'none'}")
    return corrected.raw_record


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
    """If this is interrupted before the admin database is written, the proposal is unchanged and can be redone."""

    def source(db: Db, _library: object, _rules: object, report: LoadReport) -> Iterable[Event]:
        get(folder, proposal.id, open_to)  # it may have been decided while this waited for the lock
        report.files = [f"proposal {proposal.id}"]
        return [event(_held(db, proposal.library, proposal.local_id))]

    options = LoadOptions(full=False, strict=True, wait=wait, deliberate=True)
    load_from(folder, proposal.library, source, options, progress=progress)


def _settle(folder: Folder, number: int, status: Status, note: str, open_to: Sequence[Status] = ()) -> Proposal:
    with admin_database.writing(folder) as db:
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


def _raw_record(proposal: Proposal) -> RawRecord:
    return RawRecord(
        proposal.syntax, proposal.data, proposal.encoding, proposal.flavour, "", f"proposal {proposal.id}", 1
    )


def _reader(folder: Folder, code: str) -> ProposalReader:
    with folder.reading() as db:
        return ProposalReader(folder, libraries.get(db, code))
