"""A load: one library's files become its records, atomically."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from unioncat.common.errors import UnioncatError
from unioncat.loader import readers
from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.source import Event, Fault, Flavour, NamedFile, RawRecord, ReadOptions
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, checked_base, follow_rules, publish
from unioncat.loader.pipeline.report import MOST_LISTED, LoadReport, Rejection
from unioncat.loader.pipeline.staging import Staging
from unioncat.store.change import changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import database, history, intake, libraries, records
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library
from unioncat.store.ledger.packing import unpack

# Gives a load its records. It may also mark stored records for removal, and say so in the report.
Source = Callable[[Db, Library, LibraryRules, LoadReport], Iterable[Event]]


class LoadRefused(UnioncatError):
    """The load would do harm, or found nothing to load. Nothing was changed."""


@dataclass(frozen=True)
class LoadOptions:
    full: bool | None = None  # None: for files, as the library has it set
    force: bool = False
    dry_run: bool = False
    strict: bool = False
    format: str | None = None
    flavour: Flavour | None = None
    encoding: str | None = None
    base: str | None = None  # for a new catalogue
    wait: bool = True


def load(
    folder: Folder,
    library: str,
    paths: Sequence[str | Path | NamedFile],
    options: LoadOptions | None = None,
    *,
    pool: LoadPool | None = None,
    progress: Progress | None = None,
    within: Callable[[Db], None] | None = None,
) -> LoadReport:
    """Loads a library's files. Whatever `within` writes to the ledger is committed in the same transaction."""
    options, progress = with_library_default(folder, library, options or LoadOptions()), progress or Progress()

    def read(db: Db, member: Library, rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        if within:
            within(db)
        report.files = [str(path).encode(errors="replace").decode() for path in paths]
        flavour = options.flavour or cast(Flavour | None, member.flavour)
        how = ReadOptions(options.format or member.format, flavour, options.encoding or member.encoding, rules.columns)
        sizes = [Path(path).stat().st_size for path in paths if Path(path).is_file()]
        progress.stage("reading", sum(sizes) if len(sizes) == len(paths) else None)
        return readers.read(paths, how, folder.ontology, progress.advance)

    return load_from(folder, library, read, options, pool=pool, progress=progress)


def with_library_default(folder: Folder, library: str, options: LoadOptions) -> LoadOptions:
    """The options, with `full` taken from the library's settings if it was not given."""
    if options.full is not None or not folder.exists():
        return options
    with folder.reading() as db:
        known = libraries.find(db, library)
        return replace(options, full=known is not None and libraries.sends_full(db, known))


def undo(folder: Folder, library: str, *, progress: Progress | None = None) -> LoadReport:
    """Takes back the library's last load that changed anything. It is itself a load, so a second undo redoes it."""

    def earlier(db: Db, member: Library, _rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        found = False
        for record, syntax, data, encoding, flavour, envelope_id in records.last_replaced(db, member.id):
            found = True
            if data is None:
                report.absent += intake.mark_deleted(db, [record])
            else:
                yield RawRecord(syntax, unpack(data), encoding, flavour, envelope_id or "", "undo", report.read + 1)
        if not found:
            raise LoadRefused(f"{library} has no load to undo")
        report.files = ["undo"]

    with folder.reading() as db:
        libraries.get(db, library)
    return load_from(folder, library, earlier, LoadOptions(), progress=progress)


def load_from(
    folder: Folder,
    code: str,
    source: Source,
    options: LoadOptions,
    *,
    pool: LoadPool | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    started, progress = time.monotonic(), progress or Progress()
    libraries.check_code(code)
    base = options.base and checked_base(options.base)
    report = LoadReport(code, dry_run=options.dry_run)
    with pool or LoadPool() as pool:
        if options.dry_run and not folder.exists():
            with closing(database.create(None)) as db:
                database.begin_change(db)
                rules = LibraryRules.load(code, folder.libraries)
                plan_load(db, folder, libraries.add(db, code), rules, source, options, report, pool)
        else:
            with changing(folder, create=True, wait=options.wait, on_wait=progress.note) as change:
                db = change.db
                if base and base != change.base:
                    if folder.exists():
                        raise LoadRefused(f"the base IRI is {change.base}; `unioncat rebuild --base` changes it")
                    database.set_setting(db, "base", base)
                catch_up(change, pool, progress)
                library = libraries.find(db, code) or libraries.add(db, code)
                rules = follow_rules(change, library, pool, progress)
                plan_load(db, folder, library, rules, source, options, report, pool)
                if not options.dry_run:
                    number = history.next_id(db)
                    intake.apply(db, library.id, number)

                    def record_history() -> None:
                        _mention_orphans(db, library, report)
                        report.seconds = round(time.monotonic() - started, 3)
                        history.add(db, number, library.id, report.as_dict())

                    publish(change, pool, progress, last=record_history)
    report.seconds = report.seconds or round(time.monotonic() - started, 3)
    return report


def plan_load(
    db: Db,
    folder: Folder,
    library: Library,
    rules: LibraryRules,
    source: Source,
    options: LoadOptions,
    report: LoadReport,
    pool: LoadPool,
) -> None:
    """Reads everything and works out what it would change, changing nothing yet."""
    staging = Staging(db, library.id, rules, report)
    staging.read(source(db, library, rules, report), folder.ontology, pool)
    if report.rejected and (options.strict or report.rejected == report.read):
        why = "--strict allows no bad record" if options.strict else "no record could be read"
        more = f"\n  and {report.rejected - 10:,} more" if report.rejected > 10 else ""
        raise LoadRefused(f"{why}; nothing was changed:\n  " + "\n  ".join(map(str, report.rejections[:10])) + more)
    for name, number in intake.settle(db, library.id).items():
        setattr(report, name, number)
    report.warnings += [
        f"{found.file}, record {found.number}: id {found.local_id} is also on {found.kept_file}, "
        f"record {found.kept_number}, which is kept"
        for found in intake.duplicates(db, MOST_LISTED)
    ]
    if options.full:
        _remove_absent(db, library, staging.cut_short, options.force, report)
    report.deleted += report.absent


def _remove_absent(db: Db, library: Library, fault: Fault | None, force: bool, report: LoadReport) -> None:
    held, absent = records.count(db, library.id), intake.find_absent(db, library.id)
    files = ", ".join(report.files)
    if held and not report.read:
        raise LoadRefused(f"{files}: no records, so this is not taken as a full export; nothing was changed")
    if fault and not force:
        raise LoadRefused(
            f"{Rejection(fault.file, fault.number, fault.position, fault.reason)}. The export is cut short, so "
            "--full would remove records that the library still has; nothing was changed. Send it again, or use --force"
        )
    if absent * 5 > held and not force:
        raise LoadRefused(
            f"{files}: --full would remove {absent:,} of the {held:,} records of {library.code}, which is over a "
            "fifth; nothing was changed. Use --force if that is right"
        )
    if absent and not force and (nameless := intake.nameless_faults(db)):
        report.warnings.append(
            f"{absent:,} records are not in this export but were kept, because {nameless:,} unreadable records have no "
            "readable id and may be among them; mend those, or use --force"
        )
        return
    report.absent = intake.mark_absent_deleted(db)


def _mention_orphans(db: Db, library: Library, report: LoadReport) -> None:
    if (report.added or report.deleted) and (orphans := records.orphan_holdings(db, library.id)):
        report.warnings.append(f"{orphans:,} holdings records wait for the bibliographic record named in their 004")
