"""Removing ISBD punctuation and stray brackets from catalogued text."""

import html
import html.entities
import re
import unicodedata
from collections.abc import Sequence

from unioncat.common.text import text
from unioncat.loader.mapping.code_lists import word_list

_ARTICLE = re.compile(r"[\x88\x98]([^\x89\x9c]*)[\x89\x9c]|<<([^<>]{1,20})>>|¬([^¬]{1,20})¬")
_SEPARATORS = " /:;,=،؛"
_ABBREVIATIONS = word_list("abbreviations")
_NOT_LETTERS = re.compile(r"[\W_ʻʼʾʿ]+")
_PLAINLY_BALANCED = re.compile(r"[^][()]*(?:(?:\([^][()]*\)|\[[^][()]*\])[^][()]*)*")
# The common case, in one step: ASCII words, then a separator or the full stop after a word too long to be abbreviated.
_PLAIN = re.compile(r"((?>[A-Za-z0-9]+(?:(?:[-,.'&] ?| )[A-Za-z0-9]+)*))(?: ?[/:;,]|(?<=[a-z]{9}|.{5}[0-9]{4})\.)?")
_OPEN_END = re.compile(r"-(?:\.{4}|…\.?)")
_BRACKET = re.compile(r"[][()]")
# Sudoc and other PICA systems put @, and Italy's SBN *, before the first word that files.
_FILING_MARK = re.compile(
    r"^(\[?(?:(?:the|an?|l[aeo]s?|une?|un[ao]|des?|d[eu]|d(?:er|ie|as|e[mn])|ein(?:e[mnrs]?)?|el|il?|gli|[oa]s?|uma?|het|een)"
    r" |(?:l|d|un|gl)['’] ?|[ae]l-))[@*](?=[\w\"«\[])",
    re.IGNORECASE,
)
_ELEMENT = re.compile(
    r"<((?:jats:)?(?:[ibup]|em|strong|su[bp]|inf|span|div|font|cite|small|scp?|italic|bold)|mml:\w+)(?:\s[^<>]{0,200})?>"
    r"(.{0,5000}?)</\1>",
    re.IGNORECASE | re.DOTALL,
)
_ENTITY = re.compile(r"&(?:amp;)*(#\d{2,6}|#x[0-9a-fA-F]{2,5}|[A-Za-z]{2,8});")


def without_html(value: str) -> str:
    """Without HTML's entities and its pairs of formatting tags. A lone tag may be what the text is about."""
    if "&" in value:
        value = _ENTITY.sub(lambda found: _character(found[1]) or found[0], value)
    for _ in range(4 if "</" in value else 0):
        value = _ELEMENT.sub(lambda found: found[2] + " " * found[1].lower().endswith((":p", "div")), _spaced(value))
    return value


def _character(entity: str) -> str:
    return html.unescape(f"&{entity};") if entity[0] == "#" else html.entities.html5.get(f"{entity};", "")


def _spaced(value: str) -> str:
    return re.sub(r"(?i)<br ?/?>|(?<=</p>)(?=\S)", " ", value)


def as_written(value: str) -> str:
    """Without the ISBD punctuation around it, but with the brackets that mark it as supplied."""
    value = _trimmed(text(value))
    if "@" in value or "*" in value:
        value = _FILING_MARK.sub(r"\1", value)
    if "[" in value or "]" in value or "(" in value or ")" in value:
        balanced = _balanced(value)
        if balanced is not value:
            return _trimmed(text(balanced))
    return value


def clean(value: str) -> str:
    """Without ISBD punctuation, or brackets around the whole."""
    if value.isascii() and (plain := _PLAIN.fullmatch(value)):
        return plain[1]
    value = as_written(value)
    if value[:1] == "[" and value.find("]") == len(value) - 1:
        return _trimmed(value[1:-1])
    return value


def unwrapped(value: str) -> str:
    """As `clean`, and without parentheses around the whole."""
    value = clean(value)
    return clean(value[1:-1]) if value[:1] == "(" and value.find(")") == len(value) - 1 else value


def sentences(parts: Sequence[str]) -> str:
    """The parts cleaned, and joined by full stops."""
    title = ""
    for part in filter(None, map(clean, parts)):
        title += (" " if title[-1] in ".?!" else ". ") + part if title else part
    return title


def life_dates(value: str) -> str:
    """A person's dates; the BnF's "1950-...." is everyone else's "1950-"."""
    return unwrapped(_OPEN_END.sub("-", value).strip("<> "))


def article_length(value: str) -> int:
    """How many characters of the cleaned title stand between non-sorting marks at its start."""
    if marked := _FILING_MARK.match(value):
        return len(marked[1].lstrip("["))
    found = _ARTICLE.match(value)
    article = unicodedata.normalize("NFC", found[1] or found[2] or found[3] or "").lstrip("[ ") if found else ""
    return len(article) if clean(value).startswith(article) else 0


def letters(value: str) -> str:
    """Case-folded letters and digits without accents, for looking a phrase up in a code list."""
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKD", value).casefold())


_UNKNOWN_NAMES = frozenset(map(letters, word_list("unknown_names")))


def is_real_name(name: str) -> bool:
    """False of "s.n.", "publisher not identified" and their like."""
    key = letters(name)
    return bool(key) and key not in _UNKNOWN_NAMES and not key.isdigit()


def _trimmed(value: str) -> str:
    value = value.strip(_SEPARATORS)
    while value[-1:] in (".", "+", "-"):
        if value.endswith((" +", " --")):
            value = value.rpartition(" ")[0]
        elif value[-1] == "." and not _owns_its_stop(value):
            value = value[:-1]
        else:
            break
        value = value.rstrip(_SEPARATORS)
    return value


def _owns_its_stop(value: str) -> bool:
    word = value[value.rfind(" ") + 1 : -1].lstrip("[(")
    if not word:
        return False
    if word[-1] == ".":
        return word.endswith("..")
    last = word[max(word.rfind("."), word.rfind("-"), word.rfind(",")) + 1 :]
    if len(last) == 1 or (len(last) == 2 and unicodedata.combining(last[1])):
        return last[0].isalpha()
    return last.lower() in _ABBREVIATIONS


def _balanced(value: str) -> str:
    """Drops each bracket whose partner is in another subfield."""
    if _PLAINLY_BALANCED.fullmatch(value):
        return value
    opened: dict[str, list[int]] = {"[": [], "(": []}
    stray = set()
    for found in _BRACKET.finditer(value):
        if found[0] in opened:
            opened[found[0]].append(found.start())
        elif waiting := opened["[" if found[0] == "]" else "("]:
            waiting.pop()
        elif found[0] == "]" or " " not in value[found.end() : found.end() + 1]:  # "a) first" is a list, not a slip
            stray.add(found.start())
    stray.update(*opened.values())
    return "".join(c for at, c in enumerate(value) if at not in stray) if stray else value
