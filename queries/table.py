"""Rows as a table for the terminal."""

import re
from collections.abc import Iterator, Sequence

from wcwidth import wcswidth

from unioncat.queries.results import Value

# A record's text must not move the cursor, or turn the direction of the rest of the line.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_LEFT_TO_RIGHT_MARK = "\u200e"
# One long note should not push every other row's columns off the screen.
_WIDEST_PADDING = 100


def lines(columns: Sequence[str], rows: Sequence[Sequence[Value]]) -> Iterator[str]:
    """Nothing is cut short. Numbers stand to the right."""
    cells = [[_text(value) for value in row] for row in (columns, *rows)]
    widths = [min(_WIDEST_PADDING, max(map(_width, column))) for column in zip(*cells, strict=True)]
    numeric = [all(type(row[at]) in (int, float, type(None)) for row in rows) for at in range(len(columns))]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        yield "  ".join(map(_pad, row, widths, numeric)).rstrip()


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else _CONTROLS.sub(" ", str(value))


def _width(text: str) -> int:
    return len(text) if text.isascii() else max(wcswidth(text), 0)


def _pad(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - _width(text))
    if _RIGHT_TO_LEFT.search(text):
        # Without the marks, a terminal that knows Arabic swaps neighbouring columns.
        text = _LEFT_TO_RIGHT_MARK + text + _LEFT_TO_RIGHT_MARK
    return padding + text if to_the_right else text + padding
