"""One clause as FTS5 expressions. Only folded words enter them, quoted, so no typed text can be an operator."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.common.scripts import script
from unioncat.queries.search import fields
from unioncat.queries.search.query import BadSearch, Words
from unioncat.store.index import words as index_words
from unioncat.store.index.words import SkeletonKind

_ISBN = re.compile(
    r"(?<!\S)(?:isbn(?:-?1[03])?[:\s]*)?(97[89](?:[-‐-― ]?\d){10}|\d(?:[-‐-― ]?\d){8}[-‐-― ]?[\dx])\b", re.I
)
_NUMBER = re.compile(r"[a-z]{0,3} ?\d[\d ]{5,}[\dx]")
# With fewer consonants than these, a skeleton is shared by too many words that have nothing to do with it.
_FEWEST_FOR_LATIN = 2
_FEWEST_FOR_ALL_KINDS = 4
_SKELETON_KINDS = {
    "Arab": (SkeletonKind.ROMANISED, SkeletonKind.LATIN_NAME),
    "Latn": (SkeletonKind.ARABIC, SkeletonKind.ALSO_ROMANISED),
}


def joined(operator: str, parts: Iterable[str]) -> str:
    kept = list(dict.fromkeys(filter(None, parts)))
    return f"({f' {operator} '.join(kept)})" if len(kept) > 1 else "".join(kept)


def _within(columns: Sequence[str], expression: str) -> str:
    return f"{{{' '.join(columns)}}}: ({expression})"


@dataclass(frozen=True)
class Spelling:
    """Either is empty if there is nothing to look for."""

    words: str  # what a hit must have
    phrase: str  # the same, side by side


@dataclass(frozen=True)
class _Word:
    typed: str
    tokens: str
    star: str
    script: str  # empty for a number

    @property
    def direct(self) -> str:
        """A word with punctuation inside is a phrase, unless it is one of the things that are indexed whole."""
        others = [isbn13(self.typed)]
        if _NUMBER.fullmatch(self.tokens):
            others.append(index_words.number_token(self.typed))
        if "://" in self.typed:
            others.append(index_words.url_token(self.typed))
        return joined("OR", (f'"{each}"{self.star}' for each in (self.tokens, *others) if each))

    def by_skeleton(self, kinds: Sequence[SkeletonKind]) -> str:
        # A skeleton is short already, and as a prefix one letter of it would find half the catalogue.
        return _any_skeleton(self.typed, kinds, self.star if len(index_words.skeletons(self.typed)) > 2 else "")


def _any_skeleton(text: str, kinds: Sequence[SkeletonKind], star: str = "") -> str:
    return joined(
        "OR",
        (f'"{skeletons}"{star}' for kind in kinds if (skeletons := index_words.marked_skeletons[kind](text))),
    )


def _words(text: str) -> list[_Word]:
    words = []
    text = text.encode(errors="replace").decode()
    for typed in _ISBN.sub(lambda found: found[1].replace(" ", "") if isbn13(found[1]) else found[0], text).split():
        star = "*" * typed.endswith("*")
        # The article is no word, but "el*" is the start of many.
        if tokens := index_words.tokens(typed) or (fold(typed) if star and "-" not in typed else ""):
            words.append(_Word(typed, tokens, star, script(tokens) if any(map(str.isalpha, tokens)) else ""))
    return words


class Clause:
    def __init__(self, asked: Words) -> None:
        self._asked = asked
        self._columns = fields.columns(asked.fields)
        if asked.fields and not self._columns:
            raise BadSearch(f"{', '.join(asked.fields)} is not in the search index")
        self._words = _words(asked.text)
        self.size = sum(word.tokens.count(" ") + 1 for word in self._words)
        self.prefixes = sum(bool(word.star) for word in self._words)
        self.direct = self._direct()
        self.cross_script = self._cross_script()

    def placed(self, expression: str, among: Sequence[str] = ()) -> str:
        """Confined to the clause's fields, or to those of them that are `among` some. Empty if none is."""
        if not (self._columns or among):
            return f"-{_within(fields.ONLY_BY_NAME, expression)}" if expression else ""
        columns = [column for column in self._columns or among if column in (among or self._columns)]
        return _within(columns, expression) if columns and expression else ""

    def _direct(self) -> Spelling:
        phrase = " + ".join(f'"{word.tokens}"{word.star}' for word in self._words)
        if self._asked.phrase and len(self._words) > 1:
            return Spelling(phrase, phrase)
        return Spelling(joined("AND", (word.direct for word in self._words)), phrase)

    def _cross_script(self) -> Spelling:
        """The words of one script as skeletons from the other. If there is any Arabic, it is that."""
        written = "Arab" if any(word.script == "Arab" for word in self._words) else "Latn"
        spoken = [word for word in self._words if word.script == written and not any(map(str.isdigit, word.tokens))]
        consonants = sum(len(index_words.skeletons(word.typed).replace(" ", "")) for word in spoken)
        if consonants < (_FEWEST_FOR_LATIN if written == "Latn" else 1):
            return Spelling("", "")
        kinds = _SKELETON_KINDS[written][: 1 + (consonants >= _FEWEST_FOR_ALL_KINDS)]
        phrase = _any_skeleton(" ".join(word.typed for word in self._words), kinds)
        if self._asked.phrase:
            return Spelling(phrase, phrase)
        parts = []
        for word in self._words:
            if word not in spoken:
                parts.append(word.direct)
            elif skeleton := word.by_skeleton(kinds):
                # A record may have its title in both scripts and its publisher only romanised.
                parts.append(joined("OR", (skeleton, word.direct)) if written == "Arab" else skeleton)
        return Spelling(joined("AND", parts), phrase)
