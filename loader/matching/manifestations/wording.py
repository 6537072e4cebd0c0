"""Whether two titles that do not read alike are made of the same words, as when one is cut, reordered or mistyped."""

from rapidfuzz.distance import OSA

from unioncat.loader.matching.manifestations.evidence import is_set, same_subject
from unioncat.loader.matching.manifestations.profiles import Profile, Title
from unioncat.loader.matching.manifestations.statements import number
from unioncat.loader.matching.spelling import same_word
from unioncat.loader.matching.wordlists import COMPANIONS, SMALL_WORDS


def is_retitled(a: Profile, b: Profile) -> bool:
    """The words are looked at only where the year and the extent already point to one book."""
    return not set(a.years).isdisjoint(b.years) and _extents_point_to_one(a, b) and _same_wording(a, b)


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
    if 2 * len(set(ours).intersection(theirs)) < min(len(ours), len(theirs)):
        return False
    in_a, in_b = _known(ours, a), _known(theirs, b)
    only_ours, only_theirs = _unmatched(ours, theirs, in_b), _unmatched(theirs, ours, in_a)
    if not COMPANIONS.isdisjoint(only_ours + only_theirs) or (_numbered(only_ours) and _numbered(only_theirs)):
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
