"""An Excel workbook as rows of text, each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO, cast

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.spreadsheet import calamine
from unioncat.loader.readers.spreadsheet.delimited import Line
from unioncat.loader.readers.spreadsheet.workbook import Worksheet, cell_text, with_merged_cells
from unioncat.loader.readers.streams import chunks_of

MAX_UNPACKED = 1 << 30
MAX_ROWS = 1 << 20  # Excel's own limit
_MERGED = re.compile(rb"mergeCell ref=.([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})[\"']")


def sheets(data: bytes, file: str) -> Iterator[Worksheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise ValueError(f"it unpacks to more than {MAX_UNPACKED >> 20:,} MB")
            if "content.xml" in archive.namelist():
                yield from calamine.sheets(data, file)
                return
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which carry no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            visible = sheet.sheet_state == "visible"
            yield Worksheet(sheet.title, with_merged_cells(_rows(sheet), _merged(sheet)) if visible else None)
    except UnreadableFile:
        raise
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


def _merged(sheet: Any) -> set[tuple[int, int, int]]:
    """openpyxl gives merged cells only if it holds the whole workbook in memory."""
    from openpyxl.utils import column_index_from_string

    found, rest = set(), b""
    with sheet._get_source() as source:
        for chunk in chunks_of(cast(BinaryIO, source)):
            for column, top, bottom in _MERGED.findall(rest + chunk):
                found.add((int(top), int(bottom), column_index_from_string(column.decode()) - 1))
            rest = chunk[-64:]
    return found


def _text(cell: Any) -> str:
    return "" if cell.value is None or cell.data_type == "e" else cell_text(cell.value, cell.number_format or "")
