"""The page of each kind of entity."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from flask import Response, request

from unioncat.endpoint import context
from unioncat.endpoint.pages import citations, downloads, figures, graph, links, lists, names, records, schema
from unioncat.endpoint.pages.facts import Fact, Value, facts, in_script
from unioncat.endpoint.pages.language import say
from unioncat.endpoint.pages.lists import Listing
from unioncat.endpoint.pages.rendering import page
from unioncat.queries.describe import Entity
from unioncat.store import history

# The heading shows these, or links to agents and subjects stand for them.
_SHOWN_OTHERWISE = (
    "title", "subtitle", "embodimentOf", "year", "carrierTypeCode", "mainCreatorName", "mainCreatorDates",
    "mainCorporateName", "subjectHeading", "geographicSubject", "nameSubject",
)  # fmt: skip
_BETWEEN_WORKS = (
    "inSeries", "containsWork", "subject", "successorOf", "predecessorOf", "supplementTo", "hasSupplement",
    "adaptationOf", "relatedWork",
)  # fmt: skip
_OF_AGENTS = ("creator", "contributor", "subject", "publisher", "distributor", "issuingBody")


@dataclass(frozen=True)
class Choice:
    """One value of a facet."""

    label: str
    count: int
    href: str
    chosen: bool = False


@dataclass(frozen=True)
class View:
    title: str
    kinds: Sequence[str]
    other_title: str = ""
    creators: Sequence[Value] = ()
    details: Sequence[str | Value] = ()
    facts: Sequence[Fact] = ()
    lists: Sequence[Listing] = ()
    above: Sequence[Fact] = ()  # its place in the hierarchy of work, expression and manifestation
    languages: Sequence[Choice] = ()
    more: dict[str, Any] = field(default_factory=dict)  # for the template of its own kind


def entity_page(entity: Entity, successors: Sequence[str]) -> Response:
    path = links.path_of(entity.iri)
    build, template = _KINDS[path.partition("/")[0]]
    view = build(entity)
    return page(
        template,
        view=view,
        iri=entity.iri,
        path=path,
        successors=citations.cite(successors),
        schema=schema.describe(entity),
        downloads=downloads.offers(path),
        **view.more,
    )


def _manifestation(entity: Entity) -> View:
    (expression,) = graph.linked([entity], "embodimentOf")
    (work,) = graph.linked([expression], "realizationOf")
    wanted = citations.scripts(entity)[0]
    editions = _editions(work)
    copy_pages, copies = records.copies("exemplarOf", entity.iri)
    record_pages, own = records.own_records(entity.iri)
    count = say("editions", n=len(graph.flat(editions)))
    return View(
        citations.title(entity, wanted),
        [*citations.kinds(entity), citations.languages(expression)],
        citations.other_title(entity),
        citations.creators(work),
        citations.imprint(entity),
        [
            *facts(work, without=(*_BETWEEN_WORKS, "uniformTitle")),
            *facts(expression, without=("realizationOf", "translationOf")),
            *_own_facts(entity, wanted),
            *facts(work, only=("subject", "inSeries")),
        ],
        lists.pointing_at(entity.iri, "partOf", "hasPart", "reproductionOf"),
        [
            Fact(names.term("Work"), [Value(work.label, links.page_for(work.iri), count)]),
            Fact(names.term("Expression"), [_expression_link(expression, len(editions[expression.iri]))]),
        ],
        more={
            "copies": copies,
            "copy_pages": copy_pages,
            "records": own,
            "record_pages": record_pages,
            "merges": records.merges(entity.iri),
            "online": [url for url in entity.values("url") if links.outside(url)],
        },
    )


def _own_facts(entity: Entity, wanted: str) -> list[Fact]:
    """A publisher's name is a link to its page, and is not shown again as a role."""
    agents = graph.linked([entity], "publisher")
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


def _expression_link(expression: Entity, editions: int) -> Value:
    label = citations.languages(expression) or say("no_language")
    return Value(label, links.page_for(expression.iri), say("editions", n=editions))


def _editions(work: Entity) -> dict[str, list[str]]:
    """By expression."""
    describer = graph.describer()
    return describer.referrers("embodimentOf", graph.flat(describer.referrers("realizationOf", [work.iri])))


def _edition_list(iris: Sequence[str]) -> tuple[list[Listing], str]:
    """The newest first, and the span of their years."""
    years = {iri: int(found[0]) for iri, found in graph.describer().values("year", iris).items()}
    ordered = sorted(iris, key=lambda iri: (-years.get(iri, 0), iri))
    return [lists.listing("editions", ordered)] if iris else [], citations.year_span(list(years.values()))


