"""Finding a sheet's header row, and what each of its columns stands for."""

import re
from collections.abc import Sequence

from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.loader.model.source import Flavour, ReadOptions, UnreadableFile
from unioncat.loader.readers.spreadsheet.cells import tidy
from unioncat.loader.readers.spreadsheet.header_words import (
    BARCODE,
    COPIES,
    IMPRINT,
    KBART_COVERAGE,
    export_columns,
    meaning_of,
)
from unioncat.loader.readers.spreadsheet.marc_columns import TagColumn, tag_column
from unioncat.loader.readers.statements import target
from unioncat.ontology.lookup import Reading
from unioncat.ontology.namespaces import UC
from unioncat.ontology.properties import ITEM_PROPERTIES
from unioncat.ontology.vocabulary import Ontology

TITLE, LOCAL_ID = UC + "title", UC + "localId"
_TITLE_TAGS: dict[str, Flavour] = {"245": "marc21", "200": "unimarc"}
_COUNTER = re.compile(r"[\s_.#-]*\(?\d{1,2}\)?$")
# These are read as parts of their fields, which makes a row of tags a MARC record.
_PARTS_OF_A_COPY = ("852a", "852i", "866a")
_READ_AS_MARC = ("scale", "coordinates", "encodingFormat", "fontSize", "musicFormat", "documentNumber", "performerNote")
_MAX_HEADER = 200


class Column(Struct, frozen=True):
    header: str  # as the sheet has it
    meaning: str  # the header, or the term that the library gives for it
    term: str  # empty if the ontology does not know it

    @property
    def is_title(self) -> bool:
        return self.term == TITLE or (not self.term and meaning_of(self.meaning) == "title")

    @property
    def is_known(self) -> bool:
        return bool(self.term or meaning_of(self.meaning)) or self.meaning.lower() in (*KBART_COVERAGE, IMPRINT)


def is_about_copy(header: str, term: str) -> bool:
    """Whether a column can differ between two copies of one book."""
    if (column := tag_column(header)) and (column.tag in ("852", "876") or column.tag.startswith("9")):
        return True
    name = term.removeprefix(UC) or meaning_of(header)
    return name in (*ITEM_PROPERTIES, BARCODE, COPIES) or header.lower() in KBART_COVERAGE


def term_of(meaning: str, flavour: Flavour | None, ontology: Ontology) -> str:
    """The property that a column loads into; of several MARC subfields, the first."""
    if column := tag_column(meaning):
        if column.tag == "001":
            return LOCAL_ID
        prefix = column.flavour or flavour or _TITLE_TAGS.get(column.tag)
        subfield = column.tag + (column.codes[:1] or "a")
        term = target(ontology, (f"{prefix}:" if prefix else "") + subfield)
        return "" if subfield in _PARTS_OF_A_COPY or term.removeprefix(UC) in _READ_AS_MARC else term
    if not meaning or len(meaning) > _MAX_HEADER:
        return ""
    # "Author 2", "Subject(s)" and DSpace's "dc.date.issued[en]" are the plain term with something added.
    plainer = re.sub(r"\(s\)$|\[[\w-]*\]$|[:*]$", "", _COUNTER.sub("", meaning)).strip()
    tries = [meaning, plainer]
    if dotted := re.fullmatch(r"(?i)dc(?:terms)?\.(\w+)(?:\.(\w+))?", plainer):
        element, qualifier = dotted.groups("")
        if qualifier.lower() in ("accessioned", "available", "provenance"):
            return ""
        tries += [f"dcterms:{qualifier}", qualifier, f"dc:{element}", f"dcterms:{element}"]
    return next(filter(None, (target(ontology, typed, flavour) for typed in tries if typed)), "")


class Headers:
    """Reads header rows with a library's own names for columns."""

    def __init__(self, options: ReadOptions, ontology: Ontology) -> None:
        self._own = {fold(header): term for header, term in options.columns.items()}
        self._flavour = options.flavour
        self._ontology = ontology

    def columns(self, cells: Sequence[str], flavour: Flavour | None = None) -> list[Column]:
        headers = [" ".join(tidy(cell).split()) for cell in cells]
        usual = export_columns(headers)
        meanings = [self._own.get(fold(h), usual.get(h.lower(), h)) if h else "" for h in headers]
        if any(meaning.startswith(tuple(_TITLE_TAGS)) for meaning in meanings):
            # A spreadsheet takes the headers 001 and 008 for numbers.
            meanings = [meaning.zfill(3) if meaning.isdecimal() else meaning for meaning in meanings]
        return [Column(h, m, term_of(m, flavour, self._ontology)) for h, m in zip(headers, meanings, strict=True)]

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header: its known columns, or 0 if none of them is the title."""
        columns = self.columns(cells)
        if not any(column.is_title for column in columns):
            return 0
        return sum(1 for column in columns if column.is_known or tag_column(column.meaning))

    def is_table(self, header: Sequence[str], above: int, below: Sequence[Sequence[str]]) -> bool:
        """Whether a row that names only the title is a header, and not a line of prose or a label before its value."""
        columns = self.columns(header)
        at, title = next((at, column) for at, column in enumerate(columns) if column.is_title)
        if above and title.header[0].isdigit() and title.header[-1].isdigit():
            return False
        if sum(bool(column.header) for column in columns) == 1 and (above > 2 or not title.header[-1].isalnum()):
            return False
        labels = [c for c in self.columns([row[at] for row in below if len(row) > at]) if not c.is_title]
        return sum(c.is_known for c in labels) * 2 <= len(labels)

    def flavour(self, cells: Sequence[str], file: str) -> Flavour:
        """Which MARC the sheet's bare tags belong to."""
        if self._flavour:
            return self._flavour
        votes: dict[str, str] = {}
        for column in self.columns(cells):
            if not (tagged := tag_column(column.meaning)) or tagged.is_control:
                continue
            if tagged.flavour or tagged.tag in _TITLE_TAGS:
                votes.setdefault(tagged.flavour or _TITLE_TAGS[tagged.tag], column.header)
            elif (reading := self._reading(tagged)) and not reading.ambiguous:
                votes.setdefault(reading.vocabulary, column.header)
        if {"marc21", "unimarc"} <= votes.keys():
            raise UnreadableFile(
                f"{file}: the header {votes['marc21']!r} is MARC 21 and {votes['unimarc']!r} is UNIMARC; "
                "a sheet has one flavour: change the header, or choose with --flavour"
            )
        return "unimarc" if "unimarc" in votes else "marc21"

    def _reading(self, column: TagColumn) -> Reading | None:
        """Only the subfields of the data model tell the flavours apart: each MARC has many others."""
        reading = self._ontology.lookup(column.tag + column.codes[:1])
        return reading if reading and ":" not in reading.target else None

    def doubtful(self, columns: Sequence[Column]) -> list[str]:
        """The bare tags that mean something else in the other MARC, where no other header settles which is meant."""
        tags = [(c, t) for c in columns if (t := tag_column(c.meaning)) and not t.is_control]
        readings = [self._reading(t) for _, t in tags]
        settled = any(t.flavour or t.tag in _TITLE_TAGS for _, t in tags) or any(
            r and not r.ambiguous for r in readings
        )
        if self._flavour or settled:
            return []
        return [c.header for (c, _), reading in zip(tags, readings, strict=True) if reading]
