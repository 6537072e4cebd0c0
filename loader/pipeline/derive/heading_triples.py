"""The triples of an agent, a concept or a place."""

from unioncat.common.names import family_name, gregorian_years
from unioncat.loader.pipeline.derive.assembly import Assembly
from unioncat.loader.pipeline.derive.grouping import NamedHeading
from unioncat.loader.pipeline.derive.triples import TripleWriter


def heading(out: TripleWriter, path: str, named: NamedHeading, nodes: list[int], assembly: Assembly) -> None:
    if named.kind == "Concept":
        out.about(path, "skos:Concept", named.label, nodes)
        # SKOS allows one preferred label per language, and ours have no language.
        out.text("skos:prefLabel", (named.label,))
        out.text("skos:altLabel", (name for name in (*named.names, *named.variants) if name != named.label))
        out.text("scheme", (named.scheme,))
        out.outside("skos:exactMatch", named.same_as)
        out.outside("skos:closeMatch", named.close_matches)
        out.outside("rdfs:seeAlso", named.see_also)
    elif named.kind == "Place":
        out.about(path, "Place", named.label, nodes)
        out.text("placeName", (*named.names, *named.variants))
    else:
        out.about(path, named.kind, named.label, nodes)
        out.text("name", named.names)
        out.text("dates", (named.dates,))
        out.text("variantName", named.variants)
        out.outside("owl:sameAs", named.same_as)
        out.outside("rdfs:seeAlso", (*named.close_matches, *named.see_also))
    if named.kind == "Person":
        _person(out, named)
    for relation, node in named.links:
        target = assembly.entities[node]
        if target != path:
            between_concepts = named.kind == "Concept" and target.startswith("concept/")
            out.link(f"skos:{relation}" if between_concepts else "rdfs:seeAlso", target)


def _person(out: TripleWriter, named: NamedHeading) -> None:
    out.text("familyName", map(family_name, named.names))
    for name, year in zip(("birthYear", "deathYear"), gregorian_years(named.names[0], named.dates), strict=True):
        if year:
            out.integer(name, year)
