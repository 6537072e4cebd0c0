"""Text as the search index holds it. Records and queries both pass through here, so that they meet."""

import re
from enum import StrEnum
from hashlib import blake2s

from unioncat.ontology.folding import fold, skeleton, words

# Thai, Lao, Burmese, Khmer, kana and Han put no space between words, so each character stands as one.
_UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff])")
_ROMANISED = re.compile(r"\b(?:[ae]l|wa|bi|li)-|[āīūḥṣḍṭẓʻʿ]", re.IGNORECASE)


class Echo(StrEnum):
    """A word's skeleton is indexed beside it, under a mark that says where it came from."""

    ARABIC = "<"
    ROMANISED = ">"
    # Only a long skeleton is looked for among these, which are many and seldom what was meant.
    ALSO_ROMANISED = "<<"  # Arabic that the record romanises too, though perhaps not as the reader would
    LATIN_NAME = ">>"  # a name in a book whose language is not written in Arabic script


def tokens(text: str) -> str:
    """Folded words, one space apart."""
    folded = " ".join(words(text))
    return folded if folded.isascii() else " ".join(_UNSPACED.sub(r" \1 ", folded).split())


def squeezed(text: str) -> str:
    """A number, as one word however it is hyphenated."""
    return fold(text).replace(" ", "")


def address(url: str) -> str:
    """A link is found only whole: its parts would be a tenth of the index."""
    return blake2s(url.partition("://")[2].rstrip("/").encode(errors="replace"), digest_size=5).hexdigest()


def sounds(text: str) -> list[str]:
    return skeleton(text, fine=True).split()


def marked(skeletons: list[str], echo: Echo) -> str:
    return echo + f" {echo}".join(skeletons) if skeletons else ""


def looks_romanised(text: str) -> bool:
    return bool(_ROMANISED.search(text))
