"""Delimited text as rows of cells, such that a stray quotation mark costs one line and not the rest of the file."""

import csv
import re
from collections.abc import Iterator, Sequence

from msgspec import Struct

SEPARATORS = ",;\t|،؛"
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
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


def split_lines(text: str) -> list[str]:
    # Not str.splitlines, which also breaks at characters that are ordinary inside a cell.
    return _LINE.findall(text.rstrip("\x1a\0"))


def rows(lines: Sequence[str], separator: str) -> Iterator[Line]:
    """Rows are numbered as a spreadsheet numbers them, so a cell of several lines counts once."""
    start = number = 0
    while start < len(lines):
        number += 1
        ahead = (lines[i] for i in range(start, len(lines)))
        reader = csv.reader(ahead, delimiter=separator, strict=True, skipinitialspace=separator != " ")
        try:
            cells = next(reader)
        except csv.Error:
            yield _loose_row(number, lines[start], separator)
            start += 1
        else:
            yield Line(number, cells, raw="".join(lines[start : start + reader.line_num]))
            start += reader.line_num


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
