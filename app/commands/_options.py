"""Options that many commands take, and how they print JSON and warnings."""

import json
import os
from collections.abc import Callable
from contextlib import closing
from functools import wraps
from pathlib import Path
from typing import Any

import click


def _folder(ctx: click.Context, _param: click.Parameter, given: Path | None) -> Path:
    return given or Path(ctx.find_root().obj or os.environ.get("UNIONCAT_CATALOGUE") or "catalogue")


# For the commands that take a catalogue in any format, or upgrade it themselves.
folder_option = click.option(
    "--catalogue",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    callback=_folder,
    help="The catalogue's folder.  [default: $UNIONCAT_CATALOGUE, else ./catalogue]",
)
cluster_option = click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler, whose workers do the work.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def catalogue_option(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command its `folder`, with the catalogue there upgraded if an earlier release stored it."""

    @wraps(command)
    def upgraded(*arguments: Any, folder: Path, **options: Any) -> None:
        upgrade_catalogue(folder, read_only=options.get("read_only", False), wait=options.get("wait", True))
        command(*arguments, folder=folder, **options)

    return folder_option(upgraded)


def upgrade_catalogue(path: Path, *, read_only: bool = False, wait: bool = True) -> None:
    from unioncat.loader.pipeline.upgrade import stored_format, upgrade
    from unioncat.store.folder import Folder
    from unioncat.store.ledger.database import FORMAT_VERSION

    with closing(Folder(path, read_only)) as folder:
        if stored_format(folder) < FORMAT_VERSION:
            from unioncat.commands._progress import ProgressBar

            with ProgressBar() as progress:
                upgrade(folder, progress, wait=wait)


def echo_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, indent=2))


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)
