"""Finds the works and agents that staff name, by IRI or through a record."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from unioncat.common.errors import UnioncatError
from unioncat.common.folding import fold
from unioncat.consortium import review
from unioncat.loader.mapping.headings import in_full
from unioncat.loader.pipeline.derive import staff_marks
from unioncat.store.ledger import entity_decisions, redirects
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.entity_decisions import Anchor, EntityKind, PlacedNode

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


class FoundEntity(NamedTuple):
    anchor: Anchor
    node: PlacedNode


def kind_named(*texts: str) -> EntityKind | None:
    """What the first IRI among them is of; None if they name records or manifestations."""
    for found in filter(None, map(_ENTITY.fullmatch, texts)):
        if found[2] not in ("work", "agent"):
            raise NoEntity(f"{found[0]} cannot be decided on: staff merge or part records, works and agents")
        return "work" if found[2] == "work" else "agent"
    return None


def find_both(db: Db, asked: Asked) -> tuple[FoundEntity, FoundEntity]:
    first, second = (*asked.names, *asked.names, "", "")[:2]
    return _find(db, asked.kind, asked.a, first), _find(db, asked.kind, asked.b, second)


def _find(db: Db, kind: EntityKind, text: str, name: str) -> FoundEntity:
    if named := _ENTITY.fullmatch(text):
        if named[2] != kind:
            raise NoEntity(f"{text} is not the IRI of {'a work' if kind == 'work' else 'an agent'}")
        return _by_path(db, kind, named[1])
    offered = list(_in_record(db, kind, review.find(db, text).id))
    if not name and offered and (kind == "work" or _is_main_entry(db, offered[0].anchor)):
        return offered[0]
    fitting = [found for found in offered if fold(name) == fold(name_of(found))]
    fitting = fitting or [found for found in offered if name and fold(name) in fold(name_of(found))]
    if len({found.node.entity for found in fitting}) != 1:
        listed = "; ".join(dict.fromkeys(map(name_of, offered))) or "none"
        raise NoEntity(f"say by name which {kind} of {text} is meant. It has: {listed}")
    return fitting[0]


def _is_main_entry(db: Db, anchor: Anchor) -> bool:
    description = staff_marks.description_of(db, anchor.record)
    return bool(description and any(credit.main for credit in description.credits))


def _by_path(db: Db, kind: EntityKind, path: str) -> FoundEntity:
    fate = redirects.fate(db, path)
    now = fate.successors[0] if fate.retired and len(fate.successors) == 1 else path
    for record in entity_decisions.records_of(db, now):
        for found in _in_record(db, kind, record):
            if found.node.entity == now:
                return found
    raise NoEntity(f"no record of the catalogue names {path}")


def _in_record(db: Db, kind: EntityKind, record: int) -> Iterator[FoundEntity]:
    """The record's own work or main entry comes first."""
    if kind == "work":
        names = ["", *map(staff_marks.work_label, entity_decisions.work_nodes(db, record)[1:])]
    else:
        description = staff_marks.description_of(db, record)
        names = list(map(in_full, staff_marks.agents_in(description))) if description else []
    for anchor in (Anchor(record, name) for name in dict.fromkeys(names)):
        if node := staff_marks.locate(db, kind, anchor):
            yield FoundEntity(anchor, node)


def name_of(found: FoundEntity) -> str:
    return found.anchor.name or staff_marks.work_label(found.node)
