"""What two ways of writing one name, or one person's dates, have in common."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.folding import fold, script, skeleton, words
from unioncat.loader.model.description import Heading

WORDS = tomllib.loads((Path(__file__).parent.parent / "words.toml").read_text(encoding="utf-8"))
_ABBREVIATIONS: dict[str, str] = WORDS["abbreviations"]
_LEGAL_FORMS = frozenset(WORDS["legal_forms"])
_CONJUNCTIONS = frozenset(WORDS["conjunctions"])

_BRACKETED = re.compile(r"\([^()]*\)|（[^（）]*）")
_TRAILING_DATES = re.compile(
    r"(?:[,،(]\s*(?:[^\W\d]+\.?\s+)?|\s+)(?=-?\s*\d{3}|\d\d?(?:th|st|nd|rd|\.\.))",
)
_DIGIT = re.compile(r"\d")
_COMMA = re.compile("[,،，]")
_YEAR = re.compile(r"(?<!\d)\d{1,4}(?![\d]|\.\.|[xXuU?]{2})")
_ALTERNATIVE = re.compile(r"\s*(?:\bor\b|\bou\b|/|أو|او)\s*\d+")
_DIED = re.compile(r"^\W*(?:d|died|m|mort|gest|ت|توفي|المتوفي)\b")
_ACTIVE = re.compile(r"\b(?:fl|flourished|active|actif|cent|century|siecle|jh|قرن|القرن)\b")
_ROUGH = re.compile(r"\?|؟|\b(?:ca|circa|approximately|or|ou)\b|حو|نحو|أو|او")
_HIJRI = re.compile(r"(?<![^\W\d])(?:هـ?|a\.? ?h)(?![^\W\d])")


class Lifespan(NamedTuple):
    """0 is an unknown year."""

    born: int = 0
    died: int = 0
    active: int = 0
    rough: bool = False

    def agrees(self, other: "Lifespan") -> bool:
        """Whether they have a year in common and none at odds."""
        gaps = [abs(a - b) for a, b in zip(self[:3], other[:3], strict=True) if a and b]
        return bool(gaps) and max(gaps) <= (self.rough or other.rough)

    @property
    def year(self) -> int:
        return self.born or self.died or self.active


@lru_cache(maxsize=8192)
def lifespan(dates: str) -> Lifespan | None:
    """None if the text names no year, as "19..-...." does not."""
    text = dates.casefold().replace("–", "-").replace("‐", "-")
    before, dash, after = _ALTERNATIVE.sub("", text).partition("-")
    first, second = (int(found[0]) if (found := _YEAR.search(part)) else 0 for part in (before, after))
    if not (first or second):
        return None
    rough = bool(_ROUGH.search(text))
    if _HIJRI.search(text) and max(first, second) < 1500:
        first, second = (year and round(year * 0.970229 + 621.57) for year in (first, second))
        rough = True
    if _ACTIVE.search(folded := fold(text)):
        return Lifespan(active=first or second, rough=rough)
    if not dash and _DIED.match(folded):
        return Lifespan(died=first, rough=rough)
    # Right-to-left text is sometimes stored as it is shown, with the death first.
    if second and first > second > 1000:
        first, second = second, first
    return Lifespan(first, second, rough=rough)


def split_dates(name: str) -> tuple[str, str]:
    """A personal name and the dates written after it."""
    found = _TRAILING_DATES.search(name) if _DIGIT.search(name) else None
    return (name[: found.start()].rstrip(",، "), name[found.start() :].strip(",،() ")) if found else (name, "")


def unpacked(heading: Heading) -> Heading:
    """Chinese catalogues put the original of a transcribed name where others put a title of nobility."""
    qualifier = heading.qualifier.strip("()（） ")
    if (
        "," not in qualifier
        or heading.kind != "Person"
        or (script(heading.name), script(qualifier)) != ("Hani", "Latn")
    ):
        return heading
    name, dates = split_dates(qualifier)
    return replace(heading, other_scripts=(*heading.other_scripts, name), dates=heading.dates or dates, qualifier="")


class Name(NamedTuple):
    """A name's folded words in reading order: "Austen, Jane" and "Jane Austen" have the same."""

    words: tuple[str, ...]
    form: str  # the words, run together
    inverted: bool
    script: str


@lru_cache(maxsize=16384)
def personal_name(text: str) -> Name:
    text = _BRACKETED.sub(" ", split_dates(text)[0]).strip() or text
    surname, *rest = _COMMA.split(text.replace("عبدال", "عبد ال"), 2)
    forenames = words(rest[0]) if rest else []
    found = (*forenames, *words(surname), *(words(rest[1]) if len(rest) > 1 else ()))
    return Name(found, "".join(found) or text, bool(forenames), script(text))


@lru_cache(maxsize=16384)
def corporate_name(text: str) -> Name:
    found = [_ABBREVIATIONS.get(word, word) for word in words(text) if word not in _CONJUNCTIONS]
    if len(found) > 1 and found[0] == "the":
        del found[0]
    while len(found) > 1 and found[-1] in _LEGAL_FORMS:
        del found[-1]
    return Name(tuple(found), "".join(found) or text, False, script(text))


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
def consonants(word: str) -> str:
    return skeleton(word).replace(" ", "")


def surname_sound(name: Name) -> str:
    return (consonants(name.words[-1]) or "-") if name.words else name.form


def sound(name: Name) -> str:
    return "".join(map(consonants, name.words))


def transliterates(a: Name, b: Name) -> bool:
    """Whether one is in Arabic script and the other could be its romanisation."""
    return {a.script, b.script} == {"Arab", "Latn"} and sound(a) == sound(b) != ""


def abbreviates(a: Name, b: Name) -> bool:
    """Whether they have one surname, and forenames that differ only in fullness: J. K., Joanne K., Joanne."""
    if min(len(a.words), len(b.words)) < 2 or a.words[-1] != b.words[-1]:
        return False
    forenames = zip(a.words[:-1], b.words[:-1], strict=False)
    return all(x == y or x == y[0] or y == x[0] for x, y in forenames)
