"""Groups heading nodes into agents and concepts, and work nodes into works."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import msgspec
from msgspec import Struct

from unioncat.loader.matching.headings.resolution import group_headings
from unioncat.loader.matching.works.grouping import WorkFacts, group_works
from unioncat.loader.model.description import Heading
from unioncat.loader.pipeline.derive.components import components
from unioncat.loader.pipeline.derive.match_keys import encode, heading_id, linked_headings
from unioncat.store.ledger.database import listed
from unioncat.store.ledger.nodes import NodeMove, Regrouped, StoredNode
from unioncat.store.ledger.render_queue import RenderUnit

Node = TypeVar("Node")


class NamedHeading(Struct, frozen=True, array_like=True, gc=False):
    """An agent or concept, as the ledger stores it for rendering."""

    kind: str
    label: str
    names: Sequence[str]
    dates: str
    variants: Sequence[str]
    same_as: Sequence[str]
    scheme: str
    close_matches: list[str]
    see_also: list[str]
    links: list[tuple[str, int]]  # relation, heading node


class NamedWork(Struct, frozen=True, array_like=True, gc=False):
    label: str
    creators: list[str]


class _Entity(NamedTuple):
    path: str
    data: bytes
    members: Sequence[int]
    aliases: str | None = None


def regroup_headings(rows: list[StoredNode]) -> Regrouped:
    return _regroup(rows, msgspec.msgpack.Decoder(Heading).decode, _headings)


def regroup_works(rows: list[StoredNode]) -> Regrouped:
    return _regroup(rows, msgspec.msgpack.Decoder(WorkFacts).decode, _works)


def _headings(headings: list[Heading]) -> Iterator[_Entity]:
    for found in group_headings(headings):
        forms = [headings[at] for at in found.members]
        named = NamedHeading(
            found.kind,
            found.label,
            found.names,
            found.dates,
            found.variants,
            found.same_as,
            found.scheme,
            sorted({iri for form in forms for iri in form.close_matches}),
            sorted({iri for form in forms for iri in form.see_also}),
            sorted({(relation, heading_id(other)) for form in forms for relation, other in linked_headings(form)}),
        )
        # Search finds a record by every form of a name that an authority record vouches for.
        aliases = "\n".join((*found.names, *found.variants)) if any(form.authorised for form in forms) else None
        kind = "concept" if found.kind == "Concept" else "agent"
        yield _Entity(f"{kind}/{found.key}", encode(named), found.members, aliases)


def _works(facts: list[WorkFacts]) -> Iterator[_Entity]:
    for work in group_works(facts):
        named = NamedWork(work.label, sorted({facts[at].agent for at in work.members} - {""}))
        yield _Entity(f"work/{work.key}", encode(named), work.members)


def _regroup(
    rows: list[StoredNode], decode: Callable[[bytes], Node], name: Callable[[list[Node]], Iterator[_Entity]]
) -> Regrouped:
    holder: dict[int, int] = {}
    keys = msgspec.json.Decoder(list[int]).decode
    joins = [
        (first, at)
        for at, row in enumerate(rows)
        for key in keys(row.keys)
        if (first := holder.setdefault(key, at)) != at
    ]
    regrouped = Regrouped([], [], [])
    for component in components(range(len(rows)), joins):
        nodes = [rows[at] for at in sorted(component)]
        for path, data, members, aliases in name([decode(node.data) for node in nodes]):
            regrouped.units.append(RenderUnit(path, data, listed(sorted(nodes[at].id for at in members))))
            for at in members:
                node = nodes[at]
                if node.entity != path or node.aliases != aliases:
                    regrouped.moves.append(NodeMove(path, aliases, node.id))
                    if node.entity:
                        regrouped.vacated.append(node.entity)
    return regrouped
