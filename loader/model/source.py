"""What the readers produce: a file is split into raw records, and a raw record is parsed into a source record.

Splitting is cheap and parsing is not, so an unchanged record is recognised from its raw record alone.
"""

from pathlib import Path
from typing import Literal

from msgspec import Struct

from unioncat.common.errors import UnioncatError

Kind = Literal["bibliographic", "authority", "holdings"]
Flavour = Literal["marc21", "unimarc"]


class NamedFile(Struct, frozen=True):
    """A file that reports call by another name than its path, such as an upload."""

    path: Path
    name: str

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return self.name


class UnreadableFile(UnioncatError):
    """A whole file cannot be read; the message names it and the cause."""


class UnreadableRecord(UnioncatError):
    """One record cannot be read. `local_id` is its identifier, where that much could be made out."""

    def __init__(self, reason: str, local_id: str | None = None) -> None:
        super().__init__(reason)
        self.local_id = local_id


class ReadOptions(Struct, frozen=True):
    """What the user says of a file, where its content does not settle it."""

    format: str | None = None
    flavour: Flavour | None = None
    encoding: str | None = None
    columns: dict[str, str] = {}  # a library's own spreadsheet headers, each with the term that it stands for


class RawRecord(Struct, frozen=True, gc=False):
    """One record's bytes. The first five fields are all that parsing needs, and all that the ledger keeps."""

    syntax: str  # the format that parses it
    data: bytes
    encoding: str = ""  # given by the user or settled from the whole file; empty leaves it to the bytes
    flavour: str = ""  # likewise
    envelope_id: str = ""  # the identifier in the OAI-PMH header that it came under
    file: str = ""
    number: int = 0  # counted from 1 within the file
    position: str = ""  # as a person would look for it: "byte 1204", "line 17", "row 3"


class Withdrawal(Struct, frozen=True):
    """An OAI-PMH header that says its record is deleted."""

    envelope_id: str
    file: str
    number: int
    position: str = ""


class Deletion(Struct, frozen=True):
    """A line of a list of ids to delete."""

    local_id: str
    file: str
    number: int
    position: str


class Fault(Struct, frozen=True):
    """A stretch of a file that should have been a record and is not."""

    reason: str
    file: str
    number: int
    position: str
    data: bytes = b""
    local_id: str | None = None
    cut_short: bool = False  # the file ends, or can be read no further, here: records may be missing


class Notice(Struct, frozen=True):
    """Something to tell the user about a file as a whole, such as an unknown column or a guessed encoding."""

    message: str
    file: str
    # For a part of a folder or archive that gave no records: it is `lost` if it plainly should have held some.
    part: Literal["", "lost", "empty"] = ""


Event = RawRecord | Withdrawal | Deletion | Fault | Notice


class Field(Struct, frozen=True, gc=False):
    """A MARC field: a control field has `data`, any other has two indicators and (code, value) subfields."""

    tag: str
    indicators: str = ""
    subfields: tuple[tuple[str, str], ...] = ()
    data: str = ""


class MarcRecord(Struct, frozen=True, gc=False):
    flavour: Flavour
    leader: str
    fields: tuple[Field, ...]


class Statement(Struct, frozen=True):
    name: str  # as the file wrote it: a column header, an element, a BibTeX field, a predicate
    term: str  # the IRI of the ontology term that it stands for; empty if it is unknown
    value: str


class TermRecord(Struct, frozen=True):
    """A record of a format that is not MARC: a spreadsheet row, Dublin Core, a BibTeX entry, an RDF resource."""

    statements: tuple[Statement, ...]


class SourceRecord(Struct, frozen=True, gc=False):
    """A record as its library wrote it, decoded to text but not interpreted."""

    syntax: str
    kind: Kind
    content: MarcRecord | TermRecord
    local_id: str | None = None  # 001, or the format's equivalent
    stamp: str = ""  # 005, or the format's equivalent; a later version sorts later
    deleted: bool = False
    warnings: tuple[str, ...] = ()  # the repairs that reading made
