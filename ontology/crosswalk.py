"""Each term of the data model beside its names in the other vocabularies.

`python -m unioncat.ontology.crosswalk > docs/crosswalk.md` writes the manual's page.
"""

import re
import sys
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from unioncat.ontology.namespaces import HOME, OWL, RDFS, UC, shorten, split
from unioncat.ontology.vocabulary import Ontology, load

Relation = Literal["equivalent", "path", "broader", "narrower", "inverse", "loads"]
_RDA_ALIAS = re.compile(r"http://rdaregistry.info/Elements/./(?![CP]\d)")


class Counterpart(Struct, frozen=True):
    """Another vocabulary's term, and how it stands to ours."""

    iri: str
    prefix: str  # empty if its namespace has none
    name: str
    relation: Relation


class CrosswalkRow(Struct, frozen=True):
    """One term of the data model and its counterparts in other vocabularies."""

    iri: str
    name: str  # local, in uc:
    group: str  # "Class", or the local name of the property's domain, or "Any"
    counterparts: tuple[Counterpart, ...]  # the closest first


def rows(ontology: Ontology) -> list[CrosswalkRow]:
    """A row for each class and property of the data model. Labels and definitions come from the ontology."""
    hierarchy = ontology.hierarchy
    kinds = ("Class", "DatatypeProperty", "ObjectProperty")
    own = [term for term in hierarchy.terms if hierarchy.in_model(term) and hierarchy.is_a(term, *kinds)]
    return [
        CrosswalkRow(term, term.removeprefix(UC), _group(ontology, term), _counterparts(ontology, term)) for term in own
    ]


def _group(ontology: Ontology, term: str) -> str:
    if ontology.hierarchy.is_a(term, "Class"):
        return "Class"
    domains = ontology.hierarchy.objects(term, RDFS + "domain")
    return split(domains[0])[1] if domains else "Any"


def _counterparts(ontology: Ontology, term: str) -> tuple[Counterpart, ...]:
    found: dict[str, Relation] = {}
    for other, relation in _relatives(ontology, term):
        found.setdefault(other, relation)
    others = (iri for iri in found if not ontology.hierarchy.is_own(iri) and not _RDA_ALIAS.match(iri))
    return tuple(Counterpart(iri, *split(iri, ontology.prefixes), found[iri]) for iri in others)


def _relatives(ontology: Ontology, term: str) -> Iterator[tuple[str, Relation]]:
    hierarchy, glossary = ontology.hierarchy, ontology.glossary
    same, above, name = hierarchy.same(term), hierarchy.above(term), term.removeprefix(UC)
    yield from ((other, "equivalent") for other in same)
    # What holds of a broader term of ours is in that term's row alone, unless that term only gathers others.
    parents = (each for each in above[1:] if hierarchy.is_own(each) and not hierarchy.objects(each, UC + "loadsAs"))
    inherited = {each for parent in parents if parent not in same for each in hierarchy.above(parent)}
    above = [each for each in above if each not in inherited]
    yield from ((other, "broader") for other in above)
    for other in hierarchy.links[OWL + "propertyChainAxiom"]:
        if any(glossary.value_step(chain) in same for chain in hierarchy.chains(other)):
            yield from ((each, "path") for each in hierarchy.same(other))
    for other in hierarchy.below(term):
        if not hierarchy.own(other) and next(filter(None, map(hierarchy.own, hierarchy.above(other)))) == term:
            yield other, "narrower"
    for first, second in hierarchy.pairs(OWL + "inverseOf"):
        if second in above and not hierarchy.own(first):
            yield first, "inverse"
    for other in hierarchy.links[UC + "loadsAs"]:
        if glossary.target(other) == name and len(hierarchy.below(other)) == 1:
            yield other, "loads"


_MARKS: dict[Relation, str] = {
    "equivalent": "",
    "broader": " >",
    "narrower": " <",
    "path": " ~",
    "inverse": " ^",
    "loads": " !",
}
_TABLES = {
    "Exchange formats": {
        "MARC 21": ("marc21",),
        "UNIMARC": ("unimarc",),
        "Arabic (`ar:`)": ("ar",),
        "Dublin Core": ("dc", "dcterms"),
        "BibTeX": ("bibtex",),
    },
    "Linked data": {
        "FRBR core": ("frbr",),
        "IFLA": ("frbrer", "frad", "frsad", "isbd", "lrmer"),
        "RDA": ("rdac", "rdaw", "rdae", "rdam", "rdai", "rdaa"),
        "BIBFRAME": ("bf",),
        "schema.org, FOAF": ("schema", "foaf"),
    },
    "Other libraries' linked data": {
        "BIBO": ("bibo",),
        "Relators": ("relators",),
        "RDA unconstrained": ("rdau",),
        "rdvocab.info": ("rdafrbr", "rdagroup1", "rdagroup2", "rdarel", "rdarole"),
        "BnF, BIO": ("bnf-onto", "bnfroles", "bio"),
        "FaBiO": ("fabio", "prism"),
    },
}
_INTRODUCTION = """\
# Crosswalk

Each term of the data model, with its names in the other vocabularies. [The ontology](ontology.md) says how to use them.
What is said of a class or a role also holds of those under it. RDA's lexical names, such as `rdam:workManifested`,
are left out, and so are the [subfields that are stored under their tags](ontology.md#marc-by-its-tag).
This page is written from the ontology by `python -m unioncat.ontology.crosswalk > docs/crosswalk.md`.

| Mark | The other term is | Asking for it in SPARQL |
|---|---|---|
| none | equivalent | gives the same rows |
| > | broader | finds these values, and perhaps others |
| ~ | a property chain | finds these values from a linked entity, usually the Manifestation |
| ^ | the inverse of this or of a broader term | finds these links, from the other end |
| < | narrower | finds nothing; a value sent under it loads here |
| ! | not aligned | finds nothing; a value sent under it loads here, and search accepts it |
"""


def markdown(ontology: Ontology) -> str:
    every = rows(ontology)
    lines = [_INTRODUCTION]
    for title, columns in _TABLES.items():
        lines += [f"## {title}", ""]
        for group in dict.fromkeys(row.group for row in every):
            cells = {row: [_cell(row, each) for each in columns.values()] for row in every if row.group == group}
            body = [[f"`{shorten(row.iri)}`", ontology.label(row.iri), *cells[row]] for row in cells if any(cells[row])]
            if body:
                heading = {"Class": "Classes", "Any": "Properties of several classes"}.get(group, f"{group} properties")
                lines += [f"### {heading}", "", *_table(["Term", "English", *columns], body), ""]
    return "\n".join(lines)


def _cell(row: CrosswalkRow, prefixes: tuple[str, ...]) -> str:
    chosen = [each for each in row.counterparts if each.prefix in prefixes]
    names = (each.name if each.iri.startswith(HOME) else shorten(each.iri) for each in chosen)
    return ", ".join(f"`{name}`{_MARKS[each.relation]}" for name, each in zip(names, chosen, strict=True))


def _table(header: list[str], body: list[list[str]]) -> list[str]:
    first, *rest = ("| " + " | ".join(cells) + " |" for cells in (header, *body))
    return [first, "|" + "---|" * len(header), *rest]


if __name__ == "__main__":
    sys.stdout.buffer.write(markdown(load()).encode())
