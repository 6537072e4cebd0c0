"""A live search as the server runs it, and what the search page shows of one."""

from dataclasses import dataclass

from unioncat.endpoint import context, live
from unioncat.queries.live import for_members
from unioncat.queries.search import BadSearch
from unioncat.queries.search.asking import Asked
from unioncat.store import desk, tokens


@dataclass(frozen=True)
class Section:
    members: int  # that can be asked
    answers: list[live.Answer] | None  # None until the reader asks


def answers(asked: Asked) -> list[live.Answer]:
    """Nothing is written for a stranger until there is an administrator to review it."""
    site = context.site()
    with desk.reading(site.folder) as db:
        reviewed = bool(tokens.held_by(db, None))
    seconds = min(live.SECONDS, site.settings.limits.seconds)
    return live.ask(site.folder, context.ontology(), asked.query, asked.filters, seconds=seconds, queue=reviewed)


def section(asked: Asked, go_on: bool) -> Section | None:
    """For a search with no hit. None if it cannot go on to anyone."""
    try:
        for_members(asked.query, asked.filters)
    except BadSearch:
        return None
    members = len(live.askable(context.site().folder, asked.filters))
    return Section(members, answers(asked) if go_on else None) if members else None
