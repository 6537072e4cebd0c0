"""The properties and classes that the catalogue is written in when it is given in another vocabulary."""

import re
from functools import lru_cache
from typing import NamedTuple

from unioncat.ontology.namespaces import HOME, OWL, RDFS
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.errors import BadParameter
from unioncat.queries.rewriter.views.definitions import rules_of
from unioncat.queries.rewriter.views.formulas import pattern
from unioncat.queries.rewriter.views.sources import shape_of
from unioncat.queries.sparql.algebra import Term
from unioncat.queries.sparql.paths import TYPE

_OTHER_NAMES = {
    "bibframe": ("bf",),
    "schema.org": ("schema",),
    "bnb": ("blt",),
    "rda": tuple(f"rda{part}" for part in "cwemia"),
}
_NOT_DESCRIPTIVE = ("uc", "rec", "rdf", "rdfs", "owl", "xsd")
_ALSO = re.compile(r"^# also:(.*)", re.MULTILINE)


class TargetVocabulary(NamedTuple):
    """The terms of some prefixes and of their views, with `rdfs:label`."""

    prefixes: tuple[str, ...]
    properties: tuple[str, ...]
    classes: tuple[str, ...]
    shapes: tuple[str, ...]

    def is_node(self, iri: str) -> bool:
        return not iri.startswith(HOME) and any(pattern(shape).fullmatch(iri) for shape in self.shapes)


def names(ontology: Ontology) -> list[str]:
    aligned = (prefix for prefix in ontology.prefixes if prefix not in _NOT_DESCRIPTIVE and ontology.terms_in(prefix))
    return sorted({*aligned, *_OTHER_NAMES, *(view.vocabulary for view in ontology.views)})


@lru_cache(maxsize=16)
def named(name: str, ontology: Ontology) -> TargetVocabulary:
    """By its prefix, or the name of its views. Raises BadParameter, or BadOntology for a view that cannot be used."""
    known = names(ontology)
    if name not in known and (name := name.lower().removesuffix(":")) not in known:
        raise BadParameter("vocabulary", f"{name[:100]!r} is not one of {', '.join(known)}")
    prefixes = list(_OTHER_NAMES.get(name, (name,)))
    for view in ontology.views:
        prefixes += " ".join(_ALSO.findall(view.text)).split() if view.vocabulary in prefixes[:1] else ()
    rules = [
        rule for view in ontology.views if view.vocabulary in prefixes for rule in rules_of(view, ontology.prefixes)
    ]
    given = {rule.predicate for rule in rules} - {TYPE.iri}
    kinds = {rule.object.value for rule in rules if rule.predicate == TYPE.iri and isinstance(rule.object, Term)}
    hierarchy = ontology.hierarchy
    aligned = {term for prefix in prefixes if prefix in ontology.prefixes for term in ontology.terms_in(prefix)}
    classes = aligned.intersection(
        t for pair in hierarchy.pairs(RDFS + "subClassOf", OWL + "equivalentClass") for t in pair
    )
    backwards = {term for term, forwards in hierarchy.pairs(OWL + "inverseOf") if forwards in given}
    shapes = {shape_of(slot) for rule in rules for slot in (rule.subject, rule.object)}
    return TargetVocabulary(
        tuple(prefixes),
        tuple(sorted(given | (aligned - classes - backwards) | {RDFS + "label"})),
        tuple(sorted(kinds | classes)),
        tuple(sorted(filter(None, shapes))),
    )
