"""The ways in which a record may spell the words of one clause: as they were typed, or inflected."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.queries.search.query import BadSearch
from unioncat.queries.search.vocabulary import Vocabulary, divided
from unioncat.store.index.words import number_token, tokens, url_token

_ISBN = re.compile(
    r"(?<!\S)(?:isbn(?:-?1[03])?[:\s]*)?(97[89](?:[-‐-― ]?\d){10}|\d(?:[-‐-― ]?\d){8}[-‐-― ]?[\dx])\b", re.I
)
_LONGEST_PREFIX = 100
_NUMBER = re.compile(r"[a-z]{0,3} ?\d[\d ]{5,}[\dx]")


@dataclass(frozen=True)
class Form:
    """Folded words, side by side."""

    words: tuple[str, ...]
    prefix: bool = False  # the last is only the start of a word
    only_in: tuple[str, ...] = ()  # properties
    romanised: bool = False  # it counts only in a book that is in Arabic script or has romanised text


@dataclass(frozen=True)
class Spelling:
    """A hit has one form from each of the places."""

    places: Sequence[Sequence[Form]] = field(default_factory=tuple)

    def forms(self) -> Iterator[Form]:
        return (form for place in self.places for form in place)


@dataclass(frozen=True)
class TypedWord:
    typed: str
    form: Form


def typed_words(text: str) -> list[TypedWord]:
    found = []
    text = text.encode(errors="replace").decode()
    for typed in _ISBN.sub(lambda found: found[1].replace(" ", "") if isbn13(found[1]) else found[0], text).split():
        star = typed.endswith("*")
        # The article is no word, but "el*" is the start of many.
        if folded := tokens(typed) or (fold(typed) if star and "-" not in typed else ""):
            if star and len(folded) > _LONGEST_PREFIX:
                raise BadSearch(f"a word that ends in * has more than {_LONGEST_PREFIX} letters")
            found.append(TypedWord(typed, Form(tuple(folded.split()), star)))
    return found


def exact(words: Sequence[TypedWord]) -> Spelling:
    return Spelling([exact_forms(word) for word in words])


def exact_forms(word: TypedWord) -> list[Form]:
    """A word with punctuation inside is a phrase, unless it is one of the things that are indexed whole."""
    whole = [isbn13(word.typed)]
    if _NUMBER.fullmatch(" ".join(word.form.words)):
        whole.append(number_token(word.typed))
    if "://" in word.typed:
        whole.append(url_token(word.typed))
    return list(dict.fromkeys([word.form, *(Form((each,), word.form.prefix) for each in whole if each)]))


def inflected(words: Sequence[TypedWord], vocabulary: Vocabulary) -> Spelling:
    """With the exact forms, and with words that may be written as one or as two."""
    places = [exact_forms(word) for word in words]
    for word, place in zip(words, places, strict=True):
        *before, last = parts = word.form.words
        if not word.form.prefix and len(parts) <= 3:
            place += [Form((*before, each)) for each in vocabulary.inflections(last)]
            other = ("".join(parts),) if before else divided(last)
            if other and all(map(vocabulary.tags, other)):
                place.append(Form(other))
    for at, (one, following) in enumerate(pairwise(word.form for word in words)):
        both = (*one.words, *following.words)
        if divided(joined := "".join(both)) == both and vocabulary.tags(joined):
            for place in places[at : at + 2]:
                place.append(Form((joined,)))
    return Spelling(places)
