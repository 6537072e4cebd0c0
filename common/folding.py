"""Reduce text to what two spellings of it have in common. Matching, search and term look-up all fold alike."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

from unioncat.common.text_cache import WordCache

# Letters that Unicode does not decompose, and the Arabic, Persian and Urdu forms that typists interchange.
_VARIANTS = {
    "æ": "ae",
    "œ": "oe",
    "ø": "o",
    "đ": "d",
    "ð": "d",
    "þ": "th",
    "ł": "l",
    "ı": "i",
    "ħ": "h",
    "ə": "e",
    **dict.fromkeys("ٱٲٳ", "ا"),
    **dict.fromkeys("ىیےېۍ", "ي"),
    **dict.fromkeys("ةۃہھە", "ه"),
    **dict.fromkeys("کڪ", "ك"),
    "ں": "ن",
    "ڢ": "ف",
    "ڧ": "ق",
    "ך": "כ",
    "ם": "מ",
    "ן": "נ",
    "ף": "פ",
    "ץ": "צ",
    # Ayn, hamza, soft and hard signs and the apostrophes typed for them lie inside a word, as does tatweel.
    **dict.fromkeys("'`´‘’ʻʼʽʾʿʹʺ′ـء׳״", ""),
}
# Between these code points (Devanagari to Khmer) a mark is a vowel, and dropping it would change the word.
_MARKS_SPELL = range(0x0900, 0x1800)
_KEPT_WHOLE = ("HANGUL", "HIRAGANA", "KATAKANA")


class CharacterTable(dict[int, str]):
    """A table for `str.translate` that works a character out when it first meets it."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code: int) -> str:
        self[code] = found = self._rule(chr(code))
        return found


@cache
def _simplifier() -> Callable[[str], str]:
    from opencc import OpenCC

    traditional, simplified = OpenCC("jp2t").convert, OpenCC("t2s").convert
    return lambda character: str(simplified(traditional(simplified(character))))


def _fold_character(character: str) -> str:
    if character in _VARIANTS:
        return _VARIANTS[character]
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.digit(character))
    if category[0] == "M":
        return character if ord(character) in _MARKS_SPELL else ""
    if category == "Cf" or character in "\x98\x9c":  # direction marks, joiners, MARC's non-sorting marks
        return " " if character == "\u200b" else ""
    if category[0] not in "LN":
        return " "
    name = unicodedata.name(character, "")
    if name.startswith(_KEPT_WHOLE):
        return character
    if name.startswith("CJK UNIFIED"):
        # One character at a time, never by phrase, so that part of a title folds as it does in the whole.
        simplified = _simplifier()(character)
        return character if simplified == character else _fold_character(simplified)
    parts = unicodedata.normalize("NFKD", character).casefold()
    return character if parts == character else "".join(map(_fold_character, parts))


_FOLD = CharacterTable(_fold_character)
_ASCII = bytes(ord(chr(code).lower()) if code < 128 and chr(code).isalnum() else 32 for code in range(256))
_ELISION = re.compile(r"\b(l|d|qu|dell|nell|dall|sull|all)['’](?=[aeiouhyàâéèêëîôœ])", re.IGNORECASE)


def fold(text: str) -> str:
    """Lower-case words separated by one space, without accents, vowel points, punctuation or letter variants.

    Traditional Chinese characters, and Japan's new forms of them, become simplified ones.
    """
    if "'" in text or "’" in text:
        text = _ELISION.sub(r"\1 ", text)
    if text.isascii():
        return " ".join(text.encode().translate(_ASCII, b"'`").decode().split())
    return _fold_words(text)


def _fold_word(word: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", word.replace("´", "'")).translate(_FOLD).split())


_fold_words = WordCache(_fold_word)


# The article, with any conjunction or preposition joined to it. Arabic must leave a stem of two letters; الله is whole.
_ARTICLES = frozenset({"al", "el", "ul", "lil", "wal", "bil", "ال"})
_ARTICLE = re.compile(r"(?<!\S)(?:(?:(?:wa|bi|ka|fa) )*(?:al|el|ul|lil|wal|bil)|ال)(?!\S)")
_ARABIC_ARTICLE = re.compile(r"(?<!\S)(?:و?[بكف]?ال|و?لل)(?!له(?!\S))(?=\S\S)")
_ASSIMILATED = re.compile(r"\b[ae](sh|ch|th|dh|[tdrzsnṭḍṣẓ])-(?=\1)", re.IGNORECASE)


def words(text: str) -> list[str]:
    """The folded words without the Arabic article, in either script: "al-Qāhirah" gives ["qahirah"]."""
    if "-" in text:
        text = _ASSIMILATED.sub("", text)
    folded = fold(text)
    if "ل" in folded:
        folded = _ARABIC_ARTICLE.sub("", folded)
    said = folded.split()
    return said if _ARTICLES.isdisjoint(said) else _ARTICLE.sub("", folded).split()
