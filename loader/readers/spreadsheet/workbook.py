"""What the workbook formats share: a cell's text as the sheet shows it, and merged cells."""

import datetime
import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from typing import NamedTuple

from unioncat.loader.readers.spreadsheet.delimited import Line

_DIGITS_ONLY = re.compile(r"#*(0*)(?:\.(0+)#*)?")


class Worksheet(NamedTuple):
    name: str
    rows: list[Line] | None  # None if it is hidden
    unformatted: Collection[int] = ()  # the columns with decimals whose number format could not be read


def cell_text(value: object, number_format: str) -> str:
    """Zeros that the format shows are kept (005.130), and so are decimals that it hides."""
    shown = number_format.lower().partition(";")[0]
    if isinstance(value, str):
        return value.replace("_x000D_", "\r")
    if isinstance(value, datetime.date):
        return str(value.year) if re.fullmatch("y+", shown) else value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if not abs(value) < 1e15:
        return f"{value:.13E}"  # Excel keeps 15 digits, so this one is already rounded
    whole, _, decimals = f"{value:.15g}".partition(".")
    if zeros := _DIGITS_ONLY.fullmatch(re.sub(r'[-\\" ]|_.', "", shown)):
        whole = whole.zfill(len(zeros[1]))
        # An ID or a year in a column of prices' format is still a whole number.
        decimals = decimals.ljust(len(zeros[2] or ""), "0") if decimals or len(zeros[1]) > 1 else ""
    return f"{whole}.{decimals}" if decimals else whole


def with_merged_cells(rows: list[Line], merged: Iterable[tuple[int, int, int]]) -> list[Line]:
    """A cell merged over several rows is in each. `merged` gives first row, last row and column (from 0)."""
    numbers = [row.number for row in rows]
    for top, bottom, column in merged:
        first = bisect_left(numbers, top)
        if first < len(rows) and numbers[first] == top and column < len(rows[first].cells):
            for at in range(first + 1, bisect_right(numbers, bottom)):
                cells = [*rows[at].cells, *[""] * (column + 1 - len(rows[at].cells))]
                cells[column] = rows[first].cells[column]
                rows[at] = Line(numbers[at], cells)
    return rows
