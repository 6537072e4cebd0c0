"""Puts the marks of staff decisions on the stored headings and works of the records that they are kept on."""

from collections.abc import Iterable, Sequence

import msgspec
from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.common.names import split_dates
from unioncat.loader.mapping.headings import in_full
from unioncat.loader.matching.headings.forms import unmarked
from unioncat.loader.matching.staff import Mark
from unioncat.loader.matching.works.grouping import WorkFacts
from unioncat.loader.model.description import Description, Heading
from unioncat.loader.model.hashing import key_number
from unioncat.loader.pipeline.derive import match_keys
from unioncat.loader.pipeline.derive.match_keys import encode, heading_id, unpacked
from unioncat.store.ledger import entity_decisions, records
from unioncat.store.ledger.database import Db, listed
from unioncat.store.ledger.entity_decisions import Anchor, EntityDecision, EntityKind, PlacedNode
from unioncat.store.ledger.nodes import Nodes
from unioncat.store.ledger.packing import pack

_decode_work = msgspec.msgpack.Decoder(WorkFacts).decode


def description_of(db: Db, record: int) -> Description | None:
    found = records.by_ids(db, [record])
    return unpacked(found[0].description) if found and found[0].description else None


def agents_in(description: Description) -> list[Heading]:
    return list(
        dict.fromkeys(one for one in match_keys.headings_in(description) if one.kind not in ("Concept", "Place"))
    )


def _called(name: str, description: Description) -> Heading | None:
    """The heading that a decision names, even if its dates or punctuation have been corrected since."""
    agents = agents_in(description)
    plain = fold(split_dates(name).name)
    near = (one for one in agents if plain in (fold(one.name), fold(f"{one.name} {one.qualifier}")))
    return next((one for one in agents if in_full(one) == name), None) or next(near, None)


def work_label(node: PlacedNode) -> str:
    return _decode_work(node.data).label


def locate(db: Db, kind: EntityKind, anchor: Anchor) -> PlacedNode | None:
    """None if the record is gone, or no longer has the name."""
    if kind == "work":
        nodes = entity_decisions.work_nodes(db, anchor.record)
        named = (node for node in nodes[1:] if fold(work_label(node)) == fold(anchor.name))
        return next(named if anchor.name else iter(nodes), None)
    description = description_of(db, anchor.record)
    heading = description and _called(anchor.name, description)
    return entity_decisions.heading_node(db, heading_id(heading)) if heading else None


def apply(db: Db) -> None:
    """Marks the decided records that a change has touched. A deleted one hands its decisions to another."""
    made = entity_decisions.made(db)
    touched = set(entity_decisions.queued(db, {anchor.record for decision in made for anchor in decision.sides}))
    for decision in made:
        for side, anchor in enumerate(decision.sides):
            gone = anchor.record in touched and not description_of(db, anchor.record)
            if gone and (heir := _heir(db, decision, side)):
                entity_decisions.move(db, decision.number, side, heir)
                touched.add(heir)
    mark(db, touched)


def _heir(db: Db, decision: EntityDecision, side: int) -> int | None:
    """Another record of the same work or agent that words it the same way."""
    own, name = Mark(decision.number, decision.verdict, side), decision.sides[side].name
    for node in entity_decisions.nodes_with_key(db, decision.kind, key_number(own.key)):
        if own.text.encode() not in node.data:
            continue
        for record in entity_decisions.records_of(db, node.entity):
            found = Anchor(record, name) not in decision.sides and locate(db, decision.kind, Anchor(record, name))
            if not (found and found.entity == node.entity and description_of(db, record)):
                continue
            if decision.kind == "agent" or _decode_work(found.data).key == _decode_work(node.data).key:
                return record
    return None


def mark(db: Db, chosen: Iterable[int]) -> None:
    """Gives each record the marks of the decisions in force, and no others."""
    marks: dict[tuple[int, EntityKind], list[tuple[str, str]]] = {}
    for decision in entity_decisions.made(db):
        for side, (record, name) in enumerate(decision.sides):
            text = Mark(decision.number, decision.verdict, side).text
            marks.setdefault((record, decision.kind), []).append((name, text))
    for record in sorted(chosen):
        if description := description_of(db, record):
            _rewrite(
                db, record, _marked(description, marks.get((record, "agent"), ())), marks.get((record, "work"), ())
            )


def _marked(description: Description, marks: Sequence[tuple[str, str]]) -> Description:
    named = [(heading and unmarked(heading), text) for name, text in marks for heading in [_called(name, description)]]

    def marked(heading: Heading) -> Heading:
        plain = unmarked(heading)
        return replace(plain, ids=(*plain.ids, *(text for one, text in named if one == plain)))

    return replace(
        description,
        heading=description.heading and marked(description.heading),
        credits=tuple(replace(credit, heading=marked(credit.heading)) for credit in description.credits),
        subjects=tuple(map(marked, description.subjects)),
        links=tuple(replace(link, creator=link.creator and marked(link.creator)) for link in description.links),
    )


def _rewrite(db: Db, record: int, description: Description, marks: Sequence[tuple[str, str]]) -> None:
    def marked(work: WorkFacts, called: str) -> WorkFacts:
        return replace(work, marks=tuple(text for name, text in marks if fold(name) == fold(called)))

    nodes = match_keys.heading_nodes(description)
    Nodes(db, "heading").offer(nodes.values())
    facts = match_keys.facts_of(description)
    mentions = [replace(mention, work=marked(mention.work, mention.work.label)) for mention in facts.mentions]
    facts = replace(facts, work=marked(facts.work, ""), mentions=mentions)
    entity_decisions.rewrite(db, record, pack(encode(description)), listed(nodes), encode(facts), facts.creators)
