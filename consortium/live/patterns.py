"""Words as regular expressions, so that a store with no text index finds them however they are accented or pointed.

Only folded letters and digits get into a pattern, and it uses nothing that XPath, PCRE and Java disagree on.
"""

import re
from collections import defaultdict
from functools import cache
from itertools import chain
from typing import NamedTuple

from unioncat.common.folding import fold, words
from unioncat.common.identifiers import isbn13
from unioncat.common.scripts import script

# Latin, Greek, Cyrillic, Hebrew and Arabic, with their extensions.
_LETTERS = (range(0x30, 0x250), range(0x370, 0x530), range(0x5D0, 0x700), range(0x1E00, 0x1F00))
# What folding drops from a word: combining marks, vowel points, tatweel, hamza, ayn and apostrophes.
_DROPPED = "[\u0300-\u036f\u05b0-\u05bc\u064b-\u0655\u0670\ufe20-\ufe23ـءʹ-ʿ‘’']*"
_GAP = "[^0-9A-Za-zÀ-ʿ\u0300-\u036fΆ-ԯא-תء-ٟ٠-٩ٮ-ۓḀ-ỿ]"
_ARABIC_ARTICLE = "(و?[بكف]?ال|و?لل)?"
_UNSPACED = ("Hani", "Hang", "Thai")
_LIGATURES = {"ae": "Ææ", "oe": "Œœ", "ss": "ß"}


class Pattern(NamedTuple):
    regex: str
    is_number: bool


def patterns(text: str, phrase: bool) -> list[Pattern]:
    """The regular expressions that a record must all match. A trailing * makes a prefix of a word."""
    if phrase or (isbn13(text) and not re.search(r"[^\d\sXx-]", text)):
        return [_pattern(text)]
    tokens = [token for token in text.split() if fold(token)]
    return [_pattern(token) for token in list(filter(words, tokens)) or tokens]


def _pattern(text: str) -> Pattern:
    number = isbn13(text)
    return Pattern(_isbn(number), True) if number else Pattern(_sequence(text), fold(text).isdecimal())


def _isbn(number: str) -> str:
    """In 13 digits or in 10, whose check digit is another."""
    twelve, nine = ("[- ]?".join(digits) for digits in (number[:12], number[3:12]))
    forms = f"({twelve}|{nine})" if number.startswith("978") else twelve
    return f"(^|[^0-9]){forms}[- ]?[0-9Xx]($|[^0-9])"


def _sequence(text: str) -> str:
    parts = words(text) or fold(text).split()
    body = f"{_GAP}+([AaEeUu]l{_GAP})?".join(map(_word, parts))
    if script(text) in _UNSPACED:
        return body
    return f"(^|{_GAP}|['ʼ]){_DROPPED}{body}" + ("" if text.rstrip().endswith("*") else f"($|{_GAP})")


def _word(word: str) -> str:
    units = re.findall("|".join((*_LIGATURES, ".")), word)
    return _ARABIC_ARTICLE * (script(word) == "Arab") + "".join(map(_unit, units))


def _unit(letters: str) -> str:
    if letters in _LIGATURES:
        return f"({''.join(map(_unit, letters))}|[{_LIGATURES[letters]}])"
    return f"[{_spellings().get(letters, letters)}]{_DROPPED}"


@cache
def _spellings() -> dict[str, str]:
    found: dict[str, str] = defaultdict(str)
    for character in map(chr, chain(*_LETTERS)):
        found[fold(character)] += character
    return dict(found)
