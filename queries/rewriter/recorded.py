"""What each library recorded. A record's values are stored, under `rec:`, only if the merged ones differ."""

from collections.abc import Mapping

from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.queries.rewriter.rules import Rules
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Element, Term, Triple, iri
from unioncat.queries.sparql.building import block, exists
from unioncat.queries.sparql.paths import Path, Step
from unioncat.queries.sparql.triple_patterns import FreshVariables

REC = PREFIXES["rec"]

_DESCRIBES, _OMITS = Step(UC + "describes"), Step(UC + "omits")
_EMBODIES, _REALIZES = Step(UC + "embodimentOf"), Step(UC + "realizationOf")
# From a manifestation to the entity that has the merged values. These pool every record's, so none is lost.
_ABOVE = {
    UC + "language": (_EMBODIES,),
    UC + "originalLanguage": (_EMBODIES,),
    UC + "uniformTitle": (_EMBODIES, _REALIZES),
}


class Recorded:
    """`terms` gives the `rec:` term of each stored property that has one."""

    def __init__(self, terms: Mapping[str, str], rules: Rules) -> None:
        self._terms, self._rules = terms, rules
        self._merged = {own: term for term, own in terms.items()}

    def merged(self, step: Step) -> Step:
        """The step itself, or the property of which it gives a record's values."""
        return Step(self._merged[step.iri], step.inverse) if step.iri in self._merged else step

    def through_records(self, step: Step) -> Path | None:
        """From a manifestation to the values that its records have, if any record differs in this property."""
        own = self._terms.get(step.iri)
        if not own or step.iri in _ABOVE or not self._rules.holds(own):
            return None
        return paths.Sequence((_DESCRIBES.flipped(), Step(own)))

    def gathered(self, step: Step) -> list[Step]:
        """The `rec:` terms that this one stands for: itself, or several for one such as rec:identifier."""
        if not step.iri.startswith(REC) or step.inverse:
            return []
        below = self._rules.axioms.properties.below(Step(self._merged.get(step.iri, UC + step.iri.removeprefix(REC))))
        terms = (lower.iri for lower in below if lower.iri in self._terms and not lower.inverse)
        held = [Step(self._terms[t]) for t in terms if self._rules.holds(t) or self._rules.holds(self._terms[t])]
        return held or [step] * (step.iri in self._merged)

    def branches(self, record: Term, step: Step, value: Term, helpers: FreshVariables) -> list[list[Element]]:
        """The two ways in which a record has a value, of which only one can hold."""
        term = self._merged[step.iri]
        route = (_DESCRIBES, *_ABOVE.get(term, ()), Step(term))
        nodes = [record, *(helpers.fresh() for _ in route[1:]), value]
        agrees: list[Element] = [block(*(Triple(nodes[at], leg, nodes[at + 1]) for at, leg in enumerate(route)))]
        if self._rules.holds(_OMITS.iri):
            agrees.append(exists(block(Triple(record, _OMITS, iri(term))), negated=True))
        if not self._rules.holds(step.iri):
            return [agrees]
        agrees.append(exists(block(Triple(record, step, helpers.fresh())), negated=True))
        return [[block(Triple(record, step, value))], agrees]
