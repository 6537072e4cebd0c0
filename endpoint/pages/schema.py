"""What a page says of its entity in schema.org's terms, for search engines."""

from unioncat.endpoint.pages import citations, editions, graph
from unioncat.loader.mapping import code_lists
from unioncat.queries.describe import Entity

_TYPES = {
    "Thesis": "Thesis", "Article": "Article", "Serial": "Periodical", "Manuscript": "Manuscript", "Map": "Map",
    "Score": "SheetMusic", "SoundRecording": "AudioObject", "VideoRecording": "VideoObject", "Image": "ImageObject",
    "Book": "Book", "Person": "Person", "CorporateBody": "Organization", "Family": "Organization",
    "Library": "Library", "skos:Concept": "DefinedTerm", "Item": "IndividualProduct",
}  # fmt: skip
_TEXTS = {
    "subtitle": "alternativeHeadline", "edition": "version", "isbn": "isbn", "issn": "issn", "year": "datePublished",
    "summary": "abstract", "genre": "genre", "variantTitle": "alternateName", "variantName": "alternateName",
    "skos:altLabel": "alternateName", "callNumber": "sku", "owl:sameAs": "sameAs", "skos:exactMatch": "sameAs",
    "homepage": "url", "isil": "identifier", "localId": "identifier",
}  # fmt: skip
_LINKS = {
    "author": "author", "creator": "creator", "translator": "translator", "editor": "editor", "subject": "about",
    "publisher": "publisher", "inSeries": "isPartOf", "realizationOf": "exampleOfWork", "describes": "about",
}  # fmt: skip
_MOST_LINKS = 20


def describe(entity: Entity) -> dict[str, object]:
    """A manifestation is given its work's and its expression's people and subjects, as schema.org expects."""
    chain, name = [entity], entity.label
    if "Manifestation" in entity.classes:
        chain, name = [entity, *editions.pooled(entity)], citations.title(entity, citations.scripts(entity)[0])
    found: dict[str, list[object]] = {}
    for ours, theirs in _TEXTS.items():
        found.setdefault(theirs, []).extend(entity.values(ours))
    found["inLanguage"] = [_language_tag(code) for each in chain for code in each.values("language")]
    pairs = [(to, iri) for each in chain for ours, to in _LINKS.items() for iri in each.values(ours)[:_MOST_LINKS]]
    others = graph.describer().entities(iri for _, iri in pairs)
    for (theirs, _), other in zip(pairs, others, strict=True):
        found.setdefault(theirs, []).append(_node(other, other.label))
    said = {key: values[0] if len(values) == 1 else values for key, values in found.items() if values}
    return {"@context": "https://schema.org", **_node(entity, name), **said}


def _node(entity: Entity, name: str) -> dict[str, str]:
    kind = next((theirs for ours, theirs in _TYPES.items() if ours in entity.classes), "CreativeWork")
    return {"@id": entity.iri, "@type": kind, "name": name}


def _language_tag(code: str) -> str:
    """BCP 47 wants the two-letter code, where there is one."""
    names = next((code_lists.entries(cell) for each, cell in code_lists.rows("language_names") if each == code), [])
    return names[0] if names and len(names[0]) == 2 and names[0].islower() else code
