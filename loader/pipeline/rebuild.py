"""Deriving again what the ledger's records say: for one library when its rules change, or for the whole catalogue."""

from collections.abc import Callable
from dataclasses import replace
from urllib.parse import urlsplit

from pyoxigraph import NamedNode

from unioncat.common.errors import UnioncatError
from unioncat.loader.mapping import LibraryRules
from unioncat.loader.pipeline.derive.steps import derive
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.prepare import Batch, NumberedRecord, prepare
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rules_in_force import keep_rules, rules_in_force, rules_problems
from unioncat.loader.pipeline.staging import in_batches, keep
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.ontology import vocabulary
from unioncat.store.change import Change, changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import database, history, intake, libraries, postings, records

# Raise this whenever a release maps, matches, renders or indexes differently: each catalogue's next change then
# derives everything again, so that old and new results are never mixed.
DERIVATION = "2"


class BadBase(UnioncatError):
    pass


def rebuild(
    folder: Folder, *, base: str | None = None, pool: LoadPool | None = None, progress: Progress | None = None
) -> None:
    progress = progress or Progress()
    with changing(folder, on_wait=progress.note) as change, pool or LoadPool() as pool:
        if base is not None:
            database.set_setting(change.db, "base", checked_base(base))
        _read_all_again(change, pool, progress)
        _mention_rules(change, progress)
        publish(change, pool, progress)


def refresh(folder: Folder, *, pool: LoadPool | None = None, progress: Progress | None = None) -> None:
    """Brings the graph up to date with the operator's ontology files and the libraries' rules, and does no more."""
    progress = progress or Progress()
    with changing(folder, on_wait=progress.note) as change, pool or LoadPool() as pool:
        catch_up(change, pool, progress)
        for library in libraries.members(change.db):
            follow_rules(change, library, pool, progress)
        _mention_rules(change, progress)
        publish(change, pool, progress)


def _mention_rules(change: Change, progress: Progress) -> None:
    for problem in rules_problems(change.folder, change.db):
        progress.note(f"warning: {problem}")


def checked_base(base: str) -> str:
    try:
        parts = urlsplit(NamedNode(base).value)
    except ValueError:
        parts = None
    if not parts or parts.scheme not in ("http", "https") or not parts.hostname or "?" in base or "#" in base:
        raise BadBase(f"{base!r} cannot be the base IRI: give an address such as https://catalogue.example.org")
    return base.rstrip("/")


def catch_up(change: Change, pool: LoadPool, progress: Progress) -> None:
    """Maps every record again if an earlier release derived the catalogue. Every change starts with this."""
    if database.setting(change.db, "derivation", DERIVATION) != DERIVATION:
        progress.note("this release derives the graph differently, so the catalogue is rebuilt first")
        _read_all_again(change, pool, progress)


def follow_rules(change: Change, library: libraries.Library, pool: LoadPool, progress: Progress) -> LibraryRules:
    """The library's rules, with its stored records mapped again if those have changed."""
    rules = LibraryRules.load(library.code, change.folder.libraries)
    if rules.digest != libraries.get(change.db, library.code).rules:
        _read_again(change, library, rules, pool, progress)
    keep_rules(change.db, library, rules)
    return rules


def publish(change: Change, pool: LoadPool, progress: Progress, last: Callable[[], None] | None = None) -> None:
    """Derives all that the change affects, and commits. If nothing is affected, no new generation is made."""
    db, ontology = change.db, vocabulary.load(change.folder.ontology)
    postings.post(db)
    if postings.disturbed(db):
        derive(db, change.base, change.draft(), pool, progress, change.index())
    pool.stop_workers()  # writing the columns is when a load needs most memory
    if database.setting(db, "ontology") != ontology.digest:
        for warning in ontology.warnings:
            progress.note(f"warning: {warning}")
        change.draft().set_ontology(ontology.ntriples())
        database.set_setting(db, "ontology", ontology.digest)
    database.set_setting(db, "derivation", DERIVATION)
    progress.stage("committing")
    change.finish()
    if last:
        last()
    change.commit()


def _read_all_again(change: Change, pool: LoadPool, progress: Progress) -> None:
    change.draft(empty=True)
    database.set_setting(change.db, "ontology", "")
    postings.forget_all(change.db)
    for library in libraries.members(change.db):
        if records.count(change.db, library.id):
            rules = rules_in_force(change.folder, change.db, library.code)
            _read_again(change, library, rules, pool, progress)
            keep_rules(change.db, library, rules)


def _read_again(
    change: Change, library: libraries.Library, rules: LibraryRules, pool: LoadPool, progress: Progress
) -> None:
    db, load = change.db, None
    if total := records.count(db, library.id):
        progress.stage(f"mapping {library.code}", total)
        stored = (
            NumberedRecord(record.id, record.digest, raw_record_of(record))
            for record in records.of_library(db, library.id)
        )
        batches = (Batch(rules, change.folder.ontology, raw_records) for raw_records in in_batches(stored))
        for prepared in pool.map(prepare, batches):
            keep(db, prepared)
            for record, fault in prepared.faults:
                progress.note(f"{fault.file}: {fault.reason}; the record is kept, but is out of the graph")
                intake.stage(db, [intake.StagedRecord(record)])
            progress.advance(len(prepared.seen))
        if rules.digest != library.rules:
            load = history.next_id(db)
            history.add(db, load, library.id, {"library": library.code, "remapped": total})
        intake.restage(db, load)
        postings.post(db)
    libraries.save(db, replace(library, rules=rules.digest))
