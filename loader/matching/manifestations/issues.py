"""Whether two records that are not one manifestation are issues of one text: London and New York, 1915 and 1920."""

from unioncat.loader.matching.manifestations.corroboration import details
from unioncat.loader.matching.manifestations.extents import is_set, other_preliminaries, same_extent, same_pagination
from unioncat.loader.matching.manifestations.findings import Finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import Likeness, is_generic, title_likeness
from unioncat.loader.matching.spelling import any_alike, same_name
from unioncat.loader.matching.wordlists import REVISIONS

_EDITIONS = frozenset(
    ("other_edition", "other_edition_named", "first_and_later", "later_edition", "edition_stated_apart")
)
_DATED_ALIKE = frozenset((
    "same_year", "same_hijri_year", "same_period", "overlapping_periods", "year_in_common", "inferred_year", "next_year"
))  # fmt: skip


def score_as_issues(a: Profile, b: Profile, findings: list[Finding]) -> float:
    """The score without the differences that another issue has; 0 if the pagination or anything else rules one out."""
    if not any(it.issue == "shows" for it in findings) or any(it.bars and not it.issue for it in findings):
        return 0
    if not {a.kind, b.kind} <= {"text", "score", ""} or other_preliminaries(a, b):
        return 0
    names = {it.name for it in findings}
    one_publisher, one_date = "same_publisher" in names, not _DATED_ALIKE.isdisjoint(names)
    personal = "person" in (a.main_entry, b.main_entry) or (a.edited and b.edited and same_pagination(a, b))
    if not _paged_alike(a, b, one_publisher and personal, one_date) or (not one_publisher and _other_hands(a, b)):
        return 0
    agreeing = [] if is_generic(a) or is_generic(b) else details(a, b)
    # Among the editions of a classic, two of one length are often no more than that.
    if not (one_publisher or one_date or _set_alike(a, b, agreeing)):
        return 0
    if not _EDITIONS.isdisjoint(names) and not _is_impression(a, b, one_date, agreeing):
        return 0
    # Sister reports differ in little but their numbers; an author's book is reissued under another.
    if "other_series_number" in names and not (personal and same_pagination(a, b) and _renumbered(a, b)):
        return 0
    # A body's yearbook may well be as long as last year's.
    if not (personal or "same_year" in names or ((one_date or same_pagination(a, b)) and _set_alike(a, b, agreeing))):
        return 0
    return sum(it.points for it in findings + agreeing if not it.issue)


def _paged_alike(a: Profile, b: Profile, reprinted: bool, one_date: bool) -> bool:
    """The last few pages are counted or not. Sets give no pages, so they need one date or one publisher."""
    if a.pages and b.pages:
        leeway = 3 if reprinted else 1 if a.pages[0] >= 100 <= b.pages[0] else 0
        return min(a.pages[0], b.pages[0]) >= 10 and abs(a.pages[0] - b.pages[0]) <= leeway
    return is_set(a) and is_set(b) and (one_date or (reprinted and same_extent(a, b)))


def _renumbered(a: Profile, b: Profile) -> bool:
    """Whether one title has two numbers such as a publisher's series gives, unlike "500-12" and "500-13"."""
    same_title = title_likeness(a, b)[0] >= Likeness.MISSPELT
    return same_title and all(" " not in number for number in a.series_numbers + b.series_numbers)


def _other_hands(a: Profile, b: Profile) -> bool:
    """Whether each credits someone besides its author, such as a translator, whom the other does not."""
    if len(a.names) < 2 or len(b.names) < 2 or a.names[0].isascii() != a.names[1].isascii():
        return False
    return not (any_alike(a.names[1:], b.names, same_name) or any_alike(b.names[1:], a.names, same_name))


def _is_impression(a: Profile, b: Profile, one_date: bool, agreeing: list[Finding]) -> bool:
    """Publishers call a new printing an edition; but one that is said to be revised has another text."""
    ours, theirs = (REVISIONS.intersection(" ".join(it.edition_words).split()) for it in (a, b))
    if bool(ours) != bool(theirs) or not (same_pagination(a, b) or (one_date and same_extent(a, b) and a.volumes)):
        return False
    return one_date or any(it.name == "same_preliminaries" for it in agreeing)


def _set_alike(a: Profile, b: Profile, agreeing: list[Finding]) -> bool:
    """Whether more than the page count says that the two were printed from one setting of type."""
    if any(it.name in ("same_preliminaries", "very_long_title") for it in agreeing):
        return True
    return not set(a.years + a.other_years).isdisjoint(b.years + b.other_years)
