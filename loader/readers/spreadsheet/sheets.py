"""CSV, TSV and workbooks. A raw record is a row's filled cells with their headers, as JSON, however it was saved."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from unioncat.loader.model.source import Event, Notice, UnreadableFile
from unioncat.loader.readers.encodings.spooled import SpooledText, spooled
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.spreadsheet import calamine, copies, delimited, xlsx
from unioncat.loader.readers.spreadsheet.cells import tidy
from unioncat.loader.readers.spreadsheet.delimited import Line
from unioncat.loader.readers.spreadsheet.headers import Headers
from unioncat.loader.readers.spreadsheet.row import parse
from unioncat.loader.readers.spreadsheet.table import Table
from unioncat.loader.readers.spreadsheet.workbook import Worksheet
from unioncat.loader.readers.streams import NotCatalogueData, OverLimit
from unioncat.ontology import vocabulary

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
        for event in _split(file):
            begun = begun or not isinstance(event, Notice)
            yield event
    except UnreadableFile as error:
        # Any text is tried as a spreadsheet, a README too.
        if not begun and not isinstance(error, OverLimit) and not error.__cause__:
            raise NotCatalogueData(str(error)) from error
        raise


def _split(file: InputFile) -> Iterator[Event]:
    headers = Headers(file.options, vocabulary.load(file.ontology_folder))
    if file.head.startswith((_OLD_EXCEL, _ZIP)):
        sheets = (xlsx.sheets if file.head.startswith(_ZIP) else calamine.sheets)(file.whole(), file.name)
        yield from _split_workbook(list(sheets), file.name, headers)
    else:
        with spooled(file.stream, file.name, file.options.encoding) as text:
            yield from _split_text(text, file.name, headers)


def _split_text(text: SpooledText, file: str, headers: Headers) -> Iterator[Event]:
    declared = delimited.declared_separator(next(filter(str.strip, text.lines()), ""))
    tops = {mark: _top(delimited.rows(text.lines(), mark)) for mark in declared or delimited.SEPARATORS}
    found = {mark: _header(top, headers) for mark, top in tops.items()}
    separator = max(found, key=lambda mark: found[mark][0])
    score, header = found[separator]
    if not score:
        raise _no_header(file, max(tops.values(), key=lambda top: len(top[0].cells) if top else 0))
    if text.doubt:
        yield Notice(text.doubt, file)

    def below() -> Iterator[Line]:
        rows = (row for row in delimited.rows(text.lines(), separator) if row.number > header.number)
        return _truncation_marked(rows, len(header.cells))

    yield from _events(lambda numbers: Table(file, "", header, headers, numbers), below, itertools.count(1))


def _split_workbook(sheets: list[Worksheet], file: str, headers: Headers) -> Iterator[Event]:
    found = [_header(_top(sheet.rows or ()), headers) for sheet in sheets]
    if not any(score for score, _ in found):
        raise _no_header(file, _top(row for sheet in sheets for row in sheet.rows or ()))
    numbers = itertools.count(1)
    for sheet, (score, header) in zip(sheets, found, strict=True):
        if sheet.rows is None:
            yield Notice(f"sheet {sheet.name!r} is hidden and was not read", file)
        elif score:
            where = f"sheet {sheet.name!r}, " if len(sheets) > 1 else ""
            table = partial(Table, file, where, header, headers, ragged=True, unformatted=sheet.unformatted)
            yield from _events(table, [row for row in sheet.rows if row.number > header.number].__iter__, numbers)
        elif sheet.rows:
            yield Notice(f"sheet {sheet.name!r} has no title column and was not read", file)


def _events(
    table: Callable[[Iterator[int]], Table], rows: Callable[[], Iterator[Line]], numbers: Iterator[int]
) -> Iterator[Event]:
    """Where rows may be copies of one book, they are read twice: first to see which share an ID."""
    survey = table(itertools.count(1))
    repeated = copies.repeated_ids(survey.rows(rows()) if survey.may_list_copies else ())
    return copies.joined(table(numbers).rows(rows()), repeated)


def _top(rows: Iterable[Line]) -> list[Line]:
    return list(itertools.islice((row for row in rows if any(map(tidy, row.cells))), HEADER_WITHIN))


def _header(top: Sequence[Line], headers: Headers) -> tuple[int, Line]:
    """The first row that names the title and something else; failing that, the first that names the title."""
    best = 0, Line(0, ())
    for at, row in enumerate(top):
        score = headers.score(row.cells)
        if score > 1:
            return score, row
        wider = sum(map(bool, row.cells)) > sum(map(bool, best[1].cells))
        if score and wider and headers.is_table(row.cells, at, [other.cells for other in top[at + 1 :]]):
            best = score, row
    return best


def _no_header(file: str, top: Sequence[Line]) -> UnreadableFile:
    first = ", ".join(repr(tidy(cell)[:30]) for cell in top[0].cells[:6]) if top else "nothing"
    return UnreadableFile(
        f"{file}: not a known format, nor a spreadsheet with a title column (the first row has {first}); "
        "head that column Title, العنوان, 245$a or 200$a, or map it in the library's rules"
    )


def _truncation_marked(rows: Iterator[Line], width: int) -> Iterator[Line]:
    """A last row that stops early, where no other does, is where a transfer broke off."""
    widths: set[int] = set()
    for row in rows:
        if widths == {width} and 0 < len(row.cells) < width and not row.raw.endswith(("\n", "\r")):
            row = Line(row.number, (), "the file ends in the middle of this row", row.raw)
        elif any(row.cells):
            widths.add(len(row.cells))
        yield row
