"""The order of derivation: headings, then manifestations, then works, then triples and the index."""

from unioncat.loader.derive import clustering, grouping
from unioncat.loader.derive.rendering import Renderer
from unioncat.loader.matching.manifestations import BLOCK_LIMIT, WINDOW
from unioncat.loader.pool import Pool
from unioncat.loader.progress import Progress
from unioncat.store import clusters, index, libraries, pairs, units
from unioncat.store.graph import Block, GraphWriter
from unioncat.store.ledger import Db
from unioncat.store.nodes import Nodes


def derive(db: Db, base: str, graph: GraphWriter, pool: Pool, progress: Progress) -> None:
    progress.stage("resolving headings")
    headings = Nodes(db, "heading")
    headings.settle()
    for regrouped in pool.map(grouping.regroup_headings, headings.neighbourhoods(2000)):
        headings.assign(regrouped)
        progress.advance(len(regrouped.units))
    headings.finish()

    progress.stage("matching")
    pairs.find_candidates(db, BLOCK_LIMIT, WINDOW)
    for verdicts in pool.map(clustering.judge, pairs.candidates(db, 3000)):
        pairs.record_verdicts(db, verdicts)
    pairs.finish(db)
    works = Nodes(db, "work")
    for clustered in pool.map(clustering.cluster, clusters.neighbourhoods(db, 1000)):
        clusters.replace(db, clustered.records, clustered.clusters)
        works.offer(clustered.works)
        progress.advance(len(clustered.records))
    clusters.finish(db)

    progress.stage("grouping works")
    works.settle()
    for regrouped in pool.map(grouping.regroup_works, works.neighbourhoods(2000)):
        works.assign(regrouped)
        progress.advance(len(regrouped.units))
    works.finish()

    _write(db, base, graph, pool, progress)


def renderer(db: Db, base: str) -> Renderer:
    return Renderer(base, {library.path: library for library in libraries.members(db)})


def _write(db: Db, base: str, graph: GraphWriter, pool: Pool, progress: Progress) -> None:
    progress.stage("writing the graph", units.list_stale(db))
    for rendition in pool.map(renderer(db, base), units.stale(db, 400)):
        before = units.publish(db, rendition.units)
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
        index.replace(db, documents)
        progress.advance(len(rendition.units))
    for paths in () if graph.began_empty else units.vanished(db, 5000):
        graph.write([], [(f"{base}/id/{path}", b"") for path in paths])
    index.remove(db, units.finish(db))
    index.finish(db)
