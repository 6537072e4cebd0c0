"""The public view of stored records, as pymarc's Record objects."""

import io
from collections.abc import Iterable, Iterator

from pymarc import JSONReader, Record

from unioncat.loader.model.source import Flavour
from unioncat.loader.writers import Losses, UnwritableRecord
from unioncat.loader.writers.entries import entries
from unioncat.loader.writers.marc.records import converted
from unioncat.loader.writers.marc.syntaxes import write_marc
from unioncat.store.folder import Snapshot
from unioncat.store.ledger.records import StoredRecord


def as_pymarc(snapshot: Snapshot, stored: Iterable[StoredRecord], flavour: Flavour, losses: Losses) -> Iterator[Record]:
    """Each goes through the MARC-in-JSON writer, so it is the record that an export holds."""
    for entry in entries(snapshot, stored):
        try:
            record = converted(entry, flavour, snapshot.folder.ontology, losses)
        except UnwritableRecord as error:
            losses.add(str(error))
            continue
        written = io.BytesIO()
        write_marc([record], "marcjson", written)
        yield from JSONReader(written.getvalue().decode())
