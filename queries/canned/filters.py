"""The filters that aggregates share: library, language, kind and a range of years.

A query marks where they apply with a comment line, which gives way to the conditions of filters.rq:

    #@filters ?manifestation
    #@filters ?manifestation except library
    #@filters ?manifestation { ?manifestation uc:embodimentOf/uc:realizationOf ?work }
"""

import re
from collections.abc import Collection
from pathlib import Path

from unioncat.common.errors import UnioncatError

NAMES = ("library", "language", "kind", "year_from", "year_to")
SOURCE = Path(__file__).with_suffix(".rq").read_text(encoding="utf-8")

_CONDITIONS = {line: set(re.findall(r"\$(\w+)", line)) for line in SOURCE.splitlines() if line.startswith("FILTER")}
_LINE = re.compile(r"^([ \t]*)#@filters\b(.*)(\n|\Z)", re.MULTILINE)
_PARTS = re.compile(r"(\?\w+)(\s+except library)?(?:\s*\{(.+)\})?")


def are_marked(text: str) -> bool:
    return bool(_LINE.search(text))


def applied(text: str, given: Collection[str]) -> str:
    """The query with a condition for each filter that is `given`. Their values are still to be bound."""

    def conditions(line: re.Match[str]) -> str:
        indent, parts = line[1], _PARTS.fullmatch(line[2].strip())
        if not parts:
            raise UnioncatError(
                f"{line[0].strip()[:100]!r} is not `#@filters ?VARIABLE [except library] [{{ PATTERN }}]`"
            )
        variable, without_library, link = parts.groups()
        wanted = set(given) - ({"library"} if without_library else set())
        lines = [each.replace("?manifestation", variable) for each, names in _CONDITIONS.items() if names & wanted]
        if lines and link:
            lines = [f"FILTER EXISTS {{ {link.strip()}", *(f"  {each}" for each in lines), "}"]
        return "".join(f"{indent}{each}\n" for each in lines) or "\n"

    return _LINE.sub(conditions, text)
