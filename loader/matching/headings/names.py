"""Names of persons, bodies and concepts, folded for comparison, and the tests of whether two agree."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.folding import words
from unioncat.common.names import split_dates
from unioncat.common.scripts import script
from unioncat.common.skeletons import skeleton
from unioncat.loader.model.description import Heading

WORDS = tomllib.loads((Path(__file__).parent.parent / "words.toml").read_text(encoding="utf-8"))
_ABBREVIATIONS: dict[str, str] = WORDS["abbreviations"]
_LEGAL_FORMS = frozenset(WORDS["legal_forms"])
_CONJUNCTIONS = frozenset(WORDS["conjunctions"])

_BRACKETED = re.compile(r"\([^()]*\)|（[^（）]*）")
_COMMA = re.compile("[,،，]")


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


@lru_cache(maxsize=16384)
def personal_name(text: str) -> Name:
    text = _BRACKETED.sub(" ", split_dates(text, drop_rest=True).name).strip() or text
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
def _word_skeleton(word: str) -> str:
    return skeleton(word).replace(" ", "")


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
