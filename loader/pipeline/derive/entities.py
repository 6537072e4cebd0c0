"""Makes the agents, concepts, places, manifestations and works that a change affects."""

from unioncat.loader.pipeline.derive import clustering, grouping, staff_marks, succession
from unioncat.loader.pipeline.derive.name_ties import name_ties
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.ledger import clusters, ties
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.nodes import Nodes


def resolve_headings(db: Db, pool: LoadPool, progress: Progress) -> None:
    progress.stage("resolving headings")
    staff_marks.apply(db)
    _regroup_headings(db, pool, progress)


def make_manifestations(db: Db, pool: LoadPool, progress: Progress) -> None:
    _cluster(db, pool, progress)
    # Merged records join their authors, and a work's facts name its author's agent. Merging never depends on agents,
    # so a second round is the last.
    if ties.tie_headings(db, pool.map(name_ties, ties.merged_records(db, 2000))):
        _regroup_headings(db, pool, progress)
        _cluster(db, pool, progress)


def group_works(db: Db, pool: LoadPool, progress: Progress) -> None:
    progress.stage("grouping works")
    works = Nodes(db, "work")
    works.settle()
    ties.tie_works(db)
    for regrouped in pool.map(grouping.regroup_works, works.neighbourhoods(2000)):
        works.assign(regrouped)
        progress.advance(len(regrouped.units))
    works.finish()
    succession.follow_nodes(db)


def _regroup_headings(db: Db, pool: LoadPool, progress: Progress) -> None:
    headings = Nodes(db, "heading")
    headings.settle()
    for regrouped in pool.map(grouping.regroup_headings, headings.neighbourhoods(2000)):
        headings.assign(regrouped)
        progress.advance(len(regrouped.units))
    headings.finish()


def _cluster(db: Db, pool: LoadPool, progress: Progress) -> None:
    for clustered in pool.map(clustering.cluster, clusters.neighbourhoods(db, 1000)):
        clusters.replace(db, clustered.records, clustered.clusters)
        Nodes(db, "work").offer(clustered.works)
        progress.advance(len(clustered.records))
    clusters.finish(db)
