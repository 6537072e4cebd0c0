"""Warnings about likely mistakes in an operator's ontology file. The file still takes effect."""

import re
from collections.abc import Iterator, Sequence
from itertools import filterfalse

from unioncat.ontology.lookup import Glossary
from unioncat.ontology.namespaces import HOME, is_subfield, shorten
from unioncat.ontology.properties import recorded_iri
from unioncat.ontology.sources import Source

_SUBFIELD = re.compile(re.escape(HOME) + r"(?:marc21|unimarc)#[0-9A-Z]{3}[0-9a-z]")
_NAMED = 4  # how many terms of a set a warning lists


def cautions(steps: Sequence[Glossary], sources: Sequence[Source]) -> Iterator[str]:
    """`steps` are the glossary of the shipped ontology, then as each of the operator's `sources` leaves it."""
    for before, after, source in zip(steps, steps[1:], sources, strict=False):
        found = (
            *_joined_sets(steps[0], before, after),
            *_misspelt_terms(steps[0], before, after, steps[-1]),
            *_unfilled_subfields(before, after, steps[-1]),
            *_shared_names(before, after),
            *_prefix_clashes(source, after),
        )
        yield from (f"{source.path}: {message}" for message in found)


def _joined_sets(ours: Glossary, before: Glossary, after: Glossary) -> Iterator[str]:
    """Equivalence is transitive, so one loose link makes two whole sets of terms give each other's answers."""
    seen: set[str] = set()
    for term in ours.hierarchy.terms:
        if term in seen:
            continue
        joined = set(after.hierarchy.same(term))
        seen |= joined
        if joined == set(before.hierarchy.same(term)):
            continue
        # Sets that already gave the same answers, as dc:title and uc:title do, are not unrelated.
        sets = {frozenset(before.fields(each)): each for each in sorted(joined) if each in ours.hierarchy.terms}
        if len(sets) > 1:
            names = " and ".join(sorted(_name_set(before, each) for each in sets.values()))
            yield f"it joins unrelated sets of terms, so that asking for one finds the other too: {names}"


def _name_set(glossary: Glossary, term: str) -> str:
    terms = glossary.hierarchy.same(glossary.hierarchy.own(term) or term)
    own, *others = (shorten(each, glossary.prefixes) for each in terms)
    # One term from each vocabulary says more than the first few, which would all be Arabic.
    sample = {name.partition(":")[0]: name for name in reversed(others)}
    shown = sorted(sample.values(), key=lambda name: ("marc" not in name, name))[:_NAMED]
    return "{" + ", ".join([own, *shown, *["..."] * (len(others) > len(shown))]) + "}"


def _misspelt_terms(ours: Glossary, before: Glossary, after: Glossary, final: Glossary) -> Iterator[str]:
    """A new term in one of our namespaces that is tied to none that we know is most likely misspelt."""
    hierarchy = final.hierarchy
    for term in after.hierarchy.terms:
        if term.startswith(HOME) and term not in before.hierarchy.terms and not _SUBFIELD.fullmatch(term):
            related = (*hierarchy.above(term), *hierarchy.below(term))
            if not any(each in ours.hierarchy.terms or hierarchy.chains(each) for each in related):
                hint = "".join(f"; did you mean {shorten(each)}?" for each in ours.suggest(term)[:1])
                yield f"{shorten(term)} is not a term of the ontology{hint}"


def _unfilled_subfields(before: Glossary, after: Glossary, final: Glossary) -> Iterator[str]:
    """A subfield is loaded only if it is tied to a stored property."""
    hierarchy = final.hierarchy
    for term in after.hierarchy.terms:
        if term in before.hierarchy.terms or not _SUBFIELD.fullmatch(term):
            continue
        if not final.fields(term) and hierarchy.declared.keys().isdisjoint(hierarchy.above(term)):
            hint = "".join(f"; or did you mean {shorten(each)}?" for each in before.suggest(term)[:1])
            yield (
                f"{shorten(term)} is not stored: make it equivalent to a property that is declared "
                f"'a owl:DatatypeProperty ; rdfs:domain uc:Manifestation'{hint}"
            )


def _shared_names(before: Glossary, after: Glossary) -> Iterator[str]:
    first: dict[str, str] = {}
    for term in filterfalse(is_subfield, after.hierarchy.declared):
        other = first.setdefault(recorded_iri(term), term)
        if other != term and term not in before.hierarchy.declared:
            yield f"<{term}> and <{other}> have one local name, so {shorten(recorded_iri(term))} mixes their values"


def _prefix_clashes(source: Source, after: Glossary) -> Iterator[str]:
    for prefix, namespace in source.prefixes.items():
        if after.prefixes.get(prefix, namespace) != namespace:
            yield f"in queries the prefix {prefix}: stays <{after.prefixes[prefix]}>, and is not <{namespace}>"
