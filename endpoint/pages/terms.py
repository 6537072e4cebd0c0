"""The terms that the SPARQL editor completes: those that can find something, with their labels."""

import re
from functools import lru_cache

import msgspec

from unioncat.endpoint.pages import language
from unioncat.ontology.namespaces import split
from unioncat.ontology.properties import recorded_properties
from unioncat.ontology.vocabulary import Ontology

# Of the terms that match equally well, those of these vocabularies are offered first.
_FIRST = ("uc", "ar", "marc21", "unimarc", "dc", "dcterms", "bf", "schema")
# The ontology has no axiom for these.
_ALWAYS = ("rdf:type", "rdfs:label", "owl:sameAs", "uc:matches")


@lru_cache(maxsize=8)
def listed(ontology: Ontology, first_language: str) -> bytes:
    """As JSON. A term that has no label of its own has that of its equivalent."""
    languages = dict.fromkeys((first_language, *language.LANGUAGES))
    found: dict[str, list[str]] = {}
    for iri in (*ontology.hierarchy.terms, *recorded_properties(ontology).values()):
        prefix, name = split(iri, ontology.prefixes)
        if prefix and name and ontology.is_fed(iri):
            labels = dict.fromkeys(ontology.label(iri, each) for each in languages)
            found[f"{prefix}:{name}"] = [label for label in labels if label != name]
    viewed = (term for view in ontology.views for term in re.findall(rf"\b{re.escape(view.vocabulary)}:\w+", view.text))
    found |= {term: [] for term in (*_ALWAYS, *viewed) if term not in found}
    places = {prefix: at for at, prefix in enumerate(_FIRST)}
    ordered = sorted(found, key=lambda term: places.get(term.partition(":")[0], len(places)))
    return msgspec.json.encode([{"term": term, "labels": found[term]} for term in ordered])
