"""Records out, in any format. A writer is a module of this package, listed in `registry.py`."""

from collections import Counter
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, Protocol, cast

from msgspec import Struct

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import Flavour, MarcRecord, SourceRecord
from unioncat.loader.writers.registry import FORMATS, UnknownOutputFormat, format_name
from unioncat.ontology.namespaces import is_subfield

__all__ = [
    "FORMATS",
    "Entry",
    "Losses",
    "Request",
    "UnknownOutputFormat",
    "UnwritableRecord",
    "Writer",
    "format_name",
    "to_marc",
    "write",
]

_ALSO_UNDER = {"documentNumber": "otherClassification", "performerNote": "note"}


class UnwritableRecord(UnioncatError):
    """A format has no form for this kind of record."""


class Entry(Struct, frozen=True):
    """A record to write."""

    source: SourceRecord  # already through the public view
    description: Description
    library: str = ""
    iri: str = ""

    @property
    def values(self) -> dict[str, list[str]]:
        """The string properties that a format of flat fields should carry, each text once.

        A subfield of a MARC record means little apart from its field, which is written or reported lost as a whole.
        """
        values, declared = dict(self.description.values), self.description.declared
        for name, wider in _ALSO_UNDER.items():
            if name in values and set(values[name]) <= set(values.get(wider, ())):
                del values[name]
        from_marc = isinstance(self.source.content, MarcRecord)
        return values | {iri: given for iri, given in declared.items() if not (from_marc and is_subfield(iri))}


class Request(Struct, frozen=True):
    """What a writer is asked for."""

    format: str  # a key of FORMATS
    vocabulary: str | None = None  # of a spreadsheet's headers; None keeps those received, or else gives English
    ontology_folder: Path | None = None
    level: str = "linked"  # of RDF: literal, readable or linked
    base: str = ""  # of the IRIs in RDF


class Losses:
    """What the format could not carry, with the number of records that each loss touched."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def add(self, *lost: str) -> None:
        """Notes the losses of one record."""
        self.counts.update(set(lost))

    def lines(self) -> list[str]:
        return [f"{what} ({n:,} record{'s' * (n != 1)})" for what, n in sorted(self.counts.items())]

    def __bool__(self) -> bool:
        return bool(self.counts)


class Writer(Protocol):
    def write(self, entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses, /) -> None:
        """Streams the entries to `out`, and adds to `losses` whatever the format cannot carry."""


def write(
    entries: Iterable[Entry],
    format: str,
    out: BinaryIO,
    *,
    vocabulary: str | None = None,
    ontology_folder: Path | None = None,
    level: str = "linked",
    base: str = "",
) -> Losses:
    """Streams the entries to `out`, and says what the format could not carry."""
    request = Request(format_name(format), vocabulary, ontology_folder, level, base)
    losses = Losses()
    writer = cast(Writer, import_module(f"{__name__}.{FORMATS[request.format].writer}"))
    writer.write(entries, out, request, losses)
    return losses


def to_marc(entry: Entry, flavour: Flavour, ontology_folder: Path | None = None) -> MarcRecord:
    """The record as received if it came in this MARC, or else made from its description. Raises UnwritableRecord."""
    from unioncat.loader.writers.marc.records import converted

    return converted(entry, flavour, ontology_folder, Losses())
