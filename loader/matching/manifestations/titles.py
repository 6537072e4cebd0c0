"""How far two records' titles agree."""

from enum import IntEnum
from functools import lru_cache
from itertools import product

from rapidfuzz.distance import OSA, Indel, Prefix

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, script
from unioncat.common.skeletons import consonants, outline
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.statements import number
from unioncat.loader.matching.manifestations.title_statements import Title
from unioncat.loader.matching.spelling import misspelt
from unioncat.loader.matching.wordlists import ARTICLES, COMPANIONS, GENERIC_TITLES, INCLUSIONS, PART_NOISE, SMALL_WORDS


class Likeness(IntEnum):
    """Degrees of agreement between two titles, the least first."""

    DIFFERENT = 0
    OTHER_PART = 1  # alike but for a number, a part or a word such as "supplement"
    OTHER_SUBTITLE = 2
    PART_IN_ONE = 3  # one has a number or a part where the other has nothing
    OTHER_WORD = 4  # a word is like another: a slip, or "Iran" and "Iraq"
    REWORDED = 5  # words are left out here and there
    SAME_WORDS = 6  # they read differently, but one's words are in the other
    NEAR = 7  # a small word or an ending differs
    MISSPELT = 8  # a letter is dropped, two change places, or one differs in a long word
    SHORTENED = 9  # one stops sooner
    SAME = 10


def is_generic(profile: Profile) -> bool:
    return any(title.proper in GENERIC_TITLES and len(title.rest + title.part) < 12 for title in profile.titles)


def title_length(profile: Profile) -> int:
    title = profile.titles[0]
    return title.proper.count(" ") + 1 + title.rest.count(" ") + bool(title.rest)


def is_distinctive(profile: Profile) -> bool:
    """Whether the title is long enough for two books seldom to share it by chance."""
    return title_length(profile) >= 4


def title_likeness(a: Profile, b: Profile) -> tuple[Likeness, bool]:
    """The best likeness in a script that both have, or else across scripts; and whether it was across scripts."""
    if a.titles == b.titles and a.part_number == b.part_number and a.titles and a.titles[0].proper:
        return Likeness.SAME, False
    pairs = [(x, y) for x in a.titles for y in b.titles if x.script == y.script]
    if pairs:
        found = [_likeness(x, y, a.part_number, b.part_number) for x, y in pairs]
        best = max(found)
        if best is not Likeness.SAME and Likeness.OTHER_PART in found:
            return Likeness.OTHER_PART, False
        if best >= Likeness.NEAR or ARABIC_SCRIPT_LANGUAGES.isdisjoint(a.languages + b.languages):
            return best, False
        # Two romanisations of one title may differ in every vowel.
        return max(best, min(_by_consonants(a, b, "Latn"), Likeness.NEAR)), False
    return _by_consonants(a, b), True


def _by_consonants(a: Profile, b: Profile, only_script: str = "") -> Likeness:
    best = Likeness.DIFFERENT
    for x, y in product(a.titles, b.titles):
        if not only_script or x.script == y.script == only_script:
            found = _likeness(_reduced(x), _reduced(y), a.part_number, b.part_number, True)
            if Likeness.OTHER_WORD <= found <= Likeness.MISSPELT and _numbered_differently(x, y):
                found = Likeness.OTHER_PART
            best = max(best, found)
    return best


def _numbered_differently(a: Title, b: Title) -> bool:
    """Ordinals can be a consonant apart, as thānī and thālith are."""
    ours, theirs = (list(filter(None, map(number, f"{it.proper} {it.rest}".split()))) for it in (a, b))
    return len(ours) == len(theirs) and ours != theirs


@lru_cache(maxsize=4096)
def _reduced(title: Title) -> Title:
    return Title("", *(_consonants_and_numbers(text) for text in (title.proper, title.rest, title.part)))


def _consonants_and_numbers(text: str) -> str:
    said = text.split()
    if PART_NOISE.isdisjoint(said):
        return consonants(text)
    return consonants(" ".join(number(word) or word for word in said if word not in PART_NOISE))


def _likeness(a: Title, b: Title, a_number: str, b_number: str, reduced: bool = False) -> Likeness:
    if a_number and b_number and a_number != b_number:
        return Likeness.OTHER_PART
    if a.part or b.part or bool(a_number) != bool(b_number):
        return _likeness_of_parts(a, b, a_number, b_number, reduced)
    return _likeness_without_parts(a, b, reduced)


