import shutil
import sys
from pathlib import Path

import click

from unioncat.commands._options import catalogue_option
from unioncat.commands._output import opened


@click.command()
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="[default: stdout]")
@click.option(
    "--vocabulary",
    metavar="PREFIX",
    help="Write the catalogue in this vocabulary's terms and shape, such as bf, schema, blt or dcterms.",
)
@catalogue_option
def command(output: Path | None, vocabulary: str | None, folder: Path) -> None:
    """Write the whole graph, with the ontology, as gzipped N-Triples.

    \b
    Example:
      unioncat dump -o catalogue.nt.gz
      unioncat dump --vocabulary bf -o bibframe.nt.gz
    """
    from unioncat.store.folder import Folder
    from unioncat.store.graph import dump

    if output is None and sys.stdout.isatty():
        raise click.UsageError("gzip cannot be shown on a terminal; give -o FILE, or pipe it")
    with Folder(folder).snapshot() as snapshot, opened(output, None, [snapshot.folder.ledger]) as out:
        if vocabulary and vocabulary != "uc":
            from unioncat.ontology.vocabulary import load
            from unioncat.queries.rewriter.views import vocabularies
            from unioncat.queries.translation import whole

            ontology = load(snapshot.folder.ontology)
            dump.write_triples(whole.triples(snapshot, ontology, vocabularies.named(vocabulary, ontology)), out)
        elif path := dump.kept(snapshot):
            with path.open("rb") as ready:
                shutil.copyfileobj(ready, out)
        else:
            dump.write(snapshot.graph_path, out)
