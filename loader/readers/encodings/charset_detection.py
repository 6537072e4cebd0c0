"""Detecting a character set: each is tried, and scored by how much its reading looks like words."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import islice
from math import log
from pathlib import Path

from msgspec import Struct

from unioncat.loader.readers.marc import marc8

SAMPLE_WORDS = 400
# Costs are negative logarithms of likelihood: a lead of CLEAR is odds of about 400 to 1.
CLEAR = 6.0
_IMPOSSIBLE, _FOREIGN, _MISPLACED, _PUNCTUATION = 16.0, 9.0, 7.0, 4.0
# Before any evidence, Western Europe's code page is the likeliest and those of DOS and old Macintoshes the least.
_HANDICAP = {"cp1252": 0.0, "marc8": 0.0, "iso5426": 1.0, "cp1256": 1.0, "cp1251": 1.0, "cp1250": 2.0}
_USUAL_HANDICAP = 4.0
_ASCII_LETTER, _DOUBLE_BYTE_LETTER, _HIATUS = 2.7, 7.8, 3.0
# What MARC-8 looks like in a Western code page: Mâexico, Jèorg.
_RARE_VOWEL_PAIR = re.compile("[áâäåæèàêā][aeiou]|ã[aiu]")
# The double-byte sets keep their common characters in these rows: punctuation first, and then any kana.
_COMMON_ROWS = {
    "gbk": (0xA1, 0xA3, *range(0xB0, 0xD8)),
    "cp949": (0xA1, 0xA3, *range(0xB0, 0xC9)),
    "cp950": (0xA1, *range(0xA4, 0xC6)),
    "cp932": (0x81, 0x82, 0x83, *range(0x88, 0x99)),
}
_ASCII_TRAIL = ("cp950", "cp932")  # whose second bytes may be ASCII
_KANA = 4.5
_SIGNS = frozenset("’‘“”„«»–—…°©®℗£€§·•\xa0¿¡ºª½¼¾×±²³№،؛؟♭♯\x98\x9c\u200e\u200f")
_JOINING = frozenset("’–—·\xa0…،\x9c、。・，：「」『』（）\u3000@[\\]^_`{|}~")
_FINAL_LETTERS = frozenset("ةىςםןךףץ")
# A word's first 40 bytes. In Shift-JIS and Big5, the byte after a high one may look like punctuation.
_WORD_BYTE = rb"(?:[A-Za-z\x80-\xff]|(?<=[\x80-\xff])[@\[-`{-~](?=[\x80-\xff]))"
_WORD = re.compile(rb"(?<![A-Za-z])([A-Za-z]*+[\x80-\xff]%b{0,39})%b*+" % (_WORD_BYTE, _WORD_BYTE))
# A subfield code is not part of the word after it, and bytes under a MARC-8 escape are no evidence.
_NOT_TEXT = re.compile(rb"\x1f.|\x1b[^\x1e\x1f]*")
_REFERENCE = re.compile(rb"&#x\w{4};")


class Guess(Struct, frozen=True):
    encoding: str
    rival: str | None  # another that reads the bytes differently and nearly as well
    poor: bool  # even this reading is not much like words


def words_of(data: bytes) -> list[bytes]:
    """The words that have bytes outside ASCII: all the evidence there is."""
    text = _REFERENCE.sub(b"a", _NOT_TEXT.sub(b" ", data))
    return [match[1] for match in islice(_WORD.finditer(text), SAMPLE_WORDS * 5)]


def guess(words: Iterable[bytes], *, marc: bool = False, expected: str = "", lead: float = 0.0) -> Guess:
    """The likeliest encoding. `marc` admits MARC-8 and ISO 5426; `expected` is given a start of `lead`."""
    sample = list(islice(dict.fromkeys(words), SAMPLE_WORDS))
    models = _models(marc)
    totals = [sum(column) for column in zip(*(_costs(word, marc) for word in sample), strict=True)]
    costs: dict[str, float] = {}
    for (encoding, _), total in zip(models, totals or [0.0] * len(models), strict=True):
        total += _HANDICAP.get(encoding, _USUAL_HANDICAP) - (lead if encoding == expected else 0)
        total += _repertoire_cost(encoding, sample)
        costs[encoding] = min(total, costs.get(encoding, total))
    best, *others = sorted(costs, key=costs.__getitem__)
    close = (other for other in others if costs[other] - costs[best] < CLEAR)
    rivals = (other for other in close if any(_reader(other)(word) != _reader(best)(word) for word in sample))
    misread = sum(not _fits(_reader(best)(word), best) for word in sample)
    return Guess(best, next(rivals, None), misread * 3 > len(sample))


def _repertoire_cost(encoding: str, sample: list[bytes]) -> float:
    """What a double-byte set pays for its size, once for each distinct character: a repeat is no more evidence."""
    if encoding not in _COMMON_ROWS:
        return 0.0
    letters = _repertoire(encoding)
    used = letters.intersection("".join(map(_reader(encoding), sample)))
    return len(used) * (log(len(letters)) - _DOUBLE_BYTE_LETTER)


def looks_like_words(words: Iterable[bytes], encoding: str) -> bool:
    """Whether no word, read in that encoding, has an undefined byte or anything out of place."""
    return all(_is_well_formed(word, encoding) for word in words)


@lru_cache(maxsize=20_000)
def _is_well_formed(word: bytes, encoding: str) -> bool:
    text = _reader(encoding)(word)
    # MARC-8 and the Western code page can each pass for the other: générale as gňřale, México as Mâexico.
    if b"\xe9" in word if encoding == "marc8" else _RARE_VOWEL_PAIR.search(text):
        return False
    return _fits(text, encoding)


def _fits(text: str, encoding: str) -> bool:
    letters = _repertoire(encoding)
    return _shape_cost(text) < _MISPLACED and all(c in letters or c in _SIGNS for c in text if not c.isascii())


@cache
def _repertoire(encoding: str) -> frozenset[str]:
    return frozenset(letter for name, letters in _models(True) if name == encoding for letter in letters)


@cache
def _models(marc: bool) -> list[tuple[str, dict[str, float]]]:
    models = []
    for line in Path(__file__).with_name("alphabets.tsv").read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        encodings, letters = line.split("\t")
        weights = {letter: (rank + 3) ** -1.2 for rank, letter in enumerate(letters)}
        whole = sum(weights.values())
        costs = {letter: log(whole / weight) for letter, weight in weights.items()}
        costs = {letter.upper(): cost + 0.7 for letter, cost in costs.items()} | costs
        models += [(name, costs) for name in encodings.split() if marc or name not in marc8.DECODERS]
    return models + [(name, _double_byte_letters(name, rows)) for name, rows in _COMMON_ROWS.items()]


def _double_byte_letters(encoding: str, rows: Iterable[int]) -> dict[str, float]:
    cells = range(0x40 if encoding in _ASCII_TRAIL else 0xA1, 0xFF)
    pairs = (bytes((row, cell)).decode(encoding, "ignore") for row in rows for cell in cells)
    letters = {letter for letter in pairs if len(letter) == 1 and letter > "\u2000" and not "｡" <= letter <= "ﾟ"}
    return {letter: _KANA if "ぁ" <= letter <= "ー" else _DOUBLE_BYTE_LETTER for letter in letters}


@cache
def _reader(encoding: str) -> Callable[[bytes], str]:
    if encoding in marc8.DECODERS:
        # The space lets a diacritic at the end of the word be seen to sit on no letter.
        return lambda word: marc8.DECODERS[encoding](word + b" ", []).removesuffix(" ")
    return lambda word: word.decode(encoding, "replace")


@lru_cache(maxsize=5_000)
def _costs(word: bytes, marc: bool) -> tuple[float, ...]:
    readings: dict[str, tuple[list[str], float]] = {}
    costs = []
    for encoding, letters in _models(marc):
        if encoding not in readings:
            text = _reader(encoding)(word)
            characters = [c for c in text if not c.isascii()]
            # Counting ASCII letters credits a diacritic with the letter that it accounts for.
            cost = _shape_cost(text) + _ASCII_LETTER * (len(text) - len(characters))
            readings[encoding] = characters, cost + _HIATUS * len(_RARE_VOWEL_PAIR.findall(text))
        characters, cost = readings[encoding]
        costs.append(cost + sum(letters.get(c) or _stranger_cost(c) for c in characters))
    return tuple(costs)


@cache
def _stranger_cost(character: str) -> float:
    if character in _SIGNS:
        return _PUNCTUATION
    return _IMPOSSIBLE if character == "\ufffd" or unicodedata.category(character)[0] == "C" else _FOREIGN


@cache
def _class_of(character: str) -> str:
    """a: an ASCII letter; l: another Latin one; o: a letter of another script; m: a diacritic; s: a sign."""
    if not character.isalpha() and not "\u0e31" <= character <= "\u0e4e":  # Thai vowels and tones are within words
        return "m" if "\u0300" <= character <= "\u036f" else "s"
    return "a" if character.isascii() else "l" if character < "\u0370" or "\u1e00" <= character < "\u2e80" else "o"


def _shape_cost(text: str) -> float:
    """What no language does: scripts mixed in a word, capitals or signs inside it, accent upon accent."""
    shape = "".join(map(_class_of, text))
    cost = 2.0 * (shape.count("ll") + shape.count("lll")) + (2.0 if shape == "o" else 0.0)
    cost += _MISPLACED * sum(map(shape.count, ("ao", "oa", "lo", "ol", "sm")))
    for at in range(1, len(text)):
        before, here = text[at - 1], text[at]
        if shape[at] != "s" and shape[at - 1 : at + 1] != "aa":
            late_capital = before.islower() and here.isupper()
            split = at > 1 and shape[at - 1] == "s" and shape[at - 2] != "s" and before not in _JOINING
            cost += _MISPLACED * (late_capital or split or before in _FINAL_LETTERS)
        if shape[at - 1] == "l" and before.isupper() and here.islower() and at > 1 and text[at - 2].isupper():
            cost += _MISPLACED
    return cost