def _likeness_of_parts(a: Title, b: Title, a_number: str, b_number: str, reduced: bool) -> Likeness:
    # One record may give in its title what the other gives as a part.
    whole = _compare(_with_number(a, a_number), _with_number(b, b_number), reduced)
    if whole is Likeness.SAME:
        return whole
    common = _likeness_without_parts(a, b, reduced)
    if a.part and b.part:
        parts = _compare(a.part.split(), b.part.split(), reduced)
        if parts < Likeness.NEAR:
            return min(common, Likeness.OTHER_PART)
        common = min(common, Likeness.PART_IN_ONE if parts is Likeness.SHORTENED else parts)
    if a_number and b_number:
        return common
    if whole is Likeness.OTHER_PART or (bool(a.part) != bool(b.part) and _is_companion((a.part or b.part).split())):
        return min(common, Likeness.OTHER_PART)
    if a.part and b.part:
        return common
    return min(max(common, whole), Likeness.PART_IN_ONE)


def _likeness_without_parts(a: Title, b: Title, reduced: bool) -> Likeness:
    found = _compare(f"{a.proper} {a.rest}".split(), f"{b.proper} {b.rest}".split(), reduced)
    if found is Likeness.SHORTENED and not _stops_at_a_break(a, b):
        return Likeness.NEAR
    if found is Likeness.DIFFERENT and a.proper and a.proper == b.proper:
        return Likeness.OTHER_WORD if Indel.normalized_similarity(a.rest, b.rest) > 0.9 else Likeness.OTHER_SUBTITLE
    return found


def _stops_at_a_break(a: Title, b: Title) -> bool:
    """Whether the shorter title has all of the other's title proper."""
    return min(len(a.proper) + len(a.rest), len(b.proper) + len(b.rest)) >= max(len(a.proper), len(b.proper)) - 2


def _with_number(title: Title, part_number: str) -> list[str]:
    said = f"{title.proper} {title.rest} {part_number} {title.part}".split()
    return [number(word) or word for word in said if word not in PART_NOISE]


def _compare(ours: list[str], theirs: list[str], reduced: bool) -> Likeness:
    a, b = "".join(ours), "".join(theirs)
    if a and a == b and (ours == theirs or _numbers(ours) == _numbers(theirs)):
        return Likeness.SAME
    if (len(a), ours) > (len(b), theirs):
        ours, theirs, a, b = theirs, ours, b, a
    if not a or Indel.similarity(a, b) < 1.4 * len(a):
        return Likeness.DIFFERENT
    if reduced and len(outline(a)) > 5 and outline(a) == outline(b):
        return Likeness.SAME
    found = Likeness.SAME
    for x, y, last in _gaps(ours, theirs):
        if not (found := min(found, _gap(x, y, last, reduced))):
            break
    return found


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
    if a.isdigit() and b.isdigit() and {len(a), len(b)} == {2, 4} and a[-2:] == b[-2:]:  # "1914-18"
        return Likeness.NEAR
    if last and len(theirs) > len(ours):
        for end in range(max(len(ours) - 1, 1), min(len(ours) + 2, len(theirs))):
            if (start := _gap(ours, theirs[:end], False, reduced)) >= Likeness.OTHER_WORD:
                return min(start, _omission(theirs[end:], True))
    numbers = list(filter(None, map(number, ours))), list(filter(None, map(number, theirs)))
    if (all(numbers) and numbers[0] != numbers[1]) or (not reduced and len(a) == len(b) == 1):
        return Likeness.OTHER_PART
    return _substitution(a, b, reduced)


def _substitution(a: str, b: str, reduced: bool) -> Likeness:
    if script(a) == "Hani":  # a character is a word
        return Likeness.OTHER_WORD if OSA.distance(a, b) == 1 and len(a) >= 8 else Likeness.DIFFERENT
    short, long = sorted((a, b), key=len)
    edits = OSA.distance(a, b)
    if edits == 1 and a[0] == b[0]:
        slipped = len(a) != len(b) or sorted(a) == sorted(b)
        if len(short) >= (5 if slipped else 9):
            return Likeness.MISSPELT
    if not reduced and long.startswith(short) and long[len(short) :] in ("s", "es", "e"):
        return Likeness.NEAR
    if not reduced and a in SMALL_WORDS and b in SMALL_WORDS:
        return Likeness.NEAR
    if edits == 1 or misspelt(a, b) or Prefix.similarity(a, b) >= min(max(len(short), 4), 6):
        return Likeness.OTHER_WORD
    return Likeness.DIFFERENT


def _is_companion(said: list[str]) -> bool:
    return not COMPANIONS.isdisjoint(said[:2] + said[-2:] if len(said) < 6 else said[:2]) and said[0] not in INCLUSIONS


def _omission(said: list[str], last: bool) -> Likeness:
    if _is_companion(said):
        return Likeness.OTHER_PART
    numbered = said[0] != "in" and any(number(word) for word in said[:2])  # "in two volumes" names no part
    if (numbered and (len(said) <= 3 or said[0] in PART_NOISE)) or (len(said) == 2 and said[0] in PART_NOISE):
        return Likeness.PART_IN_ONE
    if last:
        return Likeness.SHORTENED
    if ARTICLES.issuperset(said):
        return Likeness.SAME
    return Likeness.NEAR if all(word in SMALL_WORDS or len(word) == 1 for word in said) else Likeness.REWORDED
