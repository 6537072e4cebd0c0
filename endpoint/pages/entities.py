"""The page of each kind of entity."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from flask import Response, request

from unioncat.endpoint import context
from unioncat.endpoint.pages import citations, downloads, editions, figures, graph, links, lists, names, records, schema
from unioncat.endpoint.pages.facts import Choice, Fact, Value, facts
from unioncat.endpoint.pages.language import say
from unioncat.endpoint.pages.lists import Listing
from unioncat.endpoint.pages.rendering import page
from unioncat.queries.describe import Entity
from unioncat.store.ledger import history

_OF_AGENTS = ("creator", "contributor", "subject", "publisher", "distributor", "issuingBody")


@dataclass(frozen=True)
class EntityView:
    title: str
    kinds: Sequence[str]
    other_title: str = ""
    creators: Sequence[Value] = ()
    details: Sequence[str | Value] = ()
    facts: Sequence[Fact] = ()
    lists: Sequence[Listing] = ()
    above: Sequence[Fact] = ()  # its place in the hierarchy of work, expression and manifestation
    languages: Sequence[Choice] = ()
    holders: Sequence[str] = ()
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


def _manifestation(entity: Entity) -> EntityView:
    (expression,) = graph.linked([entity], "embodimentOf")
    (work,) = graph.linked([expression], "realizationOf")
    wanted = citations.scripts(entity)[0]
    spread = editions.by_expression(work)
    copy_pages, copies = records.copies("exemplarOf", entity.iri)
    record_pages, own = records.own_records(entity.iri)
    merge_pages, merges = records.merges(entity.iri)
    count = say("editions", n=len(graph.flat(spread)))
    return EntityView(
        citations.title(entity, wanted),
        [*citations.kinds(entity), citations.languages(expression)],
        citations.other_title(entity),
        citations.creators(work, entity.iri),
        citations.imprint(entity),
        editions.description(entity),
        lists.pointing_at(entity.iri, "partOf", "hasPart", "reproductionOf"),
        [
            Fact(names.term("Work"), [Value(names.of_entity(work), links.page_for(work.iri), count)]),
            Fact(names.term("Expression"), [_expression_link(expression, len(spread[expression.iri]))]),
        ],
        holders=citations.holders([entity.iri])[entity.iri] if copy_pages.last > 1 else (),
        more={
            "issues": editions.other_issues(entity),
            "merge_pages": merge_pages,
            "copies": copies,
            "copy_pages": copy_pages,
            "records": own,
            "record_pages": record_pages,
            "merges": merges,
            "online": records.online(entity, own),
        },
    )


def _expression_link(expression: Entity, editions: int) -> Value:
    label = citations.languages(expression) or say("no_language")
    return Value(label, links.page_for(expression.iri), say("editions", n=editions))


def _work(entity: Entity) -> EntityView:
    spread = editions.by_expression(entity)
    spoken = graph.describer().values("language", spread)
    counts = Counter(code for each, found in spread.items() for code in spoken.get(each, ()) for _ in found)
    asked = request.args.get("language") if request.args.get("language") in counts else None
    shown = [iri for each, found in spread.items() if not asked or asked in spoken.get(each, ()) for iri in found]
    listed, span = editions.listed(shown)
    choices = [
        Choice(
            names.of_language(code),
            count,
            links.here(language=None if code == asked else code, list=None, page=None),
            code == asked,
        )
        for code, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    ]
    return EntityView(
        names.of_entity(entity),
        [names.of_kind("Work")],
        creators=citations.creators(entity),
        details=[say("editions", n=len(shown)), span] if shown else [say("only_named")],
        facts=facts(entity),
        lists=listed + lists.pointing_at(entity.iri, *editions.BETWEEN_WORKS),
        languages=choices if len(choices) > 1 else (),
        holders=sorted(set(graph.flat(citations.holders(graph.flat(spread))))),
    )


def _expression(entity: Entity) -> EntityView:
    (work,) = graph.linked([entity], "realizationOf")
    spread = editions.by_expression(work)
    listed, span = editions.listed(spread[entity.iri])
    count = say("editions", n=len(graph.flat(spread)))
    return EntityView(
        names.of_entity(work),
        [names.of_kind("Expression"), citations.languages(entity)],
        creators=citations.creators(work),
        details=[say("editions", n=len(spread[entity.iri])), span],
        facts=facts(entity, without=("realizationOf",)),
        lists=listed + lists.pointing_at(entity.iri, "translationOf"),
        above=[Fact(names.term("Work"), [Value(names.of_entity(work), links.page_for(work.iri), count)])],
    )


def _under(entity: Entity, link: str, kind: str) -> EntityView:
    """A record or an item is headed by its manifestation."""
    (cited,) = citations.cite(entity.values(link))
    above = [Fact(names.term("Manifestation"), [Value(cited.title, cited.href)])]
    kinds = [names.of_kind(kind), graph.members()[entity.first("library") or entity.first("heldBy")].label]
    own = facts(entity, without=(link,))
    return EntityView(cited.title, kinds, cited.other_title, cited.creators, cited.details, own, above=above)


def _record(entity: Entity) -> EntityView:
    copy_pages, copies = records.copies("fromRecord", entity.iri)
    record_pages, own = records.own_records(entity.iri)
    more = {"copies": copies, "copy_pages": copy_pages, "records": own, "record_pages": record_pages}
    return replace(_under(entity, "describes", "Record"), more=more)


def _item(entity: Entity) -> EntityView:
    view, home = _under(entity, "exemplarOf", "Item"), records.copy(entity).home
    return replace(view, facts=[*view.facts, Fact(say("home_catalogue"), [Value(home, home)])]) if home else view


def _agent(entity: Entity) -> EntityView:
    title = names.of_entity(entity)
    others = [name for name in (entity.label, *entity.values("name")) if name not in title]
    forms = [name for name in entity.values("name") if name not in title and name not in entity.label]
    return EntityView(
        title,
        [names.of_kind(name) for name in entity.classes],
        next(iter(others), ""),
        facts=facts(entity, without=("name",) if not forms else ()),
        lists=lists.pointing_at(entity.iri, *_OF_AGENTS),
    )


def _concept(entity: Entity) -> EntityView:
    below = lists.pointing_at(entity.iri, "subject", "skos:broader")
    return EntityView(entity.label, [names.term("skos:Concept")], facts=facts(entity), lists=below)


def _place(entity: Entity) -> EntityView:
    below = lists.pointing_at(entity.iri, "publishedIn")
    title = names.of_entity(entity)
    other = entity.label if entity.label != title else ""
    return EntityView(title, [names.of_kind("Place")], other, facts=facts(entity), lists=below)


def _library(entity: Entity) -> EntityView:
    library = graph.members()[entity.iri]
    loaded = history.loads(context.snapshot().db, library.id, 1)
    last = [Fact(say("last_load"), [Value(load.finished[:10])]) for load in loaded]
    return EntityView(
        entity.label,
        [names.of_kind("Library")],
        facts=[*facts(entity), *last],
        lists=lists.pointing_at(entity.iri, "library"),
        more={"code": library.code, "size": figures.library_sizes().get(library.code)},
    )


_KINDS: dict[str, tuple[Callable[[Entity], EntityView], str]] = {
    "work": (_work, "work.html"),
    "expression": (_expression, "work.html"),
    "manifestation": (_manifestation, "manifestation.html"),
    "record": (_record, "manifestation.html"),
    "item": (_item, "entity.html"),
    "agent": (_agent, "entity.html"),
    "concept": (_concept, "entity.html"),
    "place": (_place, "entity.html"),
    "library": (_library, "library.html"),
}
KINDS = frozenset(_KINDS)
