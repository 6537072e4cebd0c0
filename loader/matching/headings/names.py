"""Names of persons, bodies and concepts, folded for comparison, and the tests of whether two agree."""

import re
import tomllib
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.folding import words
from unioncat.common.names import split_dates
from unioncat.common.scripts import script
from unioncat.common.skeletons import skeleton
from unioncat.loader.matching.headings.romanisation import spells, with_long_vowels
from unioncat.loader.matching.spelling import misspelt
from unioncat.loader.model.description import Heading

WORDS = tomllib.loads((Path(__file__).parent.parent / "words.toml").read_text(encoding="utf-8"))
_ABBREVIATIONS: dict[str, str] = WORDS["abbreviations"]
_LEGAL_FORMS = frozenset(WORDS["legal_forms"])
_CONJUNCTIONS = frozenset(WORDS["conjunctions"])

_TRADE_WORDS = frozenset(WORDS["trade_words"])
_ARABIC_TRADE_WORDS = frozenset(WORDS["arabic_trade_words"])
_UNITED_STATES = re.compile(r"^(?:the )?U\.? ?S\.? (.+)|^([^()]+) \(U\.S\.\)$", re.IGNORECASE)
_LINKS = frozenset({"ibn", "bin", "b", "بن", "ابن"})
_COMPOUND = re.compile(r"(?<=عبد|[اأ]بو)(?=ال)|(?<=\w\w)(?=الدين)")  # written with or without a space
_MACRON = re.compile("[āīūĀĪŪ]")

_BRACKETED = re.compile(r"\([^()]*\)|（[^（）]*）")
_COMMA = re.compile("[,،，]")


def pattern(name: str, flags: int = 0) -> re.Pattern[str]:
    """One of the patterns in words.toml."""
    return re.compile(WORDS[name].replace("\n", ""), flags)


def unpacked(heading: Heading) -> Heading:
    """Chinese catalogues put the original of a transcribed name where others put a title of nobility."""
    qualifier = heading.qualifier.strip("()（） ")
    if (
        "," not in qualifier
        or heading.kind != "Person"
        or (script(heading.name), script(qualifier)) != ("Hani", "Latn")
    ):
        return heading
    name, dates = split_dates(qualifier, drop_rest=True)
    return replace(heading, other_scripts=(*heading.other_scripts, name), dates=heading.dates or dates, qualifier="")


class Name(NamedTuple):
    """A name's folded words in reading order: "Austen, Jane" and "Jane Austen" have the same."""

    words: tuple[str, ...]
    form: str  # the words, run together
    inverted: bool
    script: str
    surname: int = 1  # how many of the last words
    voiced: tuple[str, ...] = ()  # the words with long vowels doubled, if the name marks any


@lru_cache(maxsize=16384)
def personal_name(text: str) -> Name:
    text = _BRACKETED.sub(" ", split_dates(text, drop_rest=True).name).strip() or text
    surname, *rest = _COMMA.split(_COMPOUND.sub(" ", text), 2)
    parts = (*rest[:1], surname, *rest[1:])
    folded = [words(part) for part in parts]
    found = tuple(chain.from_iterable(folded))
    inverted = bool(rest and folded[0])
    voiced = tuple(chain.from_iterable(map(with_long_vowels, parts))) if _MACRON.search(text) else ()
    length = len(found) - len(folded[0]) if inverted else 1
    return Name(found, "".join(found) or text, inverted, script(text), length or 1, voiced)


@lru_cache(maxsize=16384)
def corporate_name(text: str) -> Name:
    if national := _UNITED_STATES.match(text):
        text = f"United States. {national[1] or national[2]}"
    found = [_ABBREVIATIONS.get(word, word) for word in words(text) if word not in _CONJUNCTIONS]
    if len(found) > 1 and found[0] == "the":
        del found[0]
    while len(found) > 1 and found[-1] in _LEGAL_FORMS:
        del found[-1]
    while len(found) > 2 and found[-1] in _ARABIC_TRADE_WORDS:
        del found[-1]
    while 1 < len(found) < 4 and found[-1] in _TRADE_WORDS and "university" not in found:
        del found[-1]
    voiced = (
        tuple(_ABBREVIATIONS.get(w, w) for w in with_long_vowels(text)[: len(found)]) if _MACRON.search(text) else ()
    )
    return Name(tuple(found), "".join(found) or text, False, script(text), 1, voiced)


@lru_cache(maxsize=4096)
def place_name(text: str) -> Name:
    found = tuple(words(text))
    return Name(found, "".join(found) or text, False, script(text))


def spell_symbols(text: str) -> str:
    """Folding drops punctuation, but C, C++ and C# are three things."""
    if "+" in text or "#" in text:
        return re.sub(r"(?<=[^\W\d])#", "sharp", text.replace("+", "plus"))
    return text


@lru_cache(maxsize=16384)
def concept_name(text: str) -> Name:
    """Subdivisions stay marked, for "Art -- History" is not "Art history"."""
    parts = tuple("".join(words(part)) for part in spell_symbols(text).split("--"))
    return Name(parts, "-".join(parts) if any(parts) else text, False, script(text))


@lru_cache(maxsize=16384)
def _word_skeleton(word: str) -> str:
    return skeleton(word).replace(" ", "").replace("dj", "j")


def surname_sound(name: Name) -> str:
    return (_word_skeleton(name.words[-1]) or "-") if name.words else name.form


def sound(name: Name) -> str:
    return "".join(map(_word_skeleton, name.words))


def transliterates(a: Name, b: Name) -> bool:
    """Whether one is in Arabic script and the other could be its romanisation."""
    return {a.script, b.script} == {"Arab", "Latn"} and sound(a) == sound(b) != ""


def abbreviates(a: Name, b: Name) -> bool:
    """Whether they have one surname, and forenames that differ only in fullness: J. K., Joanne K., Joanne."""
    if min(len(a.words), len(b.words)) < 2 or a.words[-1] != b.words[-1]:
        return False
    forenames = zip(a.words[:-1], b.words[:-1], strict=False)
    return all(x == y or x == y[0] or y == x[0] for x, y in forenames)


def romanises(a: Name, b: Name) -> bool:
    """Whether one is in Arabic script and the other spells it, letter by letter."""
    arabic, latin = (a, b) if a.script == "Arab" else (b, a)
    return (arabic.script, latin.script) == ("Arab", "Latn") and spells(
        "".join(latin.voiced or latin.words), arabic.words
    )


def _same_word(a: Name, at: int, b: Name, to: int) -> bool:
    if a.script == b.script:
        return a.words[at] == b.words[to] or (len(a.words[at]) > 3 and misspelt(a.words[at], b.words[to]))
    if a.script == "Arab":
        a, at, b, to = b, to, a, at
    return (a.script, b.script) == ("Latn", "Arab") and spells((a.voiced or a.words)[at], (b.words[to],))


def same_surname(a: Name, b: Name) -> bool:
    return bool(a.words and b.words) and _same_word(a, -1, b, -1)


def shortens(short: Name, long: Name) -> bool:
    """Whether every word of one name is in the other, in any order and either script, if only cut short."""
    whole = False
    for at, word in enumerate(short.words):
        if any(_same_word(short, at, long, to) for to in range(len(long.words))):
            whole |= len(word) > 2
        elif word not in _LINKS and not any(other.startswith(word) or other == word[0] for other in long.words):
            return False
    return whole


def akin(a: Name, b: Name) -> bool:
    """Whether two names are near enough to be one, given that they stand in two records of one book."""
    return a.form == b.form or transliterates(a, b) or shortens(a, b) or shortens(b, a)
