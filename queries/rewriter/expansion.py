"""Turns one triple pattern into patterns over the stored terms that match each solution exactly once."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import pyoxigraph
from msgspec import Struct
from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.ontology.hierarchy import Axiom
from unioncat.ontology.namespaces import OWL, UC
from unioncat.queries.rewriter import isbns
from unioncat.queries.rewriter.rules import ClassMeaning, Rules
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Group, Span, Term, Triple, Triples, Values, certain, iri
from unioncat.queries.sparql.paths import TYPE, Alternative, Negated, Path, Repeat, Sequence, Step
from unioncat.queries.sparql.triple_patterns import FreshVariables

MATCHES = Step(UC + "matches")
_NOTHING = Step(OWL + "bottomObjectProperty")  # as a second choice, it makes any path an alternative
Search = Callable[[str], Iterable[str]]


class MisusedSearch(UnioncatError):
    """uc:matches stands where it cannot be answered."""


class PatternEdge(Triple, frozen=True):
    """One step of a pattern in stored terms: a triple, or a `block` of SPARQL where no triple can express it."""

    block: str = ""
    listed: tuple[str, ...] = ()  # variables that the block gives by VALUES

    @property
    def text(self) -> str:
        if isinstance(self.verb, Step) and self.verb.inverse and not self.block:
            return f"{self.object.text} <{self.verb.iri}> {self.subject.text} ."
        verb = self.verb.text if isinstance(self.verb, Term) else paths.written(self.verb)
        return self.block or f"{self.subject.text} {verb} {self.object.text} ."


class PatternContext(Struct, frozen=True):
    """What surrounds a pattern."""

    correlated: bool = False  # within EXISTS or LATERAL, so that bindings flow in from outside
    lateral: bool = False  # within the asker's LATERAL, where VALUES may not name a variable bound outside
    existential: bool = False  # within EXISTS, where a solution given twice does no harm
    in_graph: bool = False
    alone: bool = False  # nothing outside is joined with it, so the plan starts here
    classes: Mapping[str, frozenset[str]] = {}  # variables that the group's VALUES hold to these IRIs


class Expansion:
    """The expansions of one query, and the axioms that they rest on."""

    def __init__(self, rules: Rules, helpers: FreshVariables, oxigraph: bool, search: Search | None) -> None:
        self.rules, self.helpers, self.oxigraph, self.search = rules, helpers, oxigraph, search
        self.axioms: list[Axiom] = []
        self.asked: list[str] = []  # the properties and classes that patterns name
        self.incomplete: list[str] = []
        self.expanded: dict[Span, list[list[PatternEdge]]] = {}  # by block, the links of each triple

    def expand(self, group: Group, place: PatternContext) -> None:
        """Expands the group's own blocks of triples, once."""
        blocks = [each for each in group.elements if isinstance(each, Triples) and each.span not in self.expanded]
        place = replace(place, classes=dict(_listed(group))) if blocks else place
        for block in blocks:
            self.expanded[block.span] = [self.links(triple, place) for triple in block.triples]

    def links(self, triple: Triple, place: PatternContext) -> list[PatternEdge]:
        if isinstance(triple.verb, Term):
            return [PatternEdge(triple.subject, triple.verb, triple.object)]
        if triple.verb == MATCHES:
            return [self._found(triple.subject, triple.object)]
        legs = paths.legs(triple.verb)
        nodes = [triple.subject, *(self.helpers.fresh() for _ in legs[1:]), triple.object]
        return [self._link(nodes[at], leg, nodes[at + 1], place) for at, leg in enumerate(legs)]

    def gives_isbn(self, triple: Triple) -> bool:
        if isinstance(triple.verb, Term) or triple.verb == MATCHES:
            return False
        path = self._widened(paths.legs(triple.verb)[-1])
        return paths.ending_in(path, isbns.ISBN) == path

    def _link(self, subject: Term, path: Path, value: Term, place: PatternContext) -> PatternEdge:
        """Classes and ISBNs are sought as objects, so a pattern that is written backwards is turned for the while."""
        turned = paths.reverse(path)
        if subject.kind != "string" and not (isinstance(turned, Step) and self.rules.is_typing(turned)):
            return self._forward(subject, path, value, place)
        link = self._forward(value, turned, subject, place)
        assert not isinstance(link.verb, Term)
        return PatternEdge(link.object, paths.reverse(link.verb), link.subject, None, link.block, link.listed)

    def _forward(self, subject: Term, path: Path, value: Term, place: PatternContext) -> PatternEdge:
        if isinstance(path, Step) and self.rules.is_typing(path) and not (place.lateral and value.variables):
            self.axioms += self.rules.axioms.properties.below(path)[TYPE]
            return self._typed(subject, value, place)
        wide = self._widened(path)
        if isinstance(path, Alternative) and not self.oxigraph and wide != path:
            # The standard counts the asker's own alternatives once each.
            branches = (self.links(Triple(subject, part, value), place) for part in path.parts)
            return PatternEdge(
                subject, wide, value, block=_union(" ".join(k.text for k in links) for links in branches)
            )
        stored = isbns.stored_form(value.value) if value.kind == "string" else None
        ending = paths.ending_in(wide, isbns.ISBN) if stored else None
        if not stored or not ending:
            return self._once(subject, path, wide, value, place)
        by_isbn = self._once(subject, path, ending, Term("string", stored, stored[1:-1]), place)
        if ending == wide:
            return by_isbn
        as_written = f"{self._once(subject, path, wide, value, place).text} FILTER NOT EXISTS {{ {by_isbn.text} }}"
        return PatternEdge(subject, wide, value, block=_union((by_isbn.text, as_written)))

    def _once(self, subject: Term, asked: Path, wide: Path, value: Term, place: PatternContext) -> PatternEdge:
        """A link that gives each pair of `wide` once, though several routes may lead to it."""
        if wide == asked or isinstance(wide, Step | Negated):
            return PatternEdge(subject, wide, value)
        if self.oxigraph:
            # Oxigraph gives each pair of an alternative once, and can run a path for each row, unlike a subquery.
            return PatternEdge(subject, Alternative((wide, _NOTHING)) if isinstance(wide, Sequence) else wide, value)
        routes = self._spelled(subject, wide, value)
        if place.existential:
            return PatternEdge(subject, wide, value, block=routes)
        names = " ".join(dict.fromkeys(subject.variables + value.variables))
        # Virtuoso 7 loses rows of a DISTINCT subquery that it runs more than once, and of GROUP BY with no aggregate.
        grouped = f"SELECT {names} {{ {routes} }} GROUP BY {names} HAVING (COUNT(*) > 0)"
        once = grouped if names else f"FILTER EXISTS {{ {routes} }}"
        return PatternEdge(subject, wide, value, block=f"{{ {once} }}")

    def _spelled(self, subject: Term, path: Path, value: Term) -> str:
        """`path` as unions of plain triples, on which engines agree better than on paths."""
        if isinstance(path, Alternative):
            return _union(self._spelled(subject, part, value) for part in path.parts)
        if isinstance(path, Sequence) and not any(isinstance(leg, Repeat) for leg in path.parts):
            nodes = [subject, *(self.helpers.fresh() for _ in path.parts[1:]), value]
            return " ".join(self._spelled(nodes[at], leg, nodes[at + 1]) for at, leg in enumerate(path.parts))
        return PatternEdge(subject, path, value).text

    def _widened(self, path: Path) -> Path:
        match path:
            case Step():
                if path.iri == MATCHES.iri:
                    raise _misused()
                relation = self.rules.relation(path)
                self.asked.append(path.iri)
                self.axioms += relation.axioms
                self.incomplete += [] if relation.complete else [path.iri]
                return relation.path or path
            case Sequence(parts):
                return paths.sequence(map(self._widened, parts))
            case Alternative(parts):
                return Alternative(tuple(map(self._widened, parts)))
            case Repeat(inner, sign):
                return Repeat(self._widened(inner), sign)
            case Negated(named):
                steps = list(named)
                for step in named:
                    within = {s: why for s, why in self.rules.stored_within(step).items() if s.inverse == step.inverse}
                    steps += [lower for lower in within if lower not in steps]
                    self.axioms += [axiom for why in within.values() for axiom in why]
                return Negated(tuple(steps))

    def _typed(self, subject: Term, wanted: Term, place: PatternContext) -> PatternEdge:
        if wanted.kind == "variable":
            return self._any_class(subject, wanted, place.classes.get(wanted.value))
        if wanted.kind != "iri":
            return PatternEdge(subject, TYPE, wanted)
        self.asked.append(wanted.value)
        kinds = self._kinds(wanted.value)
        if len(kinds) < 2:
            return PatternEdge(subject, TYPE, iri(kinds[0].iri) if kinds and kinds[0].iri != wanted.value else wanted)
        branches = (
            f"{subject.text} a <{kind.iri}> .{_none_of(subject, () if place.existential else kind.overlaps)}"
            for kind in kinds
        )
        return PatternEdge(subject, TYPE, wanted, block=_union(branches))

    def _kinds(self, wanted: str) -> tuple[ClassMeaning, ...]:
        kinds, below = self.rules.kinds(wanted), self.rules.axioms.classes.below(wanted)
        self.axioms += [axiom for kind in kinds for axiom in below[kind.iri]]
        return kinds

    def _any_class(self, subject: Term, wanted: Term, among: frozenset[str] | None) -> PatternEdge:
        """A table leads from stored classes to inferred ones; a member counts under its first stored class only."""
        inferred = [top for top in self.rules.inferred_classes if among is None or top in among]
        if not inferred:
            return PatternEdge(subject, TYPE, wanted)
        tables: dict[tuple[str, ...], list[str]] = {}
        for top in inferred:
            for kind in self._kinds(top):
                tables.setdefault(kind.overlaps, []).append(f"(<{kind.iri}> <{top}>)")
        stored = self.helpers.fresh().text
        branches = [
            f"{subject.text} a {stored} . VALUES ({stored} {wanted.text}) {{ {' '.join(rows)} }}"
            + _none_of(subject, overlaps)
            for overlaps, rows in tables.items()
        ]
        counted = ", ".join(f"<{top}>" for top in inferred if self.rules.holds(top))
        rest = f"{subject.text} a {wanted.text} ." + (f" FILTER({wanted.text} NOT IN ({counted}))" if counted else "")
        return PatternEdge(subject, TYPE, wanted, block=_union((rest, *branches)), listed=wanted.variables)

    def _found(self, subject: Term, words: Term) -> PatternEdge:
        if subject.kind != "variable" or words.text[0] not in "\"'":
            raise _misused()
        if not self.search:
            raise MisusedSearch("uc:matches needs the catalogue's text index, which this query cannot reach")
        found = " ".join(str(pyoxigraph.NamedNode(each)) for each in dict.fromkeys(self.search(words.value)))
        block = f"VALUES {subject.text} {{ {found} }}"
        return PatternEdge(subject, MATCHES, words, block=block, listed=subject.variables)


def _listed(group: Group) -> Iterator[tuple[str, frozenset[str]]]:
    for values in group.elements:
        if isinstance(values, Values):
            always = certain(values)
            for at, name in enumerate(values.variables):
                if name in always:
                    yield name, frozenset(cell.value for row in values.rows if (cell := row[at]))


def _misused() -> MisusedSearch:
    return MisusedSearch('uc:matches stands only between a variable and a string, as in: ?m uc:matches "some words"')


def _union(branches: Iterable[str]) -> str:
    return " UNION ".join(f"{{ {branch} }}" for branch in branches)


def _none_of(subject: Term, classes: tuple[str, ...]) -> str:
    return "".join(f" FILTER NOT EXISTS {{ {subject.text} a <{kind}> }}" for kind in classes)
