"""BibTeX's `@string` macros, which may be defined in any file of a load."""

import contextlib
import re
from collections.abc import Iterator

MAX_VALUE = 1 << 20
_MAX_DEPTH = 50
_MONTHS = "January February March April May June July August September October November December"
_BUILT_IN = {month[:3].lower(): month for month in _MONTHS.split()}
_WORD = re.compile(r'[^\s#{}"=,]+')
_MARK = re.compile(r'\\.|[{}"]', re.DOTALL)
_MAX_COMMAND = 200
_COMMAND = re.compile(r"\\[A-Za-z]+")
_DEFINITION = re.compile(r"\\(?:(?:new|renew|provide)command\*?|def)\{?(\\[A-Za-z]+)\}?\{")
_JOIN = re.compile(r"\s*(#\s*|$)")


class UndefinedMacro(Exception):
    pass


class BadValue(Exception):
    pass


def parts(value: str) -> Iterator[tuple[bool, str]]:
    """The parts of `"a" # b # {c}`, each with whether it is a macro's name."""
    at = 0
    while at < len(value):
        if value[at] in '{"':
            end = _closing(value, at)
            yield False, value[at + 1 : end - 1]
        elif word := _WORD.match(value, at):
            end = word.end()
            yield not word[0][0].isdigit(), word[0]
        else:
            raise BadValue(f"unexpected {value[at]!r}")
        join = _JOIN.match(value, end)
        if not join:
            raise BadValue(f"a comma or # is missing before {value[end : end + 30].split()[0]!r}")
        at = join.end()


def _closing(value: str, start: int) -> int:
    depth = 0
    closer = "}" if value[start] == "{" else '"'
    for mark in _MARK.finditer(value, start + 1):
        if mark[0] == closer and depth == 0:
            return mark.end()
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth < 0:
            break
    raise BadValue("its braces or quotation marks do not pair up")


class Macros:
    """A file's own latest definition wins. Failing that the longest one does, whatever the order of the files."""

    def __init__(self) -> None:
        self._definitions: dict[str, set[str]] = {}
        self._shared: dict[str, str] = {}
        self._commands: dict[str, str] = {}
        self.contested: set[str] = set()

    def learn_commands(self, preamble: str) -> None:
        """Note the LaTeX commands without arguments that a `@preamble` defines."""
        for found in _DEFINITION.finditer(preamble):
            with contextlib.suppress(BadValue):
                body = preamble[found.end() - 1 : _closing(preamble, found.end() - 1)]
                if len(body) <= _MAX_COMMAND:
                    self._commands[found[1]] = max(body, self._commands.get(found[1], ""))

    def without_commands(self, latex: str) -> str:
        return _COMMAND.sub(lambda found: self._commands.get(found[0], found[0]), latex) if self._commands else latex

    def share(self, name: str, value: str) -> None:
        self._definitions.setdefault(name.lower(), set()).add(value)

    def expand(self, value: str, own: dict[str, str], within: tuple[str, ...] = ()) -> str:
        found, length = [], 0
        for is_macro, part in parts(value):
            found.append(self._meaning(part.lower(), own, within) if is_macro else part)
            length += len(found[-1])
            if length > MAX_VALUE:
                raise BadValue(f"it is longer than {MAX_VALUE:,} characters")
        return "".join(found)

    def _meaning(self, name: str, own: dict[str, str], within: tuple[str, ...]) -> str:
        if name in own:
            return own[name]
        if name in self._shared:
            return self._shared[name]
        if name not in self._definitions and name in _BUILT_IN:
            return _BUILT_IN[name]
        if name not in self._definitions or name in within or len(within) > _MAX_DEPTH:
            raise UndefinedMacro(name)
        meanings = {self.expand(value, {}, (*within, name)) for value in sorted(self._definitions[name])}
        if len(meanings) > 1:
            self.contested.add(name)
        self._shared[name] = max(meanings, key=lambda meaning: (len(meaning), meaning))
        return self._shared[name]
