"""Delimited text as rows of cells, such that a stray quotation mark costs one line and not the rest of the file."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

SEPARATORS = ",;\t|،؛"
_DECLARED = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


class Line(Struct, frozen=True):
    """One row of a sheet. `problem` says why it has no cells."""

    number: int
    cells: Sequence[str]
    problem: str = ""
    raw: str = ""


def declared_separator(text: str) -> str | None:
    """The separator that Excel's `sep=` line names."""
    found = _DECLARED.match(text)
    return found[1] if found else None


def rows(lines: Iterable[str], separator: str) -> Iterator[Line]:
    """Rows are numbered as a spreadsheet numbers them, so a cell of several lines counts once."""
    source, again, taken = iter(lines), deque[str](), list[str]()

    def ahead() -> Iterator[str]:
        while line := again.popleft() if again else next(source, ""):
            taken.append(line)
            yield line

    number = 0
    while True:
        number += 1
        taken.clear()
        try:
            cells = next(csv.reader(ahead(), delimiter=separator, strict=True, skipinitialspace=separator != " "), None)
        except csv.Error:
            again.extendleft(reversed(taken[1:]))
            yield _loose_row(number, taken[0], separator)
        else:
            if cells is None:
                return
            yield Line(number, cells, raw="".join(taken))


def _loose_row(number: int, line: str, separator: str) -> Line:
    """A line that breaks the quoting rules, most often by a title that starts with a quotation."""
    if len(line) > csv.field_size_limit():
        return Line(number, (), f"a cell is longer than {csv.field_size_limit():,} characters", line)
    mark = re.escape(separator)
    cell = re.compile(rf' *"((?>(?:[^"]++|"")*))" *{mark}|([^{mark}]*){mark}')
    cells = []
    for quoted, bare in cell.findall(line.rstrip("\r\n") + separator):
        if bare.lstrip().startswith('"') and bare.count('"') % 2:
            return Line(number, (), "a quotation mark is opened and never closed", line)
        cells.append(bare or quoted.replace('""', '"'))
    return Line(number, cells, raw=line)
