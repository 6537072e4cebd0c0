"""Tell whether two folded words, names or phrases are the same but for script, abbreviation or a slip of the hand."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from rapidfuzz.distance import OSA

from unioncat.common.scripts import script
from unioncat.common.skeletons import consonants, outline
from unioncat.loader.matching.wordlists import COMMON_IN_IMPRINTS

# In both scripts, since two names in different scripts come here as consonants.
_COMMON_IN_IMPRINTS = COMMON_IN_IMPRINTS | {consonants(word) for word in COMMON_IN_IMPRINTS if not word.isascii()}
_VOICED = str.maketrans("zj", "sk")
_COMMONEST_NAMES = frozenset(("md", "bd"))  # Muḥammad, Aḥmad, Maḥmūd; ʻAbd


def misspelt(a: str, b: str) -> bool:
    """Whether one could be a slip for the other: one edit in five letters or more, two in ten."""
    allowed = min(max(len(a), len(b)) // 5, 2)
    return OSA.distance(a, b, score_cutoff=allowed) <= allowed


def same_word(a: str, b: str) -> bool:
    return a.startswith(b) or b.startswith(a) or misspelt(a, b)


def same_name(a: str, b: str) -> bool:
    """Whether the shorter name is in the longer, in any order, allowing initials and one stray word in four."""
    short, long = sorted((a.split(), b.split()), key=lambda said: (len(said), said))
    if misspelt(a.replace(" ", ""), b.replace(" ", "")) and (len(short) != len(long) or short[1:] == long[1:]):
        return True
    if not any(len(word) > 1 and misspelt(word, other) for word in short for other in long):
        return False
    missing = sum(not any(same_word(word, other) for other in long) for word in short)
    return missing <= len(short) // 4


def same_words(a: str, b: str) -> bool:
    """Whether every word of one phrase is in the other, in full or cut short."""
    ours, theirs = a.split(), b.split()
    pairs = ((ours, theirs), (theirs, ours))
    return any(all(any(same_word(word, other) for other in y) for word in x) for x, y in pairs if x)


def sounds_like(a: str, b: str) -> bool:
    """Whether two names differ only in vowels (Shāhīn, Shaheen) or in a space (Dalla Valle, DallaValle)."""
    if len(ours := outline(a)) > 3 and ours == outline(b):
        return True
    x, y = a.split(), b.split()
    return any(len(p) > 2 and len(q) > 1 and p[0] + p[1] == q[0] and p[2][0] == q[1][0] for p, q in ((x, y), (y, x)))


def transcribes(a: str, b: str) -> bool:
    """Whether two names in different scripts may be one, as دكنز، تشارلز and "Dickens, Charles" are.

    Their surnames must sound alike, or else two other words: an Arabic name is entered under any of its parts.
    """
    ours, theirs = ([sound for word in it.split() if (sound := _sound(word))] for it in (a, b))
    if not (ours and theirs):
        return False
    shared = {sound for sound in ours if len(sound) > 1}.intersection(theirs)
    return (ours[0] == theirs[0] and (len(ours[0]) > 1 or bool(shared))) or len(shared - _COMMONEST_NAMES) > 1


def _sound(word: str) -> str:
    return outline(word).translate(_VOICED)


def is_named_in(name: str, statement: str) -> bool:
    """Whether a statement of responsibility has the first word of a name, its surname."""
    surname = name.partition(" ")[0]
    if script(name) != script(statement):
        surname, statement = consonants(surname), consonants(statement)
    return len(surname) > 2 and any(misspelt(surname, word) for word in statement.split())


def share_a_word(a: str, b: str) -> bool:
    """Whether two imprints have a word in common, in full, cut short or as initials."""
    ours, theirs = a.split(), b.split()
    if any(same_word(x, y) if len(x) > 2 < len(y) else x == y for x in ours for y in theirs):
        return True
    return _abbreviates(ours, theirs) or _abbreviates(theirs, ours) or misspelt("".join(ours), "".join(theirs))


def same_publisher(a: str, b: str) -> bool:
    """As `share_a_word`; but John Murray is not John Lane, so a common word counts only if one name has no other."""
    ours, theirs = ([word for word in it.split() if word not in _COMMON_IN_IMPRINTS] for it in (a, b))
    if ours and theirs and share_a_word(" ".join(ours), " ".join(theirs)):
        return True
    return (
        same_words(a, b) or _abbreviates(a.split(), b.split()) or _abbreviates(b.split(), a.split()) or misspelt(a, b)
    )


def _abbreviates(short: list[str], long: list[str]) -> bool:
    initials = "".join(word[0] for word in long)
    return len(long) > 1 and any(len(word) > 2 and (word in initials or word[:-2] == initials) for word in short)


def any_alike(ours: Sequence[str], theirs: Sequence[str], alike: Callable[[str, str], bool]) -> bool:
    """Whether any of ours is like any of theirs; two in different scripts are compared by their consonants."""
    for text in ours:
        if text in theirs:
            return True
    return any(_alike(a, b, alike) for a in ours for b in theirs)


@lru_cache(maxsize=8192)
def _alike(a: str, b: str, alike: Callable[[str, str], bool]) -> bool:
    if script(a) == script(b):
        return alike(a, b)
    return alike(consonants(a), consonants(b)) or (len(outline(a)) > 1 and outline(a) == outline(b))


_YEAR_TYPED_WITH_L = re.compile(r"\bl(?=[89]\d\d(?!\d))")


def with_figure_one(title: str) -> str:
    """With "l990" as 1990: typewriters had no figure 1."""
    return _YEAR_TYPED_WITH_L.sub("1", title) if "l9" in title or "l8" in title else title
