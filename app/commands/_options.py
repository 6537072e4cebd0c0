"""Options that many commands take, and how they print JSON and warnings."""

import json
import os
from pathlib import Path

import click


def _folder(ctx: click.Context, _param: click.Parameter, given: Path | None) -> Path:
    return given or Path(ctx.find_root().obj or os.environ.get("UNIONCAT_CATALOGUE") or "catalogue")


catalogue_option = click.option(
    "--catalogue",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    callback=_folder,
    help="The catalogue's folder.  [default: $UNIONCAT_CATALOGUE, else ./catalogue]",
)
cluster_option = click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler, whose workers do the work.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def echo_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, indent=2))


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)
