"""The readable level of RDF: one resource to a record, with named properties and its fixed fields decoded."""

from collections.abc import Iterable, Iterator

from pyoxigraph import Literal, NamedNode, Triple

from unioncat.loader.mapping.headings import in_full
from unioncat.loader.model.description import Heading, Link
from unioncat.loader.readers.statements import SAME_AS, TYPE
from unioncat.loader.writers import Entry
from unioncat.ontology.namespaces import PREFIXES, UC, property_iri

Said = tuple[str, Literal | NamedNode]
_SKOS, _LABEL = PREFIXES["skos"], PREFIXES["rdfs"] + "label"


def triples(entry: Entry, iri: str) -> Iterator[Triple]:
    """What the record describes is `#it`; its names, subjects, links and copies are further fragments."""
    description, it = entry.description, f"{iri}#it"
    nodes: list[tuple[tuple[str, ...], list[Said]]] = [
        *((credit.roles, _heading(credit.heading)) for credit in description.credits),
        *((("subject",), _heading(subject)) for subject in description.subjects),
        *(((link.relation,), _link(link)) for link in description.links if link.title),
        *((("hasExemplar",), [_a("Item"), *_values(holding.values)]) for holding in description.holdings),
    ]
    own = _heading(description.heading) if description.heading else _manifestation(entry)
    own += [(UC + name, NamedNode(f"{iri}#n{n}")) for n, (names, _) in enumerate(nodes, 1) for name in names]
    record = [_a("Record"), *_texts(UC + "localId", [entry.source.local_id or ""]), (UC + "describes", NamedNode(it))]
    for subject, said in ((iri, record), (it, own), *((f"{iri}#n{n}", said) for n, (_, said) in enumerate(nodes, 1))):
        yield from (Triple(NamedNode(subject), NamedNode(predicate), value) for predicate, value in said)


def _a(kind: str) -> Said:
    return TYPE, NamedNode(UC + kind)


def _texts(predicate: str, values: Iterable[str]) -> list[Said]:
    return [(predicate, Literal(value)) for value in dict.fromkeys(values) if value]


def _iris(predicate: str, values: Iterable[str]) -> Iterator[Said]:
    for value in values:
        try:
            yield predicate, NamedNode(value)
        except ValueError:
            yield predicate, Literal(value)


def _values(values: dict[str, list[str]]) -> Iterator[Said]:
    for name, stated in values.items():
        yield from _iris(UC + name, stated) if name == "url" else _texts(property_iri(name), stated)


def _manifestation(entry: Entry) -> list[Said]:
    description = entry.description
    return [
        *map(_a, ("Manifestation", *description.types)),
        *_values(description.values | description.declared),
        *([(UC + "year", Literal(description.year))] if description.year else []),
        *_texts(UC + "language", description.languages),
        *_texts(UC + "originalLanguage", description.original_languages),
        *_texts(UC + "uniformTitle", description.uniform_titles),
    ]


def _heading(heading: Heading) -> list[Said]:
    ids = [iri for iri in heading.ids if not iri.startswith("local:")]
    others = (*heading.other_scripts, *heading.variants)
    if heading.kind == "Concept":
        labels = [*_texts(_SKOS + "prefLabel", [heading.name]), *_texts(_SKOS + "altLabel", others)]
        scheme = _texts(UC + "scheme", [heading.scheme])
        return [(TYPE, NamedNode(_SKOS + "Concept")), *labels, *scheme, *_iris(_SKOS + "exactMatch", ids)]
    names = [*_texts(UC + "name", [heading.name]), *_texts(UC + "variantName", others)]
    label = _texts(_LABEL, [in_full(heading)])
    return [_a(heading.kind), *label, *names, *_texts(UC + "dates", [heading.dates]), *_iris(SAME_AS, ids)]


def _link(link: Link) -> list[Said]:
    return [
        *_texts(_LABEL, [link.title]),
        *_texts(PREFIXES["dc"] + "creator", [in_full(link.creator)] if link.creator else []),
    ]
