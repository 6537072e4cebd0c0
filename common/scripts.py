"""Which script a text is written in, and which languages are written in Arabic script."""

import re
import unicodedata
from functools import lru_cache

# MARC codes: Arabic, Persian, Ottoman Turkish, Urdu, Pashto, Kurdish, Sindhi and Uighur.
ARABIC_SCRIPT_LANGUAGES = frozenset({"ara", "per", "ota", "urd", "pus", "kur", "snd", "uig"})

_ARABIC_BLOCK = re.compile("[\u0600-\u06ff]")
_SCRIPTS = {
    "LATIN": "Latn",
    "ARABIC": "Arab",
    "CYRILLIC": "Cyrl",
    "HEBREW": "Hebr",
    "GREEK": "Grek",
    "HANGUL": "Hang",
    # Japanese mixes its three scripts in one title, so they count as one.
    "CJK": "Hani",
    "HIRAGANA": "Hani",
    "KATAKANA": "Hani",
    "IDEOGRAPHIC": "Hani",
    "ARMENIAN": "Armn",
    "GEORGIAN": "Geor",
    "SYRIAC": "Syrc",
    "ETHIOPIC": "Ethi",
    "THAI": "Thai",
    "TAMIL": "Taml",
    "DEVANAGARI": "Deva",
    "BENGALI": "Beng",
    "TIBETAN": "Tibt",
    "THAANA": "Thaa",
    "TIFINAGH": "Tfng",
}


@lru_cache(maxsize=8192)
def _script_of(character: str) -> str:
    letter = unicodedata.normalize("NFKC", character)[0]
    if not letter.isalpha() or letter in "ªº" or unicodedata.category(letter) == "Lm":
        return ""
    return _SCRIPTS.get(unicodedata.name(letter, "").partition(" ")[0], "Zzzz")


def script(text: str) -> str:
    """The ISO 15924 code of the first letter's script; "Latn" if there is no letter, "Zzzz" for a script not listed."""
    if not text.isascii():
        for character in text:
            if found := _script_of(character):
                return found
    return "Latn"


def has_arabic(text: str) -> bool:
    """Whether any letter, digit or punctuation mark is of Arabic script."""
    return bool(_ARABIC_BLOCK.search(text))
