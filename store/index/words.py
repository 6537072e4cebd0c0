"""Text as the search index holds it. Records and queries are tokenised alike, here."""

import re
from collections.abc import Callable, Iterable
from enum import StrEnum
from hashlib import blake2s

from unioncat.common.folding import fold, words
from unioncat.common.skeletons import skeleton

# Stands between a property's values, so that no phrase runs from one into the next.
BOUNDARY = "|"
# No valid text has a lone surrogate.
_NEXT_VALUE, _NEXT_FIELD = " \udffe ", " \udfff "
_SEPARATORS = {_NEXT_VALUE.strip(): BOUNDARY, _NEXT_FIELD.strip(): "\n"}
_HAS_NO_ARTICLE = re.compile(r"\W*[A-Za-z]{4,}\W*$|[^-]*\d")
_MOST_KEPT = 100_000
_LONGEST_KEPT = 60
# Thai, Lao, Burmese, Khmer, kana and Han put no space between words, so each character stands as one.
_UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff])")
# As in "alqahira". Arabic loses these two letters even where they are no article, as in ألفاظ, so "alfāẓ" must too.
_JOINED_ARTICLE = re.compile(r"^(?:wa-)?[Aa]l(?=[^\W\daeiouyāīūl]\w)")
_ROMANISED = re.compile(r"[āīūḥṣḍṭẓĀĪŪḤṢḌṬẒʻʿ]|-(?<=\b(?:[AaEe]l|wa|bi|li)-)")


class SkeletonKind(StrEnum):
    """A word's skeleton is indexed beside it, under a mark that says where it came from."""

    ARABIC = "<"
    ROMANISED = ">"
    # Only a long skeleton is looked for among these, which are many and seldom what was meant.
    ALSO_ROMANISED = "<<"  # Arabic that the record romanises too, though perhaps not as the reader would
    LATIN_NAME = ">>"  # a name in a book whose language is not written in Arabic script


class _WordCache(dict[str, str]):
    """Applies a rule to each word of a text and joins the results with spaces. Folding is slow, so they are kept."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, word: str) -> str:
        if len(self) > _MOST_KEPT:
            self.clear()
        found = _SEPARATORS.get(word) or self._rule(word)
        if len(word) <= _LONGEST_KEPT:
            self[word] = found
        return found

    def __call__(self, text: str) -> str:
        return " ".join(filter(None, map(self.__getitem__, text.split())))

    def of_values(self, values: Iterable[str]) -> str:
        return self(_NEXT_VALUE.join(values))

    def of_fields(self, fields: Iterable[Iterable[str]]) -> Iterable[str]:
        """As `of_values` for each, but in one pass."""
        return map(str.strip, self(_NEXT_FIELD.join(map(_NEXT_VALUE.join, fields))).split("\n"))


def _tokens(word: str) -> str:
    if word.isascii() and _HAS_NO_ARTICLE.match(word):
        return fold(word)
    # Romanisers join "wa" to the next word or not, as they please, and Arabic does not write it apart.
    folded = " ".join([each for each in words(word) if each not in ("wa", "و")])
    return " ".join(_UNSPACED.sub(r" \1 ", folded).split()) if _UNSPACED.search(folded) else folded


def _marking(kind: SkeletonKind) -> _WordCache:
    return _WordCache(lambda word: " ".join(kind + each for each in skeletons(word).split()))


tokens = _WordCache(_tokens)
skeletons = _WordCache(lambda word: skeleton(_JOINED_ARTICLE.sub("", word), fine=True))
marked_skeletons = {kind: _marking(kind) for kind in SkeletonKind}


def number_token(text: str) -> str:
    """A number, as one word however it is hyphenated."""
    return fold(text).replace(" ", "")


def url_token(url: str) -> str:
    """A hash of a link, which is found only whole: its parts would be a tenth of the index."""
    return blake2s(url.partition("://")[2].rstrip("/").encode(errors="replace"), digest_size=5).hexdigest()


def looks_romanised(text: str) -> bool:
    return ("-" in text or not text.isascii()) and bool(_ROMANISED.search(text))
