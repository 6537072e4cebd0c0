"""How the catalogue spells the words of one clause in the other script: Arabic for romanised, and the reverse."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from unioncat.common.skeletons import consonants
from unioncat.queries.search import transliteration
from unioncat.queries.search.spelling import Form, Spelling, TypedWord, exact_forms
from unioncat.queries.search.vocabulary import PROCLITICS, Vocabulary
from unioncat.store.index import lexicon, schema
from unioncat.store.index.conditions import all_of, any_of
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.words import looks_romanised, tokens

# Each with the letter that Arabic joins to the next word. The Persian iz̤āfah is not written.
_PARTICLES = {"bi": "ب", "li": "ل", "la": "ل", "l": "ل", "ka": "ك", "fa": "ف", "i": "", "yi": ""}
# "Abdullah" and "Abdelrahman" are two words in the index's Arabic.
_SERVANT_OF = re.compile(r"\b(abd)[aeou]l(?:(?=lah)|\b|(?=\w{3}))", re.IGNORECASE)
# With fewer letters than these, a Western name is fitted by too many Arabic words that have nothing to do with it.
_FEWEST_FOR_WESTERN_NAME = 4
# What Arabic joins to the next word, and romanisation may not.
_JOINED = (*PROCLITICS.items(), ("ل", ("la",)), ("في", ("fi",)))
_JOINED_FI = re.compile(r"^fii? (ma)")
_FEWEST_WORDS_FOR_SLIP, _MOST_WORDS_FOR_SLIP = 3, 20
# So many letters that may be silent would take a pattern very long to try.
_NO_WORD = re.compile("[اويع]{6}")
_LEAST_SHARE = 0.1
_LONG_VOWEL = re.compile(r"([aiu])\1")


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
    sought: dict[int, str] = {}
    for word in words:
        if not all(map(lexicon.is_arabic, word.form.words)):
            places.append(exact_forms(word))
            continue
        for at, each in enumerate(word.form.words, 1):
            sought[len(places)] = each
            places.append([Form((each,), word.form.prefix and at == len(word.form.words))])
            if len(each) <= lexicon.LONGEST and not _NO_WORD.search(each):
                places[-1] += _romanisations(each, places[-1][0].prefix, len(arabic) > 1, western, vocabulary)
    _allow_one_slip(places, sought, vocabulary)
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
    sought: dict[int, str] = {}
    particle = ""
    for word in words:
        if word not in latin:
            places.append(exact_forms(word))
            continue
        folded = tokens(transliteration.with_long_vowels(word.typed))
        for each in _SERVANT_OF.sub(r"\1 ", _JOINED_FI.sub(r"fi\1", folded)).replace(" lah", " allah").split():
            if each in _PARTICLES and len(plain) > 1:
                particle = each
                continue
            # A macron is easily misplaced, so among other words one with no spelling is tried without them.
            tries = dict.fromkeys((each, _LONG_VOWEL.sub(r"\1", each) if len(plain) > 1 else each))
            spelt = (list(_arabic_spellings(one, particle, word.form.prefix, trusted, vocabulary)) for one in tries)
            sought[len(places)] = each
            places.append(next(filter(None, spelt), []))
            particle = ""
            if places.count([]) > 1:
                return Spelling()
    if len(plain) == 1 and not marked and (alone := list(sought)):
        places[alone[0]] = _borne_out(plain[0], places[alone[0]], vocabulary)
    _allow_one_slip(places, sought, vocabulary)
    return Spelling(places) if all(places) and (marked or not all(map(vocabulary.is_ordinary, plain))) else Spelling()


def _arabic_spellings(word: str, particle: str, prefix: bool, trusted: bool, vocabulary: Vocabulary) -> Iterator[Form]:
    def spellings(word: str, strict: bool, before: str = "", joined: str = "") -> list[Form]:
        sounds = [
            lexicon.sound(joined + each)
            for each in (word, lexicon.JOINED_ARTICLE.sub("", word), word.removesuffix("an"))
        ]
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
    if letter := _PARTICLES.get(particle):
        yield from spellings(word, strict=False, before=f"و?{letter}", joined=particle)


def _borne_out(word: str, forms: list[Form], vocabulary: Vocabulary) -> list[Form]:
    """Without macrons, "quran" fits قرن as well as قرآن. Titles in both scripts show which it stands for.

    A word of two consonants fits so many that it must be borne out; a longer one, only if some spelling of it is.
    """
    shares = [vocabulary.share_beside(word, form.words[0]) for form in forms]
    best = max((share or 0 for share in shares), default=0)
    least = max(best / 8, _LEAST_SHARE if transliteration.consonants(word) < 3 else 0)
    kept = [form for form, share in zip(forms, shares, strict=True) if share is not None and share >= least]
    rare = [form for form, share in zip(forms, shares, strict=True) if share is None]
    return kept + rare if kept or transliteration.consonants(word) > 2 else []


def _allow_one_slip(places: list[list[Form]], sought: Mapping[int, str], vocabulary: Vocabulary) -> None:
    """Records have slips too. If no title has all the words, one may be a consonant out in a title with the rest.

    `sought` has the typed word of each place. With three words, only one that is nowhere spelt properly may be so.
    """
    if not _FEWEST_WORDS_FOR_SLIP <= len(places) <= _MOST_WORDS_FOR_SLIP:
        return
    index, title = vocabulary.index, schema.tag("title")
    titled = [any_of(index.where.term("text", form.words[-1] + title) for form in place) for place in places]
    lacking = [at for at in sought if not any(form.only_in for form in places[at])]
    if len(lacking) > 1 or (not lacking and (len(places) == _FEWEST_WORDS_FOR_SLIP or index.has(all_of(titled)))):
        return
    for at in lacking or sought:
        books = index.first(all_of(titled[:at] + titled[at + 1 :]), 20, schema.BY_TITLE_LENGTH)
        words = tokens(" ".join(each for found in books for each in index.card(found).titles)).split()
        if near := _near(sought[at], list(dict.fromkeys(words))):
            places[at] += [Form((each,), only_in=("title",)) for each in near]
            return


def _near(word: str, others: Sequence[str]) -> list[str]:
    """Those in the other script. None if one in the same script is near, which is for "did you mean" to offer."""
    from rapidfuzz.distance import OSA

    sounds = consonants(word)
    if len(sounds) < 2 or any(each.isascii() == word.isascii() and OSA.distance(each, word) <= 2 for each in others):
        return []
    across = (each for each in others if each.isascii() != word.isascii() and len(consonants(each)) > 1)
    return [each for each in across if OSA.distance(consonants(each), sounds) <= 1]
