"""Long lists are shown a page at a time. Where a page has several, `list` names the one that `page` turns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from flask import request

from unioncat.endpoint.pages import links
from unioncat.queries.errors import BadParameter

T = TypeVar("T")


@dataclass(frozen=True)
class Pager:
    name: str
    total: int
    size: int
    number: int

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def last(self) -> int:
        return max(1, -(-self.total // self.size))

    def cut(self, everything: Sequence[T]) -> Sequence[T]:
        return everything[self.offset : self.offset + self.size]

    def numbers(self) -> list[int]:
        """The first, the last and those near this one; 0 stands for a gap."""
        near = range(max(1, self.number - 2), min(self.last, self.number + 2) + 1)
        shown = sorted({1, *near, self.last})
        return [each for number in shown for each in ([number] if number - 1 in (0, *shown) else [0, number])]

    def link(self, number: int) -> str:
        return links.here(list=self.name or None, page=number) + f"#{self.name}" * bool(self.name)


def pager(name: str, total: int, size: int) -> Pager:
    """A page past the end is the last: a list may have shrunk since the link was made."""
    asked = asked_page() if request.args.get("list", "") == name else 1
    return Pager(name, total, size, min(asked, Pager(name, total, size, 1).last))


def asked_page() -> int:
    typed = request.args.get("page") or "1"
    if not re.fullmatch(r"[1-9][0-9]{0,6}", typed):
        raise BadParameter("page", "it is a whole number, from 1")
    return int(typed)
