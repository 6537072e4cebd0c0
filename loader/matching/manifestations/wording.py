"""The words of two titles that do not read alike: the same ones cut, reordered or mistyped, or another place's name."""

from itertools import pairwise

from rapidfuzz.distance import OSA, Postfix, Prefix

from unioncat.loader.matching.manifestations.extents import is_set, same_pagination
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.statements import number
from unioncat.loader.matching.manifestations.title_statements import Title
from unioncat.loader.matching.spelling import same_word
from unioncat.loader.matching.wordlists import COMPANIONS, PART_NOISE, PLACE_NAMES, PLACE_QUALIFIERS, SMALL_WORDS


def same_subject(a: Profile, b: Profile) -> bool:
    """Whether one's first subject heading, which is the most exact, is among the other's."""
    return bool(a.subjects and b.subjects) and (a.subjects[0] in b.subjects or b.subjects[0] in a.subjects)


def name_other_places(a: Profile, b: Profile) -> bool:
    """Whether each title names a place that the other does not, or one turns "Virginia" into "West Virginia"."""
    x, y = next(((x, y) for x in a.titles for y in b.titles if x.script == y.script), (None, None))
    if not (x and y):
        return False
    ours, theirs = _significant_words(x, True), _significant_words(y, True)
    only_ours, only_theirs = set(ours).difference(theirs), set(theirs).difference(ours)
    if _names_a_place(only_ours, a, b) and _names_a_place(only_theirs, b, a):
        return True
    return _qualifies_a_place(ours, only_ours, theirs, a) or _qualifies_a_place(theirs, only_theirs, ours, b)


def _names_a_place(own: set[str], profile: Profile, other: Profile) -> bool:
    regions = set(profile.particulars.regions).difference(other.particulars.regions)
    return not (PLACE_NAMES.isdisjoint(own) and regions.isdisjoint(own))


def _qualifies_a_place(said: list[str], own: set[str], other: list[str], profile: Profile) -> bool:
    return not PLACE_QUALIFIERS.isdisjoint(own) and any(
        word in own and word in PLACE_QUALIFIERS and other.count(place) >= said.count(place)
        for word, place in pairwise(said)
        if place in PLACE_NAMES or place in profile.particulars.regions
    )


def is_retitled(a: Profile, b: Profile) -> bool:
    """The words are looked at only where the year and the extent already point to one book."""
    return not set(a.years).isdisjoint(b.years) and _extents_point_to_one(a, b) and _same_wording(a, b)


def has_a_slip_in_a_number(a: Profile, b: Profile) -> bool:
    """Whether one author's long titles, of books of one year and length, differ only as 1819 and 1891 do."""
    if not (_one_authors_length(a, b) and a.years == b.years and a.part_number == b.part_number):
        return False
    ours, theirs = (_significant_words(it.titles[0], True) for it in (a, b))
    differing = [(at, x, y) for at, (x, y) in enumerate(zip(ours, theirs, strict=False)) if x != y]
    if min(len(ours), len(theirs)) < 8 or len(differing) != 1:
        return False
    ((at, x, y),) = differing
    return x.isdigit() and min(len(x), len(y)) > 2 and OSA.distance(x, y) == 1 and ours[at - 1] not in PART_NOISE


def _one_authors_length(a: Profile, b: Profile) -> bool:
    """An author's volumes are seldom of one length, unless it is a whole number of gatherings."""
    return a.main_entry == b.main_entry == "person" and same_pagination(a, b) and a.pages[0] % 16 > 0


def _extents_point_to_one(a: Profile, b: Profile) -> bool:
    if not (a.pages and b.pages):
        return is_set(a) and is_set(b) and (a.volumes == b.volumes or a.unfinished or b.unfinished)
    fewer, more = sorted((a.pages[0], b.pages[0]))
    # The books of a series are often all made to 32 or 128 pages.
    return fewer >= 20 and more - fewer <= (fewer >= 100) and (more % 16 > 0 or same_subject(a, b))


def _same_wording(a: Profile, b: Profile) -> bool:
    """One title's words are all in the other record; or three in four are, with the same subject and pages."""
    if not (a.titles and b.titles) or a.part_number != b.part_number:
        return False
    x, y = a.titles[0], b.titles[0]
    # The volumes of a set share their title proper, so that it proves nothing.
    whole = not (x.proper == y.proper and (x.rest or x.part) and (y.rest or y.part))
    ours, theirs = _significant_words(x, whole), _significant_words(y, whole)
    if not whole and _subtitled_freely(a, b, ours, theirs):
        return True
    if 2 * len(set(ours).intersection(theirs)) < min(len(ours), len(theirs)):
        return False
    in_a, in_b = _known(ours, a), _known(theirs, b)
    only_ours, only_theirs = _unmatched(ours, theirs, in_b), _unmatched(theirs, ours, in_a)
    if not COMPANIONS.isdisjoint(only_ours + only_theirs) or (_numbered(only_ours) and _numbered(only_theirs)):
        return False
    # A body's sister reports have one title, but for the word that says what each is about.
    if only_ours and only_theirs and "person" not in (a.main_entry, b.main_entry) and _one_substitution(ours, theirs):
        return False
    sides = ((ours, only_ours, in_b), (theirs, only_theirs, in_a))
    if same_subject(a, b):
        share = 1 / 4 if a.pages and b.pages else 0
        return any(said and len(unmatched) <= share * len(said) for said, unmatched, _ in sides)
    # An agency's reports on "Iran" and "Iraq" are told from a slip by their subjects.
    if a.subjects and b.subjects and not a.main_entry == b.main_entry == "person":
        return False
    # In "History of Iran" the word that seems a slip is most of what the title says, so two must agree exactly.
    return any(not unmatched and len(known.intersection(said)) > 1 for said, unmatched, known in sides)


def _subtitled_freely(a: Profile, b: Profile, ours: list[str], theirs: list[str]) -> bool:
    """Cataloguers take different subtitles from one title page."""
    if not _one_authors_length(a, b):
        return False
    differing = list(set(ours).symmetric_difference(theirs))
    return not (_one_substitution(ours, theirs) or _numbered(differing) or COMPANIONS.intersection(differing))


def _one_substitution(ours: list[str], theirs: list[str]) -> bool:
    """Whether two titles are equal but for a word or two at one point."""
    same = Prefix.similarity(ours, theirs) + Postfix.similarity(ours, theirs)
    return max(len(ours), len(theirs)) - same <= 2


def _significant_words(title: Title, whole: bool) -> list[str]:
    said = f"{title.proper if whole else ''} {title.rest} {title.part}".split()
    return [word for word in said if word not in SMALL_WORDS]


def _known(title: list[str], profile: Profile) -> set[str]:
    """The words of a title, and of the record's names and series, which another record may have in its title."""
    return {*title, *" ".join(profile.responsibility + profile.names + profile.series).split()}


def _unmatched(said: list[str], other_title: list[str], known: set[str]) -> list[str]:
    spare = [word for word in other_title if word not in said]
    return [word for word in said if word not in known and not any(_slip(word, it) for it in spare)]


def _slip(a: str, b: str) -> bool:
    if number(a) or number(b):
        return number(a) == number(b)
    return min(len(a), len(b)) > 2 and a[0] == b[0] and (same_word(a, b) or OSA.distance(a, b) == 1)


def _numbered(said: list[str]) -> bool:
    return any(len(word) == 1 or number(word) for word in said)
