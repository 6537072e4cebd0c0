"""Several names in one cell, told from one name that is written surname first."""

import re
from collections.abc import Iterator

from unioncat.common.folding import fold
from unioncat.loader.mapping.code_lists import word_list

SEVERAL = re.compile(r"[;؛；\n]")
_BODY_WORDS = frozenset(map(fold, word_list("body_words")))
# Forenames and surnames whose first letter is not the conjunction.
_WAW_NAMES = "ليد|ائل|فاء|فيق|هب|هيب|داد|سام|سيم|ديع|جيه|جدي|حيد|صفي|ردة|اصف|اصل|اكد|الي|افي|ادي"
_WAW_NAMES += "|ليم|يل|لد|زير|نوس|طفة|اط|ات|ال[تك]ر"
_AND = rf"\s+(?:and|&|et|und|/|و)\s+|\s+و(?!{_WAW_NAMES})(?=\w{{3}})|、"
_COMMA_OR_AND = rf"(?:،\s*|,\s+)(?:and\s+|&\s+|و\s+)?|{_AND}"
_ARABIC = re.compile("[\u0621-\u064a]")
_COMPOUND = re.compile(r"\b(عبد|[أا]بو|[أا]بي|[أا]م|ا?بن|بنت|[آا]ل|ولد|دي|فان) | (?=الدين\b|الله\b)")
_SURNAME_FIRST = re.compile(r"\s*(?:ال|ا?بن |[أا]بو |آل )")
_NOT_A_FORENAME = re.compile(r"\s*(?:ال|مؤلف|محقق|مترجم|محرر|ملك|[أا]مير)|.*\bا?بن\b")


def is_body(name: str) -> bool:
    return not _BODY_WORDS.isdisjoint(fold(name).split())


def names(value: str) -> Iterator[str]:
    for part in SEVERAL.split(value):
        yield from [part] if is_body(part) else _parted(part)


def _parted(value: str) -> list[str]:
    by_comma, by_and = re.split(_COMMA_OR_AND, value), re.split(_AND, value)
    may_be_inverted = all(len(re.findall("[,،]", name)) == 1 for name in by_and)
    if all(map(_is_whole, by_comma)) and (not may_be_inverted or _are_arabic_names(by_comma)):
        return by_comma
    return by_and if all(_is_whole(name) and name.count(",") < 2 for name in by_and) else [value]


def _is_whole(name: str) -> bool:
    """Whether it has a forename and a surname; عبد الرحمن and صلاح الدين are one word each."""
    is_han = bool(re.fullmatch("[\u3400-\u9fff]{2,4}", name))
    return (is_han or len(_COMPOUND.sub(r"\1", name).split()) > 1) and not re.search(r"\d", name)


def _are_arabic_names(parts: list[str]) -> bool:
    """Two names, unless they are a surname of several words and what follows it: الخطيب البغدادي، أحمد بن علي."""
    if len(parts) < 2:
        return False
    return (
        all(map(_ARABIC.search, parts)) and not _SURNAME_FIRST.match(parts[0]) and not _NOT_A_FORENAME.match(parts[1])
    )
