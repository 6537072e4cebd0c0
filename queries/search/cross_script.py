"""How the catalogue spells the words of one clause in the other script: Arabic for romanised, and the reverse."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from unioncat.common.skeletons import consonants
from unioncat.queries.search import transliteration
from unioncat.queries.search.spelling import Form, Spelling, TypedWord, exact_forms
from unioncat.queries.search.vocabulary import PROCLITICS, Vocabulary
from unioncat.store.index import lexicon, schema
from unioncat.store.index.conditions import all_of, any_of
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.words import looks_romanised, tokens

_PARTICLES = frozenset({"bi", "li", "ka", "fa", "la", "l", "i", "yi"})
# "Abdullah" and "Abdelrahman" are two words in the index's Arabic.
_SERVANT_OF = re.compile(r"\b(abd)[aeou]l(?:(?=lah)|\b|(?=\w{3}))", re.IGNORECASE)
# With fewer letters than these, a Western name is fitted by too many Arabic words that have nothing to do with it.
_FEWEST_FOR_WESTERN_NAME = 4
# What Arabic joins to the next word, and romanisation may not.
_JOINED = (*PROCLITICS.items(), ("ل", ("la",)), ("في", ("fi",)))
_FEWEST_WORDS_FOR_SLIP = 3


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
            places.append(exact_forms(word))
            continue
        for at, each in enumerate(word.form.words, 1):
            places.append([Form((each,), word.form.prefix and at == len(word.form.words))])
            if len(each) <= lexicon.LONGEST:
                places[-1] += _romanisations(each, places[-1][0].prefix, len(arabic) > 1, western, vocabulary)
    lacking = [place for place in places if len(place) == 1 and lexicon.is_arabic(place[0].words[0])]
    if len(lacking) == 1:
        others = [place for place in places if place is not lacking[0]]
        lacking[0] += _despite_a_slip(lacking[0][0].words[0], others, vocabulary)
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
    for proclitic, particles in _JOINED:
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
    particle = lacking = ""
    for word in words:
        if word not in latin:
            places.append(exact_forms(word))
            continue
        folded = tokens(transliteration.with_long_vowels(word.typed))
        for each in _SERVANT_OF.sub(r"\1 ", folded).replace(" lah", " allah").split():
            if each in _PARTICLES and len(plain) > 1:
                particle = each
                continue
            places.append(list(_arabic_spellings(each, particle, word.form.prefix, trusted, vocabulary)))
            particle = ""
            if not places[-1]:
                if lacking:
                    return Spelling()
                lacking = each
    if lacking:
        places[places.index([])] = _despite_a_slip(lacking, list(filter(None, places)), vocabulary)
    return Spelling(places) if all(places) and (marked or not all(map(vocabulary.is_ordinary, plain))) else Spelling()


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


def _despite_a_slip(word: str, others: Sequence[Sequence[Form]], vocabulary: Vocabulary) -> list[Form]:
    """For the one word of a title that has no spelling: one a consonant away, in a title that has all the others.

    Nothing, if such a title has a near word in the same script: that is for "did you mean" to offer.
    """
    from rapidfuzz.distance import OSA

    index, title, sought = vocabulary.index, schema.tag("title"), consonants(word)
    if len(others) + 1 < _FEWEST_WORDS_FOR_SLIP or len(sought) < 2:
        return []
    rest = all_of(any_of(index.where.term("text", form.words[-1] + title) for form in place) for place in others)
    titles = (each for found in index.first(rest, 20, schema.BY_TITLE_LENGTH) for each in index.card(found).titles)
    found = []
    for each in dict.fromkeys(tokens(" ".join(titles)).split()):
        if each.isascii() == word.isascii():
            if OSA.distance(each, word) <= 2:
                return []
        elif len(its := consonants(each)) > 1 and OSA.distance(its, sought) <= 1:
            found.append(Form((each,), only_in=("title",)))
    return found
