"""The table of evidence in evidence.txt, and the findings that are made from its rows."""

import re
from pathlib import Path
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

_Value = TypeVar("_Value", str, int)


class Finding(Struct, frozen=True, gc=False):
    """One piece of evidence for or against a match: a row of the table, with the values that its reason names."""

    name: str
    points: float
    bars: bool  # a merge, whatever the score
    lifted_by: frozenset[str]  # the schemes of the identifiers that lift the bar
    details: int  # how many agreeing details lift it; 0 if none will
    issue: str  # "shows" or "allows" another issue
    wording: str
    values: tuple["str | int | Finding", ...] = ()

    @property
    def reason(self) -> str:
        if not self.values:
            return self.wording
        said = [it.reason if isinstance(it, Finding) else it for it in self.values]
        return self.wording.format(value=said[0], reason=said[0], a=said[0], b=said[-1])


# These name one publication. An ISBN or LCCN is also put on other volumes, printings and editions.
EXACT_SCHEMES = frozenset(("oclc", "doi", "issn"))
_LIFTED_BY = {"OCLC": EXACT_SCHEMES, "identifier": EXACT_SCHEMES | {"isbn", "lccn"}}


def _row(line: str) -> Finding:
    name, points, bars, issue, wording = (cell.strip() for cell in line.split("|"))
    details = re.search(r"(\d) detail", bars)
    lifted_by = _LIFTED_BY.get(bars.partition(",")[0], frozenset())
    return Finding(name, float(points), bool(bars), lifted_by, int(details[1]) if details else 0, issue, wording)


_LINES = Path(__file__).with_name("evidence.txt").read_text(encoding="utf-8").splitlines()
TABLE = {row.name: row for row in (_row(line) for line in _LINES if line and not line.startswith("#"))}


def finding(name: str, *values: _Value) -> Finding:
    """The values are put in order, so that the finding does not depend on which record came first."""
    row = TABLE[name]
    return replace(row, values=tuple(sorted(values))) if values else row


def qualified(name: str, inner: Finding) -> Finding:
    """A finding whose reason holds another's. It has the points of both."""
    row = TABLE[name]
    return replace(row, points=row.points + inner.points, values=(inner,))
