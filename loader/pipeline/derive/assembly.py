"""Builds manifestations, with their records and links, from the ledger's rows for a batch of works."""

from collections import defaultdict
from dataclasses import dataclass, field

from unioncat.loader.model.description import Description, Heading, Holding
from unioncat.loader.pipeline.derive.match_keys import (
    MANIFESTATION_RELATIONS,
    TRANSLATION,
    fullness,
    heading_id,
    unpacked,
)
from unioncat.loader.pipeline.derive.merging import merged
from unioncat.store.ledger.render_queue import RenderBatch

# An identifier that leads to more works than this does not say which is meant.
_MOST_WORKS = 3
_RELATIONS = {"alternate": "alternate", "issue": "otherIssue"}


@dataclass(slots=True)
class AssembledRecord:
    id: int
    key: str
    library: str
    local_id: str
    description: Description
    holdings: list[tuple[str, Holding]]  # each with the key of the record that states it


@dataclass(slots=True)
class Manifestation:
    id: int
    key: str
    work: str  # a path, as are the targets of links
    records: list[AssembledRecord]  # best first
    description: Description
    links: set[tuple[str, str]] = field(default_factory=set)  # relation, target
    work_links: set[tuple[str, str]] = field(default_factory=set)

    @property
    def label(self) -> str:
        first = self.description.first
        return ". ".join(filter(None, (first("title"), first("partNumber"), first("partName")))) or "[untitled]"


class Assembly:
    def __init__(self, batch: RenderBatch) -> None:
        self.entities: dict[int, str] = {node: entity for node, entity, _ in batch.headings}
        self._aliases: dict[int, str] = {node: aliases for node, _, aliases in batch.headings if aliases}
        self.works: dict[str, list[Manifestation]] = defaultdict(list)
        self._link(batch, self._manifestations(batch))

    def entity(self, heading: Heading) -> str:
        return self.entities[heading_id(heading)]

    def aliases(self, heading: Heading) -> list[str]:
        """The heading's other forms, if an authority record gives any."""
        return self._aliases.get(heading_id(heading), "").splitlines() if self._aliases else []

    def _manifestations(self, batch: RenderBatch) -> dict[int, tuple[AssembledRecord, Manifestation]]:
        apart: dict[int, list[tuple[str, Holding]]] = defaultdict(list)
        for host, key, packed in sorted(batch.holdings):
            stated = unpacked(packed) if packed else None
            copies = () if not stated or stated.copies_gone else stated.holdings or (Holding({}),)
            apart[host] += [(key, holding) for holding in copies]
        members = defaultdict(list)
        for row in batch.records:
            description, key = unpacked(row.description), row.key
            holdings = [(key, holding) for holding in description.holdings] + apart.get(row.id, [])
            # A record that lists no copies stands for one, unless its library says that all are gone.
            if not (holdings or description.copies_gone or row.id in apart):
                holdings = [(key, Holding({}))]
            members[row.manifestation_key, row.manifestation, row.work].append(
                AssembledRecord(row.id, key, row.library, row.local_id, description, holdings)
            )
        placed = {}
        for (key, manifestation, work), records in sorted(members.items()):
            if len(records) > 1:
                records.sort(key=lambda record: (-fullness(record.description), record.key))
            made = Manifestation(manifestation, key, work, records, merged([r.description for r in records]))
            self.works[work].append(made)
            placed.update({record.id: (record, made) for record in records})
        return placed

    def _link(self, batch: RenderBatch, placed: dict[int, tuple[AssembledRecord, Manifestation]]) -> None:
        for first_record, relation, work in batch.mentions:
            placed[first_record][1].work_links.add((relation, work))
        for record, key, outcome in batch.linked_manifestations:
            if key != placed[record][1].key:
                placed[record][1].links.add((_RELATIONS[outcome], f"manifestation/{key}"))
        targets = defaultdict(set)
        for record, link, key, work in batch.targets:
            if key != placed[record][1].key:
                targets[record, link].add((key, work))
        for (record, link), found in targets.items():
            source, manifestation = placed[record]
            relation = source.description.links[link].relation
            if relation in MANIFESTATION_RELATIONS:
                if len(found) == 1:
                    manifestation.links.add((relation, f"manifestation/{found.pop()[0]}"))
            elif relation != TRANSLATION and len(works := {work for _, work in found}) <= _MOST_WORKS:
                manifestation.work_links.update((relation, work) for work in works)
