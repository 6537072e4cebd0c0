"""The options that `load` and `load-all` share."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from unioncat.commands._options import cluster_option, json_option

if TYPE_CHECKING:
    from unioncat.loader.pipeline.pool import LoadPool

_OPTIONS = (
    click.option(
        "--full/--no-full", default=None, help="The files are the library's whole export: remove what they lack."
    ),
    click.option(
        "--guarded/--no-guarded",
        default=None,
        help="Create no library or catalogue, refuse to lose over half of the records, and skip stale ones.",
    ),
    click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing."),
    click.option("--strict", is_flag=True, help="Fail if any record is bad, instead of setting it aside."),
    click.option(
        "--base", metavar="IRI", help="Where a new catalogue will be served.  [default: http://localhost:8000]"
    ),
    click.option(
        "--wait/--no-wait", default=True, help="Wait for another load to end, or fail at once.  [default: wait]"
    ),
    click.option("--workers", type=click.IntRange(1), metavar="N", help="Worker processes.  [default: one per core]"),
    cluster_option,
    json_option,
)


def loading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def load_pool(workers: int | None, cluster: str | None) -> "LoadPool":
    from unioncat.loader.pipeline.dask_pool import DaskPool
    from unioncat.loader.pipeline.pool import LoadPool, collect_seldom

    if cluster and workers:
        raise click.UsageError("--workers counts local processes, so it cannot go with --cluster")
    collect_seldom()
    return DaskPool(cluster) if cluster else LoadPool(workers)
