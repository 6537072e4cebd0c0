from functools import partial
from pathlib import Path

import click

from unioncat.commands._options import folder_option


@click.command()
@click.argument("destination", type=click.Path(file_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Put it in the place of the backup that is there.")
@folder_option
def command(destination: Path, replace: bool, folder: Path) -> None:
    """Copy the catalogue, while it serves and loads.

    The copy is itself a catalogue, which `serve --read-only` can serve and `restore` can put back.

    \b
    Example:
      unioncat backup backups/latest --replace
    """
    from unioncat.store.backup import backup
    from unioncat.store.folder import Folder

    generation = backup(Folder(folder), Folder(destination), replace=replace, note=partial(click.echo, err=True))
    click.echo(f"generation {generation} is backed up in {destination}")
