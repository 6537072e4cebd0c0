"""CSV, TSV and xlsx. A raw record is one row's filled cells with their headers, as JSON, however the file was saved."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import msgspec

from unioncat.loader.model.source import Event, Fault, Notice, RawRecord, ReadOptions, UnreadableFile
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.spreadsheet import delimited
from unioncat.loader.readers.spreadsheet import xlsx as workbook
from unioncat.loader.readers.spreadsheet.cells import tidy
from unioncat.loader.readers.spreadsheet.delimited import Line
from unioncat.loader.readers.spreadsheet.headers import LOCAL_ID, TITLE, Column, Headers
from unioncat.loader.readers.spreadsheet.marc_columns import tag_column
from unioncat.loader.readers.spreadsheet.row import Cell, parse
from unioncat.loader.readers.streams import NotCatalogueData, OverLimit
from unioncat.ontology import vocabulary
from unioncat.ontology.vocabulary import Ontology

__all__ = ["parse", "recognise", "split"]

HEADER_WITHIN = 50  # filled rows
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"


def recognise(head: bytes) -> bool:
    """Any text may be a sheet: only its headers can tell, and `split` refuses it if they do not."""
    return head.startswith((_ZIP, _OLD_EXCEL)) or (
        bool(head.strip()) and head.rstrip(b"\0").count(0) * 400 < len(head) + 400
    )


def split(file: InputFile) -> Iterator[Event]:
    begun = False
    try:
        for event in _split(file.stream.read(), file.name, file.options, vocabulary.load(file.ontology_folder)):
            begun = begun or not isinstance(event, Notice)
            yield event
    except UnreadableFile as error:
        # Any text is tried as a spreadsheet, a README too.
        if not begun and not isinstance(error, OverLimit) and not error.__cause__:
            raise NotCatalogueData(str(error)) from error
        raise


def _split(data: bytes, file: str, options: ReadOptions, ontology: Ontology) -> Iterator[Event]:
    headers = Headers(options, ontology)
    if data.startswith(_OLD_EXCEL):
        raise UnreadableFile(f"{file}: an old (.xls) or password-protected Office file; save it as .xlsx or CSV")
    if data.startswith(_ZIP):
        yield from _split_workbook(data, file, headers)
        return
    text, _, doubt = decode_text(data, options.encoding)
    lines = delimited.split_lines(text)
    declared = delimited.declared_separator(text)
    tops = {mark: _top(delimited.rows(lines, mark)) for mark in declared or delimited.SEPARATORS}
    separator = max(tops, key=lambda mark: _header(tops[mark], headers)[0])
    score, header = _header(tops[separator], headers)
    if not score:
        raise _no_header(file, max(tops.values(), key=lambda top: len(top[0].cells) if top else 0))
    rows = [row for row in delimited.rows(lines, separator) if row.number >= header.number]
    events = _Sheet(file, "", header, headers, itertools.count(1)).events(_truncation_marked(rows))
    if doubt:
        yield Notice(doubt, file)
    yield from events


def _split_workbook(data: bytes, file: str, headers: Headers) -> Iterator[Event]:
    sheets = list(workbook.sheets(data, file))
    found = [_header(_top(rows or ()), headers) for _, rows in sheets]
    if not any(score for score, _ in found):
        raise _no_header(file, _top(row for _, rows in sheets for row in rows or ()))
    numbers = itertools.count(1)
    for (name, rows), (score, header) in zip(sheets, found, strict=True):
        if rows is None:
            yield Notice(f"sheet {name!r} is hidden and was not read", file)
        elif score:
            where = f"sheet {name!r}, " if len(sheets) > 1 else ""
            below = (row for row in rows if row.number > header.number)
            yield from _Sheet(file, where, header, headers, numbers, ragged=True).events(below)
        elif rows:
            yield Notice(f"sheet {name!r} has no title column and was not read", file)


def _top(rows: Iterable[Line]) -> list[Line]:
    return list(itertools.islice((row for row in rows if any(map(tidy, row.cells))), HEADER_WITHIN))


def _header(top: Sequence[Line], headers: Headers) -> tuple[int, Line]:
    """The first row that names the title and something else; failing that, the first that names the title."""
    best = 0, Line(0, ())
    for row in top:
        score = headers.score(row.cells)
        if score > 1:
            return score, row
        if score and sum(map(bool, row.cells)) > sum(map(bool, best[1].cells)):
            best = score, row
    return best


def _no_header(file: str, top: Sequence[Line]) -> UnreadableFile:
    first = ", ".join(repr(tidy(cell)[:30]) for cell in top[0].cells[:6]) if top else "nothing"
    return UnreadableFile(
        f"{file}: not a known format, nor a spreadsheet with a title column (the first row has {first}); "
        "head that column Title, العنوان, 245$a or 200$a, or map it in the library's rules"
    )


def _truncation_marked(rows: list[Line]) -> list[Line]:
    """The rows below the header. A last row that stops early, where no other does, is where a transfer broke off."""
    header, *below = rows
    if len(below) > 1 and not below[-1].raw.endswith(("\n", "\r")):
        widths = {len(row.cells) for row in below[:-1] if any(row.cells)}
        if widths == {len(header.cells)} and 0 < len(below[-1].cells) < len(header.cells):
            below[-1] = Line(below[-1].number, (), "the file ends in the middle of this row", below[-1].raw)
    return below


class _Sheet:
    """The rows under one header."""

    def __init__(
        self, file: str, where: str, header: Line, headers: Headers, numbers: Iterator[int], ragged: bool = False
    ) -> None:
        self._file, self._where, self._headers, self._numbers = file, where, headers, numbers
        self._ragged = ragged  # in a workbook a cell cannot have slipped, so one beyond the header is only unnamed
        self._unknown: dict[str, None] = {}
        self._use(header)

    def _use(self, header: Line) -> None:
        self._flavour = self._headers.flavour(header.cells, self._file)
        self._columns = self._headers.columns(header.cells, self._flavour)
        self._title = next((c.header.casefold() for c in self._columns if c.term == TITLE), None)
        self._tagged = any(tag_column(column.meaning) for column in self._columns)

    def events(self, rows: Iterable[Line]) -> Iterator[Event]:
        for row in rows:
            cells = [tidy(cell) for cell in row.cells]
            if any(cell.casefold() == self._title for cell in cells) and self._is_header(cells):
                self._use(row)
            elif row.problem or any(cells):
                yield self._event(row, cells)
        yield from (Notice(self._where + message, self._file) for message in self._remarks())

    def _is_header(self, cells: list[str]) -> bool:
        filled = [cell.casefold() for cell in cells if cell]
        same = filled == [column.header.casefold() for column in self._columns if column.header]
        return same or self._headers.score(cells) > max(2, len(filled) // 2)

    def _event(self, row: Line, cells: list[str]) -> RawRecord | Fault:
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
        return RawRecord("spreadsheet", data, flavour=flavour, file=self._file, number=number, position=position)

    def _is_known(self, column: Column) -> bool:
        if column.term or (column.header and not column.meaning):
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
        if doubtful := self._headers.doubtful(self._columns):
            yield f"{', '.join(doubtful)} read as MARC 21; if the sheet is UNIMARC, give --flavour unimarc"
        if not any(column.term == LOCAL_ID for column in self._columns):
            yield "there is no ID column, so a row is known by its content and an edited row counts as a new record"
