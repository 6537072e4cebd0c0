"""What each element of two descriptions says for or against their being one publication.

Each function gives a finding, or None where the records do not both say. docs/matching.md lists the weights.
"""

from typing import NamedTuple

from rapidfuzz.distance import OSA

from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import is_distinctive
from unioncat.loader.matching.spelling import any_alike, is_named_in, same_name, same_words, share_a_word, sounds_like
from unioncat.loader.matching.wordlists import NATIONAL_PRINTERS


class Finding(NamedTuple):
    """One piece of evidence for or against a match."""

    weight: float
    reason: str
    contradicts: bool = False  # it bars a match, whatever the score
    yields_to: int = 0  # unless it stands alone against this many agreeing details; 0 if none will do


def against(reason: str, yields_to: int = 0) -> Finding:
    return Finding(-6, reason, True, yields_to)


def both(a: str | int, b: str | int) -> str:
    """Two values in an order that does not depend on which record came first."""
    return " and ".join(sorted((str(a), str(b)), key=lambda text: (len(text), text)))


def creators(a: Profile, b: Profile) -> Finding | None:
    if not (a.names and b.names):
        stated = any_alike(a.names[:2] or a.responsibility, b.names[:2] or b.responsibility, same_name)
        return Finding(2, "same name in the statement of responsibility") if stated else None
    if _credits_main(a, b) or _credits_main(b, a):
        return Finding(2.5, "same creator")
    if any_alike(a.responsibility, b.responsibility, same_name):
        return Finding(1.5, "different headings, but the same statement of responsibility")
    if any_alike(a.names, b.names, same_name):
        return Finding(0 if a.main_entry == b.main_entry == "person" else 1.5, "a contributor in common")
    if any(is_named_in(x.names[0], statement) for x, y in ((a, b), (b, a)) for statement in y.responsibility):
        return Finding(-1, "different headings, but one's creator is named in the other")
    if not (is_distinctive(a) and is_distinctive(b)):
        return _other_creator(a, b) if a.main_entry and b.main_entry else Finding(-2, "no name in common")
    if a.main_entry == b.main_entry == "person":
        return _other_creator(a, b)
    # One report is entered under a person, a committee or its parent body, in one language or another.
    return Finding(-3 if a.main_entry and b.main_entry else -1, "no name in common")


def _other_creator(a: Profile, b: Profile) -> Finding:
    """One may be a pseudonym, an editor or a misspelling."""
    return against("different creators", 2 if same_pagination(a, b) else 0)


def _credits_main(a: Profile, b: Profile) -> bool:
    """Whether b credits a's first name, in either of its scripts."""
    twin = len(a.names) > 1 and a.names[0].isascii() != a.names[1].isascii()
    main = a.names[: 1 + twin]
    return any_alike(main, b.names, same_name) or any_alike(main, b.names, sounds_like)


def dates(a: Profile, b: Profile) -> Finding | None:
    if not (a.years and b.years):
        return _periods(a, b)
    if shared := set(a.years).intersection(b.years):
        return Finding(2, f"same year, {min(shared)}")
    stated = both(a.years[0], b.years[0])
    # A book may be printed again unchanged; but a body's yearbook may well be as long as last year's.
    one_book = same_extent(a, b) and "person" in (a.main_entry, b.main_entry)
    near = min(abs(x - y) for x in a.years for y in b.years) == 1
    if not set(a.years + a.other_years).isdisjoint(b.years + b.other_years):
        weight = -1 if near or a.volumes or b.volumes else -3.5 if one_book else -6
        return Finding(weight, f"years {stated}, but both name one year")
    if near:
        return Finding(-3 if one_book else -6, f"years {stated}")
    return against(f"different years, {stated}", _guess_yields_to(a, b))


def _guess_yields_to(a: Profile, b: Profile) -> int:
    return 1 if (a.guessed or b.guessed) and same_extent(a, b) else 0


