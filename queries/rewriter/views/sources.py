"""Which of the views' rules can give the triples of a pattern."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from unioncat.ontology.namespaces import HOME
from unioncat.ontology.sources import BadOntology
from unioncat.ontology.views import View
from unioncat.queries.rewriter.rules import Rules
from unioncat.queries.rewriter.views.definitions import Slot, ViewRule, rules_of
from unioncat.queries.rewriter.views.formulas import Formula
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Term, Triple, iri
from unioncat.queries.sparql.paths import TYPE, Step

STORED = ""  # the shape of anything that is not a view's node


class TripleSource(NamedTuple):
    """A rule as one pattern sees it, after the axioms. With no rule, it is the stored graph."""

    rule: ViewRule | None = None
    subject: Slot | None = None
    object: Slot | None = None
    shapes: tuple[str, str] = (STORED, STORED)
    vocabulary: str = ""


def shape_of(slot: Slot) -> str:
    return slot.shape if isinstance(slot, Formula) else STORED


def _source(vocabulary: str, rule: ViewRule, subject: Slot, value: Slot) -> TripleSource:
    return TripleSource(rule, subject, value, (shape_of(subject), shape_of(value)), vocabulary)


class Views:
    """The rules of every view that can find anything in one state of the store."""

    def __init__(self, views: Sequence[View], prefixes: Mapping[str, str], rules: Rules) -> None:
        self._rules, self.stored_with = rules, rules.axioms.stored_with
        self.faults: list[str] = []
        self.terms: dict[str, set[str]] = defaultdict(set)  # the vocabularies that give each property and class
        self._by_predicate: dict[str, list[tuple[str, ViewRule]]] = defaultdict(list)
        self._shapes: dict[str, set[str]] = defaultdict(set)
        self._sources: dict[tuple[Step, str], list[TripleSource]] = {}
        self._opened: dict[tuple[Step, str], set[str]] = {}
        for view in views:
            try:
                self._add(view.vocabulary, rules_of(view, prefixes))
            except BadOntology as fault:
                self.faults.append(str(fault))

    def _add(self, vocabulary: str, rules: Iterable[ViewRule]) -> None:
        for rule in rules:
            is_class = rule.predicate == TYPE.iri and isinstance(rule.object, Term) and rule.object.kind == "iri"
            self.terms[rule.object.value if is_class and isinstance(rule.object, Term) else rule.predicate].add(
                vocabulary
            )
            self._by_predicate[rule.predicate].append((vocabulary, rule))
            self._shapes[vocabulary].update(filter(None, (shape_of(rule.subject), shape_of(rule.object))))

    def defines(self, term: str) -> bool:
        axioms = self._rules.axioms
        lower = (*axioms.classes.below(term), *(step.iri for step in axioms.properties.below(Step(term))))
        return any(each in self.terms for each in lower)

    def is_stored(self, triple: Triple) -> bool:
        """Whether the stored graph may have a match."""
        verb, rules = triple.verb, self._rules
        if not isinstance(verb, Step):
            return True
        if verb == TYPE and triple.object.kind == "iri":
            return any(rules.holds(kind.iri) for kind in rules.kinds(triple.object.value))
        path = rules.relation(verb).path
        return bool(path) and (path != verb or rules.holds(verb.iri))

    def without_node(self, triple: Triple) -> Triple:
        """`?i bf:language "eng"` can only mean the value that the node stands for, so it asks for that."""
        verb, value = triple.verb, triple.object
        if not isinstance(verb, Step) or value.kind == "iri" or value.variables:
            return triple
        target, sources = self._rules.axioms.loads_as.get(verb.iri), self.sources(triple)
        gives_nodes = verb.iri in self.terms and all(source.shapes[1] for source in sources)
        return Triple(triple.subject, Step(target), value) if target and gives_nodes else triple

    def opened_by(self, triple: Triple) -> set[str]:
        """The vocabularies whose views a query needs because of this pattern. rdfs:label, say, opens none."""
        found = set(self.with_node(triple.subject))
        if isinstance(triple.verb, Step) and self.without_node(triple) is not triple:
            found |= self.terms[triple.verb.iri]
        steps = () if isinstance(triple.verb, Term) else paths.walk(triple.verb)
        for step in (Step(each.iri) for each in steps if isinstance(each, Step)):
            asked = Triple(triple.subject, step, triple.object)
            if (step != TYPE or triple.object.kind == "iri") and (sources := self.sources(asked)):
                key = self._key(step, asked)
                if key not in self._opened:
                    shared = self.is_stored(asked)
                    self._opened[key] = {each.vocabulary for each in sources if not (shared and each.shapes[0])}
                found |= self._opened[key]
        return found

    def with_node(self, term: Term) -> Iterator[str]:
        """The vocabularies whose views may have a node with this IRI."""
        may_be = term.kind == "iri" and not term.value.startswith(HOME)  # uc:title too ends in #title
        return (name for name, nodes in self._nodes.items() if may_be and nodes.fullmatch(term.value))

    @cached_property
    def _nodes(self) -> dict[str, re.Pattern[str]]:
        return {name: re.compile("|".join(sorted(shapes))) for name, shapes in self._shapes.items() if shapes}

    def _key(self, step: Step, triple: Triple) -> tuple[Step, str]:
        return step, triple.object.value if step == TYPE and triple.object.kind == "iri" else ""

    def sources(self, triple: Triple) -> list[TripleSource]:
        """For a pattern of one step. A variable predicate sees what is said of nodes, without inference."""
        verb = triple.verb
        if isinstance(verb, Term):
            return self._of_nodes
        assert isinstance(verb, Step)
        key = self._key(verb, triple)
        if key in self._sources:
            return self._sources[key]
        found = self._typings(key[1]) if verb == TYPE else self._steps(verb)
        unique = {(s.subject, s.object, s.vocabulary, s.rule and (s.rule.triples, s.rule.filters)): s for s in found}
        if unique:  # askers can name any number of unknown terms
            self._sources[key] = list(unique.values())
        return list(unique.values())

    def _usable(self, predicate: str) -> Iterator[tuple[str, ViewRule]]:
        found = self._by_predicate.get(predicate, ())
        return ((vocabulary, rule) for vocabulary, rule in found if all(map(self.is_stored, rule.triples)))

    @cached_property
    def _of_nodes(self) -> list[TripleSource]:
        rules = (each for predicate in self._by_predicate for each in self._usable(predicate))
        return [_source(name, rule, rule.subject, rule.object) for name, rule in rules if shape_of(rule.subject)]

    def _steps(self, step: Step) -> Iterator[TripleSource]:
        for lower in self._rules.axioms.properties.below(step):
            for name, rule in self._usable(lower.iri) if lower.iri != TYPE.iri else ():
                ends = (rule.object, rule.subject) if lower.inverse else (rule.subject, rule.object)
                yield _source(name, rule, *ends)

    def _typings(self, wanted: str) -> Iterator[TripleSource]:
        classes = self._rules.axioms.classes
        if wanted and self.terms.keys().isdisjoint(classes.below(wanted)):
            return
        tops = [wanted] if wanted else [top for top in classes.lower if not top.startswith("_:")]
        for name, rule in self._usable(TYPE.iri):
            kind = rule.object.value if isinstance(rule.object, Term) else ""
            above = [top for top in tops if kind in classes.below(top)]
            yield from (_source(name, rule, rule.subject, iri(top)) for top in above)
            if not wanted:
                yield _source(name, rule, rule.subject, rule.object)
