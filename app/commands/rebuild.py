from pathlib import Path

import click

from unioncat.commands._loading import load_pool
from unioncat.commands._options import catalogue_option, cluster_option
from unioncat.commands._progress import ProgressBar


@click.command()
@click.option("--base", metavar="IRI", help="Move every IRI of the catalogue under this address.")
@click.option("--changed", is_flag=True, help="Only take in changed ontology files and libraries' rules.")
@cluster_option
@catalogue_option
def command(base: str | None, changed: bool, cluster: str | None, folder: Path) -> None:
    """Derive the graph and the index again from the ledger.

    \b
    Example:
      unioncat rebuild --base https://catalogue.example.org
    """
    from unioncat.loader.pipeline.rebuild import rebuild, refresh
    from unioncat.store.folder import Folder

    if base is not None and changed:
        raise click.UsageError("--base changes every IRI, so it cannot go with --changed")
    catalogue, pool = Folder(folder), load_pool(None, cluster)
    with ProgressBar() as progress:
        if changed:
            refresh(catalogue, pool=pool, progress=progress)
        else:
            rebuild(catalogue, base=base, pool=pool, progress=progress)
    with catalogue.snapshot() as snapshot:
        click.echo(f"generation {snapshot.generation} is current, under {snapshot.base}")
