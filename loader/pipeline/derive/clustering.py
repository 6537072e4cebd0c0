"""Compares candidate records, and makes manifestations of those that match."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import msgspec

from unioncat.loader.matching.manifestations import blocking
from unioncat.loader.matching.works.grouping import WorkFacts, combine, work_keys
from unioncat.loader.model.hashing import entity_key, key_number, node_number
from unioncat.loader.pipeline.derive.components import components
from unioncat.loader.pipeline.derive.match_keys import Facts, encode
from unioncat.store.ledger.clusters import Cluster, Neighbourhood
from unioncat.store.ledger.database import listed
from unioncat.store.ledger.nodes import NewNode
from unioncat.store.ledger.pairs import CandidatePairs, PairOutcome

decode_profile = msgspec.msgpack.Decoder(blocking.Profile).decode
_decode_facts = msgspec.msgpack.Decoder(Facts).decode


class Clustered(NamedTuple):
    records: list[int]
    clusters: list[Cluster]
    works: list[NewNode]  # the nodes that the clusters use


class _Record(NamedTuple):
    id: int
    key: str
    profile: blocking.Profile
    facts: Facts


def compare(candidates: CandidatePairs) -> list[PairOutcome]:
    """The pairs that are not plainly different, each with its outcome and score."""
    profiles = {record: decode_profile(data) for record, data in candidates.profiles.items()}
    verdicts = ((a, b, blocking.compare(profiles[a], profiles[b])) for a, b in candidates.pairs)
    return [
        PairOutcome(a, b, verdict.outcome, verdict.score)
        for a, b, verdict in verdicts
        if verdict.outcome != "different"
    ]


def cluster(near: Neighbourhood) -> Clustered:
    nodes: dict[int, NewNode] = {}

    def with_agent(work: WorkFacts, creator: int | None) -> WorkFacts:
        return msgspec.structs.replace(work, agent=near.creators[creator]) if creator else work

    def node_of(work: WorkFacts) -> int:
        data = encode(work)
        node = node_number(data)
        if node not in nodes:
            nodes[node] = NewNode(node, data, listed({key_number(key) for key in work_keys(work)}), "[]")
        return node

    clusters = []
    for members in _groups(near):
        members.sort(key=lambda record: (-record.facts.fullness, record.key))
        own = node_of(combine([with_agent(record.facts.work, record.facts.creator) for record in members]))
        # A link is followed by its identifier where some record has that, and else stands for a work by name.
        uses = {
            (node_of(with_agent(mention.work, mention.creator)), mention.relation)
            for record in members
            for mention in record.facts.mentions
            if (record.id, mention.link) not in near.answered
        }
        natural = blocking.natural_key([record.profile for record in members])
        own_key = entity_key(natural, min(record.key for record in members))
        ids, used = sorted(record.id for record in members), [(own, ""), *sorted(uses)]
        clusters.append(Cluster(ids[0], natural, own_key, own, node_number(encode((own_key, ids, used))), ids, used))
    return Clustered(near.records, clusters, list(nodes.values()))


def _groups(near: Neighbourhood) -> Iterator[list[_Record]]:
    records = {r: _Record(r, key, decode_profile(data), _decode_facts(facts)) for r, key, data, facts in near.profiles}
    matches: dict[int, list[tuple[str, str, float]]] = defaultdict(list)
    decided: dict[tuple[int, str], list[tuple[int, int]]] = defaultdict(list)
    joins = [(a, b) for a, b, _ in near.matches]
    for a, b, score in near.matches:
        first, second = sorted((records[a].key, records[b].key))
        matches[a].append((first, second, score))
    for a, b, verdict in near.decisions:
        if a in records and b in records:
            decided[a, verdict].append((a, b))
            if verdict == "merge":
                joins.append((a, b))

    def decisions(component: list[int], verdict: str) -> list[tuple[str, str]]:
        pairs = (pair for record in component for pair in decided.get((record, verdict), ()) if pair[1] in component)
        return sorted((min(keys), max(keys)) for keys in ((records[a].key, records[b].key) for a, b in pairs))

    for component in components(records, joins):
        if len(component) == 1:
            yield [records[component[0]]]
            continue
        by_key = {records[record].key: records[record] for record in component}
        for keys in blocking.cluster(
            {key: by_key[key].profile for key in sorted(by_key)},
            sorted(match for record in component for match in matches.get(record, ())),
            decisions(component, "merge"),
            decisions(component, "apart"),
        ):
            yield [by_key[key] for key in keys]
