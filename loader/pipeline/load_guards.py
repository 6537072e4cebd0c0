"""What keeps a wrong, broken or old export from harming a library's records."""

import re
from collections import Counter
from datetime import UTC, datetime, timedelta

from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.loader.pipeline.load_likeness import are_unrelated
from unioncat.loader.pipeline.load_options import LoadOptions, LoadRefused
from unioncat.loader.pipeline.report import MOST_LISTED, LoadReport, Rejection
from unioncat.loader.pipeline.staging import Staging
from unioncat.store.ledger import changes, intake
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library

# Fewer ids than this that name other books are taken for reused numbers, and not for another library's export.
MANY_UNRELATED = 50
_STAMP = re.compile(r"(?:19|20)\d{6,12}")


class Guards:
    """The checks on one settled load. Each warns in the report, or raises LoadRefused."""

    def __init__(self, db: Db, library: Library, options: LoadOptions, report: LoadReport) -> None:
        self._db, self._library, self._options, self._report = db, library, options, report
        self._enforced = bool(options.guarded) and not options.force
        self._files = ", ".join(report.files)
        self.unrelated: list[int] = []  # the records whose id now names another book

    def check(self, staging: Staging) -> None:
        report = self._report
        for found in changes.replacements(self._db):
            before, after = unpacked(found.before), unpacked(found.after)
            if are_unrelated(before, after):
                self.unrelated.append(found.record)
                if len(self.unrelated) <= MOST_LISTED and not self._options.deliberate:
                    report.warnings.append(
                        f"{found.file}, record {found.number}: id {found.local_id} was {before.first('title')[:80]!r} "
                        f"and now names an unrelated book, {after.first('title')[:80]!r}"
                    )
        if self._options.deliberate:
            return
        report.unrelated = len(self.unrelated)
        if report.unrelated > MOST_LISTED:
            report.warnings.append(f"{report.unrelated - MOST_LISTED:,} more ids now name unrelated books")
        self._check_stamps()
        if self._options.full:
            self._remove_absent(staging)
        self._check_losses()

    def _check_stamps(self) -> None:
        # A stored stamp in the future is a typing error, and must not hold a record back for years.
        latest = f"{datetime.now(UTC) + timedelta(days=1):%Y%m%d%H%M%S}"
        stale = [found for found in changes.backdated(self._db) if _is_older(found.stamp, found.held_stamp, latest)]
        if not stale:
            return
        self._report.stale, first = len(stale), stale[0]
        if self._enforced:
            changes.skip(self._db, (found.seq for found in stale))
            outcome = "they were skipped; --force loads them"
        else:
            revealed = sum(found.revealed for found in stale)
            outcome = "they were rolled back" + (
                f", and {revealed:,} that were suppressed or deleted are public again" if revealed else ""
            )
            outcome += "; `unioncat library undo` takes that back, and --guarded skips such records"
        self._report.warnings.append(
            f"{self._files}: {len(stale):,} records are stale, older than the versions already loaded "
            f"(id {first.local_id} is of {first.stamp}, not {first.held_stamp}): {outcome}"
        )

    def _remove_absent(self, staging: Staging) -> None:
        db, report, force = self._db, self._report, self._options.force
        held, absent = changes.held(db, self._library.id), intake.find_absent(db, self._library.id)
        if held and not report.read:
            raise LoadRefused(f"{self._files}: no records, so this is not taken as a full export; nothing was changed")
        if not force:
            _refuse_if_incomplete(staging, absent)
            self._refuse_over_a_fifth(held)
            if absent and (nameless := intake.nameless_faults(db)):
                report.warnings.append(
                    f"{absent:,} records are not in this export but were kept, because {nameless:,} unreadable records "
                    "have no readable id and may be among them; mend those, or use --force"
                )
                return
        report.absent = intake.mark_absent_deleted(db)

    def _refuse_over_a_fifth(self, held: Counter[str]) -> None:
        replaced = len(self.unrelated) if len(self.unrelated) >= MANY_UNRELATED else 0
        for kind, removed in (changes.absent(self._db) + Counter(bibliographic=replaced)).items():
            if removed * 5 > held[kind]:
                among = replaced and kind == "bibliographic"
                others = f" ({replaced:,} by giving their ids to unrelated books: is this another library's export?)"
                raise LoadRefused(
                    f"{self._files}: --full would remove {removed:,} of the {self._named(held, kind)}"
                    f"{others if among else ''}, which is over a fifth; nothing was changed. "
                    "Use --force if that is right"
                )

    def _check_losses(self) -> None:
        lost = changes.deleted(self._db) + Counter(bibliographic=len(self.unrelated))
        held = changes.held(self._db, self._library.id) if lost else lost
        if lost["bibliographic"] * 2 > held["bibliographic"]:
            share = f"{lost['bibliographic']:,} of the {self._named(held, 'bibliographic')}"
        elif lost.total() * 2 > held.total():
            share = f"{lost.total():,} of the {held.total():,} records of {self._library.code}"
        else:
            return
        what = f"{self._files}: it deletes, or replaces with other books, {share}, which is over half"
        if self._enforced:
            raise LoadRefused(f"{what}; nothing was changed. Use --force if that is right")
        self._report.warnings.append(f"{what}; `unioncat library undo {self._library.code}` takes that back")

    def _named(self, held: Counter[str], kind: str) -> str:
        return f"{held[kind]:,} {f'{kind} ' if len(held) > 1 else ''}records of {self._library.code}"


def _refuse_if_incomplete(staging: Staging, absent: int) -> None:
    if fault := staging.cut_short:
        cause = f"{Rejection(fault.file, fault.number, fault.position, fault.reason)}. The export is cut short"
    elif part := staging.lost_part or (staging.empty_part if absent else None):
        cause = f"{part.file}: {part.message.removeprefix('passed over: ')}. A part of the export is missing"
    else:
        return
    raise LoadRefused(
        f"{cause}, so --full would remove records that the library still has; nothing was changed. "
        "Send it again, or use --force"
    )


def _is_older(stamp: str, held: str, latest: str) -> bool:
    """Compares two stamps as far as both go, whether they are written as 005 or as ISO 8601."""
    one, other = (_STAMP.match(re.sub(r"\D", "", each)) for each in (stamp, held))
    if not (one and other):
        return False
    length = min(len(one[0]), len(other[0]))
    return one[0][:length] < other[0][:length] <= latest
