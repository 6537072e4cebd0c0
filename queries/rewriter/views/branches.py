"""One choice of a source for each of some patterns, made into patterns over the stored graph."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from unioncat.queries.rewriter.views.definitions import Slot, ViewRule
from unioncat.queries.rewriter.views.formulas import Formula
from unioncat.queries.rewriter.views.sources import TripleSource
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import Element, Expression, Term, Triple, Triples, iri, variable
from unioncat.queries.sparql.triple_patterns import FreshVariables

StoredWith = Mapping[str, Sequence[str]]  # the broader properties that are always stored beside each


class Clash(Exception):
    """The sources cannot hold together."""


class Branch:
    """Unifies each pattern with its rule. A variable that stands for a node gives way to the node's inputs."""

    def __init__(
        self, chosen: Iterable[tuple[Triple, TripleSource]], helpers: FreshVariables, stored_with: StoredWith
    ) -> None:
        self._helpers, self._stored_with = helpers, stored_with
        self._same: dict[str, Term] = {}
        self._own: set[str] = set()  # the rules' variables, under new names
        self._rules: list[tuple[ViewRule, dict[str, Term]]] = []
        self._stored: list[Triple] = []
        self._tests: list[tuple[Term, Formula]] = []  # what a formula must equal, and unifying cannot settle
        self.nodes: dict[str, Formula] = {}
        for triple, source in chosen:
            self._take(triple, source)
        self._filters = [
            building.substituted(
                test, {name: self.put(self._renamed(variable(name), names)) for name in test.variables}
            )
            for rule, names in self._rules
            for test in rule.filters
        ]
        self._triples = self._without_repeats()

    def _take(self, triple: Triple, source: TripleSource) -> None:
        if not source.rule or source.subject is None or source.object is None:
            self._stored.append(triple)
            return
        names: dict[str, Term] = {}
        self._rules.append((source.rule, names))
        if isinstance(triple.verb, Term):
            self._unify(triple.verb, iri(source.rule.predicate))
        for term, slot in ((triple.subject, source.subject), (triple.object, source.object)):
            self._match(term, self._instance(slot, names))

    def _renamed(self, term: Term, names: dict[str, Term]) -> Term:
        if term.kind != "variable":
            return term
        if term.value not in names:
            names[term.value] = self._helpers.fresh()
            self._own.add(names[term.value].value)
        return names[term.value]

    def _instance(self, slot: Slot, names: dict[str, Term]) -> Slot:
        if isinstance(slot, Term):
            return self._renamed(slot, names)
        inputs = tuple(self._renamed(term, names) for term in slot.inputs)
        return Formula(slot.template, inputs, slot.shape, slot.decoded)

    def _match(self, term: Term, slot: Slot) -> None:
        if isinstance(slot, Term):
            self._unify(term, slot)
        elif not slot.shape:
            self._tests.append((term, slot))
        elif term.kind == "variable":
            first = self.nodes.setdefault(term.value, slot)
            for one, other in zip(first.inputs, slot.inputs, strict=True):
                self._unify(one, other)
        elif (inputs := slot.inputs_for(term)) is None:
            raise Clash
        else:
            for given, wanted in zip(inputs, slot.inputs, strict=True):
                self._unify(given or wanted, wanted)
            self._tests += [(term, slot)] * (None in inputs)

    def put(self, term: Term) -> Term:
        while term.kind == "variable" and term.value in self._same:
            term = self._same[term.value]
        return term

    def _unify(self, one: Term, other: Term) -> None:
        """A constant is kept before a variable of the query, and that before one of a rule."""
        kept, gone = sorted(
            (self.put(one), self.put(other)), key=lambda t: (t.kind == "variable", t.value in self._own)
        )
        if gone.kind != "variable":
            if _identity(kept) != _identity(gone):
                raise Clash
        elif kept.text != gone.text:
            self._same[gone.value] = kept

    def _without_repeats(self) -> list[Triple]:
        """Rules that speak of one node repeat each other's patterns, at most with another name for a variable."""
        put = self.put
        found = [
            Triple(put(t.subject), put(t.verb) if isinstance(t.verb, Term) else t.verb, put(t.object))
            for t in self._stored
        ]
        for rule, names in self._rules:
            own = partial(self._renamed, names=names)
            found += [Triple(put(own(t.subject)), t.verb, put(own(t.object))) for t in rule.triples]
        found = list(dict.fromkeys(found))
        for name in self._free(found):
            with_it = [triple for triple in found if name in triple.variables]
            rest = [triple for triple in found if name not in triple.variables]
            ends = dict.fromkeys(term for triple in rest for term in (triple.subject, triple.object))
            if any(all(self._is_implied(_moved(triple, name, other), rest) for triple in with_it) for other in ends):
                found = rest
        for triple in [each for each in found if isinstance(each.verb, paths.Alternative) and each not in self._stored]:
            rest = [each for each in found if each is not triple]
            found = rest if self._is_implied(triple, rest) else found
        return found

    def _is_implied(self, triple: Triple, others: Sequence[Triple]) -> bool:
        """Whether one of the others says as much, or more."""
        routes = () if isinstance(triple.verb, Term) else paths.choices(triple.verb)

        def is_among(route: paths.Path) -> bool:
            *before, last = paths.legs(route)
            broader = self._stored_with.get(last.iri, ()) if isinstance(last, paths.Step) and not last.inverse else ()
            return route in routes or any(paths.sequence((*before, paths.Step(term))) in routes for term in broader)

        alike = (each.verb for each in others if (each.subject, each.object) == (triple.subject, triple.object))
        return any(not isinstance(verb, Term) and all(map(is_among, paths.choices(verb))) for verb in alike)

    def _free(self, triples: Sequence[Triple]) -> list[str]:
        """The rules' variables that nothing outside their patterns depends on."""
        formulas = (*self.nodes.values(), *(formula for _, formula in self._tests))
        used = {self.put(term).text for formula in formulas for term in formula.inputs}
        used.update(*(test.variables for test in self._filters if isinstance(test, Expression)))
        return [name for name in self._inner(triples) if name not in used]

    def _inner(self, triples: Sequence[Triple]) -> list[str]:
        return [name for name in dict.fromkeys(n for triple in triples for n in triple.variables) if name in self._own]

    def may_repeat(self, alternatives_are_sets: bool) -> bool:
        """Whether one solution can come more than once: if some variable is not settled by those of the query."""
        settled = {self.put(term).text for node in self.nodes.values() for term in node.inputs}
        settled.update(self.put(term).text for _, formula in self._tests if formula.shape for term in formula.inputs)
        several = (isinstance(t.verb, paths.Alternative) for rule, _ in self._rules for t in rule.triples)
        return not settled.issuperset(self._inner(self._triples)) or (not alternatives_are_sets and any(several))

    def signature(self, name: str) -> tuple[str, ...] | None:
        """What a variable is known to be; None for any stored term. Branches that differ in one share no solution."""
        if name in self.nodes:
            return ("node", self.nodes[name].shape)
        term = self.put(variable(name))
        return None if term.variables else _identity(term)

    def elements(self, wanted: Iterable[str], stored_form: Callable[[Triple], Term]) -> list[Element]:
        """The patterns, then the values of the `wanted` variables."""
        spelled = {t.object: stored_form(t) for t in self._triples if not t.object.variables} if self.nodes else {}

        def put(term: Term) -> Term:
            term = self.put(term)
            return spelled.get(term, term)

        found: list[Element] = [Triples(tuple(self._triples))] if self._triples else []
        tests, bound = list(self._filters), {name for triple in self._triples for name in triple.variables}
        for term, formula in self._tests:
            target, value = self.put(term), formula.term(self.put)
            if bound.issuperset(target.variables):
                tests.append(building.same_term(target, value))
            else:  # a calculation can fail
                found.append(building.computed(target.value, value))
                tests.append(building.condition(f"BOUND({target.text})", target.variables))
                bound.add(target.value)
        for name in wanted:
            node = self.nodes.get(name)
            if node:
                entity = self.put(node.owner).variables if node.owner else ()
                found.append(building.computed(name, node.term(put), *entity))
            elif name not in bound:
                found.append(building.computed(name, self.put(variable(name))))
        return found + tests


def _moved(triple: Triple, name: str, other: Term) -> Triple:
    subject, value = (other if term.text == name else term for term in (triple.subject, triple.object))
    return Triple(subject, triple.verb, value)


def _identity(term: Term) -> tuple[str, ...]:
    """A language tag makes no difference, as it makes none to a stored string."""
    if term.kind == "string" or term.tag.startswith("@"):
        return ("string", term.value)
    return (term.kind, term.value, term.tag) if term.kind == "iri" or term.tag else ("other", term.text)
