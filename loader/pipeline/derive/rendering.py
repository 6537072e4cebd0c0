"""Renders a batch of works, agents, concepts and libraries as triples and index documents."""

from dataclasses import dataclass
from hashlib import sha1
from typing import NamedTuple

import msgspec

from unioncat.loader.pipeline.derive import frbr, heading_triples, indexing
from unioncat.loader.pipeline.derive.assembly import Assembly
from unioncat.loader.pipeline.derive.grouping import NamedHeading, NamedWork
from unioncat.loader.pipeline.derive.match_keys import encode
from unioncat.loader.pipeline.derive.triples import TripleWriter
from unioncat.store.index.documents import Document
from unioncat.store.ledger.libraries import Library
from unioncat.store.ledger.render_queue import RenderBatch, RenderedUnit, Subject

_decode_work = msgspec.msgpack.Decoder(NamedWork).decode
_decode_heading = msgspec.msgpack.Decoder(NamedHeading).decode
_decode_nodes = msgspec.json.Decoder(list[int]).decode


class RenderedSubject(NamedTuple):
    path: str
    digest: bytes
    ntriples: bytes


class Rendition(NamedTuple):
    units: list[RenderedUnit]
    subjects: list[RenderedSubject]
    documents: dict[str, Document]  # by the manifestation's path


@dataclass(frozen=True)
class Renderer:
    base: str
    libraries: dict[str, Library]  # by path

    def __call__(self, batch: RenderBatch) -> Rendition:
        assembly = Assembly(batch)
        documents = indexing.documents(assembly)
        rendition = Rendition([], [], documents)
        for unit, data, nodes in batch.units:
            published = []
            for path, members, ntriples in self._triples(unit, data, nodes, assembly).subjects():
                said = ntriples + documents[path].digest.to_bytes(4) if path in documents else ntriples
                digest = sha1(said, usedforsecurity=False).digest()[:8]
                published.append(Subject(path, digest, members))
                rendition.subjects.append(RenderedSubject(path, digest, ntriples))
            rendition.units.append(RenderedUnit(unit, encode(published)))
        return rendition

    def _triples(self, path: str, data: bytes | None, nodes: str, assembly: Assembly) -> TripleWriter:
        out = TripleWriter(self.base)
        if data is None:
            pass  # the entity is gone, so it has no triples
        elif path.startswith("work/"):
            frbr.work(out, path, _decode_work(data), _decode_nodes(nodes), assembly)
        elif path.startswith("library/"):
            _library(out, self.libraries[path])
        else:
            heading_triples.heading(out, path, _decode_heading(data), _decode_nodes(nodes), assembly)
        return out


def documents_of(batch: RenderBatch) -> list[Document]:
    return list(indexing.documents(Assembly(batch)).values())


def _library(out: TripleWriter, library: Library) -> None:
    out.about(library.path, "Library", library.label)
    out.text("code", (library.code,))
    out.text("isil", (library.isil,))
    out.outside("homepage", filter(None, (library.homepage,)))
