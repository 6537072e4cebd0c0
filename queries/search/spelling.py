"""The ways in which a record may spell the words of one clause: as they were typed, inflected, or in another script."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.queries.search import transliteration
from unioncat.queries.search.vocabulary import PROCLITICS, Vocabulary, divided
from unioncat.store.index import lexicon, schema
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.words import looks_romanised, number_token, tokens, url_token

_ISBN = re.compile(
    r"(?<!\S)(?:isbn(?:-?1[03])?[:\s]*)?(97[89](?:[-‐-― ]?\d){10}|\d(?:[-‐-― ]?\d){8}[-‐-― ]?[\dx])\b", re.I
)
_NUMBER = re.compile(r"[a-z]{0,3} ?\d[\d ]{5,}[\dx]")
_PARTICLES = frozenset({"bi", "li", "ka", "fa", "l", "i", "yi"})
# "Abdullah" and "Abdelrahman" are two words in the index's Arabic.
_SERVANT_OF = re.compile(r"\b(abd)[aeou]l(?:(?=lah)|\b|(?=\w{3}))", re.IGNORECASE)
# With fewer letters than these, a Western name is fitted by too many Arabic words that have nothing to do with it.
_FEWEST_FOR_WESTERN_NAME = 4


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
            found.append(TypedWord(typed, Form(tuple(folded.split()), star)))
    return found


def exact(words: Sequence[TypedWord]) -> Spelling:
    return Spelling([_exact(word) for word in words])


def _exact(word: TypedWord) -> list[Form]:
    """A word with punctuation inside is a phrase, unless it is one of the things that are indexed whole."""
    whole = [isbn13(word.typed)]
    if _NUMBER.fullmatch(" ".join(word.form.words)):
        whole.append(number_token(word.typed))
    if "://" in word.typed:
        whole.append(url_token(word.typed))
    return list(dict.fromkeys([word.form, *(Form((each,), word.form.prefix) for each in whole if each)]))


def inflected(words: Sequence[TypedWord], vocabulary: Vocabulary) -> Spelling:
    """With the exact forms, and with words that may be written as one or as two."""
    places = [_exact(word) for word in words]
    for word, place in zip(words, places, strict=True):
        *before, last = parts = word.form.words
        if not word.form.prefix and len(parts) <= 3:
            place += [Form((*before, each)) for each in vocabulary.inflections(last)]
            other = ("".join(parts),) if before else divided(last)
            if other and all(map(vocabulary.tags, other)):
                place.append(Form(other))
    for at, (one, other) in enumerate(pairwise(word.form for word in words)):
        both = (*one.words, *other.words)
        if divided(joined := "".join(both)) == both and vocabulary.tags(joined):
            for place in places[at : at + 2]:
                place.append(Form((joined,)))
    return Spelling(places)


def across_scripts(words: Sequence[TypedWord], vocabulary: Vocabulary) -> Spelling:
    """If there is any Arabic, it is that which is looked for in the other script. No places if nothing can be."""
    if any(lexicon.is_arabic(each) for word in words for each in word.form.words):
        return _romanised(words, vocabulary)
    return _in_arabic(words, vocabulary)


def _romanised(words: Sequence[TypedWord], vocabulary: Vocabulary) -> Spelling:
    """The Arabic stays among the forms: a record may have its title in both scripts and its publisher in one."""
    arabic = [each for word in words for each in word.form.words if lexicon.is_arabic(each)]
    western = len(re.sub("[اوي]", "", "".join(arabic))) >= _FEWEST_FOR_WESTERN_NAME
    places: list[list[Form]] = []
    for word in words:
        if not all(map(lexicon.is_arabic, word.form.words)):
            places.append(_exact(word))
            continue
        for at, each in enumerate(word.form.words, 1):
            places.append([Form((each,), word.form.prefix and at == len(word.form.words))])
            if len(each) <= lexicon.LONGEST:
                places[-1] += _romanisations(each, places[-1][0].prefix, len(arabic) > 1, western, vocabulary)
    spelling = Spelling(places)
    return spelling if any(form.only_in for form in spelling.forms()) else Spelling()


def _romanisations(word: str, prefix: bool, accompanied: bool, western: bool, vocabulary: Vocabulary) -> Iterator[Form]:
    def spellings(kind: WordKind, word: str) -> list[str]:
        sound, pattern = lexicon.sound(word), transliteration.in_latin(word)
        if prefix and len(sound) > 1:
            pattern = re.compile(f"{pattern.pattern}[a-z]*")
        return vocabulary.spellings(kind, (sound, f"{sound}n") if word[-1] in "ايه" else (sound,), pattern)

    for each in spellings(WordKind.ROMANISED, word):
        yield Form((each,), only_in=schema.ACROSS_SCRIPTS, romanised=True)
    for each in spellings(WordKind.LATIN_NAME, word) if western else ():
        yield Form((each,), only_in=schema.PERSONAL_NAMES)
    for proclitic, particles in PROCLITICS.items():
        stem = word.removeprefix(proclitic)
        if stem and stem != word and (accompanied or particles or len(stem) > 3):
            for each in spellings(WordKind.ROMANISED, stem):
                yield Form((*particles, each), only_in=schema.ACROSS_SCRIPTS, romanised=True)
    if word in PROCLITICS:  # typed apart from its word
        yield from (Form((each,), only_in=schema.ACROSS_SCRIPTS, romanised=True) for each in PROCLITICS[word])


def _in_arabic(words: Sequence[TypedWord], vocabulary: Vocabulary) -> Spelling:
    """Every Latin word must be in the record in Arabic script, and they must not all be ordinary words."""
    latin = [word for word in words if all(map(lexicon.is_latin, word.form.words))]
    plain = [each for word in latin for each in word.form.words]
    marked = any(looks_romanised(word.typed) for word in latin)
    if not latin or max(map(len, plain)) > lexicon.LONGEST:
        return Spelling()
    # One word alone is trusted only if it is spelt as a romanisation or the catalogue has it as one.
    trusted = marked or len(plain) > 1
    trusted |= transliteration.is_standard(plain[0]) and vocabulary.as_kind(WordKind.ROMANISED, plain[0]) > 0
    if not (trusted or transliteration.may_be_arabic(plain[0])):
        return Spelling()
    places: list[list[Form]] = []
    particle = ""
    for word in words:
        if word not in latin:
            places.append(_exact(word))
            continue
        folded = tokens(transliteration.with_long_vowels(word.typed))
        for each in _SERVANT_OF.sub(r"\1 ", folded).replace(" lah", " allah").split():
            if each in _PARTICLES and len(plain) > 1:
                particle = each
                continue
            places.append(list(_arabic_spellings(each, particle, word.form.prefix, trusted, vocabulary)))
            particle = ""
            if not places[-1]:
                return Spelling()
    return Spelling() if not marked and all(map(vocabulary.is_ordinary, plain)) else Spelling(places)


def _arabic_spellings(word: str, particle: str, prefix: bool, trusted: bool, vocabulary: Vocabulary) -> Iterator[Form]:
    def spellings(word: str, strict: bool, before: str = "") -> list[Form]:
        sounds = [lexicon.sound(each) for each in (word, lexicon.JOINED_ARTICLE.sub("", word), word.removesuffix("an"))]
        pattern = f"{before}(?:{transliteration.in_arabic(word, strict).pattern}){'.*' * prefix}"
        found = vocabulary.spellings(WordKind.ARABIC, sounds, re.compile(pattern))
        return [Form((each,), only_in=schema.ACROSS_SCRIPTS) for each in found]

    if trusted or transliteration.consonants(word) > 4:
        yield from spellings(word, strict=False, before="و?" * trusted)
    else:
        yield from (strictly := spellings(word, strict=True))
        # People spell their own names as they please.
        loosely = (form for form in spellings(word, strict=False) if form not in strictly)
        yield from (replace(form, only_in=schema.PERSONAL_NAMES) for form in loosely)
    if particle:
        yield from spellings(particle + word, strict=False, before="و?")
