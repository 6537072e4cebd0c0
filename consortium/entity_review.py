"""Staff decisions that two works, or two agents, are one or are not."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.common.folding import fold
from unioncat.consortium import review
from unioncat.consortium.review import ConflictingDecision
from unioncat.loader.mapping.headings import in_full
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

_ENTITY = re.compile(r"(?:.*/(?:id|doc)/)?((work|agent|expression|concept|place)/[0-9a-f]{32})(?:[?#].*)?")


class NoEntity(UnioncatError):
    pass


@dataclass(frozen=True)
class Asked:
    """Two works or agents as staff name them: each by its IRI, or by a record and perhaps a name in it."""

    kind: EntityKind
    a: str
    b: str
    names: Sequence[str] = ()  # one for both records, or one for each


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


class _Found(NamedTuple):
    anchor: Anchor
    node: PlacedNode


def kind_named(*texts: str) -> EntityKind | None:
    """What the first IRI among them is of; None if they name records or manifestations."""
    for found in filter(None, map(_ENTITY.fullmatch, texts)):
        if found[2] not in ("work", "agent"):
            raise NoEntity(f"{found[0]} cannot be decided on: staff merge or part records, works and agents")
        return "work" if found[2] == "work" else "agent"
    return None


def explain(db: Db, asked: Asked) -> EntityPair:
    a, b = _both(db, asked)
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
        a, b = _both(db, asked)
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


def _between(db: Db, kind: EntityKind, a: _Found, b: _Found) -> list[EntityDecision]:
    wanted = sorted((a.node.entity, b.node.entity))
    return [one for one in entity_decisions.made(db) if one.kind == kind and sorted(_entities(db, one)) == wanted]


def _both(db: Db, asked: Asked) -> tuple[_Found, _Found]:
    first, second = (*asked.names, *asked.names, "", "")[:2]
    return _find(db, asked.kind, asked.a, first), _find(db, asked.kind, asked.b, second)


def _find(db: Db, kind: EntityKind, text: str, name: str) -> _Found:
    if named := _ENTITY.fullmatch(text):
        if named[2] != kind:
            raise NoEntity(f"{text} is not the IRI of {'a work' if kind == 'work' else 'an agent'}")
        return _by_path(db, kind, named[1])
    offered = list(_in_record(db, kind, review.find(db, text).id))
    if not name and offered and (kind == "work" or _is_main_entry(db, offered[0].anchor)):
        return offered[0]
    fitting = [found for found in offered if fold(name) == fold(_name(found))]
    fitting = fitting or [found for found in offered if name and fold(name) in fold(_name(found))]
    if len({found.node.entity for found in fitting}) != 1:
        listed = "; ".join(dict.fromkeys(map(_name, offered))) or "none"
        raise NoEntity(f"say by name which {kind} of {text} is meant. It has: {listed}")
    return fitting[0]


def _is_main_entry(db: Db, anchor: Anchor) -> bool:
    description = staff_marks.description_of(db, anchor.record)
    return bool(description and any(credit.main for credit in description.credits))


def _by_path(db: Db, kind: EntityKind, path: str) -> _Found:
    fate = redirects.fate(db, path)
    now = fate.successors[0] if fate.retired and len(fate.successors) == 1 else path
    for record in entity_decisions.records_of(db, now):
        for found in _in_record(db, kind, record):
            if found.node.entity == now:
                return found
    raise NoEntity(f"no record of the catalogue names {path}")


def _in_record(db: Db, kind: EntityKind, record: int) -> Iterator[_Found]:
    """The record's own work or main entry comes first."""
    if kind == "work":
        names = ["", *map(staff_marks.work_label, entity_decisions.work_nodes(db, record)[1:])]
    else:
        description = staff_marks.description_of(db, record)
        names = list(map(in_full, staff_marks.agents_in(description))) if description else []
    for anchor in (Anchor(record, name) for name in dict.fromkeys(names)):
        if node := staff_marks.locate(db, kind, anchor):
            yield _Found(anchor, node)


def _name(found: _Found) -> str:
    return found.anchor.name or staff_marks.work_label(found.node)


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
    return EntitySide(iri, named.label, record, _name(_Found(anchor, node)))
