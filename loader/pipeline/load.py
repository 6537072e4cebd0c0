"""A load: one library's files become its records, atomically."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import cast

from unioncat.loader import readers
from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.source import Event, Flavour, NamedFile, RawRecord, ReadOptions
from unioncat.loader.pipeline.load_decisions import follow_decisions
from unioncat.loader.pipeline.load_failures import recording_failure
from unioncat.loader.pipeline.load_guards import Guards
from unioncat.loader.pipeline.load_options import LoadOptions, LoadRefused
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, checked_base, follow_rules, publish
from unioncat.loader.pipeline.report import MOST_LISTED, LoadReport
from unioncat.loader.pipeline.rules_in_force import rules_problems
from unioncat.loader.pipeline.staging import Staging
from unioncat.store.change import Change, changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import database, history, intake, libraries, postings, records
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library
from unioncat.store.ledger.packing import unpack

__all__ = ["LoadOptions", "LoadRefused", "load", "load_from", "undo", "with_library_default"]

# Gives a load its records. It may also mark stored records for removal, and say so in the report.
Source = Callable[[Db, Library, LibraryRules, LoadReport], Iterable[Event]]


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
    """Loads a library's files.

    Whatever `within` writes to the ledger is committed in the same transaction. A caller that gives it keeps its own
    account of the load, so a failure is then not added to the history.
    """
    options, progress = with_library_default(folder, library, options or LoadOptions()), progress or Progress()
    from_files = file_source(folder, paths, options, progress)

    def read(db: Db, member: Library, rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        if within:
            within(db)
        return from_files(db, member, rules, report)

    with nullcontext() if within or options.dry_run else recording_failure(folder, library, file_names(paths)):
        return load_from(folder, library, read, options, pool=pool, progress=progress)


def file_names(paths: Sequence[str | Path | NamedFile]) -> list[str]:
    return [str(path).encode(errors="replace").decode() for path in paths]


def file_source(
    folder: Folder, paths: Sequence[str | Path | NamedFile], options: LoadOptions, progress: Progress
) -> Source:
    def read(_db: Db, member: Library, rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        report.files = file_names(paths)
        flavour = options.flavour or cast(Flavour | None, member.flavour)
        how = ReadOptions(options.format or member.format, flavour, options.encoding or member.encoding, rules.columns)
        sizes = [Path(path).stat().st_size for path in paths if Path(path).is_file()]
        progress.stage("reading", sum(sizes) if len(sizes) == len(paths) else None)
        return readers.read(paths, how, folder.ontology, progress.advance, only_ids=options.delete)

    return read


def with_library_default(folder: Folder, library: str, options: LoadOptions) -> LoadOptions:
    """The options, with `full` taken from the library's settings if it was not given."""
    if options.delete and options.full:
        raise LoadRefused("a list of ids to delete is not a full export: give --delete or --full, not both")
    if options.full is not None or options.delete or not folder.exists():
        return options
    with folder.reading() as db:
        known = libraries.find(db, library)
        return replace(options, full=known is not None and libraries.has_flag(db, known, "full"))


def undo(folder: Folder, library: str, steps: int = 1, *, progress: Progress | None = None) -> LoadReport:
    """Takes back the library's last loads that changed anything. It is itself a load, so a second undo redoes them."""

    def earlier(db: Db, member: Library, _rules: LibraryRules, report: LoadReport) -> Iterable[Event]:
        loads = records.undoable_loads(db, member.id)
        if not loads:
            raise LoadRefused(f"{library} has no load to undo")
        if not 0 < steps <= len(loads):
            raise LoadRefused(f"only the last {len(loads)} of the loads of {library} can be undone, not {steps}")
        report.files = ["undo"]
        for record, syntax, data, encoding, flavour, envelope_id in records.as_before(db, member.id, loads[steps - 1]):
            if data is None:
                report.absent += intake.take_back(db, record)
            else:
                yield RawRecord(syntax, unpack(data), encoding, flavour, envelope_id or "", "undo", report.read + 1)

    with folder.reading() as db:
        libraries.get(db, library)
    return load_from(folder, library, earlier, LoadOptions(deliberate=True), progress=progress)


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
                library = _member(db, folder, options, report)
                mention_rules(db, folder, [report])
                plan_load(db, folder, library, rules, source, options, report, pool)
        else:
            with changing(folder, create=True, wait=options.wait, on_wait=progress.note) as change:
                db = change.db
                set_base(change, base)
                catch_up(change, pool, progress)
                library = _member(db, folder, options, report)
                rules = follow_rules(change, library, pool, progress)
                mention_rules(db, folder, [report])
                displaced = plan_load(db, folder, library, rules, source, options, report, pool)
                if not options.dry_run:
                    number = apply_load(db, library, displaced, report)
                    publish(change, pool, progress, last=lambda: finish_load(db, number, report, started))
    report.seconds = report.seconds or round(time.monotonic() - started, 3)
    return report


