"""Which of the index's properties a term is looked for in."""

from collections.abc import Iterable

from unioncat.ontology.namespaces import shorten
from unioncat.ontology.vocabulary import Ontology, Reading
from unioncat.queries.describe import Entity, name_of
from unioncat.queries.search.query import BadSearch
from unioncat.store.index.schema import FIELDS, NAMES, SUBJECTS, is_indexed

# A link to an entity is searched by the entity's name.
_NAMED_BY = {
    "creator": NAMES,
    "contributor": NAMES[2:],
    "name": NAMES,
    "variantName": NAMES,
    "dates": ("mainCreatorDates",),
    "subject": SUBJECTS,
    "publisher": ("publisherName",),
    "inSeries": ("seriesTitle",),
    "partOf": ("hostTitle",),
    "heldBy": ("library",),
    "code": ("library",),
}


def columns(fields: Iterable[str]) -> list[str]:
    named = [column for field in fields for column in _NAMED_BY.get(field, (field,))]
    return [column for column in dict.fromkeys(named) if is_indexed(column)]


def values(entity: Entity, column: str) -> list[str]:
    return entity.values(name_of(column) if ":" in column else column)


def reading(term: str, ontology: Ontology) -> Reading:
    """How a typed term is understood, if it names a field that can be searched."""
    found = ontology.lookup(term)
    if found is None:
        from difflib import get_close_matches

        close = get_close_matches(term[:100], FIELDS, 1)
        hint = f"did you mean {close[0]}?" if close else "try title, author, 260$b or dc:subject"
        raise BadSearch(f"{term[:100]!r} is not a known term: {hint}")
    if not columns(found.fields):
        raise BadSearch(f"{shorten(found.term, ontology.prefixes)} is not in the search index: SPARQL can ask for it")
    return found
