"""Text as the search index holds it. Records and queries are tokenised alike, here."""

import re
from hashlib import blake2s

from unioncat.common.folding import fold, words
from unioncat.common.text_cache import WordCache

_HAS_NO_ARTICLE = re.compile(r"\W*[A-Za-z]{4,}\W*$|[^-]*\d")
# Thai, Lao, Burmese, Khmer, kana and Han put no space between words, so each character stands as one.
UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff])")
# C++ and C# are not C.
_SIGNS = re.compile(r"(?<=[A-Za-z])\+\+|(?<=\b[A-Za-z])[#♯]")
# عبدالرحمن and عبد الرحمن are one name.
_SERVANT_OF = re.compile(r"(?<!\S)([وبل]?عبد)(?=ال\S\S)")
_ROMANISED = re.compile(r"[āīūḥṣḍṭẓĀĪŪḤṢḌṬẒʻʿ]|-(?<=\b(?:[AaEe]l|wa|bi|li)-)")


def _tokens(word: str) -> str:
    bare = word.strip(".,;:()[]")
    if bare.isascii() and bare.isalnum() and len(bare) > 3:
        return bare.lower()
    if "+" in word or "#" in word or "♯" in word:
        word = _SIGNS.sub(lambda sign: "plusplus " if sign[0] == "++" else "sharp ", word)
    if word.isascii() and _HAS_NO_ARTICLE.match(word):
        return fold(word)
    found = words(word)
    if found and "عبدال" in found[0]:
        found = words(_SERVANT_OF.sub(r"\1 ", " ".join(found)))
    # Romanisers join "wa" to the next word or not, as they please, and Arabic does not write it apart.
    folded = " ".join([each for each in found if each not in ("wa", "و")])
    return " ".join(UNSPACED.sub(r" \1 ", folded).split()) if UNSPACED.search(folded) else folded


tokens = WordCache(_tokens)


def number_token(text: str) -> str:
    """A number, as one word however it is hyphenated."""
    return fold(text).replace(" ", "")


def url_token(url: str) -> str:
    """A hash of a link, which is found only whole: its parts would be a tenth of the index."""
    return blake2s(url.partition("://")[2].rstrip("/").encode(errors="replace"), digest_size=5).hexdigest()


def looks_romanised(text: str) -> bool:
    return ("-" in text or not text.isascii()) and bool(_ROMANISED.search(text))
