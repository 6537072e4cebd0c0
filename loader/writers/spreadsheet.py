"""CSV, TSV and xlsx: one row to a record, and only the columns that some record fills."""

import csv
import io
import itertools
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from unioncat.loader.mapping.headings import SUBDIVIDED
from unioncat.loader.model.source import MarcRecord
from unioncat.loader.readers.spreadsheet.cells import guarded, join_values
from unioncat.loader.readers.spreadsheet.xlsx import MAX_ROWS
from unioncat.loader.writers import Entry, Losses, Request, UnknownOutputFormat, UnwritableRecord
from unioncat.loader.writers.dublin_core import NOT_XML
from unioncat.loader.writers.loss_tracking import REPEATS, LossTracker, as_received, bibliographic, forms
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import UC, shorten
from unioncat.ontology.properties import ITEM_PROPERTIES, MANIFESTATION_PROPERTIES, ROLES
from unioncat.ontology.vocabulary import Ontology

Row = dict[str, list[str]]  # by header

MAX_XLSX_CELL = 32_767
_LIBRARY = "Record from"  # a column only where there are several libraries
_NAMES = ("mainCreatorName", "mainCreatorDates", "mainCorporateName", *ROLES, "addedCreatorName", "addedCorporateName")
_ORDER = (
    "localId",
    "title",
    "subtitle",
    *_NAMES,
    "year",
    *MANIFESTATION_PROPERTIES,
    "uniformTitle",
    "language",
    "originalLanguage",
)


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    columns = _Columns(vocabulary.load(request.ontology_folder), (request.vocabulary or "en").lower())
    entries = bibliographic(entries, losses)
    # Rows keep their own headers only if all come from one library's sheets, which the last one has to confirm.
    held: list[Entry] = []
    for entry in entries:
        held.append(entry)
        if request.vocabulary or entry.source.syntax != "spreadsheet" or entry.library != held[0].library:
            rows = (columns.row(each, losses) for each in itertools.chain(held, entries))
            write_rows(rows, out, request.format, columns.headers, losses)
            return
    write_rows(map(_received, held), out, request.format, () if held else columns.headers, losses)


def write_rows(rows: Iterable[Row], out: BinaryIO, format: str, order: Sequence[str], losses: Losses) -> None:
    """The header must name every column, so the rows wait in a temporary file until the last has been seen."""
    headers: list[str] = []
    libraries: set[str] = set()
    with tempfile.TemporaryFile("w+", encoding="ascii") as waiting:
        for row in rows:
            _add_headers(headers, list(row))
            libraries.update(row.get(_LIBRARY, ()))
            waiting.write(json.dumps({header: join_values(values) for header, values in row.items()}) + "\n")
        names = [header for header in headers if header != _LIBRARY or len(libraries) > 1] or list(order[:2])
        if order:
            names.sort(key=[*order, _LIBRARY].index)
        waiting.seek(0)
        cells = ([row.get(name, "") for name in names] for row in map(json.loads, waiting))
        if format == "xlsx":
            _write_workbook(names, cells, out, losses)
        else:
            _write_text(names, cells, out, format)


def _add_headers(headers: list[str], row: list[str]) -> None:
    """A row leaves out its empty cells, so a new header goes where the row has it: after its neighbour."""
    for at, header in enumerate(row):
        if header not in headers:
            headers.insert(headers.index(row[at - 1]) + 1 if at else 0, header)


def _write_text(headers: list[str], rows: Iterable[list[str]], out: BinaryIO, format: str) -> None:
    # Without a byte order mark Excel takes UTF-8 for the local code page.
    out.write("\ufeff".encode() if format == "csv" else b"")
    line = io.StringIO()
    writer = csv.writer(line, "excel" if format == "csv" else "excel-tab")
    for part in ([headers], rows):
        for row in part:
            writer.writerow(map(guarded, row))
            out.write(line.getvalue().encode(errors="replace"))
            line.seek(0)
            line.truncate()


def _write_workbook(headers: list[str], rows: Iterable[list[str]], out: BinaryIO, losses: Losses) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Records")
    sheet.freeze_panes = "A2"

    def cell(text: str) -> object:
        if len(text) > MAX_XLSX_CELL:
            losses.add(f"text beyond the {MAX_XLSX_CELL:,} characters that a cell holds")
        made = WriteOnlyCell(sheet, NOT_XML.sub("", guarded(text) if text.startswith("'") else text))
        made.data_type, made.number_format = "s", "@"  # never a formula, even once it is edited
        return made if text else None

    sheet.append([cell(header) for header in headers])
    for number, row in enumerate(rows, 2):
        if number > MAX_ROWS:
            raise UnwritableRecord(f"a workbook holds at most {MAX_ROWS:,} rows; write CSV instead")
        sheet.append([cell(text) for text in row])
    book.save(out)


