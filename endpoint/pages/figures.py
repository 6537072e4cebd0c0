"""Aggregates for a page that must not wait long for them: just after a load they are still being computed."""

import time
from functools import partial

from flask import g

from unioncat.endpoint import context
from unioncat.queries.canned import arguments, library, running
from unioncat.queries.canned.header import BadCannedQuery, Canned
from unioncat.queries.canned.page import Page
from unioncat.queries.errors import NotNow
from unioncat.queries.results import Row

_PATIENCE_SECONDS = 3


def first_page(canned: Canned, limit: int | None = None) -> Page | None:
    """None if it is not ready. A request waits only so long for all its aggregates together."""
    snapshot, ontology = context.snapshot(), context.ontology()
    seconds = max(0, g.setdefault("figures_due", time.monotonic() + _PATIENCE_SECONDS) - time.monotonic())
    given = arguments.read(canned, [("limit", str(limit or ""))], ontology)
    compute = partial(context.site().warmer.wait_for, snapshot, ontology, seconds)
    try:
        return running.run(snapshot, ontology, canned, given, context.ask, compute)
    except NotNow:
        return None


def shipped(name: str, limit: int | None = None) -> list[Row]:
    """The rows of one of our own queries, even if the operator has replaced it; none if they are not ready."""
    try:
        found = first_page(library.load(None, context.ontology().prefixes).get(name), limit)
    except BadCannedQuery:
        return []
    return found.rows() if found else []


def library_sizes() -> dict[str, Row]:
    return {str(row["library"]): row for row in shipped("libraries")}
