"""A query of the Reconciliation API, and the kinds of entity that answer one."""

import re
from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta, Struct

from unioncat.common.errors import UnioncatError
from unioncat.queries.search import NAMES, SUBJECTS, TITLES

_MOST_VALUES = 50
_ID = re.compile(r"(?:work|agent|concept)/[\w-]+", re.ASCII)


class BadReconciliation(UnioncatError):
    """A reconciliation request cannot be read; the message says why."""


class Reference(Struct, frozen=True):
    """A cell that is itself reconciled."""

    id: str
    name: str | None = None


Value = str | int | float | bool | Reference | None


class Hint(Struct, frozen=True):
    """A property and value sent with a query, such as the creator of the work sought."""

    pid: str
    v: Value | list[Value] = None

    @property
    def values(self) -> list[str | Reference]:
        """Any one of them will do."""
        found: list[str | Reference] = [
            each if isinstance(each, Reference) else str(each).removesuffix(".0").strip()
            for each in (self.v if isinstance(self.v, list) else [self.v])
            if each is not None
        ]
        return [each for each in found if each][:_MOST_VALUES]


class ReconciliationQuery(Struct, frozen=True):
    """One query of a batch, as the Reconciliation API writes it."""

    query: str | None = None
    type: str | list[str] | None = None
    limit: Annotated[int, Meta(ge=0)] | None = None
    properties: Annotated[list[Hint], Meta(max_length=20)] = []


@dataclass(frozen=True)
class EntityType:
    """A type that can be reconciled. The index holds only manifestations, so other entities are found through them."""

    path: str
    fields: tuple[str, ...]  # of the index, in which a manifestation names one
    names: tuple[str, ...]  # the properties that hold its names


WORK = EntityType("work", TITLES, ("rdfs:label", "uniformTitle"))
AGENT = EntityType("agent", (*NAMES, "nameSubject"), ("rdfs:label", "name", "variantName"))
CONCEPT = EntityType("concept", SUBJECTS, ("skos:prefLabel", "skos:altLabel"))

# Each with its name for people.
TYPES = {
    "Work": ("Work", WORK),
    "Agent": ("Person, corporate body or family", AGENT),
    "Person": ("Person", AGENT),
    "CorporateBody": ("Corporate body", AGENT),
    "Family": ("Family", AGENT),
    "Concept": ("Subject", CONCEPT),
}


def is_entity_id(text: str) -> bool:
    return bool(_ID.fullmatch(text))


def types_of(asked: ReconciliationQuery) -> list[str]:
    given = [asked.type] if isinstance(asked.type, str) else asked.type or []
    for name in given:
        if name and name not in TYPES:
            raise BadReconciliation(f"{name[:100]!r} is not a type; the types are {', '.join(TYPES)}")
    return list(filter(None, given)) or list(TYPES)
