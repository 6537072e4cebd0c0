"""What two records' dates, publishers and places say for or against their being one publication."""

from unioncat.loader.matching.manifestations.extents import is_set, same_extent
from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.spelling import any_alike, same_name, same_publisher, share_a_word
from unioncat.loader.matching.wordlists import NATIONAL_PRINTERS

_LONGEST_OPEN_RUN = 20  # years, for a set dated "1936-"


def dates(a: Profile, b: Profile) -> Finding | None:
    if a.years and b.years and (shared := set(a.years).intersection(b.years)):
        return finding("same_year", min(shared))
    if a.hijri_year and a.hijri_year == b.hijri_year:
        return finding("same_hijri_year", a.hijri_year)
    if not (a.years and b.years):
        return _periods(a, b)
    years = a.years[0], b.years[0]
    near = min(abs(x - y) for x in a.years for y in b.years) == 1
    inferred = a.inferred or b.inferred
    # A book may be printed again unchanged; but a body's yearbook may well be as long as last year's.
    one_book = "person" in (a.main_entry, b.main_entry) and (same_extent(a, b) or a.brief or b.brief)
    if not set(a.years + a.other_years).isdisjoint(b.years + b.other_years):
        if is_set(a) or is_set(b) or (near and inferred):
            return finding("year_in_common", *years)
        near = True
    if near:
        return finding("inferred_year" if inferred and one_book else "next_year", *years)
    if _in_run(a, b) or _in_run(b, a):
        return finding("year_in_run")
    if (a.guessed or b.guessed) and same_extent(a, b):
        return finding("guessed_year")
    return finding("other_printing" if a.pages and a.pages[:1] == b.pages[:1] else "other_year", *years)


def _in_run(row: Profile, volumes: Profile) -> bool:
    """A brief record of a set may give the year of whichever volume was in hand."""
    if not (row.brief and is_set(volumes)):
        return False
    first = volumes.years[0]
    return first < row.years[0] <= max(volumes.other_years, default=first + _LONGEST_OPEN_RUN * volumes.unfinished)


def dated_alike(a: Profile, b: Profile) -> bool:
    return not set(a.years).isdisjoint(b.years) or a.hijri_year == b.hijri_year != 0 or a.period == b.period != ()


def _periods(a: Profile, b: Profile) -> Finding | None:
    ours, theirs = a.period or a.years, b.period or b.years
    if not (ours and theirs):
        return finding("one_undated") if ours or theirs else None
    if ours[0] > theirs[-1] + 1 or theirs[0] > ours[-1] + 1:
        return finding("guessed_year" if same_extent(a, b) else "other_period")
    return finding("same_period" if ours == theirs else "overlapping_periods")


def publishers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publishers and b.publishers):
        return None
    if "component" in (a.kind, b.kind):
        return finding("same_host" if any_alike(a.publishers, b.publishers, share_a_word) else "other_host")
    if any_alike(a.publishers, b.publishers, same_publisher):
        return finding("same_publisher")
    national = not NATIONAL_PRINTERS.isdisjoint(a.publishers + b.publishers)
    if a.places and b.places and not national and not any_alike(a.places, b.places, share_a_word):
        return finding("other_publisher")
    roles = {a.imprint_role, b.imprint_role}
    if "unnamed" in roles or ("printer" in roles and len(roles) == 2):
        return finding("printer")
    if _names_publisher(a, b) or _names_publisher(b, a):
        return finding("publisher_named")
    return finding("other_publisher")


def _names_publisher(a: Profile, b: Profile) -> bool:
    """Whether a credits b's publisher, as the body behind the book or in its series."""
    return any_alike(b.publishers, a.names + a.series, same_name)


def places(a: Profile, b: Profile) -> Finding | None:
    if not (a.places and b.places):
        return None
    if any_alike(a.places, b.places, share_a_word):
        return finding("same_place")
    return finding("other_place" if a.publishers and b.publishers else "other_place_alone")
