"""Titles normalised for comparison, and the generic and collective titles that cannot identify a work."""

import re
from collections.abc import Collection
from functools import lru_cache

from unioncat.common.folding import fold, words
from unioncat.loader.matching.headings.names import WORDS, pattern, spell_symbols


def _stems(found: list[str]) -> list[str]:
    """Without conjunctions, which are also written "&", and without the s of a plural."""
    return [word[:-1] if word[-1] == "s" and len(word) > 3 else word for word in found if word not in _CONJUNCTIONS]


def _vocabulary(*lists: str) -> frozenset[str]:
    return frozenset(_stems(words(" ".join(entry for name in lists for entry in WORDS[name]))))


_CONJUNCTIONS = frozenset(WORDS["conjunctions"])
_ARTICLES = frozenset(WORDS["articles"])
_GENERIC = _vocabulary("generic", "collective")
_GENRES = _vocabulary("genres")
_COLLECTIVE = frozenset(map(fold, WORDS["collective"]))
_EXTRACTS = frozenset(map(fold, WORDS["extracts"]))
_EDITION = pattern("edition_subtitle")
_PART = pattern("part_subtitle")
_ALTERNATIVE = re.compile(r"[,;،] *(?:or|ou|oder|aw|أو|او)[,،]? ", re.IGNORECASE)
_POSSESSIVE = re.compile(r"(.{2,40}?)(?:['’]s|(?<=s)['’]) +(?=\S)", re.IGNORECASE)
_CARRIER = re.compile(r" *\((?:online|print|en ligne|imprimé|cd-rom|microfiche)\)| : (?:online|print)(?=\))", re.I)
_OPENERS = frozenset({"kitab", "كتاب", "hadha", "هذا"})


@lru_cache(maxsize=256)
def significant(title: str) -> list[str]:
    found = words(spell_symbols(title))
    # Some catalogues file "Île au trésor (L')".
    if len(found) > 1 and found[-1] in _ARTICLES and title.endswith(")") and len(title) - title.rfind("(") < 7:
        del found[-1]
    if len(found) > 1 and found[0] in _ARTICLES:
        del found[0]
    # Arabic titles come with and without "[This is the] book of".
    while len(found) > 2 and found[0] in _OPENERS:
        del found[0]
    return _stems(found) or found


def title_form(title: str) -> str:
    return "".join(significant(title)) or title


def subtitle_form(subtitle: str) -> str:
    """Empty for a subtitle that any edition of the work might have or lack."""
    if not subtitle:
        return ""
    found = significant(subtitle)
    if _GENRES.issuperset(found) or found[0] in ("or", "ou", "oder") or _EDITION.search(fold(subtitle)):
        return ""
    return "".join(found)


def is_part(subtitle: str) -> bool:
    return bool(subtitle and _PART.match(fold(subtitle)))


def is_generic(found: Collection[str]) -> bool:
    return all(word in _GENERIC or word.isdigit() for word in found)


def is_collective(uniform_title: str) -> bool:
    parts = [fold(part) for part in re.split(r"[.(]", uniform_title)]
    # "Songs, op. 12" and "Poems. Book 2" are each one work.
    numbered = any(re.search(r"\b(?!\d{4}\b)\d+\b", part) for part in parts[1:])
    return (parts[0] in _COLLECTIVE and not numbered) or not _EXTRACTS.isdisjoint(parts)


def without_carrier(uniform_title: str) -> str:
    """Less the "(Online)" that tells one version of a publication from another."""
    return _CARRIER.sub("", uniform_title) if "(" in uniform_title else uniform_title


def without_author(title: str, name: Collection[str]) -> str:
    """Less the "Jane Austen's" in front, if that is the creator's name."""
    if ("'" in title or "’" in title) and (found := _POSSESSIVE.match(title)):
        owner = words(found[1])
        if owner and all(word in name for word in owner):
            return title[found.end() :]
    return title


def split_title(title: str) -> tuple[str, str]:
    """The title less any alternative title, and the subtitle that a format without subfields ran on."""
    if found := _ALTERNATIVE.search(title):
        return title[: found.start()] or title, ""
    head, _, subtitle = title.partition(": ")
    return (head, subtitle) if head.strip() else (title, "")
