"""Stored records as the public may see them. Every export, page and protocol takes its records from here."""

from collections.abc import Iterable, Iterator

from msgspec import structs

from unioncat.loader import mapping, readers
from unioncat.loader.model.hashing import record_key
from unioncat.loader.pipeline.derive.match_keys import fullness
from unioncat.loader.pipeline.rules_in_force import rules_in_force
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.loader.writers import Entry
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import libraries, records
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
            rules[record.library] = rules_in_force(snapshot.folder, snapshot.db, record.library)
        source = readers.parse(raw_record_of(record), snapshot.folder.ontology)
        public = mapping.public(source, rules[record.library])
        description = mapping.describe(source, rules[record.library])
        if public and description and not _host_is_hidden(snapshot, description.host_id, rules[record.library]):
            public = structs.replace(public, local_id=record.local_id)
            yield Entry(public, description, record.library, f"{snapshot.base}/id/record/{record.key}")


def _host_is_hidden(snapshot: Snapshot, host_id: str, rules: mapping.LibraryRules) -> bool:
    """Whether rules that the ledger has not yet taken in suppress a holdings record's bibliographic record."""
    if not host_id or libraries.get(snapshot.db, rules.code).rules == rules.digest:
        return False
    host = records.by_key(snapshot.db, record_key(rules.code, "bibliographic", host_id))
    return bool(host and not mapping.public(readers.parse(raw_record_of(host), snapshot.folder.ontology), rules))
