"""A load of pymarc records that a program supplies."""

from collections.abc import Iterable
from contextlib import nullcontext

from pymarc import Record

from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.source import Event
from unioncat.loader.pipeline.load import LoadOptions, load_from, with_library_default
from unioncat.loader.pipeline.load_failures import recording_failure
from unioncat.loader.pipeline.report import LoadReport
from unioncat.loader.readers.marc import pymarc_records
from unioncat.store.folder import Folder
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library


def load_records(folder: Folder, library: str, records: Iterable[Record | None], options: LoadOptions) -> LoadReport:
    def read(_db: Db, member: Library, _rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        report.files = [pymarc_records.NAME]
        return pymarc_records.split(records, options.flavour or member.flavour or "")

    with nullcontext() if options.dry_run else recording_failure(folder, library, []):
        return load_from(folder, library, read, with_library_default(folder, library, options))
