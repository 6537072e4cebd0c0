"""Renders a batch of units as triples and index documents."""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import blake2b
from typing import NamedTuple

import msgspec

from unioncat.loader.derive import frbr
from unioncat.loader.derive.assembly import Assembly
from unioncat.loader.derive.filing import encode
from unioncat.loader.derive.grouping import NamedHeading, NamedWork
from unioncat.loader.derive.indexing import document
from unioncat.loader.derive.triples import Triples
from unioncat.store.index import Document
from unioncat.store.libraries import Library
from unioncat.store.units import Materials, Rendered

_decode_work = msgspec.msgpack.Decoder(NamedWork).decode
_decode_heading = msgspec.msgpack.Decoder(NamedHeading).decode
_decode_nodes = msgspec.json.Decoder(list[int]).decode


class Rendition(NamedTuple):
    examined: int
    units: list[Rendered]
    subjects: list[str]
    ntriples: bytes
    documents: list[Document]


@dataclass(frozen=True)
class Renderer:
    base: str
    libraries: dict[str, Library]  # by path
    only_changes: bool = True

    def __call__(self, materials: Materials) -> Rendition:
        assembly = Assembly(materials)
        units, subjects, texts, documents = [], [], [], []
        for path, out, found, old_digest in self._units(materials, assembly):
            ntriples, published = out.ntriples(), encode(out.published)
            digest = blake2b(ntriples + published + encode(found), digest_size=12).digest()
            if digest != old_digest or not self.only_changes:
                units.append(Rendered(path, digest, published))
                subjects += [f"{self.base}/id/{subject}" for subject in out.published]
                texts.append(ntriples)
                documents += found
        return Rendition(len(materials.units), units, subjects, b"".join(texts), documents)

    def _units(self, materials: Materials, assembly: Assembly) -> Iterator[tuple[str, Triples, list[Document], bytes]]:
        for path, data, nodes, digest in materials.units:
            out, documents = Triples(self.base), []
            if data is None:
                pass  # it is gone, and now says nothing
            elif path.startswith("work/"):
                frbr.work(out, path, _decode_work(data), _decode_nodes(nodes), assembly)
                documents = [document(manifestation, assembly) for manifestation in assembly.works.get(path, ())]
            elif path.startswith("library/"):
                _library(out, self.libraries[path])
            else:
                _heading(out, path, _decode_heading(data), _decode_nodes(nodes), assembly)
            yield path, out, documents, digest


def _library(out: Triples, library: Library) -> None:
    out.about(library.path, "Library", library.label)
    out.text("code", (library.code,))
    out.text("isil", (library.isil,))
    out.outside("homepage", filter(None, (library.homepage,)))


def _heading(out: Triples, path: str, named: NamedHeading, nodes: list[int], assembly: Assembly) -> None:
    if named.kind == "Concept":
        out.about(path, "skos:Concept", named.label, nodes)
        # SKOS allows one preferred label per language, and ours have no language.
        out.text("skos:prefLabel", (named.label,))
        out.text("skos:altLabel", (name for name in (*named.names, *named.variants) if name != named.label))
        out.text("scheme", (named.scheme,))
        out.outside("skos:exactMatch", named.same_as)
        out.outside("skos:closeMatch", named.close_matches)
        out.outside("rdfs:seeAlso", named.see_also)
    else:
        out.about(path, named.kind, named.label, nodes)
        out.text("name", named.names)
        out.text("dates", (named.dates,))
        out.text("variantName", named.variants)
        out.outside("owl:sameAs", named.same_as)
        out.outside("rdfs:seeAlso", (*named.close_matches, *named.see_also))
    for relation, node in named.links:
        target = assembly.entities[node]
        if target != path:
            between_concepts = named.kind == "Concept" and target.startswith("concept/")
            out.link(f"skos:{relation}" if between_concepts else "rdfs:seeAlso", target)
