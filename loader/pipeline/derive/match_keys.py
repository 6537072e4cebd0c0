"""What the ledger keeps of one description, so that it can be matched without being read again."""

from collections.abc import Iterator
from functools import lru_cache

import msgspec
from msgspec import Struct

from unioncat.loader.matching.headings.places import publication_places
from unioncat.loader.matching.headings.publishers import with_resolved_publishers
from unioncat.loader.matching.headings.resolution import heading_keys
from unioncat.loader.matching.manifestations import blocking
from unioncat.loader.matching.works.grouping import WorkFacts, mention, work_facts
from unioncat.loader.model.description import Description, Heading
from unioncat.loader.model.hashing import key_number, node_number, record_key
from unioncat.store.ledger.database import listed
from unioncat.store.ledger.intake import Derived
from unioncat.store.ledger.nodes import NewNode
from unioncat.store.ledger.packing import pack, unpack

MANIFESTATION_RELATIONS = frozenset({"alternate", "partOf", "hasPart", "reproductionOf"})
# Translations are grouped by the work's facts, and then linked within their work.
TRANSLATION = "translationOf"
_IDENTIFIERS = {"oclcNumber": "oclc", "lccn": "lccn", "isbn": "isbn", "issn": "issn"}

encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(Description).decode


class Mention(Struct, frozen=True, array_like=True, gc=False):
    link: int  # its place among the description's links
    relation: str
    work: WorkFacts
    creator: int | None  # a heading node


class Facts(Struct, frozen=True, array_like=True, gc=False):
    """What a record says of works."""

    work: WorkFacts
    creator: int | None
    fullness: int
    mentions: list[Mention]

    @property
    def creators(self) -> str:
        """The heading nodes of the works' creators, as a JSON list."""
        return listed({node for node in (self.creator, *(mention.creator for mention in self.mentions)) if node})


def unpacked(packed: bytes) -> Description:
    return _decode(unpack(packed))


def fullness(description: Description) -> int:
    """How much a record says, holdings apart. The fullest record of a manifestation is preferred."""
    return 2 * len(description.values) + len(description.credits) + min(len(description.subjects), 5)


@lru_cache(1 << 15)
def heading_id(heading: Heading) -> int:
    return node_number(encode(heading))


def linked_headings(heading: Heading) -> Iterator[tuple[str, Heading]]:
    for relation in ("broader", "narrower", "related"):
        for other in getattr(heading, relation):
            yield relation, other


@lru_cache(1 << 15)
def _nodes(heading: Heading) -> dict[int, NewNode]:
    """The nodes of a heading and of all that it links to."""
    nodes: dict[int, NewNode] = {}
    links = set()
    for _, other in linked_headings(heading):
        links.add(heading_id(other))
        nodes.update(_nodes(other))
    data = encode(heading)
    node = node_number(data)
    nodes[node] = NewNode(node, data, listed({key_number(key) for key in heading_keys(heading)}), listed(links))
    return nodes


def headings_in(description: Description) -> Iterator[Heading]:
    if description.heading:
        yield description.heading
    yield from (credit.heading for credit in description.credits)
    yield from description.subjects
    yield from (link.creator for link in description.links if link.creator)
    yield from publication_places(description)


def heading_nodes(description: Description) -> dict[int, NewNode]:
    used: dict[int, NewNode] = {}
    for heading in headings_in(description):
        used.update(_nodes(heading))
    return used


def derived(description: Description, library: str, local_id: str, headings: dict[int, NewNode]) -> Derived:
    """The ledger's columns for a description. The nodes of its headings are added to `headings`."""
    description = with_resolved_publishers(description)
    used = heading_nodes(description)
    packed = pack(encode(description))
    if description.kind == "holdings":
        return Derived(packed, host=record_key(library, "bibliographic", description.host_id))
    headings.update(used)
    if description.kind == "authority":
        return Derived(packed, uses=listed(used))

    profile, facts = blocking.profile(description, library), facts_of(description)
    identifiers = {f"{kind}:{v}" for name, kind in _IDENTIFIERS.items() for v in description.values.get(name, ())}
    identifiers.add(f"local:{library}:{local_id}")
    return Derived(
        packed,
        sort=blocking.sort_key(profile),
        profile=encode(profile),
        facts=encode(facts),
        creators=facts.creators,
        blocks=listed({key_number(key) for key in blocking.block_keys(profile)}),
        identifiers=listed({key_number(identifier) for identifier in identifiers}),
        wants=listed({(at, key_number(i)) for at, link in enumerate(description.links) for i in link.ids}),
        uses=listed(used),
    )


def facts_of(description: Description) -> Facts:
    main = next((credit.heading for credit in description.credits if credit.main), None)
    mentions = [
        Mention(at, link.relation, work, heading_id(link.creator) if link.creator else None)
        for at, link in enumerate(description.links)
        if link.relation not in MANIFESTATION_RELATIONS
        and link.relation != TRANSLATION
        and (work := mention(link, description))
    ]
    return Facts(work_facts(description), heading_id(main) if main else None, fullness(description), mentions)
