from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option, cluster_option, json_option
from unioncat.commands._progress import ProgressBar
from unioncat.commands._reports import echo_report


@click.command()
@click.argument("library")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--full/--no-full", default=None, help="The files are the library's whole export: remove what they lack.")
@click.option("--delete", is_flag=True, help="The files are lists of the ids to delete, one to a line.")
@click.option(
    "--guarded/--no-guarded",
    default=None,
    help="Create no library or catalogue, refuse to lose over half of the records, and skip stale ones.",
)
@click.option(
    "--force", is_flag=True, help="Let --full remove over a fifth, trust a broken export, overrule --guarded."
)
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--strict", is_flag=True, help="Fail if any record is bad, instead of setting it aside.")
@click.option("--format", metavar="F", help="The files' format, where their content does not tell.")
@click.option("--flavour", type=click.Choice(["marc21", "unimarc"]), help="Which MARC, where the records do not tell.")
@click.option("--encoding", metavar="E", help="The files' encoding, where their bytes do not tell.")
@click.option("--base", metavar="IRI", help="Where a new catalogue will be served.  [default: http://localhost:8000]")
@click.option("--wait/--no-wait", default=True, help="Wait for another load to end, or fail at once.  [default: wait]")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Worker processes.  [default: one per core]")
@cluster_option
@json_option
@catalogue_option
def command(
    library: str,
    files: tuple[str, ...],
    workers: int | None,
    cluster: str | None,
    as_json: bool,
    folder: Path,
    **options: Any,
) -> None:
    """Load a library's export.

    A FILE may be a folder or an archive, or - for standard input. The first load creates the catalogue and the library.

    \b
    Example:
      unioncat load nyu export.mrc --full
    """
    from unioncat.loader.pipeline.dask_pool import DaskPool
    from unioncat.loader.pipeline.load import LoadOptions, load
    from unioncat.loader.pipeline.pool import LoadPool
    from unioncat.store.folder import Folder

    if cluster and workers:
        raise click.UsageError("--workers counts local processes, so it cannot go with --cluster")
    if options["delete"] and options["full"]:
        raise click.UsageError("a list of ids is not a full export, so --delete cannot go with --full")
    pool = DaskPool(cluster) if cluster else LoadPool(workers)
    with ProgressBar() as progress:
        report = load(Folder(folder), library, files, LoadOptions(**options), pool=pool, progress=progress)
    echo_report(report, as_json)
