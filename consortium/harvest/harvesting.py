"""One library's harvest: every page is fetched first, and then all are loaded as one change."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from unioncat.common.errors import UnioncatError
from unioncat.consortium.harvest import fetching, pages
from unioncat.consortium.harvest.client import FeedClient, FeedFailed
from unioncat.loader import readers
from unioncat.loader.mapping import LibraryRules
from unioncat.loader.model.source import Event, Flavour, NamedFile, RawRecord, ReadOptions, UnreadableFile, Withdrawal
from unioncat.loader.pipeline.load import LoadOptions, LoadRefused, load_from
from unioncat.loader.pipeline.load_failures import recording_failure
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.report import LoadReport
from unioncat.store.admin import addresses, harvests
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.addresses import Address
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library


class NoFeed(UnioncatError):
    pass


@dataclass(frozen=True)
class HarvestOptions:
    full: bool = False
    force: bool = False
    timeout: float = 120
    retries: int = 5
    guarded: bool | None = None  # None: as the library has it set


def feeds(folder: Folder, codes: tuple[str, ...] = ()) -> list[Address]:
    """The registered feeds of these libraries, or of all if none is named."""
    with folder.reading() as db, admin_database.reading(folder) as admin_db:
        known = {address.library: address for address in addresses.registered(admin_db, kind="oai")}
        lacking = [libraries.get(db, code).code for code in codes if code not in known]
    harvests.sweep(folder, known)
    if lacking or not known:
        who = f"{lacking[0]} has no" if lacking else "no library has a"
        raise NoFeed(f"{who} feed: `unioncat library set CODE --oai URL` registers one")
    return [known[code] for code in dict.fromkeys(codes or known)]


def harvest(folder: Folder, address: Address, options: HarvestOptions, progress: Progress) -> LoadReport:
    with recording_failure(folder, address.library, []):
        return _harvest(folder, address, options, progress)


def _harvest(folder: Folder, address: Address, options: HarvestOptions, progress: Progress) -> LoadReport:
    code = address.library
    with folder.reading() as db:
        flavour = libraries.get(db, code).flavour
    client = FeedClient(address.url, options.timeout, options.retries, lambda text: progress.note(f"{code}: {text}"))
    with harvests.spool_folder(folder, code) as place:
        identity = client.ask("Identify")
        prefix = address.prefix or fetching.best_prefix(client, flavour)
        feed = json.dumps([address.url, address.set, prefix])
        with admin_database.reading(folder) as db:
            since = "" if options.full else harvests.since(db, code, feed)
        spool = harvests.Spool(place, feed + since)
        by_seconds = "hh" in "".join(pages.texts(identity, "granularity")).lower()
        arguments = {"metadataPrefix": prefix, "set": address.set, "from": since if by_seconds else since[:10]}
        progress.stage(f"pages of {code}")
        try:
            fetching.fetch(client, spool, arguments, progress)
        except FeedFailed as error:
            rest = f", and the next harvest goes on after page {len(spool.pages):,}" if spool.pages else ""
            raise FeedFailed(f"{error}; nothing was changed{rest}") from None
        if not (spool.pages or options.full):
            with admin_database.writing(folder) as db:
                harvests.note_empty(db, code)
            return LoadReport(code, ["harvest"])
        report = _load(folder, address, spool, options, progress)
        if spool.pages:
            with admin_database.writing(folder) as db:
                harvests.advance(db, code, feed, pages.answered(spool.pages[0]))
        spool.clear()
    if not (since or options.full) and pages.texts(identity, "deletedRecord") != ["persistent"]:
        report.warnings.append(f"the feed of {code} may not tell of deletions: `unioncat harvest --full` finds them")
    return report


def _load(
    folder: Folder, address: Address, spool: harvests.Spool, options: HarvestOptions, progress: Progress
) -> LoadReport:
    def read(_db: Db, library: Library, _rules: LibraryRules, report: LoadReport) -> Iterator[Event]:
        with admin_database.reading(folder) as db:
            if address not in addresses.registered(db):
                raise LoadRefused("its feed was changed or withdrawn during the harvest; nothing was changed")
        report.files = ["harvest"]
        how = ReadOptions("marcxml", cast(Flavour | None, library.flavour), library.encoding)
        return _latest(spool.pages, how, folder)

    try:
        how = LoadOptions(full=options.full, force=options.force, guarded=options.guarded)
        return load_from(folder, address.library, read, how, progress=progress)
    except (LoadRefused, UnreadableFile):
        spool.clear()  # the same pages would only be refused again
        raise


def _latest(paths: list[Path], how: ReadOptions, folder: Folder) -> Iterator[Event]:
    """A record that changed during the harvest comes twice. Only the later counts, so pages are read backwards."""
    later: set[str] = set()
    for number, path in reversed(list(enumerate(paths, 1))):
        here = set()
        for event in readers.read([NamedFile(path, f"page {number}")], how, folder.ontology):
            name = event.envelope_id if isinstance(event, RawRecord | Withdrawal) else ""
            if name not in later:
                here.add(name)
                yield event
        later |= here - {""}
