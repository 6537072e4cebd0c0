"""One spreadsheet row as a source record."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import msgspec

from unioncat.loader.model.source import (
    Flavour,
    MarcRecord,
    RawRecord,
    SourceRecord,
    Statement,
    TermRecord,
    UnreadableRecord,
)
from unioncat.loader.readers.spreadsheet.cells import (
    MOST_COPIES,
    copy_count,
    is_placeholder,
    join_values,
    restored_isbn,
    split_values,
    whole_number,
)
from unioncat.loader.readers.spreadsheet.header_words import COPIES, meaning_of
from unioncat.loader.readers.spreadsheet.headers import LOCAL_ID, TITLE, is_about_copy, term_of
from unioncat.loader.readers.spreadsheet.marc_columns import marc_record, subfields, tag_column
from unioncat.loader.readers.statements import NEXT_COPY
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology

_NUMBERS = {UC + name for name in ("isbn", "issn", "oclcNumber", "lccn", "otherIdentifier")}
_AS_TEXT = "format the column as text and enter it again"
_term = lru_cache(maxsize=4096)(term_of)


class Cell(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    header: str
    text: str
    own_term: str | None = None  # what the library's rules say that the header stands for

    @property
    def meaning(self) -> str:
        return self.header if self.own_term is None else self.own_term


def rows_of(raw_record: RawRecord) -> list[list[Cell]]:
    """A record's row; or its rows, where the sheet has one for each copy."""
    try:
        return [msgspec.json.decode(line, type=list[Cell]) for line in raw_record.data.split(b"\n")]
    except msgspec.DecodeError as error:
        raise UnreadableRecord(f"this is not a spreadsheet's row: {error}") from error


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    ontology = vocabulary.load(ontology_folder)
    flavour: Flavour = "unimarc" if raw_record.flavour == "unimarc" else "marc21"
    warnings: list[str] = []
    rows = [_filled(received, flavour, ontology) for received in rows_of(raw_record)]
    local_id = raw_record.envelope_id or _local_id(rows[0])
    rows = [[(_undamaged(c, term, warnings) if term in _NUMBERS else c, term) for c, term in row] for row in rows]
    for cell in (cell for row in rows for cell, term in row if not term and meaning_of(cell.meaning) == COPIES):
        if copy_count(cell.text) is None:
            warnings.append(f"{cell.header} is not a whole number up to {MOST_COPIES}, so it counts no copies")
    content: MarcRecord | TermRecord
    if _needs_marc([pair for row in rows for pair in row]):
        first, *others = (_as_marc(row, flavour) for row in rows)
        added = dict.fromkeys(field for other in others for field in other.fields if field not in first.fields)
        content = msgspec.structs.replace(first, fields=(*first.fields, *added))
    else:
        stated = [[s for cell, term in row for s in _statements(cell, term, flavour, ontology)] for row in rows]
        content = TermRecord(tuple(stated[0] if len(stated) == 1 else _by_copy(stated)))
    return SourceRecord("spreadsheet", "bibliographic", content, local_id, warnings=tuple(warnings))


def _filled(received: list[Cell], flavour: Flavour, ontology: Ontology) -> list[tuple[Cell, str]]:
    cells = [(cell, _term(cell.meaning, flavour, ontology)) for cell in received]
    return [(c, term) for c, term in cells if not is_placeholder(c.text) or (term == TITLE and c.text[0] != "#")]


def _as_marc(cells: list[tuple[Cell, str]], flavour: Flavour) -> MarcRecord:
    tagged = [(tag_column("001" if term == LOCAL_ID else cell.meaning), cell.text) for cell, term in cells]
    return marc_record([(column, text) for column, text in tagged if column and text], flavour)


def _by_copy(rows: list[list[Statement]]) -> Iterator[Statement]:
    """What the rows say of the book, once, and then what each says of its copy."""
    yield from dict.fromkeys(s for row in rows for s in row if not is_about_copy(s.name, s.term))
    for row in rows:
        yield NEXT_COPY
        yield from (s for s in row if is_about_copy(s.name, s.term))


def _local_id(cells: list[tuple[Cell, str]]) -> str | None:
    for cell, term in sorted(cells, key=lambda pair: pair[0].own_term is None):  # the library's own choice first
        if term == LOCAL_ID:
            if (whole := whole_number(cell.text)) is None:
                raise UnreadableRecord(f"the spreadsheet rounded {cell.header} to {cell.text}; {_AS_TEXT}")
            return whole
    return None


def _undamaged(cell: Cell, term: str, warnings: list[str]) -> Cell:
    """A cell of standard numbers, less those that the spreadsheet has rounded."""
    kept = []
    for value in split_values(cell.text):
        whole = restored_isbn(value) if term == UC + "isbn" else whole_number(value)
        if whole is None:
            warnings.append(f"the spreadsheet rounded {cell.header} to {value}, which is left out; {_AS_TEXT}")
        else:
            kept.append(whole)
            if whole != value:
                warnings.append(f"the spreadsheet took {cell.header} for a number; its digits are restored")
    return msgspec.structs.replace(cell, text=join_values(kept))


def _needs_marc(cells: list[tuple[Cell, str]]) -> bool:
    """Whether the row is all MARC tags, some of which say more than a single term can."""
    columns = [(tag_column(cell.meaning), term) for cell, term in cells if term != LOCAL_ID]
    if any(term and not column for column, term in columns):
        return False
    return any(c and (not term or c.indicators or len(c.codes) != 1) for c, term in columns)


def _statements(cell: Cell, term: str, flavour: Flavour, ontology: Ontology) -> Iterator[Statement]:
    column = tag_column(cell.meaning)
    for value in split_values(cell.text):
        if column and not column.is_control:
            for code, text in subfields(column, value):
                yield Statement(cell.header, _term(column.tag + code, flavour, ontology), text)
        else:
            yield Statement(cell.header, term, value)
