"""A live search as the server runs it, and what the search page shows of one."""

from dataclasses import dataclass

from unioncat.consortium.live import search
from unioncat.consortium.live.translation import for_members
from unioncat.consortium.search import LiveOptions, ask_members
from unioncat.endpoint import context
from unioncat.queries.search import BadSearch
from unioncat.queries.search.request import SearchRequest


@dataclass(frozen=True)
class Section:
    members: int  # that can be asked
    answers: list[search.MemberAnswer] | None  # None until the reader asks


def options() -> LiveOptions:
    return LiveOptions(context.site().settings.limits.seconds, anonymous=True)


def section(asked: SearchRequest, requested: bool) -> Section | None:
    """For a search with no hit. None if no member can be asked."""
    try:
        for_members(asked.query, asked.filters)
    except BadSearch:
        return None
    folder = context.site().folder
    if not (members := len(search.askable(folder, asked.filters))):
        return None
    return Section(members, ask_members(folder, context.ontology(), asked, options()) if requested else None)
