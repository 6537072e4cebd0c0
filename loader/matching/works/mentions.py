"""The facts of a work that a record only names: its series, a work that it contains or is about."""

from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.loader.matching.headings.names import corporate_name
from unioncat.loader.matching.headings.publishers import is_government_printer
from unioncat.loader.matching.works import title_forms as titles
from unioncat.loader.matching.works.facts import WorkFacts, credited
from unioncat.loader.matching.works.stated_titles import (
    folded_title,
)
from unioncat.loader.model.description import Description, Link


def mention(link: Link, description: Description | None = None) -> WorkFacts | None:
    """A work known only by name; None if the link and its record give too little to tell it from others."""
    label = titles.without_carrier(link.title)
    if not fold(label) or (link.relation != "inSeries" and titles.is_collective(label)):
        return None
    series = link.relation == "inSeries"
    significant = titles.significant(label, series)
    generic, issuer = titles.is_generic(significant), ""
    # Many publishers have a series called "Reports", or whatever one word means that in their language.
    if (
        series
        and description
        and not (link.creator or link.ids)
        and (generic or (len(significant) == 1 and not label.isupper()))
    ):
        issuer = _issuer(description)
    if generic and not (link.creator or link.ids or issuer):
        return None
    facts = WorkFacts(
        "",
        label,
        (folded_title(label, "", True, True, series),),
        generic=generic,
        genre="serial" if series else "",
        context=min(link.ids) if generic and link.ids and not link.creator else "",
        mentioned=True,
    )
    if issuer:
        facts = credited(replace(facts, generic=True, context=corporate_name(issuer).form), None)
        return replace(facts, label=f"{label} ({issuer})")
    return credited(facts, link.creator)


def _issuer(description: Description) -> str:
    """The publisher; where that only prints for a government, the body behind the book."""
    bodies = [credit for credit in description.credits if credit.heading.kind == "CorporateBody"]
    found = [credit.heading for credit in bodies if not is_government_printer(credit.heading)]
    publishers = [credit.heading for credit in bodies if "publisher" in credit.roles and credit.heading in found]
    return next((f"{one.name} {one.qualifier}".strip() for one in publishers + found), "")
