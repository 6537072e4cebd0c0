"""The tables under `data/`."""

from functools import cache
from pathlib import Path

DATA = Path(__file__).parent / "data"


@cache
def rows(name: str) -> tuple[tuple[str, ...], ...]:
    """The rows of a table whose columns are set apart by `|`."""
    lines = (DATA / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    return tuple(tuple(cell.strip() for cell in line.split("|")) for line in lines if line and line[0] != "#")


def entries(cell: str) -> list[str]:
    """The comma-separated entries of one cell."""
    return [entry.strip() for entry in cell.split(",") if entry.strip()]


def word_list(name: str) -> frozenset[str]:
    return frozenset(entry for (cell,) in rows(name) for entry in entries(cell))
