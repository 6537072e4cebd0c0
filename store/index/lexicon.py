"""The terms by which a word of the catalogue is found from the other script: it is listed under its skeleton."""

import re
from enum import StrEnum
from functools import partial

from unioncat.common.skeletons import skeleton
from unioncat.common.text_cache import WordCache

LONGEST = 24
# As in "alqahira". Arabic loses these two letters even where they are no article, as in ألفاظ, so "alfāẓ" must too.
JOINED_ARTICLE = re.compile(r"^[aeiu]l(?=[^aeiouyl]\w)")
_ARABIC_WORD = re.compile("[\u0620-\u06d3]+")
_DOUBLED = re.compile(r"(.)(?=\1)")


class WordKind(StrEnum):
    """Where a word that is listed under its skeleton comes from."""

    ARABIC = "<"
    ROMANISED = ">"
    LATIN_NAME = "^"  # a person's name in a book whose language is not written in Arabic script


def is_arabic(word: str) -> bool:
    return bool(_ARABIC_WORD.fullmatch(word))


def is_latin(word: str) -> bool:
    return word.isascii() and word.isalpha()


def sound(word: str) -> str:
    """The skeleton, with z as d: ذ, ض and ظ are romanised with either."""
    # The word has lost its article already, and a letter with no sound keeps it from losing another.
    return _DOUBLED.sub("", skeleton(word if word.isascii() else f"ع{word}").replace(" ", "").replace("z", "d"))


def by_sound(kind: WordKind, its_sound: str, word: str = "") -> str:
    return f"{kind}{its_sound}.{word}"


def _terms(latin_kind: WordKind | None, word: str) -> str:
    if len(word) > LONGEST or not word.isalpha():
        return ""
    if not word.isascii():
        return by_sound(WordKind.ARABIC, sound(word), word) if is_arabic(word) else ""
    forms = dict.fromkeys((word, JOINED_ARTICLE.sub("", word)))
    return " ".join([by_sound(latin_kind, sound(form), word) for form in forms]) if latin_kind else ""


# The terms for some folded text, by what its Latin words are taken to be.
terms = {kind: WordCache(partial(_terms, kind)) for kind in (None, WordKind.ROMANISED, WordKind.LATIN_NAME)}
