"""MARC 21 and UNIMARC out, in ISO 2709, XML, JSON and mnemonic text."""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import BinaryIO

from unioncat.loader.mapping import LibraryRules
from unioncat.loader.mapping.rulebook import rulebook
from unioncat.loader.model.source import Flavour, MarcRecord
from unioncat.loader.writers import Entry, Losses, Request, UnwritableRecord
from unioncat.loader.writers.marc import authority, indicators, marc21, unimarc
from unioncat.loader.writers.marc.draft import MarcDraft
from unioncat.loader.writers.marc.syntaxes import write_marc
from unioncat.ontology import vocabulary

_SYNTAXES = {"": "iso2709", "xml": "marcxml", "json": "marcjson", "mrk": "mrk"}
_NAMES = {"marc21": "MARC 21", "unimarc": "UNIMARC"}
# Read by position rather than by rule, or about the record rather than the resource.
_CODED = {
    "marc21": {"001", "003", "004", "005", "007", "008", "040", "880"},
    "unimarc": {"001", "003", "004", "005", "100", "105", "106", "135", "801"},
}


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    name, _, syntax = request.format.partition("-")
    flavour: Flavour = "unimarc" if name == "unimarc" else "marc21"

    def records() -> Iterator[MarcRecord]:
        for entry in entries:
            try:
                yield converted(entry, flavour, request.ontology_folder, losses)
            except UnwritableRecord as error:
                losses.add(str(error))

    for loss in write_marc(records(), _SYNTAXES[syntax], out):
        losses.add(loss)


def converted(entry: Entry, flavour: Flavour, ontology_folder: Path | None, losses: Losses) -> MarcRecord:
    received = entry.source.content
    if isinstance(received, MarcRecord) and received.flavour == flavour:
        is_a_row = flavour == "marc21" and entry.source.syntax == "spreadsheet"  # whose headers give few indicators
        return indicators.completed(received, entry.description) if is_a_row else received
    draft = MarcDraft(entry, flavour)
    if entry.description.kind == "authority":
        leader = authority.fill(draft)
    elif entry.description.kind == "holdings":
        if flavour == "unimarc":
            raise UnwritableRecord("a separate holdings record, which is not written in UNIMARC")
        leader = marc21.fill_holdings(draft)
    else:
        writer = marc21 if flavour == "marc21" else unimarc
        leader = writer.fill(draft)
        draft.add_the_rest(vocabulary.load(ontology_folder).marc_fields(flavour), writer.INDICATORS)
    losses.add(*draft.lost, *unmapped(entry))
    record = MarcRecord(flavour, leader, draft.fields())
    is_book = flavour == "marc21" and entry.description.kind == "bibliographic"
    return indicators.completed(record, entry.description) if is_book else record


def unmapped(entry: Entry) -> list[str]:
    """The fields of a record as received that the data model has no place for."""
    record = entry.source.content
    if not isinstance(record, MarcRecord):
        return [f"column {statement.name}" for statement in record.statements if not statement.term]
    tags = {field.tag for field in record.fields} - _CODED[record.flavour]
    if entry.description.kind == "authority":
        tags = {tag for tag in tags if not authority.carries(tag, record.flavour)}
    else:
        tags -= _mapped_tags(record.flavour)
    # A local field is in the public view only because the library's own rules map or keep it.
    return [f"{_NAMES[record.flavour]} field {tag}" for tag in tags if tag < "900"]


@cache
def _mapped_tags(flavour: Flavour) -> frozenset[str]:
    return rulebook(LibraryRules.load("", None), flavour).tags
