"""Titles normalised for comparison, and the generic and collective titles that cannot identify a work."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from unioncat.common.folding import fold, words
from unioncat.loader.matching.headings.names import WORDS, pattern, spell_symbols
from unioncat.loader.matching.spelling import misspelt, with_figure_one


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
_BRACKETS = re.compile(r"(.*\S) *[(\[]([^()\[\]]+)[)\]]")
_BRACKETED_SERIES = pattern("bracketed_series")
_TELLING = _vocabulary("telling")
_CLASSICS = _vocabulary("classics")
_PART_WORDS = frozenset(WORDS["part_words"])
_PART_NUMBERS = {word: str(number) for number, line in enumerate(WORDS["part_numbers"], 1) for word in line.split()}
_ADDRESSES = frozenset(WORDS["forms_of_address"])
_INDEX = pattern("index_title")
_OPENERS = frozenset({"kitab", "كتاب", "hadha", "هذا"})


@lru_cache(maxsize=256)
def significant(title: str, serial: bool = False) -> list[str]:
    found = words(spell_symbols(with_figure_one(title)))
    # Some catalogues file "Île au trésor (L')".
    if len(found) > 1 and found[-1] in _ARTICLES and title.endswith(")") and len(title) - title.rfind("(") < 7:
        del found[-1]
    if len(found) > 1 and found[0] in _ARTICLES:
        del found[0]
    # Arabic titles come with and without "[This is the] book of". But "Kitāb al-Hilāl" is not the magazine "al-Hilāl".
    while len(found) > 1 + serial and found[0] in _OPENERS:
        del found[0]
    if not _PART_WORDS.isdisjoint(found):
        found = _numbered(found)
    return _stems(found) or found


def _numbered(found: list[str]) -> list[str]:
    """With "Teil 1", "vol. I" and "book one" all as "1"."""
    kept: list[str] = []
    for word in found:
        if kept and kept[-1] in _PART_WORDS and (word.isdecimal() or word in _PART_NUMBERS):
            kept[-1] = _PART_NUMBERS.get(word, word)
        else:
            kept.append(word)
    return kept


def title_form(title: str, serial: bool = False) -> str:
    return run_together(significant(title, serial)) or title


def run_together(found: list[str]) -> str:
    """Numbers stay apart: volume 1, part 2 is not volume 12."""
    return "".join([f"{word}." if word.isdecimal() else word for word in found])


def subtitle_form(subtitle: str) -> str:
    """Empty for a subtitle that any edition of the work might have or lack."""
    if not subtitle:
        return ""
    found = significant(subtitle)
    if _GENRES.issuperset(found) or found[0] in ("or", "ou", "oder", "by") or _EDITION.search(fold(subtitle)):
        return ""
    return " ".join(found)


def same_subtitle(a: str, b: str, omissions: bool) -> bool:
    """Whether two subtitle forms differ only by slips or, with `omissions`, by words that the shorter leaves out."""
    if a.replace(" ", "") == b.replace(" ", ""):
        return True
    short, long = sorted((a.split(), b.split()), key=lambda found: (len(found), found))
    extra = [word for word in long if word not in short]
    for word in (word for word in short if word not in long):
        slip = next((other for other in extra if word[0] == other[0] and misspelt(word, other)), "")
        if len(short) < 3 or not (word + slip).isalpha() or not slip:
            return False
        extra.remove(slip)
    if not extra:
        return len(short) == len(long) and [w for w in short if w.isdigit()] == [w for w in long if w.isdigit()]
    return omissions and len(short) >= 3 and all(word.isalpha() for word in extra) and _TELLING.isdisjoint(extra)


def is_filing_word(uniform_title: str, title: str) -> bool:
    """Whether a uniform title is just one word out of a longer title, as "Compendium" is."""
    found, whole = significant(uniform_title), significant(split_title(title)[0])
    return len(found) == 1 and found[0] in whole and len(whole) > 2 and found[0] not in _CLASSICS


def is_index_to(uniform_title: str, title: str) -> bool:
    """Whether the title is that of an index or concordance, which older rules enter under the work that it serves."""
    folded = fold(title)
    if not (found := _INDEX.search(folded)) or _INDEX.search(fold(uniform_title)):
        return False
    named = set(significant(uniform_title))
    return named.isdisjoint(words(folded[: found.start()])) and not named.isdisjoint(significant(folded[found.end() :]))


def without_brackets(title: str, personal: bool) -> tuple[str, str]:
    """The title less the series or imprint in brackets after it. Other words there may be a subtitle."""
    found = _BRACKETS.fullmatch(title) if title.endswith((")", "]")) else None
    if not found or is_part(found[2]) or len(found[2]) < 4:
        return title, ""
    if _BRACKETED_SERIES.search(fold(found[2])) or re.search(r"\w,? #\d", found[2]):
        return found[1], ""
    return (found[1], found[2]) if personal and not any(map(str.isdigit, found[2])) else (title, "")


def is_part(subtitle: str) -> bool:
    return bool(subtitle and _PART.match(fold(subtitle)))


def is_generic(found: Collection[str]) -> bool:
    return all(word in _GENERIC or word.isdigit() for word in found)


def is_collective(uniform_title: str) -> bool:
    parts = [fold(part) for part in re.split(r"[.(]", uniform_title)]
    # "Songs, op. 12" and "Poems. Book 2" are each one work.
    numbered = any(re.search(r"\b(?!\d{4}\b)\d+\b", part) for part in parts[1:])
    return (parts[0] in _COLLECTIVE and not numbered) or not _EXTRACTS.isdisjoint(parts)


def without_opener(title: str) -> str:
    """Less a first "Kitāb"."""
    first, _, rest = title.partition(" ")
    return without_opener(rest) if rest and fold(first) in _OPENERS else title


def without_carrier(uniform_title: str) -> str:
    """Less the "(Online)" that tells one version of a publication from another."""
    return _CARRIER.sub("", uniform_title) if "(" in uniform_title else uniform_title


def without_author(title: str, name: Sequence[str]) -> str:
    """Less the "Jane Austen's" in front or the "by Jane Austen" after, if that is the creator's name."""
    head, _, byline = title.rpartition(" by ")
    if head and name and (said := words(byline)) and said[-1] == name[-1] and _only_names(said, name):
        return head
    if ("'" in title or "’" in title) and (found := _POSSESSIVE.match(title)):
        owner = words(found[1])
        if owner and all(word in name for word in owner):
            return title[found.end() :]
    return title


def _only_names(said: list[str], name: Sequence[str]) -> bool:
    """Whether each word is a title of address, or begins as one of the person's names does."""
    initials = {word[0] for word in name}
    return len(said) <= len(name) + 2 and all(word in _ADDRESSES or word[0] in initials for word in said)


def split_title(title: str) -> tuple[str, str]:
    """The title less any alternative title, and the subtitle that a format without subfields ran on."""
    if found := _ALTERNATIVE.search(title):
        return title[: found.start()] or title, ""
    head, _, subtitle = title.partition(": ")
    return (head, subtitle) if head.strip() else (title, "")
