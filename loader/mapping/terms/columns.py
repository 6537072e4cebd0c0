"""Spreadsheet columns that say more than one term can: a count of copies, KBART's coverage, a whole imprint."""

import datetime
import re
from itertools import pairwise

from unioncat.common.dates import year_of
from unioncat.loader.model.source import Statement
from unioncat.loader.readers.spreadsheet.cells import copy_count
from unioncat.loader.readers.spreadsheet.header_words import (
    BARCODE,
    COPIES,
    IMPRINT,
    KBART_COVERAGE,
    PRIVATE,
    meaning_of,
)
from unioncat.loader.readers.statements import ITEM, NEXT_COPY
from unioncat.ontology.namespaces import UC
from unioncat.ontology.properties import ITEM_PROPERTIES

_SHELF = (UC + "callNumber", UC + "location")
_OF_A_COPY = (ITEM, *(UC + name for name in ITEM_PROPERTIES))
_LIBRARYTHING_IMPRINT = re.compile(r"(.+?) \(\d{4}\)(?:,.*)?")


def term_of(header: str) -> str:
    name = meaning_of(header)
    return "" if name in ("", COPIES, BARCODE, PRIVATE) else UC + name


def with_imprint(statements: list[Statement]) -> list[Statement]:
    """LibraryThing gives the publisher only as "Lantern (2004), Paperback, 200 pages"."""
    imprints = (s for s in statements if not s.term and s.name.lower() == IMPRINT)
    found = next(filter(None, (_LIBRARYTHING_IMPRINT.fullmatch(s.value) for s in imprints)), None)
    if not found:
        return statements
    stated = {s.term for s in statements}
    parts = {UC + "publisherName": found[1], UC + "publicationDate": found[0][found.end(1) + 2 :][:4]}
    return [*(Statement("Publication", term, part) for term, part in parts.items() if term not in stated), *statements]


def with_copies(statements: list[Statement]) -> list[Statement]:
    """After each row's statements come those of the further copies that it counts."""
    rows = _rows(statements)
    # With a row for each copy, a count on each row is their total.
    is_total = len(rows) > 2 and all(_count(row) == len(rows) - 1 for row in rows[1:])
    rows = [row if _count(row) != 0 else [s for s in row if s.term not in _OF_A_COPY] for row in rows]
    return [s for row in rows for s in (*row, *_coverage(row), *([] if is_total else _further_copies(row)))]


def counts_none(statements: list[Statement]) -> bool:
    """Whether each of a book's rows counts 0 copies."""
    book, *copies = _rows(statements)
    return all(_count(row) == 0 for row in copies or [book])


def _rows(statements: list[Statement]) -> list[list[Statement]]:
    """The book's statements, and then each copy's if it has several rows."""
    starts = [at for at, s in enumerate(statements) if s.term == ITEM]
    return [statements[start:end] for start, end in pairwise([0, *starts, len(statements)])]


def _count(row: list[Statement]) -> int | None:
    counts = (s.value for s in row if not s.term and meaning_of(s.name) == COPIES)
    return copy_count(next(counts, ""))


def _further_copies(row: list[Statement]) -> list[Statement]:
    by_term = [[s for s in row if s.term == term] for term in (*_SHELF, UC + "copyNumber")]
    shared = [same[0] for same in by_term[:2] if len(same) == 1]
    described = max(*map(len, by_term), any(s.term == ITEM for s in row))
    count = _count(row) or 0
    return [NEXT_COPY, *shared] * (count - described) if count > 1 else []


def _coverage(row: list[Statement]) -> list[Statement]:
    first, last = (next((_year(s.value) for s in row if s.name.lower() == name), "") for name in KBART_COVERAGE)
    return [Statement("coverage", UC + "enumeration", f"{first}-{last}")] if first or last else []


def _year(date: str) -> str:
    """A spreadsheet may have left a date as its count of days since 1900."""
    if re.fullmatch(r"\d{5}", date):
        return str((datetime.date(1899, 12, 30) + datetime.timedelta(int(date))).year)
    return str(year_of(date) or date)
