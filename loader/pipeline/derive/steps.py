"""The order of derivation: headings, then manifestations, then works, then triples and the index."""

from unioncat.loader.matching.manifestations.blocking import BLOCK_LIMIT, WINDOW
from unioncat.loader.pipeline.derive import clustering, entities
from unioncat.loader.pipeline.derive.rendering import Renderer
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.graph.embedded import Block, GraphWriter
from unioncat.store.index import text_index
from unioncat.store.index.draft import IndexDraft
from unioncat.store.ledger import libraries, pairs, render_queue
from unioncat.store.ledger.database import Db


def derive(
    db: Db, base: str, graph: GraphWriter, pool: LoadPool, progress: Progress, index: IndexDraft | None = None
) -> None:
    if graph.began_empty:
        text_index.clear(db)
    entities.resolve_headings(db, pool, progress)

    progress.stage("matching")
    pairs.find_candidates(db, BLOCK_LIMIT, WINDOW)
    for verdicts in pool.map(clustering.compare, pairs.candidates(db, 3000)):
        pairs.record_verdicts(db, verdicts)
    pairs.finish(db)
    entities.make_manifestations(db, pool, progress)
    entities.group_works(db, pool, progress)

    _write(db, base, graph, pool, progress)


def renderer(db: Db, base: str) -> Renderer:
    return Renderer(base, {library.path: library for library in libraries.members(db)})


def _write(db: Db, base: str, graph: GraphWriter, pool: LoadPool, progress: Progress) -> None:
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
        text_index.replace(db, documents)
        progress.advance(len(rendition.units))
    for paths in () if graph.began_empty else render_queue.vanished(db, 5000):
        graph.write([], [(f"{base}/id/{path}", b"") for path in paths])
    text_index.remove(db, render_queue.finish(db))
    text_index.finish(db)
