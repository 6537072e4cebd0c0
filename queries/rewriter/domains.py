"""Leaves out the routes of a path that cannot start at its subject: a book has no uc:workTitle."""

from collections.abc import Mapping

from msgspec.structs import replace

from unioncat.ontology.hierarchy import Hierarchy
from unioncat.ontology.namespaces import RDFS, UC
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import Element, Group, Nested, Query, Triple, Triples
from unioncat.queries.sparql.paths import NOTHING, TYPE, Alternative, Path, Step

# The graph keeps these apart, and gives each only the properties that the data model does.
_KINDS = tuple(UC + name for name in ("Work", "Expression", "Manifestation", "Agent", "Place"))
_ALSO_ON_ITEMS = UC + "url"


class Domains:
    def __init__(self, hierarchy: Hierarchy) -> None:
        self._classes = {lower: kind for kind in _KINDS for lower in hierarchy.below(kind) if hierarchy.is_own(lower)}
        self._starts = {
            Step(term, inverse): self._classes[kind]
            for inverse, end in ((False, "domain"), (True, "range"))
            for term, kind in hierarchy.pairs(RDFS + end)
            if hierarchy.is_own(term) and term != _ALSO_ON_ITEMS and kind in self._classes
        }

    def narrowed(self, query: Query) -> Query:
        return replace(query, where=self._group(query.where, {}))

    def _group(self, group: Group, outer: Mapping[str, str]) -> Group:
        elements: list[Element] = []
        own: dict[str, str] = {}
        for element in group.elements:
            if isinstance(element, Triples):
                for triple in element.triples:
                    own.update(self._kinds(triple))
                known = {**outer, **own}
                element = replace(element, triples=tuple(self._triple(each, known) for each in element.triples))
            elif isinstance(element, Query):
                element = self.narrowed(element)
            elif isinstance(element, Nested) and element.keyword != "GRAPH":
                # Only what its own group has bound before it may narrow an OPTIONAL or a MINUS.
                known = {**outer, **own} if element.keyword == "UNION" else own
                element = self._nested(element, known)
            elements.append(element)
        return replace(group, elements=tuple(elements))

    def _nested(self, element: Nested, known: Mapping[str, str]) -> Element:
        return building.with_groups(element, lambda inner: self._group(inner, known))

    def _kinds(self, triple: Triple) -> dict[str, str]:
        if not isinstance(triple.verb, Step):
            return {}
        subject = self._classes.get(triple.object.value) if triple.verb == TYPE else self._starts.get(triple.verb)
        ends = ((triple.subject, subject), (triple.object, self._starts.get(triple.verb.flipped())))
        return {term.value: kind for term, kind in ends if kind and term.kind == "variable"}

    def _triple(self, triple: Triple, known: Mapping[str, str]) -> Triple:
        kind = known.get(triple.subject.text)
        if not kind or not isinstance(triple.verb, Alternative):
            return triple
        kept = [route for route in triple.verb.parts if self._may_start(route, kind)]
        if len(kept) in (0, len(triple.verb.parts)):
            return triple
        # Only an alternative gives each pair once.
        lone = kept[0] if isinstance(kept[0], Step) else Alternative((kept[0], NOTHING))
        return replace(triple, verb=Alternative(tuple(kept)) if kept[1:] else lone)

    def _may_start(self, route: Path, kind: str) -> bool:
        first = paths.legs(route)[0]
        return not isinstance(first, Step) or self._starts.get(first, kind) == kind
