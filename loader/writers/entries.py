"""Stored records as the public may see them. Every export, page and protocol takes its records from here."""

from collections.abc import Iterable, Iterator

from msgspec import structs

from unioncat.loader import mapping, readers
from unioncat.loader.pipeline.derive.match_keys import fullness
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.loader.writers import Entry
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import records
from unioncat.store.ledger.records import StoredRecord


def entries_for(snapshot: Snapshot, iri: str) -> list[Entry]:
    """The records of a record, manifestation or work, fullest first."""
    found = entries(snapshot, records.under(snapshot.db, iri.removeprefix(f"{snapshot.base}/id/")))
    return sorted(found, key=lambda entry: (-fullness(entry.description), entry.iri))


def entries(snapshot: Snapshot, stored: Iterable[StoredRecord]) -> Iterator[Entry]:
    """Suppressed records are left out. The library's rules apply as they are now, so hiding a field is immediate."""
    rules: dict[str, mapping.LibraryRules] = {}
    for record in stored:
        if record.description is None:
            continue
        if record.library not in rules:
            rules[record.library] = mapping.LibraryRules.load(record.library, snapshot.folder.libraries)
        source = readers.parse(raw_record_of(record), snapshot.folder.ontology)
        public = mapping.public(source, rules[record.library])
        description = mapping.describe(source, rules[record.library])
        if public and description:
            public = structs.replace(public, local_id=record.local_id)
            yield Entry(public, description, record.library, f"{snapshot.base}/id/record/{record.key}")
