from functools import partial
from pathlib import Path

import click

from unioncat.commands._options import folder_option, upgrade_catalogue
from unioncat.commands._progress import ProgressBar


@click.command()
@click.argument("backup", type=click.Path(file_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the catalogue that is there.")
@folder_option
def command(backup: Path, force: bool, folder: Path) -> None:
    """Make the catalogue what a backup holds.

    The backup is checked in full before anything is replaced. A server may keep running.

    \b
    Example:
      unioncat restore backups/latest --force
    """
    from unioncat.loader.pipeline.check import check
    from unioncat.store.backup import restore
    from unioncat.store.folder import Folder

    with ProgressBar() as progress:
        verify = partial(check, progress=progress, backup=True)
        restore(Folder(backup), Folder(folder), verify, force=force, note=progress.note)
    upgrade_catalogue(folder)
    click.echo(f"{folder} is restored from {backup}")
