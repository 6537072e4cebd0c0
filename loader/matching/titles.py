"""How far two records' titles agree."""

from enum import IntEnum

from rapidfuzz.distance import Indel, Levenshtein

from unioncat.loader.matching.profiles import Profile, Title
from unioncat.loader.matching.spelling import consonants, misspelt, outline
from unioncat.loader.matching.statements import number
from unioncat.loader.matching.wordlists import COMPANIONS, GENERIC_TITLES, PART_NOISE

_ROMANISED = frozenset(("ara", "per", "urd", "ota"))


class Likeness(IntEnum):
    DIFFERENT = 0
    OTHER_PART = 1  # alike but for a number, a part or a word such as "supplement"
    OTHER_SUBTITLE = 2
    REWORDED = 3  # words are left out here and there
    MISSPELT = 4
    SHORTENED = 5  # one stops sooner
    SAME = 6


def is_generic(profile: Profile) -> bool:
    return any(title.proper in GENERIC_TITLES and len(title.rest + title.part) < 12 for title in profile.titles)


def title_likeness(a: Profile, b: Profile) -> tuple[Likeness, bool]:
    """The best likeness in a script that both have, or else across scripts; and whether it was across scripts."""
    pairs = [(x, y) for x in a.titles for y in b.titles if x.script == y.script]
    if pairs:
        found = [_likeness(x, y, a.part_number, b.part_number) for x, y in pairs]
        best = max(found)
        if best >= Likeness.SHORTENED or Likeness.OTHER_PART in found:
            return (best if best is Likeness.SAME or Likeness.OTHER_PART not in found else Likeness.OTHER_PART), False
        if _ROMANISED.isdisjoint(a.languages + b.languages):
            return best, False
        # Two romanisations of one title may differ in every vowel.
        return max(best, min(_by_consonants(a, b), Likeness.MISSPELT)), False
    return _by_consonants(a, b), True


def _by_consonants(a: Profile, b: Profile) -> Likeness:
    pairs = ((_reduced(x), _reduced(y)) for x in a.titles for y in b.titles)
    found = (_likeness(x, y, a.part_number, b.part_number, True) for x, y in pairs if x.proper and y.proper)
    return max(found, default=Likeness.DIFFERENT)


def _reduced(title: Title) -> Title:
    return Title("", *(_consonants_and_numbers(text) for text in (title.proper, title.rest, title.part)))


def _consonants_and_numbers(text: str) -> str:
    said = text.split()
    if COMPANIONS.isdisjoint(said):
        return consonants(text)
    return consonants(" ".join(number(word) or word for word in said))


def _likeness(a: Title, b: Title, a_number: str, b_number: str, reduced: bool = False) -> Likeness:
    if a_number and b_number and a_number != b_number:
        return Likeness.OTHER_PART
    ours, theirs = f"{a.proper} {a.rest} {a.part}".split(), f"{b.proper} {b.rest} {b.part}".split()
    if bool(a_number) != bool(b_number):
        # One record may give in its title what the other gives as a part.
        same = _with_number(a, a_number) == _with_number(b, b_number)
        return Likeness.SAME if same else min(_compare(ours, theirs, reduced), Likeness.OTHER_PART)
    found = _compare(ours, theirs, reduced)
    if found is Likeness.SAME:
        return found
    if (a.part or b.part) and not (a_number and not (a.part and b.part)):
        if _compare(a.part.split(), b.part.split(), reduced) not in (Likeness.SAME, Likeness.MISSPELT):
            return Likeness.OTHER_PART if found or a.proper == b.proper else found
        found = _compare(f"{a.proper} {a.rest}".split(), f"{b.proper} {b.rest}".split(), reduced)
    if found is Likeness.SHORTENED and not _stops_at_a_break(a, b):
        return Likeness.REWORDED
    if found is Likeness.DIFFERENT and a.proper == b.proper:
        return Likeness.OTHER_SUBTITLE
    return found


def _stops_at_a_break(a: Title, b: Title) -> bool:
    """Whether the shorter title has all of the other's title proper, or is long enough to have been cut short."""
    shorter = min(len(a.proper) + len(a.rest), len(b.proper) + len(b.rest))
    return shorter >= min(max(len(a.proper), len(b.proper)) - 2, 30)


def _with_number(title: Title, part_number: str) -> list[str]:
    said = f"{title.proper} {title.rest} {part_number} {title.part}".split()
    return [number(word) or word for word in said if word not in PART_NOISE]


def _compare(ours: list[str], theirs: list[str], reduced: bool) -> Likeness:
    a, b = "".join(ours), "".join(theirs)
    if a == b and (ours == theirs or _numbers(ours) == _numbers(theirs)):
        return Likeness.SAME
    if (len(a), ours) > (len(b), theirs):
        ours, theirs, a, b = theirs, ours, b, a
    if not a or Indel.similarity(a, b) < 1.4 * len(a):
        return Likeness.DIFFERENT
    if reduced and len(outline(a)) > 5 and outline(a) == outline(b):
        return Likeness.SAME
    return min(_gap(x, y, last, reduced) for x, y, last in _gaps(ours, theirs))


def _numbers(said: list[str]) -> list[str]:
    return [word for word in said if word[0].isdigit()]


def _gaps(ours: list[str], theirs: list[str]) -> list[tuple[list[str], list[str], bool]]:
    """The stretches in which two titles differ, each with whether it ends them."""
    gaps, i, j = [], 0, 0
    for block in Indel.opcodes(ours, theirs).as_matching_blocks():
        if block.a > i or block.b > j:
            gaps.append((ours[i : block.a], theirs[j : block.b], block.size == 0))
        i, j = block.a + block.size, block.b + block.size
    return gaps


def _gap(ours: list[str], theirs: list[str], last: bool, reduced: bool) -> Likeness:
    if not (ours and theirs):
        return _omission(ours or theirs, last)
    if [number(word) or word for word in ours] == [number(word) or word for word in theirs]:
        return Likeness.SAME
    a, b = "".join(ours), "".join(theirs)
    if a == b and _numbers(ours) == _numbers(theirs):
        return Likeness.SAME
    if last and len(theirs) > len(ours):
        for end in range(max(len(ours) - 1, 1), min(len(ours) + 2, len(theirs))):
            if (start := _gap(ours, theirs[:end], False, reduced)) >= Likeness.MISSPELT:
                return min(start, _omission(theirs[end:], True))
    if list(filter(None, map(number, ours))) != list(filter(None, map(number, theirs))):
        return Likeness.OTHER_PART
    if not reduced and len(a) == len(b) == 1:
        return Likeness.OTHER_PART
    if misspelt(a, b) or (reduced and Levenshtein.distance(a, b) <= 1):
        return Likeness.MISSPELT
    return Likeness.DIFFERENT


def _omission(said: list[str], last: bool) -> Likeness:
    if not COMPANIONS.isdisjoint(said[:2] + said[-2:]) or (len(said) <= 2 and number(said[-1])):
        return Likeness.OTHER_PART
    if last:
        return Likeness.SHORTENED
    return Likeness.MISSPELT if len("".join(said)) <= 3 else Likeness.REWORDED
