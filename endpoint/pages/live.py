"""A live search as the server runs it, and what the search page shows of one."""

from dataclasses import dataclass

from unioncat.consortium.live import search
from unioncat.consortium.live.translation import for_members
from unioncat.endpoint import context
from unioncat.queries.search import BadSearch
from unioncat.queries.search.request import SearchRequest
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens


@dataclass(frozen=True)
class Section:
    members: int  # that can be asked
    answers: list[search.MemberAnswer] | None  # None until the reader asks


def answers(asked: SearchRequest) -> list[search.MemberAnswer]:
    """Nothing is written for a stranger until there is an administrator to review it."""
    site = context.site()
    with admin_database.reading(site.folder) as db:
        reviewed = bool(tokens.held_by(db, None))
    seconds = min(search.SECONDS, site.settings.limits.seconds)
    return search.ask(site.folder, context.ontology(), asked.query, asked.filters, seconds=seconds, queue=reviewed)


def section(asked: SearchRequest, go_on: bool) -> Section | None:
    """For a search with no hit. None if it cannot go on to anyone."""
    try:
        for_members(asked.query, asked.filters)
    except BadSearch:
        return None
    members = len(search.askable(context.site().folder, asked.filters))
    return Section(members, answers(asked) if go_on else None) if members else None
