"""The order of derivation: headings, then manifestations, then works, then triples and the index."""

from unioncat.loader.matching.manifestations.blocking import BLOCK_LIMIT, WINDOW
from unioncat.loader.pipeline.derive import clustering, entities
from unioncat.loader.pipeline.derive.rendering import Renderer, documents_of
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.graph.embedded import Block, GraphWriter
from unioncat.store.index.draft import IndexDraft
from unioncat.store.ledger import libraries, pairs, render_queue
from unioncat.store.ledger.database import Db


def derive(
    db: Db, base: str, graph: GraphWriter, pool: LoadPool, progress: Progress, index: IndexDraft | None = None
) -> None:
    entities.resolve_headings(db, pool, progress)

    progress.stage("matching")
    pairs.find_candidates(db, BLOCK_LIMIT, WINDOW)
    for verdicts in pool.map(clustering.compare, pairs.candidates(db, 3000)):
        pairs.record_verdicts(db, verdicts)
    pairs.finish(db)
    entities.make_manifestations(db, pool, progress)
    entities.group_works(db, pool, progress)

    remaking = index and index.needs_remaking
    _write(db, base, graph, None if remaking else index, pool, progress)
    if index and remaking:
        reindex(db, index, pool, progress)


def reindex(db: Db, index: IndexDraft, pool: LoadPool, progress: Progress) -> None:
    """Makes the search index afresh, which leaves nothing of a deleted or replaced document."""
    progress.stage("making the search index")
    index.clear()
    for documents in pool.map(documents_of, render_queue.everything(db, 400)):
        index.replace(documents)
        progress.advance(len(documents))


def renderer(db: Db, base: str) -> Renderer:
    return Renderer(base, {library.path: library for library in libraries.members(db)})


def _write(db: Db, base: str, graph: GraphWriter, index: IndexDraft | None, pool: LoadPool, progress: Progress) -> None:
    progress.stage("writing the graph", render_queue.list_stale(db))
    for rendition in pool.map(renderer(db, base), render_queue.stale(db, 400)):
        before = render_queue.publish(db, rendition.units)
        if graph.began_empty:
            before = {}
        new: list[Block] = []
        changed: list[Block] = []
        documents = []
        for path, digest, ntriples in rendition.subjects:
            earlier = before.get(path)
            if earlier != digest:
                (changed if earlier else new).append((f"{base}/id/{path}", ntriples))
                if path in rendition.documents:
                    documents.append(rendition.documents[path])
        graph.write(new, changed)
        if index and documents:
            index.replace(documents)
        progress.advance(len(rendition.units))
    for paths in () if graph.began_empty else render_queue.vanished(db, 5000):
        graph.write([], [(f"{base}/id/{path}", b"") for path in paths])
    if (gone := render_queue.finish(db)) and index:
        index.remove(gone)