def _work(entity: Entity) -> View:
    editions = _editions(entity)
    spoken = graph.describer().values("language", editions)
    counts = Counter(code for each, found in editions.items() for code in spoken.get(each, ()) for _ in found)
    asked = request.args.get("language") if request.args.get("language") in counts else None
    shown = [iri for each, found in editions.items() if not asked or asked in spoken.get(each, ()) for iri in found]
    listed, span = _edition_list(shown)
    choices = [
        Choice(
            names.of_language(code),
            count,
            links.here(language=None if code == asked else code, list=None, page=None),
            code == asked,
        )
        for code, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    ]
    return View(
        entity.label,
        [names.term("Work")],
        creators=citations.creators(entity),
        details=[say("editions", n=len(shown)), span] if shown else [say("only_named")],
        facts=facts(entity),
        lists=listed + lists.pointing_at(entity.iri, *_BETWEEN_WORKS),
        languages=choices if len(choices) > 1 else (),
    )


def _expression(entity: Entity) -> View:
    (work,) = graph.linked([entity], "realizationOf")
    editions = _editions(work)
    listed, span = _edition_list(editions[entity.iri])
    count = say("editions", n=len(graph.flat(editions)))
    return View(
        work.label,
        [names.term("Expression"), citations.languages(entity)],
        creators=citations.creators(work),
        details=[say("editions", n=len(editions[entity.iri])), span],
        facts=facts(entity, without=("realizationOf",)),
        lists=listed + lists.pointing_at(entity.iri, "translationOf"),
        above=[Fact(names.term("Work"), [Value(work.label, links.page_for(work.iri), count)])],
    )


def _under(entity: Entity, link: str, kind: str) -> View:
    """A record or an item is headed by its manifestation."""
    (cited,) = citations.cite(entity.values(link))
    above = [Fact(names.term("Manifestation"), [Value(cited.title, cited.href)])]
    kinds = [names.term(kind), graph.members()[entity.first("library") or entity.first("heldBy")].label]
    own = facts(entity, without=(link,))
    return View(cited.title, kinds, cited.other_title, cited.creators, cited.details, own, above=above)


def _record(entity: Entity) -> View:
    copy_pages, copies = records.copies("fromRecord", entity.iri)
    record_pages, own = records.own_records(entity.iri)
    more = {"copies": copies, "copy_pages": copy_pages, "records": own, "record_pages": record_pages}
    return replace(_under(entity, "describes", "Record"), more=more)


def _item(entity: Entity) -> View:
    view, home = _under(entity, "exemplarOf", "Item"), records.copy(entity).home
    return replace(view, facts=[*view.facts, Fact(say("home_catalogue"), [Value(home, home)])]) if home else view


def _agent(entity: Entity) -> View:
    title = citations.agent_name(entity)
    others = [name for name in (entity.label, *entity.values("name")) if name not in title]
    return View(
        title,
        [names.term(name) for name in entity.classes],
        next(iter(others), ""),
        facts=facts(entity, without=("name",) if len(others) < 2 else ()),
        lists=lists.pointing_at(entity.iri, *_OF_AGENTS),
    )


def _concept(entity: Entity) -> View:
    below = lists.pointing_at(entity.iri, "subject", "skos:broader")
    return View(entity.label, [names.term("skos:Concept")], facts=facts(entity), lists=below)


def _library(entity: Entity) -> View:
    library = graph.members()[entity.iri]
    loaded = history.loads(context.snapshot().db, library.id, 1)
    last = [Fact(say("last_load"), [Value(load.finished[:10])]) for load in loaded]
    return View(
        entity.label,
        [names.term("Library")],
        facts=[*facts(entity), *last],
        lists=lists.pointing_at(entity.iri, "library"),
        more={"code": library.code, "size": figures.library_sizes().get(library.code)},
    )


_KINDS: dict[str, tuple[Callable[[Entity], View], str]] = {
    "work": (_work, "entity.html"),
    "expression": (_expression, "entity.html"),
    "manifestation": (_manifestation, "manifestation.html"),
    "record": (_record, "manifestation.html"),
    "item": (_item, "entity.html"),
    "agent": (_agent, "entity.html"),
    "concept": (_concept, "entity.html"),
    "library": (_library, "library.html"),
}
KINDS = frozenset(_KINDS)
