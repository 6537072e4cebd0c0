"""Several libraries' loads in one change, so that a book which they share is matched and written once.

A library's export is planned in temporary tables before it touches the ledger, so a refused one needs no rollback.
"""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from unioncat.loader.mapping import LibraryRules
from unioncat.loader.pipeline import load
from unioncat.loader.pipeline.load_failures import cause_of, record_failure
from unioncat.loader.pipeline.load_options import LoadOptions
from unioncat.loader.pipeline.pool import LoadPool, LoadWorkerLost
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, checked_base, follow_rules, publish
from unioncat.loader.pipeline.report import LoadReport
from unioncat.store.change import Change, changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import intake, libraries
from unioncat.store.ledger.database import DbError
from unioncat.store.ledger.libraries import Library

# The id of a library that joins the ledger only if its first export is accepted.
_NOT_YET_ADDED = 0


@dataclass(frozen=True)
class RefusedExport:
    library: str
    files: list[str]
    error: str


@dataclass
class LoadAllReport:
    loaded: list[LoadReport] = field(default_factory=list)
    refused: list[RefusedExport] = field(default_factory=list)


def library_of(path: Path, members: Sequence[str]) -> str:
    """The code that an export is named for. A code may hold dots itself, so the longest known one comes first."""
    name = path.absolute().name
    if path.is_dir():
        return name
    known = (code for code in members if f"{name}.".startswith(f"{code}."))
    return max(known, key=len, default=name.partition(".")[0])


def load_all(
    folder: Folder,
    exports: Mapping[str, Sequence[str | Path]],
    options: LoadOptions | None = None,
    *,
    pool: LoadPool | None = None,
    progress: Progress | None = None,
) -> LoadAllReport:
    """Loads each library's files, given by its code. If this raises, no library was changed."""
    options, progress, outcome = options or LoadOptions(), progress or Progress(), LoadAllReport()
    base = options.base and checked_base(options.base)
    try:
        with (
            pool or LoadPool() as pool,
            changing(folder, create=True, wait=options.wait, on_wait=progress.note) as change,
        ):
            load.set_base(change, base)
            catch_up(change, pool, progress)
            loads = _Loads(change, options, pool, progress, outcome)
            for code, paths in exports.items():
                loads.take(code, paths)
                intake.clear(change.db)
            loads.commit()
    except Exception as error:
        refused = {each.library for each in outcome.refused}
        outcome.refused += [
            RefusedExport(code, load.file_names(paths), cause_of(error))
            for code, paths in exports.items()
            if code not in refused
        ]
        raise
    finally:
        for each in () if options.dry_run else outcome.refused:
            record_failure(folder, each.library, each.files, each.error)
    return outcome


class _Loads:
    def __init__(
        self, change: Change, options: LoadOptions, pool: LoadPool, progress: Progress, outcome: LoadAllReport
    ) -> None:
        self._change, self._options, self._pool, self._progress = change, options, pool, progress
        self._outcome = outcome
        self._applied: dict[int, LoadReport] = {}  # by the load's number
        self._started = time.monotonic()

    def take(self, code: str, paths: Sequence[str | Path]) -> None:
        change, pool, progress = self._change, self._pool, self._progress
        db, folder, options = change.db, change.folder, self._options
        report = LoadReport(code, load.file_names(paths), dry_run=options.dry_run)
        rules = displaced = None
        with self._refusing(report):
            libraries.check_code(code)
            if (library := libraries.find(db, code)) is None:
                load.allow_new_library(db, folder, options, report)
                library = Library(_NOT_YET_ADDED, code)
            rules = LibraryRules.load(code, folder.libraries)
        if rules is None or library is None:
            return
        if is_member := library.id != _NOT_YET_ADDED:
            rules = follow_rules(change, library, pool, progress)
        if options.full is None:
            options = replace(options, full=libraries.has_flag(db, library, "full"))
        with self._refusing(report):
            source = load.file_source(folder, paths, options, progress)
            planned = load.plan_load(db, folder, library, rules, source, options, report, pool)
            if not is_member:
                library = libraries.add(db, code)
            displaced = planned
        if displaced is None:
            return
        if not is_member:
            follow_rules(change, library, pool, progress)
        self._outcome.loaded.append(report)
        if not options.dry_run:
            self._applied[load.apply_load(db, library, displaced, report)] = report

    def commit(self) -> None:
        db = self._change.db
        load.mention_rules(db, self._change.folder, self._outcome.loaded)
        for report in self._outcome.loaded:
            report.seconds = round(time.monotonic() - self._started, 3)

        def finish() -> None:
            for number, report in self._applied.items():
                load.finish_load(db, number, report, self._started)

        if self._applied:
            publish(self._change, self._pool, self._progress, last=finish)

    @contextmanager
    def _refusing(self, report: LoadReport) -> Iterator[None]:
        """Whatever one library's files cause, a defect of ours included, must not cost the others their night."""
        try:
            yield
        except (DbError, LoadWorkerLost, MemoryError):
            raise
        except Exception as error:
            self._outcome.refused.append(RefusedExport(report.library, report.files, cause_of(error)))
