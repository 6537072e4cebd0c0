"""A work's editions, and what one edition says."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from unioncat.common.folding import fold
from unioncat.common.scripts import script
from unioncat.endpoint.pages import attribution, citations, graph, links, lists, names
from unioncat.endpoint.pages.facts import Fact, Value, facts, in_script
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
    "otherIssue",
)  # fmt: skip
_TRANSCRIBED = {"publisherName": "publisher", "distributorName": "distributor", "publicationPlace": "publishedIn"}
_NAMES = ("rdfs:label", "name", "variantName", "placeName")
_MOST_FORMS = 40
_ALIKE = 0.7


def by_expression(work: Entity) -> dict[str, list[str]]:
    describer = graph.describer()
    return describer.referrers("embodimentOf", graph.flat(describer.referrers("realizationOf", [work.iri])))


def listed(iris: Sequence[str], name: str = "editions") -> tuple[list[Listing], str]:
    """The newest first, and the span of their years."""
    years = {iri: int(found[0]) for iri, found in graph.describer().values("year", iris).items()}
    ordered = sorted(iris, key=lambda iri: (-years.get(iri, 0), iri))
    return [lists.listing(name, ordered)] if iris else [], citations.year_span(list(years.values()))


def other_issues(manifestation: Entity) -> list[Listing]:
    return listed(manifestation.values("otherIssue"), "otherIssue")[0]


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
    """A publisher or a place is shown once: as the book prints it, with a link to its page."""
    wanted = citations.scripts(entity)[0]
    linked = {name: link for name, link in _TRANSCRIBED.items() if entity.values(name)}
    joined = {names.term(name): _as_printed(entity, name, link, wanted) for name, link in linked.items()}

    def arranged(fact: Fact) -> Fact:
        first = set(in_script([value.text for value in fact.values], wanted))
        return Fact(
            fact.label, joined.get(fact.label) or sorted(fact.values, key=lambda value: value.text not in first)
        )

    return [arranged(fact) for fact in facts(entity, without=(*_SHOWN_OTHERWISE, *linked.values()))]


def _as_printed(manifestation: Entity, name: str, link: str, wanted: str) -> list[Value]:
    """The transcriptions, and then any linked entity that none of them resembles, such as a second publisher."""
    printed, targets = manifestation.values(name), graph.linked([manifestation], link)

    def likeness(texts: Sequence[str], target: Entity) -> float:
        forms = [fold(form) for each in _NAMES for form in target.values(each)[:_MOST_FORMS]]
        return max((SequenceMatcher(None, fold(text), form).ratio() for text in texts for form in forms), default=0)

    def target_of(texts: Sequence[str]) -> Entity | None:
        best = max(targets, key=lambda target: likeness(texts, target), default=None)
        alone = len(targets) == len(groups) == 1  # "The Survey" is nothing like the name of the body that it means
        return best if best and (alone or likeness(texts, best) >= _ALIKE) else None

    first = in_script(printed, wanted)
    ordered = [*first, *(text for text in printed if text not in first)]
    one_in_each_script = len({script(text) for text in printed}) == len(printed)
    groups = [ordered] if one_in_each_script else [[text] for text in ordered]
    meant = [target_of(texts) for texts in groups]
    others = [each for each in targets if each not in meant and likeness(printed, each) < _ALIKE]
    return [
        *(
            Value(texts[0], links.page_for(target.iri) if target else "", " = ".join(texts[1:]))
            for texts, target in zip(groups, meant, strict=True)
        ),
        *(Value(names.of_entity(each), links.page_for(each.iri)) for each in others),
    ]
