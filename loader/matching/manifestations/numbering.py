"""What two records' editions, series and numbers say for or against their being one publication."""

import re

from unioncat.loader.matching.manifestations.extents import is_set, same_extent
from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.imprints import dated_alike
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.spelling import any_alike, same_words, share_a_word

_PLATE_NUMBER = re.compile(r"\d{3,}[a-z]?(?![a-z])|\d{3,}")


def editions(a: Profile, b: Profile) -> Finding | None:
    if a.edition_number and b.edition_number:
        if a.edition_number != b.edition_number:
            return finding("other_edition", a.edition_number, b.edition_number)
        if not (a.edition_words and b.edition_words) or any_alike(a.edition_words, b.edition_words, share_a_word):
            return finding("same_edition")
        return finding("other_edition_words")
    if a.edition_words and b.edition_words:
        alike = any_alike(a.edition_words, b.edition_words, same_words)
        return finding("same_edition" if alike else "other_edition_named")
    ours, theirs = _is_later(a), _is_later(b)
    if ours == theirs:
        return finding("edition_stated_apart") if ours else None
    silent = b if ours else a
    if silent.edition_number:
        return finding("first_and_later")
    return finding("edition_not_given" if silent.brief and dated_alike(a, b) else "one_states_edition")


def later_edition(a: Profile, b: Profile) -> Finding | None:
    """Either a year or an edition statement may be wrong or missing, but not both at once."""
    if _is_later(a) != _is_later(b) and a.years and b.years and not dated_alike(a, b):
        return finding("later_edition")
    return None


def _is_later(profile: Profile) -> bool:
    return profile.edition_number != "1" and bool(profile.edition_number or profile.edition_words)


def series(a: Profile, b: Profile) -> Finding | None:
    if not (a.series_numbers and b.series_numbers):
        return None
    ours, theirs = set(a.series_numbers), set(b.series_numbers)
    if ours <= theirs or theirs <= ours:
        return finding("same_series_number")
    stated = min(ours - theirs), min(theirs - ours)
    if not ours.isdisjoint(theirs):
        return finding("series_number_shared", *stated)
    if same_extent(a, b) and any(_within(x, y) or _within(y, x) for x in ours for y in theirs):
        return finding("series_number_fuller", *stated)
    if is_set(a) and is_set(b) and not set(" ".join(ours).split()).isdisjoint(" ".join(theirs).split()):
        return finding("series_of_a_set", *stated)
    if a.series and b.series and not any_alike(a.series, b.series, share_a_word):
        return finding("other_series", *stated)
    return finding("other_series_number", *stated)


def _within(short: str, long: str) -> bool:
    return f" {short} " in f" {long} "


def publisher_numbers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publisher_numbers and b.publisher_numbers):
        return None
    # One library may leave out the agency's or label's prefix.
    same = any(_ends(x, y) or _ends(y, x) for x in a.publisher_numbers for y in b.publisher_numbers)
    if not same and "score" in (a.kind, b.kind):
        # Before a plate number stand the publisher's initials, its name or nothing.
        ours, theirs = (set(_PLATE_NUMBER.findall(" ".join(it.publisher_numbers))) for it in (a, b))
        same = not ours.isdisjoint(theirs)
    return finding("same_number" if same else "other_number")


def _ends(short: str, long: str) -> bool:
    return short == long or (len(short) > 3 and long.endswith(short) and long[: -len(short)].isalpha())


def addresses(a: Profile, b: Profile) -> Finding | None:
    return finding("same_url") if a.addresses and not set(a.addresses).isdisjoint(b.addresses) else None


def identifiers(a: Profile, b: Profile, shared: frozenset[str], findings: list[Finding]) -> list[Finding]:
    """The schemes in which both records have identifiers and share none. `shared` are the other schemes."""
    if not (a.identifiers and b.identifiers):
        return []
    ours, theirs = ({it.partition(":")[0] for it in found} for found in (a.identifiers, b.identifiers))
    found = [finding(f"other_{scheme}") for scheme in sorted((ours & theirs) - shared)]
    if found and a.library and a.library == b.library and not shared:
        # A report number is no proof: the revised and the printed version have it too.
        names = {it.name for it in findings}
        if "same_url" not in names or "one_states_edition" in names:
            found.append(finding("one_library"))
    return found
