"""Staff decisions that two works, or two agents, are one or are not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import msgspec

from unioncat.consortium.entity_lookup import Asked, FoundEntity, NoEntity, find_both, kind_named, name_of
from unioncat.consortium.review import ConflictingDecision
from unioncat.loader.pipeline.derive import staff_marks
from unioncat.loader.pipeline.derive.grouping import NamedHeading, NamedWork
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, publish
from unioncat.store.change import changing
from unioncat.store.folder import DEFAULT_BASE, Folder
from unioncat.store.ledger import database, decisions, entity_decisions, postings, redirects
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.decisions import Ruling
from unioncat.store.ledger.entity_decisions import Anchor, EntityDecision, EntityKind, PlacedNode


@dataclass(frozen=True)
class EntitySide:
    iri: str
    label: str
    record: str  # LIBRARY:ID of the record that a decision is kept on
    name: str  # as that record gives it


@dataclass(frozen=True)
class EntityPair:
    kind: EntityKind
    a: EntitySide
    b: EntitySide
    merged: bool
    decision: str | None = None
    number: int | None = None
    note: str = ""
    made: str = ""


def explain(db: Db, asked: Asked) -> EntityPair:
    a, b = find_both(db, asked)
    standing = _between(db, asked.kind, a, b)
    return _pair(db, asked.kind, (a.anchor, b.anchor), standing[-1] if standing else None)


def made(db: Db) -> list[EntityPair]:
    """The oldest first."""
    return [_pair(db, decision.kind, decision.sides, decision) for decision in entity_decisions.made(db)]


def decide(
    folder: Folder,
    asked: Asked,
    verdict: Ruling | None,
    note: str = "",
    *,
    wait: bool = True,
    progress: Progress | None = None,
) -> EntityPair:
    """Records a decision (None takes one back), and publishes its effect."""

    def record(db: Db) -> EntityDecision:
        a, b = find_both(db, asked)
        standing = _between(db, asked.kind, a, b)
        same = [decision for decision in standing if set(decision.sides) == {a.anchor, b.anchor}]
        if verdict is None:
            return _take_back(db, _only(same or standing, asked))
        by_iri = kind_named(asked.a, asked.b)
        if a.anchor == b.anchor or (by_iri and verdict == "apart" and a.node.entity == b.node.entity):
            raise NoEntity(
                f"{asked.a} and {asked.b} are one {asked.kind}; to part it, name a record of each side "
                f"with --{asked.kind}s"
            )
        if by_iri and verdict == "merge" and a.node.entity != b.node.entity:
            _refuse([decision for decision in standing if decision.verdict == "apart"])
        for decision in same:
            entity_decisions.remove(db, decision.number)
        return entity_decisions.add(db, asked.kind, a.anchor, b.anchor, verdict, note)

    return _publish(folder, record, wait, progress or Progress())


def forget(folder: Folder, number: int, *, wait: bool = True, progress: Progress | None = None) -> EntityPair:
    def record(db: Db) -> EntityDecision:
        for decision in entity_decisions.made(db):
            if decision.number == number:
                return _take_back(db, decision)
        raise NoEntity(f"there is no decision {number}: `unioncat review decisions` lists them")

    return _publish(folder, record, wait, progress or Progress())


def _take_back(db: Db, decision: EntityDecision) -> EntityDecision:
    entity_decisions.remove(db, decision.number)
    return decision


def _only(standing: list[EntityDecision], asked: Asked) -> EntityDecision:
    if len(standing) != 1:
        raise NoEntity(
            f"{len(standing) or 'no'} decisions are about {asked.a} and {asked.b}: `unioncat review decisions` lists "
            "them, and `unioncat review forget NUMBER` takes one back"
        )
    return standing[0]


def _refuse(against: list[EntityDecision]) -> None:
    if against:
        number = against[0].number
        raise ConflictingDecision(
            f"an earlier decision, number {number}, stands against this one: "
            f"`unioncat review forget {number}` takes it back"
        )


def _publish(folder: Folder, record: Callable[[Db], EntityDecision], wait: bool, progress: Progress) -> EntityPair:
    with changing(folder, wait=wait, on_wait=progress.note) as change, LoadPool() as pool:
        db = change.db
        catch_up(change, pool, progress)
        if postings.disturbed(db):  # works and agents can be looked up only once they have been made again
            publish(change, pool, progress)
            decided = None
        else:
            holding = [decision for decision in entity_decisions.made(db) if _holds(db, decision)]
            decided = record(db)
            before = [staff_marks.locate(db, decided.kind, anchor) for anchor in decided.sides]
            staff_marks.mark(db, {anchor.record for anchor in decided.sides})
            publish(change, pool, progress, last=lambda: _conclude(db, decided, holding, before))
    if decided is None:
        return _publish(folder, record, wait, progress)
    with folder.reading() as db:
        return _pair(db, decided.kind, decided.sides, decided if decided in entity_decisions.made(db) else None)


def _conclude(db: Db, decided: EntityDecision, holding: list[EntityDecision], before: list[PlacedNode | None]) -> None:
    """Refuses a decision that does not hold or undoes another, and lets IRIs follow the two marked nodes."""
    now = {decision.number for decision in entity_decisions.made(db)}
    if decided.number in now:
        _refuse([decision for decision in holding if decision.number in now and not _holds(db, decision)])
        if not _holds(db, decided):
            sides = set(decided.sides)
            _refuse([decision for decision in holding if decision.number in now and sides & set(decision.sides)])
            raise ConflictingDecision("the two records are one manifestation, so have one work: keep them apart first")
    for anchor, old in zip(decided.sides, before, strict=True):
        if old and (new := staff_marks.locate(db, decided.kind, anchor)):
            redirects.succeed(db, old.id, old.entity, [new.id])


def _entities(db: Db, decision: EntityDecision) -> list[str]:
    """Of the sides that are in the catalogue."""
    found = (staff_marks.locate(db, decision.kind, anchor) for anchor in decision.sides)
    return [node.entity for node in found if node]


def _holds(db: Db, decision: EntityDecision) -> bool:
    entities = _entities(db, decision)
    return len(entities) == 2 and (entities[0] == entities[1]) == (decision.verdict == "merge")


def _between(db: Db, kind: EntityKind, a: FoundEntity, b: FoundEntity) -> list[EntityDecision]:
    wanted = sorted((a.node.entity, b.node.entity))
    return [one for one in entity_decisions.made(db) if one.kind == kind and sorted(_entities(db, one)) == wanted]


def _pair(db: Db, kind: EntityKind, anchors: Sequence[Anchor], decision: EntityDecision | None) -> EntityPair:
    a, b = (_side(db, kind, anchor) for anchor in anchors)
    merged = a.iri == b.iri != ""
    if decision is None:
        return EntityPair(kind, a, b, merged)
    return EntityPair(kind, a, b, merged, decision.verdict, decision.number, decision.note, decision.made)


def _side(db: Db, kind: EntityKind, anchor: Anchor) -> EntitySide:
    """With no IRI or label while its record is out of the catalogue."""
    record, node = decisions.names(db, [anchor.record])[anchor.record], staff_marks.locate(db, kind, anchor)
    if node is None:
        return EntitySide("", "", record, anchor.name)
    data = entity_decisions.unit(db, node.entity) or b""
    named = msgspec.msgpack.decode(data, type=NamedWork if kind == "work" else NamedHeading)
    iri = f"{database.setting(db, 'base', DEFAULT_BASE)}/id/{node.entity}"
    return EntitySide(iri, named.label, record, name_of(FoundEntity(anchor, node)))
