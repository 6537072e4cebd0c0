"""A merged description pools its records' notes, and libraries word the same note differently."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from unioncat.common.folding import fold, words

_FILLERS = frozenset(
    words("a an the and also with includes include including contains references p pp page pages leaf leaves")
    + words("يتضمن يشتمل على مراجع إرجاعات ص صفحة صفحات")
)
# What a note of bibliographies and indexes says. One that says less of this than another adds nothing.
_APPARATUS = {
    "bibliography": re.compile(r"bibliogra|و?ب+ي?ب?ليو[غج]راف"),
    "index": re.compile(r"ind(?:ex|exes|ices)$|و?كشاف"),
}
_LEAST_ALIKE = 0.9  # a slip in a word of six letters or more, and not Austria for Australia
_MOST_COMPARED = 100


def distinct(notes: Sequence[str]) -> list[str]:
    """Of the notes that say the same, the fullest. Notes with different numbers never say the same."""
    gists = {note: _gist(note) for note in notes}
    kept: list[str] = []
    for note in sorted(gists, key=lambda each: (-len(gists[each]), -len(each))):
        if not any(_repeats(gists[note], gists[other]) for other in kept[-_MOST_COMPARED:]):
            kept.append(note)
    return [note for note in gists if note in kept]


def _gist(note: str) -> list[str]:
    said = (word for word in words(note) if word not in _FILLERS)
    return [next((name for name, form in _APPARATUS.items() if form.match(word)), word) for word in said] or [
        fold(note) or note
    ]


def _repeats(gist: Sequence[str], fuller: Sequence[str]) -> bool:
    if all(word in _APPARATUS or word.isdecimal() for word in fuller):
        return set(gist) <= set(fuller) and (gist == fuller or gist[0] in _APPARATUS)
    return len(gist) == len(fuller) and all(map(_same_word, gist, fuller))


def _same_word(one: str, other: str) -> bool:
    spelt = one[0] == other[0] and (one + other).isalpha() and max(len(one), len(other)) < 40
    return one == other or (spelt and SequenceMatcher(None, one, other).ratio() >= _LEAST_ALIKE)
