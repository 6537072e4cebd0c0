"""What a term means over the stored triples: a property is a path, a class is a list of stored classes."""

from collections.abc import Callable, Iterable
from functools import cached_property

from msgspec import Struct

from unioncat.ontology.hierarchy import Axiom
from unioncat.queries.rewriter.axioms import EQUIVALENT_CLASS, SUBCLASS, Axioms
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.paths import TYPE, Path, Repeat, Step


class Relation(Struct, frozen=True):
    """The pairs that a property joins in the closure. With no path, there are none."""

    path: Path | None
    axioms: tuple[Axiom, ...] = ()
    complete: bool = True  # chains that feed each other can describe what no path does


class ClassMeaning(Struct, frozen=True):
    """A stored class, with the earlier ones of its list that may share members with it."""

    iri: str
    overlaps: tuple[str, ...]


class Rules:
    """The stored terms that answer each property and class, cached for one ontology and one state of the store."""

    def __init__(self, axioms: Axioms, holds: Callable[[str], bool]) -> None:
        self.axioms, self._holds = axioms, holds
        self._held: dict[str, bool] = {}
        self._relations: dict[Step, Relation] = {}
        self._kinds: dict[str, tuple[ClassMeaning, ...]] = {}
        self._above: dict[str, set[str]] = {}

    def holds(self, term: str) -> bool:
        if term not in self._held:
            self._held[term] = not term.startswith("_:") and self._holds(term)
        return self._held[term]

    def relation(self, step: Step) -> Relation:
        if step not in self.axioms.properties.lower and step not in self.axioms.chains and step.iri != TYPE.iri:
            return Relation(step)
        if step not in self._relations:
            self._relations[step] = self._solve(step, {})
        return self._relations[step]

    def stored_within(self, step: Step) -> dict[Step, tuple[Axiom, ...]]:
        """The stored properties, other than `step`, each of whose triples is also one of `step`."""
        below = self.axioms.properties.below(step)
        return {lower: why for lower, why in below.items() if why and self.holds(lower.iri)}

    def _solve(self, step: Step, solved: dict[Step, Relation]) -> Relation:
        """Solves P = base | left/P | P/right | P/P for the set P of properties equivalent to `step`.

        These are the only recursions that OWL 2 DL allows. Any other finds P's base alone in `solved`.
        """
        if step in solved:
            return solved[step]
        below = self.axioms.properties.below(step)
        same = {lower for lower in below if step in self.axioms.properties.below(lower)}
        kept = self._without_companions(lower for lower in below if self.holds(lower.iri))
        base = [Relation(lower, below[lower]) for lower in kept]
        solved[step] = Relation(paths.either(kept), complete=False)
        sides: dict[tuple[bool, bool], list[Relation]] = {(False, False): base}
        for lower, why in below.items():
            if lower not in same and (lower in self.axioms.chains or lower.iri == TYPE.iri):
                inner = self._solve(lower, solved)
                base.append(Relation(inner.path, why + inner.axioms, inner.complete))
            for links, axiom in self.axioms.chains.get(lower, ()) if lower in same else ():
                ends = (links[0] in same, links[-1] in same and (len(links) == 2 or links[0] not in same))
                parts = [self._solve(link, solved) for link in links[ends[0] : len(links) - ends[1]]]
                sides.setdefault(ends, []).append(_joined(parts, (*why, axiom), step))
        solved[step] = self._closed(sides, same)
        return solved[step]

    def _closed(self, sides: dict[tuple[bool, bool], list[Relation]], same: set[Step]) -> Relation:
        found = [relation for side in sides.values() for relation in side]
        complete = all(relation.complete for relation in found)
        path = paths.either(relation.path for relation in sides[False, False])
        if not path:
            return Relation(None, (), complete)
        before, after = ([r.path for r in sides.get(ends, ())] for ends in ((False, True), (True, False)))
        after += self._class_steps if TYPE in same else []
        before += map(paths.reverse, self._class_steps) if TYPE.flipped() in same else []
        left, right = paths.either(before), paths.either(after)
        path = paths.sequence([*([Repeat(left, "*")] if left else []), path, *([Repeat(right, "*")] if right else [])])
        if (True, True) in sides:
            path = Repeat(path, "+")
        return Relation(path, tuple(dict.fromkeys(a for r in found if r.path for a in r.axioms)), complete)

    @cached_property
    def _class_steps(self) -> list[Path]:
        """Within a path, only the ontology's own triples in the store can lead from a class to those above it."""
        steps = (Step(SUBCLASS), Step(EQUIVALENT_CLASS), Step(EQUIVALENT_CLASS, True))
        return [step for step in steps if self.axioms.classes.lower and self.holds(step.iri)]

    def _without_companions(self, steps: Iterable[Step]) -> list[Step]:
        """Leaves out each term that is never stored without another of the list."""
        kept = list(steps)
        for step in kept[::-1]:
            companions = self.axioms.stored_with.get(step.iri, ())
            if any(other != step.iri and Step(other, step.inverse) in kept for other in companions):
                kept.remove(step)
        return kept

    def is_typing(self, step: Step) -> bool:
        """Whether `step` comes to the stored rdf:type triples and the class hierarchy, and to nothing else."""
        below = self.axioms.properties.below(step)
        return TYPE in below and not any(s in self.axioms.chains or (s != TYPE and self.holds(s.iri)) for s in below)

    def kinds(self, wanted: str) -> tuple[ClassMeaning, ...]:
        """The stored classes whose members, together, are those of `wanted`."""
        if wanted not in self.axioms.classes.lower:
            return (ClassMeaning(wanted, ()),)
        if wanted not in self._kinds:
            held = (Step(lower) for lower in self.axioms.classes.below(wanted) if self.holds(lower))
            kept = [step.iri for step in self._without_companions(held)]
            self._kinds[wanted] = tuple(
                ClassMeaning(kind, tuple(other for other in kept[:at] if not self._disjoint(kind, other)))
                for at, kind in enumerate(kept)
            )
        return self._kinds[wanted]

    def _disjoint(self, one: str, other: str) -> bool:
        return any((a, b) in self.axioms.disjoint for a in self._restricted(one) for b in self._restricted(other))

    def _restricted(self, kind: str) -> set[str]:
        """The classes at or above `kind` that some class is disjoint with."""
        if kind not in self._above:
            self._above[kind] = {top for top, _ in self.axioms.disjoint if kind in self.axioms.classes.below(top)}
        return self._above[kind]

    @cached_property
    def inferred_classes(self) -> dict[str, tuple[ClassMeaning, ...]]:
        """Each named class that has members beyond its own rdf:type triples."""
        named = (top for top in self.axioms.classes.lower if not top.startswith("_:"))
        return {top: kinds for top in named if (kinds := self.kinds(top)) and kinds != (ClassMeaning(top, ()),)}


def _joined(parts: list[Relation], why: tuple[Axiom, ...], whole: Step) -> Relation:
    """`parts` one after another; with none, the chain is P/P, and only its axiom matters."""
    found = [part.path for part in parts if part.path]
    path = None if len(found) < len(parts) else paths.sequence(found) if found else whole
    return Relation(path, why + tuple(a for part in parts for a in part.axioms), all(p.complete for p in parts))