def set_base(change: Change, base: str | None) -> None:
    if base and base != change.base:
        if change.folder.exists():
            raise LoadRefused(f"the base IRI is {change.base}; `unioncat rebuild --base` changes it")
        database.set_setting(change.db, "base", base)


def _member(db: Db, folder: Folder, options: LoadOptions, report: LoadReport) -> Library:
    if library := libraries.find(db, report.library):
        return library
    allow_new_library(db, folder, options, report)
    return libraries.add(db, report.library)


def allow_new_library(db: Db, folder: Folder, options: LoadOptions, report: LoadReport) -> None:
    """Warns or refuses: a new library may be a mistyped code, and a new catalogue the wrong directory."""
    code, others = report.library, ", ".join(library.code for library in libraries.members(db))
    lacking = f"no library {code!r} (the others: {others or 'none'})"
    if not (others or folder.exists()):
        lacking = f"no catalogue in {folder.path}"
    if options.guarded or options.delete:
        flag = "--guarded" if options.guarded else "--delete"
        raise LoadRefused(f"there is {lacking}, and {flag} creates none; `unioncat library add {code}` does")
    report.warnings.append(f"there was {lacking}, so this load creates a new one")


def mention_rules(db: Db, folder: Folder, reports: Iterable[LoadReport]) -> None:
    problems = rules_problems(folder, db)
    for report in reports:
        report.warnings += [problem.message for problem in problems if problem.name != report.library]


def plan_load(
    db: Db,
    folder: Folder,
    library: Library,
    rules: LibraryRules,
    source: Source,
    options: LoadOptions,
    report: LoadReport,
    pool: LoadPool,
) -> list[int]:
    """Reads everything and works out what it would change. Gives the records whose id would name another book."""
    staging = Staging(db, library.id, rules, report)
    staging.read(source(db, library, rules, report), folder.ontology, pool)
    if report.rejected and (options.strict or report.rejected == report.read):
        why = "--strict allows no bad record" if options.strict else "no record could be read"
        more = f"\n  and {report.rejected - 10:,} more" if report.rejected > 10 else ""
        raise LoadRefused(f"{why}; nothing was changed:\n  " + "\n  ".join(map(str, report.rejections[:10])) + more)
    idle = staging.unknown_ids + intake.settle(db, library.id)
    report.absent += intake.mark_superseded_deleted(db, library.id)
    report.warnings += [
        f"{found.file}, record {found.number}: id {found.local_id} is also on {found.kept_file}, "
        f"record {found.kept_number}, which is kept"
        for found in intake.duplicates(db, MOST_LISTED)
    ]
    if options.guarded is None:
        options = replace(options, guarded=libraries.has_flag(db, library, "guarded"))
    guards = Guards(db, library, options, report)
    guards.check(staging)
    for name, number in intake.outcomes(db).items():
        setattr(report, name, number)
    report.unchanged += idle
    report.deleted += report.absent
    return guards.unrelated


def apply_load(db: Db, library: Library, displaced: Sequence[int], report: LoadReport) -> int:
    """Writes what was planned to the ledger, and gives the load's number. `finish_load` must follow."""
    number = history.next_id(db)
    intake.apply(db, library.id, number)
    follow_decisions(db, displaced, report)
    history.add(db, number, library.id, {})
    postings.post(db)
    if (report.added or report.deleted) and (orphans := records.orphan_holdings(db, library.id)):
        report.warnings.append(f"{orphans:,} holdings records wait for the bibliographic record named in their 004")
    return number


def finish_load(db: Db, number: int, report: LoadReport, started: float) -> None:
    """Comes just before the commit, since harvesters take a load's end for the time of its changes."""
    report.seconds = round(time.monotonic() - started, 3)
    history.finish(db, number, report.as_dict())
