"""The rows under a header as raw records, with what the user should be told of its columns."""

import itertools
from collections.abc import Collection, Iterable, Iterator

import msgspec

from unioncat.loader.model.source import Event, Fault, Notice, RawRecord
from unioncat.loader.readers.spreadsheet.cells import is_placeholder, tidy
from unioncat.loader.readers.spreadsheet.copies import Row
from unioncat.loader.readers.spreadsheet.delimited import Line
from unioncat.loader.readers.spreadsheet.header_words import PRIVATE, meaning_of
from unioncat.loader.readers.spreadsheet.headers import LOCAL_ID, Column, Headers, is_about_copy
from unioncat.loader.readers.spreadsheet.marc_columns import tag_column
from unioncat.loader.readers.spreadsheet.row import Cell


class Table:
    """The rows under one header."""

    def __init__(
        self,
        file: str,
        where: str,
        header: Line,
        headers: Headers,
        numbers: Iterator[int],
        ragged: bool = False,
        unformatted: Collection[int] = (),
    ) -> None:
        self._file, self._where, self._headers, self._numbers = file, where, headers, numbers
        self._ragged = ragged  # in a workbook a cell cannot have slipped, so one beyond the header is only unnamed
        self._unformatted = unformatted
        self._unknown: dict[str, None] = {}
        self._use(header)

    def _use(self, header: Line) -> None:
        self._flavour = self._headers.flavour(header.cells, self._file)
        self._columns = self._headers.columns(header.cells, self._flavour)
        self._title = next((c.header.casefold() for c in self._columns if c.is_title), None)
        self._of_copy = {c.header for c in self._columns if is_about_copy(c.meaning, c.term) or c.header == "title_url"}
        ids = [c for c in self._columns if c.term == LOCAL_ID]
        self._id = min(ids, key=lambda c: c.meaning == c.header, default=None)  # the library's own choice first
        self.may_list_copies = bool(self._id and self._of_copy)
        self._tagged = any(tag_column(column.meaning) for column in self._columns)

    def rows(self, rows: Iterable[Line]) -> Iterator[Row | Event]:
        for row in rows:
            cells = [tidy(cell) for cell in row.cells]
            if any(cell.casefold() == self._title for cell in cells) and self._is_header(cells):
                self._use(row)
            elif row.problem or (any(cells) and "".join(cells) != "```"):  # the end of a Markdown code block
                yield self._event(row, cells)
        yield from (Notice(self._where + message, self._file) for message in self._remarks())

    def _is_header(self, cells: list[str]) -> bool:
        filled = [cell.casefold() for cell in cells if cell]
        same = filled == [column.header.casefold() for column in self._columns if column.header]
        return same or self._headers.score(cells) > max(2, len(filled) // 2)

    def _event(self, row: Line, cells: list[str]) -> Row | Fault:
        number, position = next(self._numbers), f"{self._where}row {row.number}"
        problem = row.problem
        if any(cells[len(self._columns) :]) and not self._ragged:
            problem = (
                f"it has {len(cells)} cells under {len(self._columns)} headers; "
                "a cell that holds the separator needs quotation marks"
            )
        if problem:
            cut_short = bool(row.problem) and not row.raw.endswith(("\n", "\r"))
            return Fault(problem, self._file, number, position, row.raw.encode(errors="replace"), cut_short=cut_short)
        columns = itertools.chain(self._columns, itertools.repeat(Column("", "", "")))
        filled = [(column, text) for column, text in zip(columns, cells, strict=False) if text]
        self._unknown.update((c.header or "(no header)", None) for c, _ in filled if not self._is_known(c))
        data = msgspec.json.encode(
            [Cell(c.header, text, None if c.meaning == c.header else c.meaning) for c, text in filled]
        )
        flavour = self._flavour if self._tagged else ""
        raw_record = RawRecord("spreadsheet", data, flavour=flavour, file=self._file, number=number, position=position)
        if not self.may_list_copies:
            return Row(raw_record, "", "", ())
        local_id = next((text for c, text in filled if c is self._id and not is_placeholder(text)), "")
        title = next((text for c, text in filled if c.is_title), "")
        copy = tuple(f"{c.header}={text}" for c, text in filled if c.header in self._of_copy)
        return Row(raw_record, local_id, title, copy, self._title == "publication_title")

    def _is_known(self, column: Column) -> bool:
        if column.is_known or (column.header and not column.meaning):
            return True
        return bool(tag_column(column.meaning)) and all(
            tag_column(c.meaning) or c.term in ("", LOCAL_ID) for c in self._columns
        )

    def _remarks(self) -> Iterator[str]:
        if self._unknown:
            yield (
                f"unknown columns are kept but not published: {', '.join(self._unknown)}; "
                "rename them, or map them in the library's rules"
            )
        if private := [c.header for c in self._columns if meaning_of(c.meaning) == PRIVATE]:
            yield f'not published unless the library\'s rules say keep column "{private[0]}": {", ".join(private)}'
        if numbers := [c.header for at, c in enumerate(self._columns) if at in self._unformatted and c.is_known]:
            yield (
                f"the numbers in {', '.join(numbers)} are read without the zeros that their format may show "
                "(005.10 as 5.1); format the column as text, or save the workbook as xlsx"
            )
        if doubtful := self._headers.doubtful(self._columns):
            yield f"{', '.join(doubtful)} read as MARC 21; if the sheet is UNIMARC, give --flavour unimarc"
        if not any(column.term == LOCAL_ID for column in self._columns):
            yield "there is no ID column, so a row is known by its content and an edited row counts as a new record"
