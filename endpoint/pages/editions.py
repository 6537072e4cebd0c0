"""A work's editions, and what one edition says."""

from collections.abc import Sequence
from dataclasses import replace

from unioncat.endpoint.pages import attribution, citations, graph, links, lists, names
from unioncat.endpoint.pages.facts import Fact, facts, in_script
from unioncat.endpoint.pages.lists import Listing
from unioncat.queries.describe import Entity

BETWEEN_WORKS = (
    "inSeries", "containsWork", "subject", "successorOf", "predecessorOf", "supplementTo", "hasSupplement",
    "adaptationOf", "relatedWork",
)  # fmt: skip
# The heading shows these, or links to agents and subjects stand for them.
_SHOWN_OTHERWISE = (
    "title", "subtitle", "embodimentOf", "year", "carrierTypeCode", "mainCreatorName", "mainCreatorDates",
    "mainCorporateName", "addedCreatorName", "addedCorporateName", "subjectHeading", "geographicSubject", "nameSubject",
)  # fmt: skip


def by_expression(work: Entity) -> dict[str, list[str]]:
    describer = graph.describer()
    return describer.referrers("embodimentOf", graph.flat(describer.referrers("realizationOf", [work.iri])))


def listed(iris: Sequence[str]) -> tuple[list[Listing], str]:
    """The newest first, and the span of their years."""
    years = {iri: int(found[0]) for iri, found in graph.describer().values("year", iris).items()}
    ordered = sorted(iris, key=lambda iri: (-years.get(iri, 0), iri))
    return [lists.listing("editions", ordered)] if iris else [], citations.year_span(list(years.values()))


def pooled(manifestation: Entity) -> tuple[Entity, Entity]:
    """Its expression and its work, with only the people, subjects and series that its own records name."""
    (expression,) = graph.linked([manifestation], "embodimentOf")
    (work,) = graph.linked([expression], "realizationOf")
    if len(graph.flat(by_expression(work))) == 1:
        return expression, work
    described = attribution.descriptions(manifestation.iri)
    return attribution.share_of(expression, described), attribution.share_of(work, described)


def description(manifestation: Entity) -> list[Fact]:
    expression, work = pooled(manifestation)
    return [
        *facts(work, without=(*BETWEEN_WORKS, "uniformTitle")),
        *facts(expression, without=("realizationOf", "translationOf")),
        *facts(work, only=BETWEEN_WORKS),
        *_own_facts(manifestation),
    ]


def _own_facts(entity: Entity) -> list[Fact]:
    """A publisher's name is a link to its page, and is not shown again as a role."""
    agents = graph.linked([entity], "publisher")
    wanted = citations.scripts(entity)[0]
    pages = {name: links.page_for(agent.iri) for agent in agents for name in agent.values("name")}
    stated = {pages[name] for name in entity.values("publisherName") if name in pages}
    hidden = (*_SHOWN_OTHERWISE, *["publisher"] * (len(stated) == len(agents)))

    def arranged(fact: Fact) -> Fact:
        first = set(in_script([value.text for value in fact.values], wanted))
        values = sorted(fact.values, key=lambda value: value.text not in first)
        if fact.label == names.term("publisherName"):
            values = [replace(value, href=pages.get(value.text, "")) for value in values]
        return Fact(fact.label, values)

    return [arranged(fact) for fact in facts(entity, without=hidden)]
