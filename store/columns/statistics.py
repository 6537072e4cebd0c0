"""How much a generation holds of each predicate and class, for those who plan queries."""

from pathlib import Path

import msgspec

FILE = "statistics.json"


class PredicateCounts(msgspec.Struct, frozen=True, array_like=True):
    """`subjects` and `objects` count distinct terms. `objects` is an estimate; the others are exact."""

    triples: int
    subjects: int
    objects: int


class Statistics(msgspec.Struct, frozen=True):
    """By IRI. A predicate or class that the graph does not use is absent."""

    predicates: dict[str, PredicateCounts] = {}
    classes: dict[str, int] = {}  # the subjects of rdf:type

    @property
    def triples(self) -> int:
        return sum(counts.triples for counts in self.predicates.values())


def read(generation: Path) -> Statistics:
    """Empty if the generation has none: queries are then planned without them."""
    try:
        return msgspec.json.decode((generation / FILE).read_bytes(), type=Statistics)
    except (FileNotFoundError, msgspec.DecodeError):
        return Statistics()


def write(generation: Path, statistics: Statistics) -> None:
    (generation / FILE).write_bytes(msgspec.json.encode(statistics, order="sorted"))
