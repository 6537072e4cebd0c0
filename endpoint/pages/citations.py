"""Short descriptions for lists. A whole list costs a fixed number of look-ups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from unioncat.common.scripts import script
from unioncat.endpoint.pages import attribution, graph, language, links, names
from unioncat.endpoint.pages.facts import Value, in_script
from unioncat.loader.pipeline.derive.match_keys import fullness
from unioncat.queries.describe import Entity

_MOST_CREATORS = 3
_CITED = (
    "rdfs:label", "rdf:type", "title", "subtitle", "partNumber", "partName", "edition", "publicationPlace",
    "publisherName", "publicationDate", "year", "embodimentOf",
)  # fmt: skip


@dataclass(frozen=True)
class Citation:
    href: str
    title: str
    other_title: str = ""  # in another script
    creators: Sequence[Value] = ()
    details: Sequence[str] = ()
    holders: Sequence[str] = ()


def cite(iris: Sequence[str]) -> list[Citation]:
    """The IRIs are all of one kind."""
    kind = links.path_of(iris[0]).partition("/")[0] if iris else ""
    if kind == "manifestation":
        return _manifestations(iris)
    entities = graph.describer().entities(iris)
    match kind:
        case "work":
            return _works(entities)
        case "expression":
            return _expressions(entities)
        case "record":
            return cite([record.first("describes") for record in entities])
    return [Citation(links.page_for(entity.iri), names.of_entity(entity)) for entity in entities]


def scripts(manifestation: Entity) -> list[str]:
    """Those of its titles. An Arabic reader gets the Arabic first; anyone else, that of the label."""
    first = "Arab" if language.current() == "ar" else script(manifestation.label)
    found = sorted({script(title) for title in manifestation.values("title")}) or [first]
    return sorted(found, key=lambda each: (each != first, each != script(manifestation.label)))


def title(manifestation: Entity, wanted: str) -> str:
    def part(name: str) -> list[str]:
        values = manifestation.values(name)
        return in_script(values, wanted) if wanted == scripts(manifestation)[0] else _only(values, wanted)

    proper = ". ".join([*part("title")[:1], *part("partNumber"), *part("partName")]) or manifestation.label
    return " : ".join([proper, *part("subtitle")])


def _only(values: list[str], wanted: str) -> list[str]:
    return [value for value in values if script(value) == wanted]


def other_title(manifestation: Entity) -> str:
    return " = ".join(title(manifestation, each) for each in scripts(manifestation)[1:])


def imprint(manifestation: Entity) -> list[str]:
    """Edition, place and publisher, and year."""
    wanted = scripts(manifestation)[0]
    edition, place, publisher, date = (
        "".join(in_script(manifestation.values(name), wanted)[:1])
        for name in ("edition", "publicationPlace", "publisherName", "publicationDate")
    )
    return [edition, " : ".join(filter(None, (place, publisher))), manifestation.first("year") or date]


def kinds(manifestation: Entity) -> list[str]:
    classes = [name for name in manifestation.classes if name != "Manifestation"]
    return [names.of_kind(name) for name in classes if name != "ElectronicResource" or "OnlineResource" not in classes]


def languages(expression: Entity) -> str:
    return language.say("comma").join(map(names.of_language, expression.values("language")[:4]))


def creators(work: Entity, manifestation: str = "") -> list[Value]:
    """Those that the manifestation's fullest record names, or else most of the work's records; the main entry first."""
    agents = graph.linked([work], "creator")
    if len(agents) > 1:
        described = sorted(attribution.descriptions(manifestation or work.iri), key=fullness, reverse=True)
        ranked = attribution.ranked(agents, described[:1] if manifestation else described)
        agents = [agent for agent, count in ranked if 2 * count >= ranked[0][1]]
    return [Value(names.of_entity(agent), links.page_for(agent.iri)) for agent in agents[:_MOST_CREATORS]]


def holders(manifestations: Sequence[str]) -> dict[str, list[str]]:
    members, held = graph.members(), graph.describer().holders(manifestations)
    return {iri: sorted({members[library].label for library in held.get(iri, ())}) for iri in manifestations}


def _manifestations(iris: Sequence[str]) -> list[Citation]:
    briefs = graph.describer().briefs
    editions = briefs(iris, _CITED)
    expressions = briefs((each.first("embodimentOf") for each in editions.values()), ("language", "realizationOf"))
    works = briefs((each.first("realizationOf") for each in expressions.values()), ("creator",))
    graph.linked(works.values(), "creator")
    held = holders(iris)
    cited = []
    for each in map(editions.__getitem__, iris):
        expression = expressions[each.first("embodimentOf")]
        work = works[expression.first("realizationOf")]
        details = [*imprint(each), languages(expression), *kinds(each)]
        heading, byline = title(each, scripts(each)[0]), creators(work, each.iri)
        cited.append(Citation(links.page_for(each.iri), heading, other_title(each), byline, details, held[each.iri]))
    return cited


def _works(works: list[Entity]) -> list[Citation]:
    """A work with one edition is cited as that edition, which saves the reader a step."""
    describer = graph.describer()
    graph.linked(works, "creator")
    expressions = describer.referrers("realizationOf", (work.iri for work in works))
    embodiments = describer.referrers("embodimentOf", graph.flat(expressions))
    editions = {work: [m for each in found for m in embodiments[each]] for work, found in expressions.items()}
    single = {work: found[0] for work, found in editions.items() if len(found) == 1}
    cited = dict(zip(single, cite(list(single.values())), strict=True))
    years = describer.values("year", (m for work, found in editions.items() if work not in single for m in found))
    for work in works:
        if work.iri not in cited:
            found = editions.get(work.iri, [])
            span = year_span([int(year) for each in found for year in years.get(each, ())])
            details = [language.say("editions", n=len(found)), span] if found else []
            cited[work.iri] = Citation(links.page_for(work.iri), names.of_entity(work), "", creators(work), details)
    return [cited[work.iri] for work in works]


def year_span(years: Sequence[int]) -> str:
    return "–".join(map(str, sorted({min(years), max(years)}))) if years else ""


def _expressions(expressions: list[Entity]) -> list[Citation]:
    describer = graph.describer()
    editions = describer.referrers("embodimentOf", (each.iri for each in expressions))
    first = cite([editions[each.iri][0] for each in expressions])
    return [
        citation
        if (count := len(editions[each.iri])) == 1
        else replace(
            citation,
            href=links.page_for(each.iri),
            details=[languages(each), language.say("editions", n=count)],
            holders=(),
        )
        for each, citation in zip(expressions, first, strict=True)
    ]
