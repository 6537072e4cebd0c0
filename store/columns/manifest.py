"""The list of a generation's segments. A segment is the Parquet files that one change wrote, and never changes.

| file | columns |
|---|---|
| triples | `s`, `p` and `o`, the ids of nodes; for a literal `text` and `tag` stand in place of `o` |
| nodes | `id`, `iri`: the IRIs and blank nodes (as `_:label`) that no earlier segment has |
| superseded | `s`: the subjects whose triples in earlier segments no longer hold |
"""

import re
from collections.abc import Iterator
from pathlib import Path

import msgspec

from unioncat.ontology.namespaces import PREFIXES
from unioncat.store.columns.statistics import Statistics
from unioncat.store.folder import DamagedGraph

FOLDER = "columns"
FILE = "manifest.json"

# What kind of term an object is. A literal's kind is its `tag`: its datatype's IRI, or its language after an @.
NODE = "node"
STRING = ""
OPAQUE = "opaque"  # a triple term, or a number or truth value that is not of these forms: `text` has it as N-Triples
CANONICAL = {
    PREFIXES["xsd"] + "integer": re.compile("-?[0-9]{1,18}"),
    PREFIXES["xsd"] + "decimal": re.compile(r"-?[0-9]{1,19}(\.[0-9]{1,18})?"),
    PREFIXES["xsd"] + "boolean": re.compile("true|false"),
}


class StoredPredicate(msgspec.Struct, frozen=True, array_like=True):
    id: int
    kinds: tuple[str, ...]  # of its objects
    has_own_file: bool


class Segment(msgspec.Struct, frozen=True):
    number: int
    first_id: int
    nodes: int
    superseded: int
    predicates: dict[str, StoredPredicate]
    statistics: Statistics

    def file(self, part: str | int) -> str:
        """`part` is nodes, superseded, the id of a predicate with a file of its own, or rest for all the others."""
        return f"{self.number}-{part}.parquet"

    def triple_files(self) -> list[str]:
        return sorted({self.file(each.id if each.has_own_file else "rest") for each in self.predicates.values()})

    def files(self) -> Iterator[str]:
        yield from self.triple_files()
        if self.nodes:
            yield self.file("nodes")
        if self.superseded:
            yield self.file("superseded")


def exists(generation: Path) -> bool:
    return (generation / FOLDER / FILE).exists()


def read(generation: Path) -> list[Segment]:
    """Oldest first."""
    try:
        return msgspec.json.decode((generation / FOLDER / FILE).read_bytes(), type=list[Segment])
    except (FileNotFoundError, msgspec.DecodeError) as error:
        raise DamagedGraph(f"its columns have no readable manifest: {error}") from error


def write(generation: Path, segments: list[Segment]) -> None:
    (generation / FOLDER / FILE).write_bytes(msgspec.json.encode(segments, order="sorted"))
