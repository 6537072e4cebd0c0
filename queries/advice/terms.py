"""Properties and classes that find nothing: unknown, not aligned, or used by no record."""

import re
from collections.abc import Iterator
from functools import cached_property

from unioncat.ontology.namespaces import HOME, OWL, PREFIXES, RDF, RDFS, REC, UC, is_subfield, shorten, split
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.advice.patterns import Conjunction, asked_class, asked_term
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Nested, Query, Term, Triples, descend
from unioncat.queries.sparql.paths import Step
from unioncat.queries.sparql.tokens import Token

_MOST_WARNED = 5  # each suggestion reads a whole vocabulary
_ALWAYS_KNOWN = frozenset({UC + "matches", RDF + "type", RDFS + "label", RDFS + "seeAlso", OWL + "sameAs"})
_FIRST_CHOICES = ("uc", "dcterms", "schema", "foaf", "bibo")


def _local_name(iri: str) -> str:
    return re.split("[/#]", iri)[-1].casefold()


class TermCheck:
    def __init__(self, ontology: Ontology, rewriter: Rewriter) -> None:
        self._ontology, self._rewriter = ontology, rewriter

    def _short(self, iri: str) -> str:
        return shorten(iri, self._ontology.prefixes)

    def _is_unknown(self, iri: str) -> bool:
        """Whether no axiom or view leads to it from anything that is, or could be, stored."""
        if iri in _ALWAYS_KNOWN or self._ontology.is_fed(iri):
            return False
        return not self._rewriter.defines(iri) and not self._finds(iri)

    def _finds(self, iri: str) -> bool:
        rules = self._rewriter.rules
        path = rules.relation(Step(iri)).path
        return path not in (None, Step(iri)) or any(rules.holds(kind.iri) for kind in rules.kinds(iri))

    def has_doubtful(self, tokens: list[Token]) -> bool:
        """A quick look, which spares most queries a second parse."""
        iris = {token.value for token in tokens if token.kind == "iri" and token.value[-1:] not in "/#"}
        return any(self._is_unknown(iri) for iri in iris if "/id/" not in iri and not iri.startswith(PREFIXES["xsd"]))

    def has_unknown(self, way: Conjunction) -> bool:
        return any(map(self._is_unknown, filter(None, map(asked_term, way.triples))))

    def unknown(self, query: Query, tokens: list[Token]) -> Iterator[str]:
        terms = [term for term in dict.fromkeys(_terms(query, tokens)) if self._is_unknown(term)]
        yield from map(self._unknown, terms[:_MOST_WARNED])
        if len(terms) > _MOST_WARNED:
            yield f"{len(terms) - _MOST_WARNED} more terms find nothing"

    def _unknown(self, iri: str) -> str:
        name, ontology = self._short(iri), self._ontology
        if ontology.knows(iri) and (other := ontology.in_place_of(iri)):
            return f"{name} finds nothing here; ask for {self._short(other)}"
        if is_subfield(iri) and re.fullmatch(r"\d{3}[a-z\d]?", split(iri)[1]):
            others = [each for each in ontology.suggest(iri)[:1] if split(each)[1] == split(iri)[1]]
            hint = f"did you mean {self._short(others[0])}?" if others else "the operator can declare a property for it"
            return f"{name} is not stored; {hint}"
        near = " or ".join(map(self._short, self._meant(iri)))
        if iri.startswith(HOME):
            return f"{name} is not in the ontology" + (f"; did you mean {near}?" if near else "")
        hint = f"did you mean {near}?" if near else "the crosswalk lists those that are"
        return f"{name} finds nothing, as it is not aligned with the catalogue's terms; {hint}"

    def _meant(self, iri: str) -> list[str]:
        """The same name in a namespace that is written a little differently; a near name; the name elsewhere."""
        namesakes = [each for each in self._by_name.get(_local_name(iri), ()) if each != iri]
        bare = _bare(iri)
        found = [each for each in namesakes if _bare(each) == bare] or [*self._ontology.suggest(iri), *namesakes[:2]]
        if iri.startswith(REC):
            found = [REC + each.removeprefix(UC) for each in self._ontology.suggest(UC + iri.removeprefix(REC))]
        return [each for each in dict.fromkeys(found) if not self._is_unknown(each)][:3]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        first = [term for prefix in _FIRST_CHOICES for term in self._ontology.terms_in(prefix)]
        for term in dict.fromkeys((*first, *self._ontology.hierarchy.terms, *self._rewriter.views.terms)):
            found.setdefault(_local_name(term), []).append(term)
        return found

    def unused(self, way: Conjunction) -> Iterator[str]:
        views = self._rewriter.views
        for triple in way.triples:
            term = asked_term(triple)
            if not term or term == UC + "matches" or term.startswith(REC) or self._is_unknown(term):
                continue
            if not self._finds(term) and not (isinstance(triple.verb, Step) and views.sources(triple)):
                what = "is a" if asked_class(triple) else "has"
                yield f"nothing in this catalogue {what} {self._short(term)}: leave it out, or make it OPTIONAL"

    def not_stored(self, way: Conjunction) -> Iterator[str]:
        for term in filter(None, map(asked_term, way.triples)):
            if not self._rewriter.rules.holds(term):
                yield f"rewriting is off, and the graph does not store {self._short(term)}: turn rewriting on"


def _bare(iri: str) -> str:
    """Without what people get wrong in a namespace: the scheme, www, the case, and # for /."""
    return re.sub(r"^https?://(www\.)?|[/#]", "", iri.casefold())


def _terms(query: Query, tokens: list[Token]) -> Iterator[str]:
    """The properties and classes that are asked of this catalogue, and any term of our namespaces wherever it is."""
    services = []
    for element in descend(query):
        if isinstance(element, Nested) and element.keyword == "SERVICE":
            services.append(range(element.keyword_span[0], element.groups[0].span[1]))
        for triple in element.triples if isinstance(element, Triples) else ():
            steps = () if isinstance(triple.verb, Term) else paths.walk(triple.verb)
            yield from (step.iri for step in steps if isinstance(step, Step))
            yield from filter(None, [asked_class(triple)])
    for token in tokens:
        ours = token.kind == "iri" and token.value.startswith(HOME) and token.value.partition("#")[2]
        if ours and not any(token.start in span for span in services):
            yield token.value
