"""Turns each triple pattern into patterns over the stored terms that match each solution exactly once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import pyoxigraph
from msgspec import Struct
from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.ontology.hierarchy import Axiom
from unioncat.ontology.namespaces import UC
from unioncat.queries.rewriter.constants import Constants
from unioncat.queries.rewriter.recorded import Recorded
from unioncat.queries.rewriter.rules import ClassMeaning, Rules
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import (
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triple,
    Triples,
    Values,
    certain,
    iri,
)
from unioncat.queries.sparql.building import block, union
from unioncat.queries.sparql.paths import NOTHING, TYPE, Alternative, Negated, Path, Repeat, Sequence, Step
from unioncat.queries.sparql.triple_patterns import FreshVariables

MATCHES = Step(UC + "matches")
Search = Callable[[str], Iterable[str]]


class MisusedSearch(UnioncatError):
    """uc:matches stands where it cannot be answered."""


class PatternContext(Struct, frozen=True):
    """What surrounds a pattern."""

    lateral: bool = False  # within the asker's LATERAL, where VALUES may not name a variable bound outside
    existential: bool = False  # within EXISTS, where a solution given twice does no harm
    classes: Mapping[str, frozenset[str]] = {}  # variables that the group's VALUES hold to these IRIs


class Meanings(Struct, frozen=True):
    """What terms and constants mean over one state of the store. A graph that is no catalogue has no `constants`."""

    rules: Rules
    recorded: Recorded
    constants: Constants | None
    oxigraph: bool


class Expansion:
    """The expansions of one query, and the axioms that they rest on."""

    def __init__(self, meanings: Meanings, helpers: FreshVariables, search: Search | None) -> None:
        self.rules, self._recorded, self._constants = meanings.rules, meanings.recorded, meanings.constants
        self._oxigraph, self._helpers, self._search = meanings.oxigraph, helpers, search
        self.axioms: list[Axiom] = []
        self.incomplete: list[str] = []

    def query(self, query: Query, lateral: bool = False) -> Query:
        where = self._group(query.where, PatternContext(lateral))
        tests = tuple(self._group(group, PatternContext(lateral, True)) for group in query.clauses.groups)
        return replace(query, where=where, clauses=replace(query.clauses, groups=tests))

    def _group(self, group: Group, place: PatternContext) -> Group:
        place = replace(place, classes=dict(_listed(group)))
        elements: list[Element] = []
        for element in group.elements:
            if isinstance(element, Triples):
                elements += _gathered([each for t in element.triples for each in self._pattern(t, place)], element)
            elif isinstance(element, Query):
                elements.append(self.query(element, place.lateral))
            else:
                is_lateral = isinstance(element, Nested) and element.keyword == "LATERAL"
                inner = PatternContext(
                    place.lateral or is_lateral, place.existential or isinstance(element, Expression)
                )
                elements.append(building.with_groups(element, partial(self._group, place=inner)))
        return replace(group, elements=tuple(elements))

    def _pattern(self, triple: Triple, place: PatternContext) -> list[Element]:
        subject, path, value = triple.subject, triple.verb, triple.object
        if isinstance(path, Term):
            return [block(triple)]
        if path == MATCHES:
            return [self._found(subject, value)]
        if isinstance(path, Step) and self.rules.is_typing(path) and not (place.lateral and value.variables):
            self.axioms += self.rules.axioms.properties.below(path)[TYPE]
            return [self._typed(subject, value, place)]
        if isinstance(path, Step) and (steps := self._recorded.gathered(path)):
            return self._as_recorded(subject, steps, value, place)
        wide = self.widened(path)
        if isinstance(path, Alternative) and not self._oxigraph and wide != path:
            # The standard counts the asker's own alternatives once each.
            routes = (building.legs(Triple(subject, part, value), self._helpers) for part in path.parts)
            return [union([each for leg in route for each in self._pattern(leg, place)] for route in routes)]
        if isinstance(path, Alternative) and any(
            isinstance(s, Step) and self._recorded.gathered(s) for s in path.parts
        ):
            branches = [self._pattern(Triple(subject, part, value), place) for part in path.parts]
            return self._once(triple, branches, place)
        if not value.span or not self._constants:  # a variable, or a constant that is not the asker's
            return self._pairs(Triple(subject, wide, value), path, place)
        readings = self._constants.routes(wide, value).items()
        return self._once(triple, [self._pairs(Triple(subject, to, term), path, place) for term, to in readings], place)

    def _once(self, triple: Triple, branches: list[list[Element]], place: PatternContext) -> list[Element]:
        """The solutions of `triple` that any of the branches gives."""
        if len(branches) == 1:
            return branches[0]
        either = [union(branches)]
        return list(either) if place.existential else [self._distinct(triple, either)]

    def _distinct(self, triple: Triple, elements: Iterable[Element]) -> Element:
        return building.once(triple.variables, list(elements), grouped=not self._oxigraph)

    def _pairs(self, wide: Triple, asked: Path, place: PatternContext) -> list[Element]:
        """A pattern that gives each pair once, though several routes may lead to it."""
        path = wide.verb
        if path == asked or isinstance(path, Step | Negated | Term):
            return [block(wide)]
        if self._oxigraph:
            # Oxigraph gives each pair of an alternative once, and can run a path for each row.
            return [block(replace(wide, verb=Alternative((path, NOTHING))) if isinstance(path, Sequence) else wide)]
        routes = self._spelled(wide)
        return routes if place.existential else [self._distinct(wide, routes)]

    def _spelled(self, triple: Triple) -> list[Element]:
        """A path as unions of plain triples, on which engines agree better than on paths."""
        path = triple.verb
        if isinstance(path, Alternative):
            return [union(self._spelled(replace(triple, verb=part)) for part in path.parts)]
        if isinstance(path, Sequence) and not any(isinstance(leg, Repeat) for leg in path.parts):
            return [each for leg in building.legs(triple, self._helpers) for each in self._spelled(leg)]
        return [block(triple)]

    def _as_recorded(self, record: Term, steps: list[Step], value: Term, place: PatternContext) -> list[Element]:
        readings: list[tuple[Step, Term]] = []
        for step in steps:
            terms = self._constants.of_a_record(step, value) if self._constants and not value.variables else [value]
            readings += [(step, term) for term in terms]
        ways = [union(self._recorded.branches(record, step, term, self._helpers)) for step, term in readings]
        return self._once(Triple(record, steps[0], value), [[way] for way in ways], place)

    def widened(self, path: Path) -> Path:
        """The path in stored terms."""
        match path:
            case Step():
                relation = self.rules.relation(path)
                self.axioms += relation.axioms
                self.incomplete += [] if relation.complete else [path.iri]
                return relation.path or path
            case Sequence(parts):
                return paths.sequence(map(self.widened, parts))
            case Alternative(parts):
                return Alternative(tuple(map(self.widened, parts)))
            case Repeat(inner, sign):
                return Repeat(self.widened(inner), sign)
            case Negated(named):
                steps = list(named)
                for step in named:
                    within = {s: why for s, why in self.rules.stored_within(step).items() if s.inverse == step.inverse}
                    steps += [lower for lower in within if lower not in steps]
                    self.axioms += [axiom for why in within.values() for axiom in why]
                return Negated(tuple(steps))

    def _typed(self, subject: Term, wanted: Term, place: PatternContext) -> Element:
        if wanted.kind == "variable":
            return self._any_class(subject, wanted, place.classes.get(wanted.value))
        if wanted.kind != "iri":
            return _is_a(subject, wanted)
        kinds = self._kinds(wanted.value)
        if len(kinds) < 2:
            return _is_a(subject, iri(kinds[0].iri) if kinds and kinds[0].iri != wanted.value else wanted)
        return union(
            [_is_a(subject, iri(kind.iri)), *_none_of(subject, () if place.existential else kind.overlaps)]
            for kind in kinds
        )

    def _kinds(self, wanted: str) -> tuple[ClassMeaning, ...]:
        kinds, below = self.rules.kinds(wanted), self.rules.axioms.classes.below(wanted)
        self.axioms += [axiom for kind in kinds for axiom in below[kind.iri]]
        return kinds

    def _any_class(self, subject: Term, wanted: Term, among: frozenset[str] | None) -> Element:
        """A table leads from stored classes to inferred ones; a member counts under its first stored class only."""
        inferred = [top for top in self.rules.inferred_classes if among is None or top in among]
        if not inferred:
            return _is_a(subject, wanted)
        tables: dict[tuple[str, ...], list[tuple[Term, Term]]] = {}
        for top in inferred:
            for kind in self._kinds(top):
                tables.setdefault(kind.overlaps, []).append((iri(kind.iri), iri(top)))
        stored = self._helpers.fresh()
        branches: list[list[Element]] = [
            [_is_a(subject, stored), Values((stored.value, wanted.value), tuple(rows)), *_none_of(subject, overlaps)]
            for overlaps, rows in tables.items()
        ]
        counted = ", ".join(f"<{top}>" for top in inferred if self.rules.holds(top))
        uncounted = [building.condition(f"{wanted.text} NOT IN ({counted})", wanted.variables)] if counted else []
        return union([[_is_a(subject, wanted), *uncounted], *branches])

    def _found(self, subject: Term, words: Term) -> Values:
        if subject.kind != "variable" or words.text[0] not in "\"'":
            raise misused_search()
        if not self._search:
            raise MisusedSearch("uc:matches needs the catalogue's text index, which this query cannot reach")
        found = dict.fromkeys(self._search(words.value))
        return Values(subject.variables, tuple((iri(pyoxigraph.NamedNode(each).value),) for each in found))


def _gathered(elements: list[Element], original: Triples) -> list[Element]:
    """With neighbouring triples in one block again."""
    found: list[Element] = []
    for element in elements:
        if isinstance(element, Triples):
            before = found.pop() if found and isinstance(found[-1], Triples) else None
            element = Triples((before.triples if isinstance(before, Triples) else ()) + element.triples, original.span)
        found.append(element)
    return found


def _listed(group: Group) -> Iterator[tuple[str, frozenset[str]]]:
    for values in group.elements:
        if isinstance(values, Values):
            always = certain(values)
            for at, name in enumerate(values.variables):
                if name in always:
                    yield name, frozenset(cell.value for row in values.rows if (cell := row[at]))


def misused_search() -> MisusedSearch:
    return MisusedSearch('uc:matches stands only between a variable and a string, as in: ?m uc:matches "some words"')


def _is_a(subject: Term, kind: Term) -> Triples:
    return block(Triple(subject, TYPE, kind))


def _none_of(subject: Term, classes: tuple[str, ...]) -> list[Element]:
    return [building.exists(_is_a(subject, iri(kind)), negated=True) for kind in classes]
