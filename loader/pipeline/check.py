"""Verifies that the ledger, the graph, its columns and the index agree."""

from zstandard import ZstdError

from unioncat.loader.model.hashing import raw_digest
from unioncat.loader.pipeline.derive.steps import renderer
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import DERIVATION
from unioncat.loader.pipeline.stored import raw_record_of
from unioncat.store.admin import database as admin_database
from unioncat.store.columns import checking
from unioncat.store.folder import DamagedGraph, Folder, Snapshot
from unioncat.store.graph import embedded
from unioncat.store.index.checking import IndexCheck
from unioncat.store.ledger import database, libraries, records, render_queue
from unioncat.store.ledger.database import Db
from unioncat.store.remote import ATTACHMENT_SETTING

_REBUILD = "`unioncat rebuild` mends this"


def check(folder: Folder, progress: Progress | None = None, *, backup: bool = False) -> list[str]:
    """Each problem found, with how to repair it. It only reads, so loads and queries can go on.

    A `backup` is not compared with the external store, and passes on its ledger alone if another release derived it.
    """
    progress = progress or Progress()
    with admin_database.reading(folder) as db:
        if damage := database.damage(db):
            return [f"admin database: {line}; `unioncat restore` a backup" for line in damage]
    with folder.reading() as db:
        progress.stage("checking the ledger")
        if damage := database.damage(db) or _altered_records(db):
            return [f"ledger: {line}; `unioncat restore` a backup" for line in damage]
        if database.setting(db, "derivation") != DERIVATION:
            return [] if backup else [f"the graph was derived by another release; {_REBUILD}, as does the next load"]
        if inconsistencies := records.inconsistencies(db):
            return [f"ledger: {line}; {_REBUILD}" for line in inconsistencies]
    try:
        with folder.snapshot() as snapshot:
            progress.stage("checking the graph and the index")
            return [f"{line}; {_REBUILD}" for line in _differences(snapshot, progress)] or (
                [] if backup else _external(snapshot, progress)
            )
    except DamagedGraph as error:
        return [str(error)]
    except OSError as error:
        return [str(DamagedGraph(error))]


def _external(snapshot: Snapshot, progress: Progress) -> list[str]:
    if not database.setting(snapshot.db, ATTACHMENT_SETTING):
        return []
    from unioncat.store.remote.comparison import problems

    progress.stage("checking the external store")
    return problems(snapshot)


def _altered_records(db: Db) -> list[str]:
    altered = []
    for library in libraries.members(db):
        for record in records.of_library(db, library.id):
            try:
                intact = raw_digest(raw_record_of(record)) == record.digest
            except ZstdError:
                intact = False
            if not intact:
                altered.append(f"record {record.local_id} of {library.code} is not as it was received")
    return altered[:20]


def _differences(snapshot: Snapshot, progress: Progress) -> list[str]:
    db = snapshot.db
    with embedded.opened(snapshot.graph_path) as store, LoadPool() as pool:
        ontology = embedded.quads(embedded.ontology_of(snapshot.path))
        missing, expected = sum(quad not in store for quad in ontology), len(ontology)
        index = IndexCheck(snapshot)
        for rendition in pool.map(renderer(db, snapshot.base), render_queue.everything(db, 400)):
            wanted = embedded.quads(b"".join(ntriples for _, _, ntriples in rendition.subjects))
            expected += len(wanted)
            missing += len(
                wanted - embedded.statements(store, (f"{snapshot.base}/id/{s[0]}" for s in rendition.subjects))
            )
            index.compare(rendition.documents.values())
            progress.advance(len(rendition.units))
        surplus = len(store) - (expected - missing)
        progress.stage("checking the columns")
        of_columns = [] if missing or surplus else checking.problems(snapshot.path, store)
    counts = {
        "the graph lacks {:,} triples that the ledger calls for": missing,
        "the graph has {:,} triples that the ledger does not call for": surplus,
    }
    return [message.format(number) for message, number in counts.items() if number] + of_columns + index.problems()
