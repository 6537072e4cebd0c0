"""A work pools the people, subjects and series of all its records. This tells which of them some records name."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import NamedNode

from unioncat.common.folding import words
from unioncat.endpoint import context
from unioncat.endpoint.pages import graph, links
from unioncat.loader.model.description import Description
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.queries.describe import Entity
from unioncat.store.ledger import records

_NAMES = ("rdfs:label", "name", "variantName", "skos:altLabel", "uniformTitle")
# Enough to tell a work's usual headings from one library's slip.
_MOST_RECORDS = 100


def descriptions(iri: str) -> list[Description]:
    """What the records of a manifestation or a work say."""
    stored = records.under(context.snapshot().db, links.path_of(iri))[:_MOST_RECORDS]
    return [unpacked(record.description) for record in stored if record.description]


def ranked(entities: Sequence[Entity], described: Sequence[Description]) -> list[tuple[Entity, int]]:
    """Each with the number of times that it is named, most first, and then in the order of the records."""
    counts = Counter(name for each in described for name in dict.fromkeys(_folded(_named(each))))
    places = {name: at for at, name in enumerate(counts)}

    def standing(entity: Entity) -> tuple[int, int]:
        names = {name for name in _folded(text for n in _NAMES for text in entity.values(n)) if name in counts}
        return min(((-counts[name], places[name]) for name in names), default=(0, 0))

    standings = {entity.iri: standing(entity) for entity in entities}
    return [(each, -standings[each.iri][0]) for each in sorted(entities, key=lambda each: standings[each.iri])]


def share_of(pooled: Entity, described: Sequence[Description]) -> Entity:
    """A work or an expression, less the links that these records do not make."""
    iris = dict.fromkeys(n.value for nodes in pooled.said.values() for n in nodes if isinstance(n, NamedNode))
    headings = graph.describer().entities(iri for iri in iris if iri not in pooled.values("realizationOf"))
    others = {NamedNode(each.iri) for each, count in ranked(headings, described) if not count}
    return Entity(pooled.iri, {name: [n for n in nodes if n not in others] for name, nodes in pooled.said.items()})


def _named(description: Description) -> Iterator[str]:
    for heading in (*(credit.heading for credit in description.credits), *description.subjects):
        yield from (heading.name, f"{heading.name} {heading.qualifier} {heading.dates}", *heading.other_scripts)
    yield from (link.title for link in description.links)


def _folded(texts: Iterable[str]) -> Iterator[str]:
    return filter(None, (" ".join(words(text)) for text in texts))
