"""How much a generation holds of each predicate and class, for those who plan queries."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import msgspec

FILE = "statistics.json"


class PredicateCounts(msgspec.Struct, frozen=True, array_like=True):
    """`subjects` and `objects` count distinct terms."""

    triples: int
    subjects: int
    objects: int


class Statistics(msgspec.Struct, frozen=True):
    """By IRI. What is absent is not in the graph; the counts are estimates, which include lately replaced triples."""

    predicates: dict[str, PredicateCounts] = {}
    classes: dict[str, int] = {}  # the subjects of rdf:type

    @property
    def triples(self) -> int:
        return sum(counts.triples for counts in self.predicates.values())


def combined(parts: Iterable[Statistics]) -> Statistics:
    """Of segments, oldest first. A later one is taken to bring new objects at the rate that the earlier ones did."""
    predicates: dict[str, PredicateCounts] = {}
    classes: Counter[str] = Counter()
    for part in parts:
        classes.update(part.classes)
        for iri, more in part.predicates.items():
            if had := predicates.get(iri):
                objects = max(had.objects + more.objects * had.objects // had.triples, more.objects)
                predicates[iri] = PredicateCounts(had.triples + more.triples, had.subjects + more.subjects, objects)
            else:
                predicates[iri] = more
    return Statistics(predicates, dict(classes))


def read(generation: Path) -> Statistics:
    """Empty if the generation has none: queries are then planned without them."""
    try:
        return msgspec.json.decode((generation / FILE).read_bytes(), type=Statistics)
    except (FileNotFoundError, msgspec.DecodeError):
        return Statistics()


def write(generation: Path, statistics: Statistics) -> None:
    (generation / FILE).write_bytes(msgspec.json.encode(statistics, order="sorted"))
