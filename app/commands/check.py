from pathlib import Path

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option, warn
from unioncat.commands._progress import ProgressBar


@click.command()
@json_option
@catalogue_option
def command(as_json: bool, folder: Path) -> None:
    """Verify that the ledger, the index and the graph agree.

    It exits with 1 if they do not, and names the cure.

    \b
    Example:
      unioncat check
    """
    from unioncat.loader.pipeline.check import check
    from unioncat.ontology import vocabulary
    from unioncat.store.folder import Folder

    with ProgressBar() as progress:
        problems = check(Folder(folder), progress)
    for warning in vocabulary.load(Folder(folder).ontology).warnings:
        warn(warning)
    if as_json:
        echo_json({"ok": not problems, "problems": problems})
    else:
        click.echo("\n".join(problems) or "ok: the ledger, the index and the graph agree")
    if problems:
        raise SystemExit(1)
