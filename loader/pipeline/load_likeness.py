"""Whether two versions of a record can be of one book. This is far looser than matching: any correction passes."""

from difflib import SequenceMatcher

from unioncat.common.folding import words
from unioncat.loader.model.description import Description

_IDENTIFIERS = ("isbn", "issn", "oclcNumber", "lccn", "doi")
_ALIKE = 0.8


def are_unrelated(before: Description, after: Description) -> bool:
    if any(set(before.values.get(name, ())) & set(after.values.get(name, ())) for name in _IDENTIFIERS):
        return False
    names, other_names = _names(before), _names(after)
    if names and other_names and not names & other_names and before.year and after.year and before.year != after.year:
        return True
    same_extent = before.first("extent") and before.first("extent") == after.first("extent")
    if names & other_names and before.year == after.year and same_extent:
        return False
    return not any(_alike(one, other) for one in _titles(before) for other in _titles(after))


def _names(description: Description) -> set[str]:
    headings = (credit.heading for credit in description.credits if credit.roles != ("publisher",))
    forms = (form for heading in headings for form in (heading.name, *heading.other_scripts))
    return {word for form in forms for word in words(form) if len(word) > 2 or not word.isascii()}


def _titles(description: Description) -> list[list[str]]:
    values = description.values
    return [words(title[:200]) for title in (*values.get("title", ()), *description.uniform_titles)][:6]


def _alike(one: list[str], other: list[str]) -> bool:
    """Short words are mostly articles and prepositions, in any language."""
    ours, theirs = ({word for word in title if len(word) > 3} or set(title) for title in (one, other))
    if len(ours & theirs) * 2 > min(len(ours), len(theirs)):
        return True
    spelling = SequenceMatcher(None, " ".join(one), " ".join(other))
    return spelling.real_quick_ratio() >= _ALIKE and spelling.quick_ratio() >= _ALIKE and spelling.ratio() >= _ALIKE
