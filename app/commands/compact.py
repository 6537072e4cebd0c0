from pathlib import Path

import click

from unioncat.commands._options import catalogue_option
from unioncat.commands._progress import ProgressBar


@click.command()
@catalogue_option
def command(folder: Path) -> None:
    """Give back the disk that loads have left unused.

    Queries go on meanwhile. It needs as much free space as the catalogue takes.

    \b
    Example:
      unioncat compact
    """
    from unioncat.loader.pipeline.derive.steps import reindex
    from unioncat.loader.pipeline.pool import LoadPool
    from unioncat.store.compaction import compact
    from unioncat.store.folder import Folder

    with ProgressBar() as progress, LoadPool() as pool:
        before, after = compact(
            Folder(folder), lambda change: reindex(change.db, change.index(), pool, progress), progress.note
        )
    click.echo(f"{before / 1e6:,.1f} MB became {after / 1e6:,.1f} MB")
