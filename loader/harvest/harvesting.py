"""One library's harvest: every page is fetched first, and then all are loaded as one change."""

import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from unioncat.loader import formats
from unioncat.loader.harvest import fetching, pages
from unioncat.loader.harvest.client import Client, FeedFailed
from unioncat.loader.load import LoadOptions, LoadRefused, load_from
from unioncat.loader.mapping import LibraryRules
from unioncat.loader.progress import Progress
from unioncat.loader.report import LoadReport
from unioncat.loader.source import Event, Flavour, NamedFile, Piece, ReadOptions, UnreadableFile, Withdrawal
from unioncat.ontology.errors import UnioncatError
from unioncat.store import addresses, desk, harvests, libraries
from unioncat.store.addresses import Address
from unioncat.store.folder import Folder
from unioncat.store.ledger import Db
from unioncat.store.libraries import Library


class NoFeed(UnioncatError):
    pass


@dataclass(frozen=True)
class HarvestOptions:
    full: bool = False
    force: bool = False
    timeout: float = 120
    retries: int = 5


def feeds(folder: Folder, codes: tuple[str, ...] = ()) -> list[Address]:
    """Those of these libraries, or else all."""
    with folder.reading() as db, desk.reading(folder) as at_desk:
        known = {address.library: address for address in addresses.registered(at_desk, kind="oai")}
        lacking = [libraries.get(db, code).code for code in codes if code not in known]
    harvests.sweep(folder, known)
    if lacking or not known:
        who = f"{lacking[0]} has no" if lacking else "no library has a"
        raise NoFeed(f"{who} feed: `unioncat library set CODE --oai URL` registers one")
    return [known[code] for code in dict.fromkeys(codes or known)]


def harvest(folder: Folder, address: Address, options: HarvestOptions, progress: Progress) -> LoadReport:
    code = address.library
    with folder.reading() as db:
        flavour = libraries.get(db, code).flavour
    client = Client(address.url, options.timeout, options.retries, lambda text: progress.note(f"{code}: {text}"))
    with closing(client), harvests.spool_folder(folder, code) as place:
        identity = client.ask("Identify")
        prefix = address.prefix or fetching.best_prefix(client, flavour)
        feed = json.dumps([address.url, address.set, prefix])
        with desk.reading(folder) as db:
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
            return LoadReport(code, ["harvest"])
        report = _load(folder, address, spool, options, progress)
        if spool.pages:
            with desk.writing(folder) as db:
                harvests.advance(db, code, feed, pages.answered(spool.pages[0]))
        spool.clear()
    if not (since or options.full) and pages.texts(identity, "deletedRecord") != ["persistent"]:
        report.warnings.append(f"the feed of {code} may not tell of deletions: `unioncat harvest --full` finds them")
    return report


def _load(
    folder: Folder, address: Address, spool: harvests.Spool, options: HarvestOptions, progress: Progress
) -> LoadReport:
    def read(_db: Db, library: Library, _rules: LibraryRules, report: LoadReport) -> Iterator[Event]:
        with desk.reading(folder) as db:
            if address not in addresses.registered(db):
                raise LoadRefused("its feed was changed or withdrawn during the harvest; nothing was changed")
        report.files = ["harvest"]
        how = ReadOptions("marcxml", cast(Flavour | None, library.flavour), library.encoding)
        return _latest(spool.pages, how, folder)

    try:
        how = LoadOptions(full=options.full, force=options.force)
        return load_from(folder, address.library, read, how, progress=progress)
    except (LoadRefused, UnreadableFile):
        spool.clear()  # the same pages would only be refused again
        raise


def _latest(paths: list[Path], how: ReadOptions, folder: Folder) -> Iterator[Event]:
    """A record that changed during the harvest comes twice. Only the later counts, so pages are read backwards."""
    later: set[str] = set()
    for number, path in reversed(list(enumerate(paths, 1))):
        here = set()
        for event in formats.read([NamedFile(path, f"page {number}")], how, folder.ontology):
            name = event.envelope_id if isinstance(event, Piece | Withdrawal) else ""
            if name not in later:
                here.add(name)
                yield event
        later |= here - {""}
