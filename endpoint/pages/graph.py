"""The graph and the libraries, as this request sees them."""

from collections.abc import Iterable

from flask import g

from unioncat.endpoint import context
from unioncat.endpoint.pages import links
from unioncat.queries.describe import Describer, Entity
from unioncat.store.ledger import libraries
from unioncat.store.ledger.libraries import Library


def describer() -> Describer:
    found: Describer = g.setdefault("describer", Describer(context.ask))
    return found


def members() -> dict[str, Library]:
    """By IRI."""
    if "members" not in g:
        g.members = {links.iri_of(each.path): each for each in libraries.members(context.snapshot().db)}
    found: dict[str, Library] = g.members
    return found


def linked(entities: Iterable[Entity], name: str) -> list[Entity]:
    """The entities that these point at with a property."""
    return describer().entities(dict.fromkeys(iri for entity in entities for iri in entity.values(name)))


def flat(found: dict[str, list[str]]) -> list[str]:
    return [value for values in found.values() for value in values]
