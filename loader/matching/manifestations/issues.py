"""Whether two records that are not one manifestation are issues of one text: London and New York, 1915 and 1920."""

from unioncat.loader.matching.manifestations.corroboration import details
from unioncat.loader.matching.manifestations.extents import is_set, other_preliminaries, same_extent, same_pagination
from unioncat.loader.matching.manifestations.findings import Finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import is_generic
from unioncat.loader.matching.wordlists import REVISIONS

_EDITIONS = frozenset(
    ("other_edition", "other_edition_named", "first_and_later", "later_edition", "edition_stated_apart")
)
_DATED_ALIKE = frozenset(
    (
        "same_year",
        "same_hijri_year",
        "same_period",
        "overlapping_periods",
        "year_in_common",
        "inferred_year",
        "next_year",
    )
)


def score_as_issues(a: Profile, b: Profile, findings: list[Finding]) -> float:
    """The score without the differences that another issue has; 0 if the pagination or anything else rules one out."""
    if not any(it.issue == "shows" for it in findings) or any(it.bars and not it.issue for it in findings):
        return 0
    if a.kind not in ("text", "score", "") or b.kind not in ("text", "score", "") or other_preliminaries(a, b):
        return 0
    names = {it.name for it in findings}
    one_publisher, one_date = "same_publisher" in names, not _DATED_ALIKE.isdisjoint(names)
    agreeing = [] if is_generic(a) or is_generic(b) else details(a, b)
    if a.pages and b.pages:
        # The last page is counted or not.
        if min(a.pages[0], b.pages[0]) < 10 or abs(a.pages[0] - b.pages[0]) > (3 if one_publisher or one_date else 0):
            return 0
        # Among the editions of a classic, two of one length are often no more than that.
        if not (one_publisher or one_date or _set_alike(a, b, agreeing)):
            return 0
    elif not (is_set(a) and is_set(b) and (same_extent(a, b) or one_date) and (one_publisher or one_date)):
        return 0
    if not _EDITIONS.isdisjoint(names) and not _is_impression(a, b, one_date, agreeing):
        return 0
    # A body's yearbook may well be as long as last year's.
    by_a_body = "same_year" not in names and "person" not in (a.main_entry, b.main_entry)
    if by_a_body and not ((one_date or same_pagination(a, b)) and _set_alike(a, b, agreeing)):
        return 0
    return sum(it.points for it in findings + agreeing if not it.issue)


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
