"""Groups heading nodes into agents and concepts, and work nodes into works."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import msgspec
from msgspec import Struct

from unioncat.loader.matching.headings.resolution import group_headings
from unioncat.loader.matching.partition import Pair
from unioncat.loader.matching.works.grouping import WorkFacts, group_works
from unioncat.loader.model.description import Heading
from unioncat.loader.pipeline.derive.components import components
from unioncat.loader.pipeline.derive.match_keys import encode, heading_id, linked_headings
from unioncat.store.ledger.database import listed
from unioncat.store.ledger.nodes import NodeMove, Regrouped, StoredNode
from unioncat.store.ledger.render_queue import RenderUnit

Node = TypeVar("Node")

_PATHS = {"Concept": "concept", "Place": "place"}


class NamedHeading(Struct, frozen=True, array_like=True, gc=False):
    """An agent, concept or place, as the ledger stores it for rendering."""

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


def _headings(headings: list[Heading], ties: list[Pair]) -> Iterator[_Entity]:
    for found in group_headings(headings, ties):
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
        yield _Entity(f"{_PATHS.get(found.kind, 'agent')}/{found.key}", encode(named), found.members, aliases)


def _works(facts: list[WorkFacts], ties: list[Pair]) -> Iterator[_Entity]:
    for work in group_works(facts, ties):
        named = NamedWork(work.label, sorted({facts[at].agent for at in work.members} - {""}))
        yield _Entity(f"work/{work.key}", encode(named), work.members)


def _regroup(
    rows: list[StoredNode], decode: Callable[[bytes], Node], name: Callable[[list[Node], list[Pair]], Iterator[_Entity]]
) -> Regrouped:
    holder: dict[int, int] = {}
    keys = msgspec.json.Decoder(list[int]).decode
    joins = [
        (first, at)
        for at, row in enumerate(rows)
        for key in keys(row.keys)
        if (first := holder.setdefault(key, at)) != at
    ]
    row_of = {row.id: at for at, row in enumerate(rows)}
    # A tie outlasts its node until the manifestations have been made again.
    tied = {at: [row_of[n] for n in keys(row.ties) if n in row_of] for at, row in enumerate(rows) if row.ties != "[]"}
    joins += ((at, other) for at, others in tied.items() for other in others)
    regrouped = Regrouped([], [], [])
    for component in components(range(len(rows)), joins):
        place = {at: number for number, at in enumerate(sorted(component))}
        nodes = [rows[at] for at in place]
        ties = [(place[at], place[other]) for at in place for other in tied.get(at, ())]
        for path, data, members, aliases in name([decode(node.data) for node in nodes], ties):
            regrouped.units.append(RenderUnit(path, data, listed(sorted(nodes[at].id for at in members))))
            for at in members:
                node = nodes[at]
                if node.entity != path or node.aliases != aliases:
                    regrouped.moves.append(NodeMove(path, aliases, node.id))
                    if node.entity:
                        regrouped.vacated.append(node.entity)
    return regrouped