def _periods(a: Profile, b: Profile) -> Finding | None:
    ours, theirs = a.years or a.period, b.years or b.period
    if not (ours and theirs):
        return Finding(-1, "only one is dated") if ours or theirs else None
    if ours[0] > theirs[-1] + 1 or theirs[0] > ours[-1] + 1:
        return against("dates in different periods", _guess_yields_to(a, b))
    return Finding(1 if ours == theirs else 0, "dates in the same period")


def extents(a: Profile, b: Profile) -> Finding | None:
    if a.volumes and b.volumes:
        if a.volumes == b.volumes:
            return Finding(2.5, f"both in {a.volumes} volumes or discs")
        return Finding(-3, f"{both(a.volumes, b.volumes)} volumes or discs")
    if not (a.pages and b.pages):
        if is_set(a) and is_set(b):
            return Finding(1, "both in several volumes")
        one_is_a_set = (a.volumes and len(b.pages) == 1) or (b.volumes and len(a.pages) == 1)
        return Finding(-4, "one is in several volumes, the other in one") if one_is_a_set else None
    ours, theirs = a.pages[0], b.pages[0]
    if ours == theirs:
        return Finding(4.5 if ours >= 100 else 3.5 if ours >= 10 else 2, f"same extent, {ours} pages")
    gap, most = abs(ours - theirs), max(ours, theirs)
    if ours in b.pages or theirs in a.pages or sum(a.pages) == sum(b.pages) or gap <= min(most // 25, 10):
        return Finding(0.5, f"nearly the same extent, {both(ours, theirs)} pages")
    # Plates and advertisements are counted or not, and figures are misread.
    mistyped = most >= 100 and _mistyped(str(ours), str(theirs))
    return against(f"different extents, {both(ours, theirs)} pages", 1 if mistyped else 2 if gap <= most // 9 else 0)


def _mistyped(a: str, b: str) -> bool:
    return len(a) == len(b) and OSA.distance(a, b) == 1


def is_set(profile: Profile) -> bool:
    return profile.unfinished or profile.volumes > 0


def same_pagination(a: Profile, b: Profile) -> bool:
    """Whether the page counts agree, and are so high that two books would seldom agree by chance."""
    return bool(a.pages and b.pages) and a.pages[0] == b.pages[0] >= 100


def same_extent(a: Profile, b: Profile) -> bool:
    """Whether the extents agree, and are large enough for that to be no accident."""
    if a.pages and b.pages:
        return a.pages[0] == b.pages[0] >= 10
    return a.volumes == b.volumes > 0


def publishers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publishers and b.publishers):
        return None
    role = "host" if "component" in (a.kind, b.kind) else "publisher"
    if any_alike(a.publishers, b.publishers, share_a_word):
        return Finding(2, f"same {role}")
    # One printing may be sold under two imprints, and a firm may be named for its owner.
    other = against(f"different {role}s", 2 if role == "publisher" and same_pagination(a, b) else 0)
    national = not NATIONAL_PRINTERS.isdisjoint(a.publishers + b.publishers)
    if a.places and b.places and not national and not any_alike(a.places, b.places, share_a_word):
        return other
    if a.imprint_role != b.imprint_role or a.imprint_role == "body":
        return Finding(-1, "different imprints, but one may name a printer or an issuing body")
    if any_alike(a.publishers, b.names + b.series, same_name) or any_alike(b.publishers, a.names + a.series, same_name):
        return Finding(-1, "different imprints, but one's publisher is named in the other")
    return other


def places(a: Profile, b: Profile) -> Finding | None:
    if not (a.places and b.places):
        return None
    if any_alike(a.places, b.places, share_a_word):
        return Finding(0.5, "same place")
    return Finding(-1.5 if a.publishers and b.publishers else -3, "different places")


def editions(a: Profile, b: Profile) -> Finding | None:
    if a.edition_number and b.edition_number:
        if a.edition_number != b.edition_number:
            return against(f"different editions, {both(a.edition_number, b.edition_number)}")
        if not (a.edition_words and b.edition_words) or any_alike(a.edition_words, b.edition_words, share_a_word):
            return Finding(0.5, "same edition")
        return Finding(-3, "same edition number, but different edition statements")
    if a.edition_words and b.edition_words:
        if any_alike(a.edition_words, b.edition_words, same_words):
            return Finding(0.5, "same edition")
        return against("different edition statements")
    ours, theirs = _is_later(a), _is_later(b)
    if ours and theirs:
        return Finding(-4.5, "the editions are stated differently")
    if (ours and b.edition_number) or (theirs and a.edition_number):
        return against("a first edition and another")
    return Finding(-3, "only one states an edition") if ours or theirs else None


def later_edition(a: Profile, b: Profile) -> Finding | None:
    """Either a year or an edition statement may be wrong or missing, but not both at once."""
    if a.years and b.years and set(a.years).isdisjoint(b.years) and _is_later(a) != _is_later(b):
        return against("one seems to be a later edition")
    return None


def _is_later(profile: Profile) -> bool:
    return profile.edition_number != "1" and bool(profile.edition_number or profile.edition_words)


def series(a: Profile, b: Profile) -> Finding | None:
    if not (a.series_numbers and b.series_numbers):
        return None
    ours, theirs = set(a.series_numbers), set(b.series_numbers)
    if ours <= theirs or theirs <= ours:
        return Finding(1.5, "same number in a series")
    stated = both(min(ours - theirs), min(theirs - ours))
    if not ours.isdisjoint(theirs):
        return Finding(-1, f"one series number in common, but also {stated}")
    if same_extent(a, b) and any(_within(x, y) or _within(y, x) for x in ours for y in theirs):
        return Finding(0, f"series numbers {stated}, one given more fully")
    if is_set(a) and is_set(b) and not set(" ".join(ours).split()).isdisjoint(" ".join(theirs).split()):
        return Finding(0, f"series numbers {stated}, for volumes of a set")
    if a.series and b.series and not any_alike(a.series, b.series, share_a_word):
        return Finding(-4, f"in different series, as {stated}")
    return against(f"different numbers in a series, {stated}")


def _within(short: str, long: str) -> bool:
    return f" {short} " in f" {long} "


def publisher_numbers(a: Profile, b: Profile) -> Finding | None:
    if not (a.publisher_numbers and b.publisher_numbers):
        return None
    # One library may leave out the agency's or label's prefix.
    if not any(_ends(x, y) or _ends(y, x) for x in a.publisher_numbers for y in b.publisher_numbers):
        return against("different report or publisher's numbers")
    return Finding(1.5, "same report or publisher's number")


def _ends(short: str, long: str) -> bool:
    return short == long or (len(short) > 3 and long.endswith(short) and long[: -len(short)].isalpha())


def languages(a: Profile, b: Profile) -> Finding | None:
    if a.languages and b.languages and set(a.languages).isdisjoint(b.languages):
        reason = f"different languages, {both(a.languages[0], b.languages[0])}"
        # A translation keeps a title such as "Emma", but not a long one: there a code is wrong.
        return Finding(-3, reason) if is_distinctive(a) and is_distinctive(b) and same_extent(a, b) else against(reason)
    return None


def sizes(a: Profile, b: Profile) -> Finding | None:
    if a.height and b.height and abs(a.height - b.height) > 3:
        reason = f"different sizes, {both(a.height, b.height)} cm"
        return against(reason) if a.kind == b.kind == "sound recording" else Finding(-1.5, reason)
    if a.carrier_codes and b.carrier_codes and set(a.carrier_codes).isdisjoint(b.carrier_codes):
        return against("different carriers, such as disc and cassette")
    return None


def addresses(a: Profile, b: Profile) -> Finding | None:
    return None if set(a.addresses).isdisjoint(b.addresses) else Finding(2, "same URL")


def same_subject(a: Profile, b: Profile) -> bool:
    """Whether one's first subject heading, which is the most exact, is among the other's."""
    return bool(a.subjects and b.subjects) and (a.subjects[0] in b.subjects or b.subjects[0] in a.subjects)
