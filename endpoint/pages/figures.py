"""Canned queries as a request runs them, and the shipped aggregates that other pages show."""

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context
from unioncat.endpoint.site import Site
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.canned import arguments, library, running
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.header import Canned
from unioncat.queries.canned.page import Page
from unioncat.queries.errors import NotNow, OutOfMemory, OutOfTime
from unioncat.queries.results import Row
from unioncat.store.folder import Snapshot


def canned_queries() -> library.CannedQueries:
    return library.load(context.site().folder.queries, context.ontology().prefixes)


def page_of(canned: Canned, given: Arguments) -> Page:
    return _page_of(context.site(), context.snapshot(), context.ontology(), canned, given)


def _is_remembered(canned: Canned) -> bool:
    return canned.header.aggregate and canned.repeatable


def _page_of(site: Site, snapshot: Snapshot, ontology: Ontology, canned: Canned, given: Arguments) -> Page:
    run = partial(running.run, snapshot, ontology, canned, given, partial(site.pool.ask, snapshot, ontology))
    if not _is_remembered(canned):
        return run()
    key = (ontology.digest, canned.digest, tuple(given.terms.items()), given.limit, given.offset)
    return site.aggregates.page(snapshot.tag, key, run)


def two_at_a_time(asked: Sequence[tuple[Canned, Mapping[str, str]]], due: float) -> Iterator[Canned]:
    """Yields each query for the caller to run, while a spare worker runs the aggregates from the far end.

    The server remembers what that worker finds, so `page_of` then has it at once. It starts none after `due`.
    """
    site, ontology, tag = context.site(), context.ontology(), context.snapshot().tag

    def run_ahead(canned: Canned, typed: Mapping[str, str]) -> None:
        if _is_remembered(canned) and site.pool.busy + 2 < site.pool.size:
            # A snapshot is for one thread. The caller will meet any error itself, and report it.
            with suppress(UnioncatError), site.folder.snapshot() as snapshot:
                if snapshot.tag == tag and time.monotonic() < due:
                    _page_of(site, snapshot, ontology, canned, arguments.read(canned, typed.items(), ontology))

    with ThreadPoolExecutor(1) as spare:
        ahead = [spare.submit(run_ahead, *each) for each in reversed(asked)]
        for (canned, _), job in zip(asked, reversed(ahead), strict=True):
            if not job.cancel():
                job.result()
            yield canned


def rows_of(canned: Canned) -> list[Row]:
    """The first page, unfiltered; or nothing if the server is too busy, as these figures only adorn another page."""
    try:
        return page_of(canned, arguments.read(canned, (), context.ontology())).rows()
    except (NotNow, OutOfTime, OutOfMemory):
        return []


def shipped(name: str) -> list[Row]:
    """The rows of one of our own queries, even if the operator has replaced it."""
    return rows_of(library.load(None, context.ontology().prefixes).get(name))


def library_sizes() -> dict[str, Row]:
    return {str(row["library"]): row for row in shipped("libraries")}
