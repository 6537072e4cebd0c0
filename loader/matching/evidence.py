"""What each element of two descriptions says for or against their being one publication.

Each function gives a finding, or None where the records do not both say. docs/matching.md lists the weights.
"""

from typing import NamedTuple

from unioncat.loader.matching.profiles import Profile
from unioncat.loader.matching.spelling import any_alike, same_name, share_a_word


class Finding(NamedTuple):
    weight: float
    reason: str
    contradicts: bool = False  # no amount of agreement in description outweighs it


def against(reason: str) -> Finding:
    return Finding(-6, reason, True)


def both(a: str | int, b: str | int) -> str:
    """Two values in an order that does not depend on which record came first."""
    return " and ".join(sorted((str(a), str(b)), key=lambda text: (len(text), text)))


def creators(a: Profile, b: Profile) -> Finding | None:
    if not (a.names and b.names):
        return None
    if any_alike(a.names[:2], b.names, same_name) or any_alike(b.names[:2], a.names, same_name):
        if not (a.has_main_entry and b.has_main_entry) or _credits_main(a, b) or _credits_main(b, a):
            return Finding(2.5, "same creator")
        return Finding(-1.5, "different main creators, but a name in common")
    if not (a.has_main_entry and b.has_main_entry):
        return Finding(-1, "no name in common")
    if a.names[0].split()[0] == b.names[0].split()[0]:
        return Finding(-3, "the creators' names only begin alike")
    return against("different creators")


def _credits_main(a: Profile, b: Profile) -> bool:
    twin = len(a.names) > 1 and a.names[0].isascii() != a.names[1].isascii()
    return any_alike(a.names[: 1 + twin], b.names, same_name)


def dates(a: Profile, b: Profile) -> Finding | None:
    if not (a.years and b.years):
        return _periods(a, b)
    if shared := set(a.years).intersection(b.years):
        return Finding(2, f"same year, {min(shared)}")
    stated = both(a.years[0], b.years[0])
    if not set(a.years + a.other_years).isdisjoint(b.years + b.other_years):
        return Finding(-1, f"years {stated}, but both name one year")
    if abs(a.years[0] - b.years[0]) == 1:
        return Finding(-3.5, f"years {stated}")
    return against(f"different years, {stated}")


def _periods(a: Profile, b: Profile) -> Finding | None:
    ours, theirs = a.years or a.period, b.years or b.period
    if not (ours and theirs):
        return Finding(-1, "only one is dated") if ours or theirs else None
    if ours[0] > theirs[-1] or theirs[0] > ours[-1]:
        return against("dates in different periods")
    return Finding(1 if ours == theirs else 0, "dates in the same period")


def extents(a: Profile, b: Profile) -> Finding | None:
    if a.volumes and b.volumes:
        if a.volumes == b.volumes:
            return Finding(2.5, f"both in {a.volumes} volumes")
        return Finding(-3, f"{both(a.volumes, b.volumes)} volumes")
    if not (a.pages and b.pages):
        one_is_a_set = (a.volumes and b.pages) or (b.volumes and a.pages)
        return Finding(-4, "one is in several volumes, the other in one") if one_is_a_set else None
    ours, theirs = a.pages[0], b.pages[0]
    if ours == theirs:
        return Finding(3.5 if ours >= 10 else 2, f"same extent, {ours} pages")
    gap, most = abs(ours - theirs), max(ours, theirs)
    if ours in b.pages or theirs in a.pages or sum(a.pages) == sum(b.pages) or gap <= min(most // 25, 4):
        return Finding(0.5, f"nearly the same extent, {both(ours, theirs)} pages")
    return against(f"different extents, {both(ours, theirs)} pages")


def publishers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publishers and b.publishers):
        return None
    role = "host" if "component" in (a.kind, b.kind) else "publisher"
    if any_alike(a.publishers, b.publishers, share_a_word):
        return Finding(2, f"same {role}")
    return against(f"different {role}s")


def places(a: Profile, b: Profile) -> Finding | None:
    if not (a.places and b.places):
        return None
    if any_alike(a.places, b.places, share_a_word):
        return Finding(0.5, "same place")
    return Finding(-2.5, "different places")


def editions(a: Profile, b: Profile) -> Finding | None:
    if a.edition_number and b.edition_number:
        if a.edition_number != b.edition_number:
            return against(f"different editions, {both(a.edition_number, b.edition_number)}")
        if not (a.edition_words and b.edition_words) or any_alike(a.edition_words, b.edition_words, share_a_word):
            return Finding(0.5, "same edition")
    if a.edition_words and b.edition_words:
        if any_alike(a.edition_words, b.edition_words, same_name):
            return Finding(0.5, "same edition")
        return against("different edition statements")
    ours, theirs = is_later_edition(a), is_later_edition(b)
    if ours and theirs:
        return Finding(-3, "the editions are stated differently")
    if (ours and b.edition_number) or (theirs and a.edition_number):
        return against("a first edition and another")
    return Finding(-3, "only one states an edition") if ours or theirs else None


def is_later_edition(profile: Profile) -> bool:
    return profile.edition_number != "1" and bool(profile.edition_number or profile.edition_words)


def series(a: Profile, b: Profile) -> Finding | None:
    if not (a.series_numbers and b.series_numbers):
        return None
    ours, theirs = set(a.series_numbers), set(b.series_numbers)
    if ours <= theirs or theirs <= ours:
        return Finding(1.5, "same number in a series")
    stated = both(min(ours - theirs), min(theirs - ours))
    if not ours.isdisjoint(theirs):
        return Finding(-2, f"one series number in common, but also {stated}")
    if a.series and b.series and not any_alike(a.series, b.series, share_a_word):
        return Finding(-4, f"in different series, as {stated}")
    return against(f"different numbers in a series, {stated}")


def publisher_numbers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publisher_numbers and b.publisher_numbers):
        return None
    if set(a.publisher_numbers).isdisjoint(b.publisher_numbers):
        return against("different report or publisher's numbers")
    return Finding(1.5, "same report or publisher's number")


def languages(a: Profile, b: Profile) -> Finding | None:
    if a.languages and b.languages and set(a.languages).isdisjoint(b.languages):
        return against(f"different languages, {both(a.languages[0], b.languages[0])}")
    return None


def sizes(a: Profile, b: Profile) -> Finding | None:
    if a.height and b.height and abs(a.height - b.height) > 3:
        return Finding(-1.5, f"different sizes, {both(a.height, b.height)} cm")
    return None


def addresses(a: Profile, b: Profile) -> Finding | None:
    return None if set(a.addresses).isdisjoint(b.addresses) else Finding(2, "same URL")