def _received(entry: Entry) -> Row:
    """A spreadsheet's row under its own headers."""
    row: Row = defaultdict(list)
    content = entry.source.content
    if entry.source.syntax == "spreadsheet" and isinstance(content, MarcRecord):
        row["LDR"].append(content.leader)
        for field in content.fields:
            marked = "".join(f"${code}{text.replace('$', '{dollar}')}" for code, text in field.subfields)
            indicators = f" {field.indicators.replace(' ', '#')}" if field.indicators.strip() else ""
            row[field.tag + indicators].append(marked or field.data)
    first_terms: dict[str, str] = {}
    for statement in as_received(entry, "spreadsheet"):
        if first_terms.setdefault(statement.name, statement.term) == statement.term:
            row[statement.name].append(statement.value)
        else:  # a later subfield under a header such as 245 $a$b
            row[statement.name][-1] += " " + statement.value
    return row


def _declared_header(iri: str, ontology: Ontology, language: str) -> str:
    """Its label or tag if that is read back as the same property, and else its prefixed name."""
    header = ontology.spelling(iri, language) or ""
    reading = ontology.lookup(header, language)
    return header if reading and reading.target == iri else shorten(iri, ontology.prefixes)


class _Columns:
    """Rows from descriptions, with headers in one language or vocabulary."""

    def __init__(self, ontology: Ontology, language: str) -> None:
        if not ontology.spelling("title", language):
            raise UnknownOutputFormat(
                f"{language!r} has no word for a title; try en, ar, marc21, unimarc, dc or bibtex"
            )
        spelled = {name: ontology.spelling(name, language) for name in (*_ORDER, *ITEM_PROPERTIES)}
        self._spelled = {name: header for name, header in spelled.items() if header}
        self._spelled.setdefault("localId", "ID")
        self._declared = tuple(ontology.hierarchy.declared)
        self._spelled |= {iri: _declared_header(iri, ontology, language) for iri in self._declared}
        if (authors := ontology.spelling("creatorName", language)) and ontology.label(
            UC + "author", language
        ) == spelled["author"]:
            self._spelled |= {"author": authors, "creator": authors}  # "Author" heads a column better than "Has author"
        if language == "en":
            self._spelled["type"] = "Type"
        self.headers = list(dict.fromkeys([self._spelled["localId"], *self._spelled.values()]))

    def row(self, entry: Entry, losses: Losses) -> Row:
        tracker = LossTracker(entry)
        row: Row = defaultdict(list, {_LIBRARY: [entry.library]})
        for name, values in self._properties(tracker):
            if name in self._spelled:
                header = self._spelled[name]
                row[header] += [value for value in values if name in ITEM_PROPERTIES or value not in row[header]]
            elif values:
                tracker.lose(name)
        tracker.report(losses)
        return {header: values for header, values in row.items() if any(values)}

    def _properties(self, tracker: LossTracker) -> Iterator[tuple[str, list[str]]]:
        description = tracker.description
        yield "localId", [tracker.entry.source.local_id or ""]
        if self._spelled.get("subtitle") in (None, self._spelled["title"]):
            yield "title", tracker.titles()
        yield from self._names(tracker)
        yield from ((name, tracker.all(name)) for name in _ORDER if name not in REPEATS)
        yield from ((iri, tracker.all(iri)) for iri in self._declared if iri in description.declared)
        if description.year and self._spelled.get("year") not in (None, self._spelled.get("publicationDate")):
            yield "year", [str(description.year)]
        yield "type", [kind for kind in description.types if kind != "Book" or "type" in self._spelled]
        places = description.values.get("geographicSubject", ())
        for subject in description.subjects:
            name = "geographicSubject" if subject.name.partition(SUBDIVIDED)[0] in places else "subjectHeading"
            yield name if subject.kind == "Concept" else "nameSubject", forms(subject)
        for name in ITEM_PROPERTIES:
            stated = tracker.all(name)
            each = ["; ".join(holding.values[name]) for holding in description.holdings if name in holding.values]
            yield name, each if name == "callNumber" or len(stated) > 1 else stated
            if 0 < len(each) < len(description.holdings):
                tracker.lose(f"which copies have a {name}")

    def _names(self, tracker: LossTracker) -> Iterator[tuple[str, list[str]]]:
        for credit in tracker.credited():
            heading = credit.heading
            kind = "CorporateName" if heading.kind == "CorporateBody" else "CreatorName"
            roles = [role for role in credit.roles if role not in ("creator", "author") or not credit.main]
            if credit.main and kind == "CreatorName" and "mainCreatorDates" in self._spelled:
                yield "mainCreatorName", [heading.name, *heading.other_scripts]
                yield "mainCreatorDates", [heading.dates]
            elif credit.main:
                yield "main" + kind, forms(heading)
            for role in roles:
                if role in self._spelled and (role != "contributor" or kind == "CreatorName"):
                    yield role, forms(heading)
                    continue
                if not credit.main:
                    yield "added" + kind, forms(heading)
                if role != "contributor":
                    tracker.lose(f"the role {role}")
