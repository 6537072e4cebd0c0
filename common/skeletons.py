"""Consonant skeletons: what is left of a word in any script or romanisation. One table of letters gives them all.

For كتاب الشفاء and "Kitāb al-shifāʼ", without the article, from the finest to the coarsest:

    consonants      ktb shf     to compare titles and names
    fine skeleton   ktb sf      to score names in reconciliation
    skeleton        kb sf       to find the words, works and headings that may be one
    outline         kbsf        to make keys that ignore the division into words
"""

import re
from functools import lru_cache

from unioncat.common.folding import CharacterTable, words
from unioncat.common.scripts import script


def _letters(pairs: str) -> dict[str, str]:
    return {pair[0]: pair[1:] for pair in pairs.split()}


# Each letter is followed by its consonant. Sounds that romanisations confuse share one; a vowel has none.
_ARABIC = _letters(
    "بb پb تt ٹt ثth جj چsh حh خkh دd ڈd ذdh رr ڑr زz ژzh سs شsh صs ضd طt ظz غjh فf قk ڨk كk گj ݣj ڭj لl مm نn هh"
    " ا و ي ع ڤ"
)
_CYRILLIC = _letters("бb гj дd жzh зz кk лl мm нn пb рr сs тt фf хkh цts чsh шsh щshsh а е и о у ы э ю я ъ ь в і")
_LATIN = _letters("bb ck dd ff gj hh jj kk ll mm nn pb qk rr ss tt zz a e i o u v w y")

_CONSONANTS = str.maketrans(_ARABIC | _CYRILLIC | _LATIN)
_LATIN_BYTES = (
    bytes(ord(_LATIN.get(chr(code)) or chr(code)) for code in range(256)),
    bytes(ord(letter) for letter, sound in _LATIN.items() if not sound),
)
# A skeleton keeps one letter for each sound, and leaves scripts other than Arabic and Latin as they are.
_SOUNDS = {letter: sound[:1] for letter, sound in (_ARABIC | _LATIN).items()} | {"x": "ks"}
_FINE_SKELETON = CharacterTable(lambda c: _SOUNDS.get(c, "" if c.isalpha() and script(c) in ("Latn", "Arab") else c))
_SKELETON = CharacterTable(lambda c: _FINE_SKELETON[ord(c)].strip("th"))
# An h may be half of "sh" or "kh", and a last t or h may be a ta marbuta, which some romanise and some do not.
_UNSURE = re.compile(r"(?<=[dhjkstz])h|(?<=\S)[th]+(?!\S)")
_DOUBLED = re.compile(r"([a-z])(?=\1)")
# Arabic writes a one-letter preposition as part of the next word; romanisation puts a hyphen between them.
_PROCLITIC = re.compile(r"\b(bi|li|ka|fa)-(?![ae]l-)", re.IGNORECASE)
# "Abd Allah" and "Abdullah", عبد الله and عبدالله are each one name.
_SERVANT_OF = re.compile(r"(?<!\S)(abd|عبد)(?:[aeu]l|ال)")
# A final tāʼ marbūṭah is romanised as h, as t or not at all; a case ending -an and a doubling are not written.
_UNSTEADY = re.compile(r"(?<=[a-z])[thn]+\b|([a-z]h?)(?=\1)")
_DOUBLED_BYTE = re.compile(rb"([a-z])(?=\1)")


def skeleton(text: str, *, fine: bool = False) -> str:
    """Each word's firm consonants, alike for Arabic script and its romanisations: القاهرة and "al-Qāhirah" give "kr".

    It is coarse: a way to find candidates, not proof. A word with no firm consonant is left out.
    A `fine` one keeps t and h where both scripts are sure to have them, so that fewer words look alike.
    """
    if "-" in text:
        text = _PROCLITIC.sub(r"\1", text)
    joined = " ".join(words(text))
    if "abd" in joined or "عبد" in joined:
        joined = _SERVANT_OF.sub(r"\1 ", joined)
    joined = joined.replace("ch", "s").replace("dj", "j").replace("ph", "f").replace("دج", "ج")
    sounds = _UNSURE.sub("", joined.translate(_FINE_SKELETON)) if fine else joined.translate(_SKELETON)
    return " ".join(_DOUBLED.sub("", sounds).split())


def _transliterated(text: str) -> str:
    text = text.replace("ch", "sh").replace("ph", "f")
    # Bytes are translated several times as fast.
    return text.encode().translate(*_LATIN_BYTES).decode() if text.isascii() else text.translate(_CONSONANTS)


@lru_cache(maxsize=8192)
def consonants(text: str) -> str:
    """Folded Arabic, Cyrillic or Latin text as the Latin consonants of its words."""
    return " ".join(_UNSTEADY.sub("", _transliterated(text)).split())


def outline(text: str) -> str:
    """The consonants that outlast any romanisation and any division into words, run together: for keys."""
    return _DOUBLED_BYTE.sub(b"", _transliterated(text).encode().translate(None, b"thl ")).decode()
