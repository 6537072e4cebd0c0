"""Canned queries as a request runs them, and the shipped aggregates that other pages show."""

from functools import partial

from unioncat.endpoint import context
from unioncat.queries.canned import arguments, library, running
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.header import Canned
from unioncat.queries.canned.page import Page
from unioncat.queries.errors import NotNow, OutOfMemory, OutOfTime
from unioncat.queries.results import Row


def canned_queries() -> library.CannedQueries:
    return library.load(context.site().folder.queries, context.ontology().prefixes)


def page_of(canned: Canned, given: Arguments) -> Page:
    snapshot, ontology = context.snapshot(), context.ontology()
    run = partial(running.run, snapshot, ontology, canned, given, context.ask)
    if not (canned.header.aggregate and canned.repeatable):
        return run()
    key = (ontology.digest, canned.digest, tuple(given.terms.items()), given.limit, given.offset)
    return context.site().aggregates.page(snapshot.tag, key, run)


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
