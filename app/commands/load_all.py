from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from unioncat.commands._loading import load_pool, loading_options
from unioncat.commands._options import catalogue_option, echo_json
from unioncat.commands._progress import ProgressBar
from unioncat.commands._reports import echo_problems

SOME_REFUSED = 3


@click.command("load-all")
@click.argument("exports", nargs=-1, required=True, metavar="[LIBRARY=]FILE...")
@loading_options
@catalogue_option
def command(
    exports: tuple[str, ...], workers: int | None, cluster: str | None, as_json: bool, folder: Path, **options: Any
) -> None:
    """Load several libraries' exports at once.

    This is quicker than loading them in turn. Each FILE is a file, folder or archive that is named for its library, as
    nyu.mrc or nyu/, unless LIBRARY= says whose it is. If one library's export is refused, the others still load, and
    the exit status is 3.

    \b
    Example:
      unioncat load-all exports/nyu.mrc exports/auc/ aub=tonight.zip --full
    """
    from unioncat.loader.pipeline.load import LoadOptions
    from unioncat.loader.pipeline.load_all import load_all
    from unioncat.store.folder import Folder

    pool, by_library = load_pool(workers, cluster), _by_library(exports, folder)
    with ProgressBar() as progress:
        outcome = load_all(Folder(folder), by_library, LoadOptions(**options), pool=pool, progress=progress)
    for report in outcome.loaded:
        echo_problems(report, f"{report.library}: ")
        if not as_json:
            click.echo(str(report))
    for refused in outcome.refused:
        click.echo(f"Error: {refused.library} was not loaded: {refused.error}", err=True)
    if as_json:
        echo_json(asdict(outcome))
    if outcome.refused:
        raise click.exceptions.Exit(SOME_REFUSED if outcome.loaded else 1)


def _by_library(exports: tuple[str, ...], folder: Path) -> dict[str, list[str]]:
    from unioncat.loader.pipeline.load_all import library_of
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries

    members = []
    if (stored := Folder(folder)).exists():
        with stored.reading() as db:
            members = [library.code for library in libraries.members(db)]
    found: dict[str, list[str]] = {}
    for export in exports:
        code, is_named, path = export.partition("=")
        if not is_named or "/" in code:
            code, path = library_of(Path(export), members), export
        if not (code and path) or export == "-":
            raise click.UsageError(f"{export!r} does not name both a library and a file: write LIBRARY=FILE")
        found.setdefault(code, []).append(path)
    return found
