"""How many rows a triple pattern gives and how many look-ups it takes, by a generation's statistics."""

from collections.abc import Callable
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Term, Triple
from unioncat.queries.sparql.building import rdf_term
from unioncat.queries.sparql.paths import TYPE, Alternative, Path, Repeat, Sequence, Step
from unioncat.store.columns.statistics import PredicateCounts, Statistics

# How many triples have this predicate and this object, counting no further than the number given.
Count = Callable[[str, NamedNode | Literal, int], int]

_WITHOUT_STATISTICS = PredicateCounts(10_000, 8_000, 1_000)
_UNUSED = PredicateCounts(0, 1, 1)
_PER_SUBJECT = 15.0  # triples, of any predicate
_REPEATS = 3  # steps that a path with * or + is taken to go
_PASSING = 0.5  # the share of rows that pass a test
_READ = 0.2  # reading the next triple, against a look-up


class Estimate(NamedTuple):
    """For each row that comes in: the rows that go out, and the work in look-ups."""

    rows: float
    cost: float

    def then(self, other: "Estimate") -> "Estimate":
        return Estimate(self.rows * other.rows, self.cost + self.rows * other.cost)


class Estimator:
    """Serves one query. Averages hide common values, so a constant's own triples are counted if they can be."""

    def __init__(self, statistics: Statistics | None, count: Count | None, most_counted: int = 40) -> None:
        self._statistics = statistics if statistics and statistics.predicates else None
        self._count, self._most = count, most_counted
        self._known: dict[tuple[int, bool, bool], tuple[Estimate, Triple]] = {}

    def triple(self, triple: Triple, bound: frozenset[str] | set[str]) -> Estimate:
        key = (id(triple), bound.issuperset(triple.subject.variables), bound.issuperset(triple.object.variables))
        if key not in self._known:  # the triple is kept so that no other can take its id
            self._known[key] = self._triple(triple, key[1], key[2]), triple
        return self._known[key][0]

    def _triple(self, triple: Triple, has_subject: bool, has_object: bool) -> Estimate:
        verb = paths.Negated(()) if isinstance(triple.verb, Term) else triple.verb
        if has_subject and has_object:
            return Estimate(_PASSING, self._followed(verb).cost)
        if has_subject:
            return self._followed(verb, triple.subject)
        if has_object:
            return self._followed(paths.reverse(verb), triple.object)
        return self._scanned(verb)

    def _counts(self, step: Step) -> PredicateCounts:
        return self._statistics.predicates.get(step.iri, _UNUSED) if self._statistics else _WITHOUT_STATISTICS

    def _followed(self, path: Path, start: Term | None = None) -> Estimate:
        match path:
            case Step():
                rows = self._spread(path, start)
            case Sequence(parts):
                found = self._followed(parts[0], start)
                for part in parts[1:]:
                    found = found.then(self._followed(part))
                return found
            case Alternative(parts):
                return total([self._followed(part, start) for part in parts])
            case Repeat(inner, sign):
                one, times = self._followed(inner, start), 1 if sign == "?" else _REPEATS
                return Estimate(one.rows * times + (sign != "+"), one.cost * times)
            case _:
                rows = _PER_SUBJECT
        return Estimate(rows, 1 + rows * _READ)

    def _spread(self, step: Step, start: Term | None) -> float:
        counts = self._counts(step)
        if not step.inverse:
            return counts.triples / max(counts.subjects, 1)
        average = counts.triples / max(counts.objects, 1)
        if not start or start.variables:
            return average
        if step.iri == TYPE.iri:
            return self._statistics.classes.get(start.value, 0) if self._statistics else counts.subjects
        if self._count and (value := rdf_term(start)) is not None:
            found = self._count(step.iri, value, self._most)
            return found if found < self._most else max(average, self._most * 4)
        return average

    def _scanned(self, path: Path) -> Estimate:
        match path:
            case Step():
                rows: float = self._counts(path).triples
            case Sequence(parts):
                return self._scanned(parts[0]).then(self._followed(paths.sequence(parts[1:])))
            case Alternative(parts):
                return total([self._scanned(part) for part in parts])
            case Repeat(inner, "+"):
                return self._scanned(inner).then(self._followed(path))
            case _:
                rows = self._statistics.triples if self._statistics else _WITHOUT_STATISTICS.triples * _PER_SUBJECT
        return Estimate(rows, 1 + rows * _READ)


def total(branches: list[Estimate]) -> Estimate:
    return Estimate(sum(each.rows for each in branches), sum(each.cost for each in branches))
