"""The linked form of some records with no catalogue: the real derivation, run on a ledger in memory."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Protocol

from unioncat.loader.model import hashing
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import SourceRecord
from unioncat.loader.pipeline.derive.match_keys import derived
from unioncat.loader.pipeline.derive.steps import derive
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.graph.embedded import Block
from unioncat.store.ledger import database, intake, libraries, postings
from unioncat.store.ledger.nodes import NewNode, Nodes


class Described(Protocol):
    @property
    def source(self) -> SourceRecord: ...
    @property
    def description(self) -> Description: ...
    @property
    def library(self) -> str: ...


class _Collected(list[bytes]):
    began_empty = True

    def write(self, new: Sequence[Block], changed: Sequence[Block]) -> None:
        self.append(b"".join(ntriples for _, ntriples in new))


def linked_triples(entries: Iterable[Described], base: str) -> Iterator[bytes]:
    with closing(database.create(None)) as db, LoadPool() as pool:
        database.begin_change(db)
        codes: dict[str, int] = {}
        for seq, entry in enumerate(entries, 1):
            code, source = entry.library or "library", entry.source
            if code not in codes:
                codes[code] = libraries.add(db, code).id
            local_id = source.local_id or hashing.content_id(source)
            headings: dict[int, NewNode] = {}
            intake.stage(db, [intake.StagedRecord(seq, derived=derived(entry.description, code, local_id, headings))])
            Nodes(db, "heading").offer(headings.values())
            intake.enter(db, seq, hashing.record_key(code, source.kind, local_id), codes[code], source.kind, local_id)
        postings.post(db)
        graph = _Collected()
        derive(db, base, graph, pool, Progress())
    return iter(graph)
