from pathlib import Path
from typing import Any

import click

from unioncat.commands._loading import load_pool, loading_options
from unioncat.commands._options import catalogue_option
from unioncat.commands._progress import ProgressBar
from unioncat.commands._reports import echo_report


@click.command()
@click.argument("library")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@loading_options
@click.option("--delete", is_flag=True, help="The files are lists of the ids to delete, one to a line.")
@click.option(
    "--force", is_flag=True, help="Let --full remove over a fifth, trust a broken export, overrule --guarded."
)
@click.option("--format", metavar="F", help="The files' format, where their content does not tell.")
@click.option("--flavour", type=click.Choice(["marc21", "unimarc"]), help="Which MARC, where the records do not tell.")
@click.option("--encoding", metavar="E", help="The files' encoding, where their bytes do not tell.")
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
    from unioncat.loader.pipeline.load import LoadOptions, load
    from unioncat.store.folder import Folder

    if options["delete"] and options["full"]:
        raise click.UsageError("a list of ids is not a full export, so --delete cannot go with --full")
    pool = load_pool(workers, cluster)
    with ProgressBar() as progress:
        report = load(Folder(folder), library, files, LoadOptions(**options), pool=pool, progress=progress)
    echo_report(report, as_json)
