"""Runs a search: finds the hits, ranks as many as are asked for, and folds editions under their work."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import facets as faceting
from unioncat.queries.search.clause import Closeness
from unioncat.queries.search.highlighting import Highlighter
from unioncat.queries.search.parsing import parse
from unioncat.queries.search.plan import Plan
from unioncat.queries.search.query import And, Filters, Query, Sort, Words
from unioncat.queries.search.vocabulary import Vocabulary
from unioncat.store.folder import Snapshot
from unioncat.store.index import schema
from unioncat.store.index.conditions import EVERYTHING, all_of, without
from unioncat.store.index.reader import Found, agent_path, paths, reader
from unioncat.store.index.words import tokens

# Counting the works and facets of so many hits takes long enough to be shared between two threads, and kept.
_MANY = 20_000
_MOST_WARMED = 300


@dataclass(frozen=True)
class Hit:
    iri: str
    key: str
    work: str
    cross_script: bool
    libraries: tuple[str, ...]
    editions: tuple[str, ...] = ()  # when folding: the work's other hits, most widely held first


class NamedPerson(NamedTuple):
    """The author whom a search names, and whose books lead it."""

    iri: str
    name: str
    books: int


@dataclass(frozen=True)
class SearchHits:
    total: int  # manifestations
    works: int
    hits: list[Hit]
    facets: dict[str, list[tuple[str, int]]]
    person: NamedPerson | None
    highlighter: Highlighter


def search(
    snapshot: Snapshot,
    query: Query,
    filters: Filters = (),
    *,
    limit: int = 20,
    offset: int = 0,
    fold: bool = False,
    facets: bool = False,
    sort: Sort | None = None,
    script: str = "Latn",
) -> SearchHits:
    """With `fold`, a work's best hit stands for all of them, and `limit` and `offset` count works.

    With no `sort`, the best match comes first. Headings are given in `script` where some record has them so.
    """
    index = reader(snapshot.path)
    plan = Plan(Vocabulary(index), query, faceting.narrowed(index, filters))
    total = plan.total()
    works, counts = _counts(plan, total, (query, tuple(filters)), facets)
    available = works if fold else total
    end = min(offset + limit, available) if offset < available else 0
    ranked = _ranked(plan, sort, total, 2 * end if fold else end)
    page = list(islice(_one_of_each_work(ranked) if fold else ranked, min(offset, end), end))
    return SearchHits(
        total,
        works,
        _hits(snapshot, plan, page, _editions(plan, page, total - works) if fold else {}),
        faceting.listed(index, plan.hits, counts, script) if facets else {},
        _person(snapshot, plan, script) if total else None,
        Highlighter(plan.clauses),
    )


def matching_iris(snapshot: Snapshot, ontology: Ontology, text: str, limit: int | None = None) -> list[str]:
    """The manifestations that a typed search finds: the best first, if there is a limit."""
    index = reader(snapshot.path)
    plan = Plan(Vocabulary(index), parse(text, ontology))
    total = plan.total()
    found = index.first(plan.hits, total) if limit is None else islice(_ranked(plan, None, total, limit), limit)
    ids = [each.manifestation for each in found]
    keys = paths(snapshot.db, ids)
    return [_iri(snapshot, keys[each][0]) for each in ids]


def warm(snapshot: Snapshot, stopped: Callable[[], bool]) -> None:
    """For a server: counts the whole catalogue and its commonest words, so that no reader waits for those."""
    index = reader(snapshot.path)
    if index.size < _MANY:
        return
    # The order of the works' hashes is as good as random.
    titles = (title for found in index.first(EVERYTHING, 2000, "work") for title in index.card(found).titles)
    common, vocabulary = Counter(tokens(" ".join(titles)).split()).most_common(_MOST_WARMED), Vocabulary(index)
    words = [word for word, _ in common if vocabulary.frequency(word) > _MANY]
    queries: list[Query] = [And(()), *map(Words, words)]
    for query in queries:
        if not stopped():
            search(snapshot, query, facets=True)


def _iri(snapshot: Snapshot, key: str) -> str:
    return f"{snapshot.base}/id/manifestation/{key}"


def _counts(plan: Plan, total: int, asked: Hashable, facets: bool) -> tuple[int, faceting.Counts]:
    """The number of works, and the facets if they are wanted."""
    index, hits = plan.index, plan.hits if total else None
    if total < _MANY:
        return index.works(hits, total), faceting.counted(index, hits) if facets else {}

    def works() -> int:
        return index.kept_counts(("works", asked), lambda: index.works(hits, total))

    if not facets:
        return works(), {}
    with ThreadPoolExecutor(1) as other:
        counting = other.submit(index.kept_counts, ("facets", asked), lambda: faceting.counted(index, hits))
        return works(), counting.result()


def _ranked(plan: Plan, sort: Sort | None, total: int, expected: int) -> Iterator[Found]:
    seen: set[int] = set()
    for condition, order, reverse in plan.tiers(sort, total) if total else ():
        for found in plan.index.in_order(condition, expected + len(seen), order, reverse):
            if found.manifestation not in seen:
                seen.add(found.manifestation)
                yield found
        if len(seen) == total:
            return


def _one_of_each_work(ranked: Iterator[Found]) -> Iterator[Found]:
    seen = set()
    for found in ranked:
        if found.work not in seen:
            seen.add(found.work)
            yield found


def _editions(plan: Plan, page: list[Found], most: int) -> dict[int, list[int]]:
    """By work, the hits that are not on the page."""
    editions: dict[int, list[int]] = {found.work: [] for found in page}
    shown = {found.manifestation for found in page}
    of_works = all_of((plan.index.where.among("work", list(editions)), plan.hits)) if most else None
    for found in plan.index.in_order(of_works, 500, schema.STANDING):
        if found.manifestation not in shown:
            editions[found.work].append(found.manifestation)
    return editions


def _hits(snapshot: Snapshot, plan: Plan, page: list[Found], editions: dict[int, list[int]]) -> list[Hit]:
    index = plan.index
    ids = [found.manifestation for found in page]
    where = paths(snapshot.db, [*ids, *chain(*editions.values())])
    crossed = without(index.where.among("id", ids), plan.found(Closeness.INFLECTED)) if plan.crosses_scripts else None
    across = {found.manifestation for found in index.first(crossed, len(ids))}

    def hit(found: Found) -> Hit:
        key, work = where[found.manifestation]
        others = tuple(_iri(snapshot, where[each][0]) for each in editions.get(found.work, ()))
        libraries = tuple(index.card(found).libraries)
        return Hit(
            _iri(snapshot, key), key, f"{snapshot.base}/id/{work}", found.manifestation in across, libraries, others
        )

    return list(map(hit, page))


def _person(snapshot: Snapshot, plan: Plan, script: str) -> NamedPerson | None:
    if not plan.person or not (path := agent_path(snapshot.db, plan.person.key)):
        return None
    return NamedPerson(
        f"{snapshot.base}/id/{path}", faceting.shown(plan.index, plan.person.key, script), plan.person.books
    )
