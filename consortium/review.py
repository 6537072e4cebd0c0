"""People in the loop: doubtful pairs, the reasons for a match, and decisions that outlive reloads."""

import re
from dataclasses import dataclass

from unioncat.common.errors import UnioncatError
from unioncat.loader.matching.manifestations.blocking import compare, profile
from unioncat.loader.model.description import Description
from unioncat.loader.model.hashing import record_key
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, publish
from unioncat.store.change import changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import decisions, libraries, records
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.decisions import Ruling
from unioncat.store.ledger.records import StoredRecord

# What tells one manifestation from another.
CITED = (
    "title", "subtitle", "partNumber", "partName", "mainCreatorName", "edition", "publisherName",
    "publicationDate", "extent", "carrierType", "seriesNumber", "isbn",
)  # fmt: skip
_ADDRESS = re.compile(r"(?:.*/)?((?:record|manifestation)/[0-9a-f]{32})(?:[?#].*)?")


class NoRecord(UnioncatError):
    pass


class ConflictingDecision(UnioncatError):
    pass


@dataclass(frozen=True)
class Side:
    record: str  # LIBRARY:ID
    manifestation: str  # its key
    citation: str


@dataclass(frozen=True)
class Explanation:
    a: Side
    b: Side
    merged: bool
    outcome: str  # of comparing the two: match, issue, alternate, doubtful or different
    score: float
    reasons: tuple[str, ...]
    decision: str | None = None
    note: str = ""


def find(db: Db, name: str) -> StoredRecord:
    """A bibliographic record, by LIBRARY:ID or by its IRI. A manifestation's IRI gives its first record."""
    if named := _ADDRESS.fullmatch(name):
        found = next(iter(records.under(db, named[1])), None)
    else:
        library, _, local_id = name.partition(":")
        found = records.by_key(db, record_key(library, "bibliographic", local_id)) or records.by_key(db, name)
    if found is None or found.manifestation is None:
        raise NoRecord(f"the catalogue shows no bibliographic record {name!r}; name one as LIBRARY:ID or by its IRI")
    return found


def doubtful(db: Db, limit: int = 50, offset: int = 0, library: str | None = None) -> list[Explanation]:
    found = decisions.doubtful(db, limit, offset, library and libraries.get(db, library).code)
    return [_explain(db, *records.by_ids(db, [a, b])) for a, b, _ in found]


def explain(db: Db, a: str, b: str) -> Explanation:
    return _explain(db, find(db, a), find(db, b))


def why_merged(db: Db, name: str) -> list[Explanation]:
    """The fewest decisions and matches that hold together a manifestation, named by its IRI or one of its records."""
    _, named, key = name.rpartition("manifestation/")
    members = records.under(db, f"manifestation/{key if named else find(db, name).manifestation}")
    if not members:
        raise NoRecord(f"the catalogue has no manifestation {name!r}")
    by_id = {record.id: record for record in members}
    merges = [decision[:2] for decision in decisions.among(db, list(by_id)) if decision.verdict == "merge"]
    group = {record: {record} for record in by_id}
    found = []
    for a, b in merges + [match[:2] for match in decisions.matches(db, list(by_id))]:
        if b not in group[a]:
            found.append(_explain(db, by_id[a], by_id[b]))
            group.update(dict.fromkeys(joined := group[a] | group[b], joined))
    return found


def decide(
    folder: Folder,
    a: str,
    b: str,
    verdict: Ruling | None,
    note: str = "",
    *,
    wait: bool = True,
    progress: Progress | None = None,
) -> Explanation:
    """Records a decision (None takes one back), and publishes its effect."""
    progress = progress or Progress()
    with changing(folder, wait=wait, on_wait=progress.note) as change, LoadPool() as pool:
        db = change.db
        first, second = find(db, a), find(db, b)
        if first.id == second.id:
            raise NoRecord(f"{a} and {b} are one record")
        catch_up(change, pool, progress)
        decisions.decide(db, first.id, second.id, verdict, note)

        def insist() -> None:
            if verdict and decisions.overruled(db, first.id, second.id):
                raise ConflictingDecision(
                    f"an earlier decision stands against this one for {a} and {b}: "
                    "`unioncat review decisions` lists them, and `unioncat review forget` takes one back"
                )

        publish(change, pool, progress, last=insist)
    with folder.reading() as db:
        return explain(db, a, b)


def _explain(db: Db, a: StoredRecord, b: StoredRecord) -> Explanation:
    described = [unpacked(record.description or b"") for record in (a, b)]
    verdict = compare(profile(described[0], a.library), profile(described[1], b.library))
    first, second = (
        Side(f"{record.library}:{record.local_id}", record.manifestation or "", citation(description))
        for record, description in zip((a, b), described, strict=True)
    )
    decision, note = next(((d.verdict, d.note) for d in decisions.among(db, [a.id, b.id])), (None, ""))
    merged = a.manifestation == b.manifestation
    return Explanation(first, second, merged, verdict.outcome, round(verdict.score, 3), verdict.reasons, decision, note)


def citation(description: Description) -> str:
    return " | ".join(filter(None, map(description.first, CITED)))
