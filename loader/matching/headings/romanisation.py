"""Whether a romanisation spells a text in Arabic script, letter by letter.

A skeleton cannot tell Ḥasan from Ḥusayn, or Muḥammad from Maḥmūd. Here every Arabic letter must be accounted for, and
the romanisation may add only short vowels.
"""

from collections.abc import Sequence
from functools import lru_cache

from unioncat.common.folding import words

_LONG_VOWELS = str.maketrans({"ā": "aa", "ī": "ii", "ū": "uu", "Ā": "aa", "Ī": "ii", "Ū": "uu"})
_SHORT_VOWELS = ("a", "e", "i", "o", "u")
_ARTICLES = ("", "l")  # as in Abdul, after the vowel

_CONSONANTS = {
    "ب": "b p", "ت": "t", "ث": "th t s", "ج": "j g dj", "ح": "h", "خ": "kh ch", "د": "d", "ذ": "dh d z th", "ر": "r",
    "ز": "z", "س": "s", "ش": "sh ch sch", "ص": "s", "ض": "d z dh", "ط": "t", "ظ": "z dh d", "غ": "gh g", "ف": "f ph",
    "ق": "q k g c", "ك": "k c g ck", "ل": "l", "م": "m", "ن": "n", "ه": "h", "پ": "p", "چ": "ch c", "گ": "g",
    "ژ": "zh j", "ڤ": "v",
}  # fmt: skip
_LETTERS = {letter: [one * n for one in said.split() for n in (1, 2)] for letter, said in _CONSONANTS.items()} | {
    "ع": [""],
    "ا": ["aa", "a"],
    "و": ["w", "ww", "v", "vv", "uu", "u", "o", "oo", "uuw", "wuu"],
    "ي": ["y", "yy", "ii", "i", "ee", "ie", "iiy", "iiyy"],
}
# A first alif only carries a vowel. A last hāʼ may be a tāʼ marbūṭah, and a last yāʼ an alif maqṣūrah.
_FIRST = {"ا": ["aa", "ou", *_SHORT_VOWELS]}
_LAST = {"ه": ["h", "t"], "ي": [*_LETTERS["ي"], "a", "aa"], "ا": ["aa", "a", "an"]}
# Words that are not written as they are said.
_AS_SAID = {
    "الله": "الاه", "رحمن": "رحمان", "طه": "طاها", "اسمعيل": "اسماعيل", "اسحق": "اسحاق", "هرون": "هارون",
    "ابرهيم": "ابراهيم", "سليمن": "سليمان", "يس": "ياسين", "عمرو": "عمر", "محي": "محيي", "بن": "ابن", "داوود": "داود",
}  # fmt: skip


def with_long_vowels(text: str) -> list[str]:
    """The folded words, with each vowel that has a macron doubled."""
    return words(text.translate(_LONG_VOWELS))


@lru_cache(maxsize=16384)
def spells(latin: str, arabic: tuple[str, ...]) -> bool:
    """`latin` is the words of `with_long_vowels`, run together. `arabic` is folded words."""
    reached = {0}
    for word in arabic:
        if word.isascii():
            reached = _after(latin, reached, (word,))
            continue
        found = {at for said in {word, _AS_SAID.get(word, word)} for at in _after_word(latin, reached, said)}
        if word == "محمد":  # without its macron, Maḥmūd would fit too
            found = {at for at in found if not latin.endswith(("hmud", "hmoud"), 0, at)}
        # Persian joins words with -i or -yi.
        reached = _after(latin, found, (*_ARTICLES, "yi", "ye"))
        if not reached:
            return False
    return len(latin) in reached


def _after_word(latin: str, reached: set[int], word: str) -> set[int]:
    for at, letter in enumerate(word):
        special = _FIRST if not at else _LAST if at == len(word) - 1 else {}
        found = _after(latin, reached, special.get(letter) or _LETTERS.get(letter) or [])
        if special is _FIRST and word.startswith(("اي", "او", "ابن", "الاه")):  # Īmān, bin, ʻAbdullāh
            found |= reached
        elif special is _LAST and letter == "ه":  # Fatima
            found |= {to for to in reached if latin.endswith(("a", "e"), 0, to)}
        if not found:
            return found
        reached = found | {to + 1 for to in found if latin.startswith(_SHORT_VOWELS, to)}
        reached |= {to + 2 for to in found if latin.startswith("ou", to)}
    return reached


def _after(latin: str, reached: set[int], choices: Sequence[str]) -> set[int]:
    """The places in `latin` that one of the choices leads to."""
    return {at + len(choice) for at in reached for choice in choices if latin.startswith(choice, at)}
