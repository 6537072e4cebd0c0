"""Excel 97 (.xls) and OpenDocument (.ods) workbooks as rows of text. The library gives values but no number formats."""

import io
from collections.abc import Iterator

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.spreadsheet.delimited import Line
from unioncat.loader.readers.spreadsheet.workbook import Worksheet, cell_text, with_merged_cells
from unioncat.loader.readers.streams import NotCatalogueData

_MOST_CELLS = 50_000_000


def sheets(data: bytes, file: str) -> Iterator[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except Exception as error:
        raise NotCatalogueData(
            f"{file}: this Office file is no workbook, is damaged or has a password ({error}); save it as CSV"
        ) from error
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            yield Worksheet(about.name, None)
        elif about.typ == SheetTypeEnum.WorkSheet:
            try:
                sheet = book.get_sheet_by_name(about.name)
                if sheet.total_height * sheet.total_width > _MOST_CELLS:
                    raise ValueError(f"a sheet has more than {_MOST_CELLS:,} cells")
                values = sheet.to_python(skip_empty_area=False)
            except (KeyboardInterrupt, SystemExit):
                raise
            except BaseException as error:  # a panic in the library is no Exception
                raise UnreadableFile(f"{file}: the workbook cannot be read ({error}); save it as CSV") from error
            rows = [Line(number, [cell_text(value, "") for value in row]) for number, row in enumerate(values, 1)]
            merged = [(top + 1, bottom + 1, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            decimals = {at for row in values for at, value in enumerate(row) if isinstance(value, float) and value % 1}
            yield Worksheet(about.name, with_merged_cells([r for r in rows if any(r.cells)], merged), decimals)
