"""The language of rule files: one line is a target, selectors, perhaps a named clean-up, perhaps conditions."""

import re
from collections.abc import Iterator

from msgspec import Struct

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.source import Field

_WORD = re.compile(r"""(?:"[^"]*"|“[^”]*”|[^\s"“])+|["“]""")
_SELECTOR = re.compile(r"([0-9A-Z][0-9A-Zx]{2})(?:((?:\$?[0-9A-Za-z])*)|\[(\d{1,3})(?:-(\d{1,3}))?\])")
_CONDITION = re.compile(r"(ind[12]|\$\w)(?:(!=|=|~)(.+))?")
_SECTIONS = ("marc21", "unimarc")


class BadRule(UnioncatError):
    """A line of a rule file cannot be followed; the message names the file and the line."""


class Selector(Struct, frozen=True):
    """The tag, with subfields or character positions, that a rule reads: `245ab`, `008[35-37]`."""

    tag: str
    codes: str = ""
    span: tuple[int, int] | None = None  # the characters of a control field


class Condition(Struct, frozen=True):
    """A test of an indicator or a subfield, written after `if` in a rule."""

    part: str  # "ind1", "ind2" or "$" and a subfield code
    values: tuple[str, ...] = ()  # any one will do; with none, the subfield need only be there
    contains: bool = False
    negated: bool = False

    def holds(self, field: Field) -> bool:
        if self.part[0] == "i":
            at = self.part == "ind2"
            return ((field.indicators[at : at + 1].strip(" #\\") or "_") in self.values) != self.negated
        wanted = self.part[1]
        for code, value in field.subfields:
            if code == wanted and self._accepts(value.strip().lower()):
                return not self.negated
        return self.negated

    def _accepts(self, value: str) -> bool:
        if self.contains:
            return any(wanted in value for wanted in self.values)
        return value in self.values if self.values else bool(value)


class Rule(Struct, frozen=True):
    """One line of a rule file."""

    target: str
    selectors: tuple[Selector, ...] = ()
    words: tuple[str, ...] = ()  # what is neither target, selector nor condition
    conditions: tuple[Condition, ...] = ()
    flavour: str = ""  # from the section that it is in; empty for both
    where: str = ""  # "FILE, line N"

    def applies(self, field: Field) -> bool:
        for condition in self.conditions:  # noqa: SIM110 - a generator would take three times as long
            if not condition.holds(field):
                return False
        return True

    def error(self, problem: str) -> BadRule:
        return BadRule(f"{self.where}: {problem}")


def parse_rules(content: str, file: str) -> Iterator[Rule]:
    flavour = ""
    for number, line in enumerate(content.splitlines(), 1):
        where = f"{file}, line {number}"
        words = _words(line, where)
        if len(words) == 1 and words[0].startswith("["):
            flavour = words[0].strip("[]").lower()
            if flavour not in _SECTIONS:
                raise BadRule(f"{where}: a section is [marc21] or [unimarc], not {words[0]}")
        elif words:
            yield _rule(words, flavour, where)


def _words(line: str, where: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(line):
        if word.startswith("#"):
            break
        if word in '"“':
            raise BadRule(f"{where}: a quotation mark is not closed")
        if words and word[0] == "$" and _SELECTOR.fullmatch(words[-1]):  # "245 $a", as cataloguers write it
            words[-1] += word
        else:
            words.append(word)
    return words


def _unquoted(word: str) -> str:
    return re.sub('["“”]', "", word)


def _rule(words: list[str], flavour: str, where: str) -> Rule:
    at = next((at for at, word in enumerate(words) if at and word.lower() == "if"), len(words))
    target, *rest = words[:at]
    if at == len(words) - 1:
        raise BadRule(f"{where}: a condition must follow 'if'")
    selectors, others = [], []
    for word in rest:
        found = None if "column" in (target.lower(), rest[0].lower()) else _SELECTOR.fullmatch(word)
        if found:
            span = (int(found[3]), int(found[4] or found[3]) + 1) if found[3] else None
            codes = (found[2] or "").replace("$", "")
            selectors += [Selector(tag, codes, span) for tag in _tags(found[1])]
        else:
            others.append(_unquoted(word))
    return Rule(target, tuple(selectors), tuple(others), tuple(_conditions(words[at + 1 :], where)), flavour, where)


def _tags(pattern: str) -> list[str]:
    """59X stands for 590 to 599."""
    if not re.fullmatch(r"\d[\dXx][Xx]", pattern):
        return [pattern]
    stem = pattern.rstrip("Xx")
    return [f"{stem}{rest:0{3 - len(stem)}}" for rest in range(10 ** (3 - len(stem)))]


def _conditions(words: list[str], where: str) -> Iterator[Condition]:
    negated = False
    for word in words:
        if word.lower() in ("and", "no"):
            negated = word.lower() == "no"
            continue
        found = _CONDITION.fullmatch(word)
        if not found or (found[1][0] == "i" and found[2] not in ("=", "!=")):
            raise BadRule(f"{where}: {word!r} is not a condition; write ind2=1, $2=doi, $u~doi.org, $w or no $w")
        values = tuple(_unquoted(found[3]).lower().split(",")) if found[3] else ()
        yield Condition(found[1], values, found[2] == "~", negated != (found[2] == "!="))
        negated = False
    if negated:
        raise BadRule(f"{where}: a condition must follow 'no'")
