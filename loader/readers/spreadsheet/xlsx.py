"""An Excel workbook as rows of text, each cell as the sheet shows it."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.spreadsheet.delimited import Line

MAX_UNPACKED = 1 << 30
MAX_ROWS = 1 << 20  # Excel's own limit


def sheets(data: bytes, file: str) -> Iterator[tuple[str, list[Line] | None]]:
    """Each worksheet's name and rows; a hidden sheet has None for rows."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise ValueError(f"it unpacks to more than {MAX_UNPACKED >> 20:,} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which carry no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            yield sheet.title, _rows(sheet) if sheet.sheet_state == "visible" else None
    except Exception as error:  # openpyxl lets a damaged workbook surface as almost any exception
        raise UnreadableFile(f"{file}: the workbook cannot be read ({error}); save it again, or as CSV") from error


def _rows(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()  # some programs declare a sheet smaller than it is
    found = []
    with warnings.catch_warnings(action="ignore"):
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > MAX_ROWS:
                raise ValueError(f"a sheet has more than {MAX_ROWS:,} rows")
            if any(cell.value is not None for cell in row):
                found.append(Line(number, [_text(cell) for cell in row]))
    return found


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, str):
        return value.replace("_x000D_", "\r")
    shown = (cell.number_format or "").lower()
    if isinstance(value, datetime.date):
        if re.fullmatch("y+", shown):
            return str(value.year)
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) >= 1e15:
        return f"{value:.13E}"  # Excel keeps 15 digits, so this one is already rounded
    if value == int(value):
        return str(int(value)).zfill(len(shown) if re.fullmatch("0+", shown) else 0)
    return f"{value:.15g}"
