from pathlib import Path

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option
from unioncat.commands._progress import ProgressBar


@click.group()
def command() -> None:
    """Keep the graph in an external SPARQL 1.1 store, and have queries answered there.

    \b
    Example:
      unioncat graph status
    """


@command.command()
@click.option("--query-url", required=True, metavar="URL", help="Where the store takes SPARQL queries.")
@click.option("--update-url", required=True, metavar="URL", help="Where it takes SPARQL updates.")
@click.option("--store-url", required=True, metavar="URL", help="Where it speaks the Graph Store Protocol.")
@click.option("--graph", required=True, metavar="IRI", help="The named graph that is given over to the catalogue.")
@click.option("--user", default="", metavar="NAME", help="Its password is read from $UNIONCAT_GRAPH_PASSWORD.")
@click.option("--replace", is_flag=True, help="Delete whatever that graph holds now.")
@catalogue_option
def attach(replace: bool, folder: Path, **addresses: str) -> None:
    """Attach a store, and send it the whole graph.

    \b
    Example:
      unioncat graph attach --graph urn:example:catalogue --user loader \\
        --query-url http://localhost:8890/sparql \\
        --update-url http://localhost:8890/sparql-auth \\
        --store-url http://localhost:8890/sparql-graph-crud-auth
    """
    from unioncat.store.folder import Folder
    from unioncat.store.remote import Attachment, attachment

    with ProgressBar() as progress:
        attachment.attach(Folder(folder), Attachment(**addresses), replace=replace, note=progress.note)
    _send(folder)


@command.command()
@click.option("--all", "everything", is_flag=True, help="Empty the store's graph, and send everything again.")
@catalogue_option
def sync(everything: bool, folder: Path) -> None:
    """Send the store the changes that it has missed.

    \b
    Example:
      unioncat graph sync
    """
    from unioncat.store.folder import Folder
    from unioncat.store.remote import attachment

    if everything:
        catalogue = Folder(folder)
        with ProgressBar() as progress:
            attachment.attach(catalogue, attachment.attached(catalogue), replace=True, note=progress.note)
    _send(folder)


@command.command()
@json_option
@catalogue_option
def status(as_json: bool, folder: Path) -> None:
    """Report which store is attached, and how far behind it is.

    It exits with 1 unless the store is current.

    \b
    Example:
      unioncat graph status --json
    """
    from msgspec.structs import asdict

    from unioncat.store.folder import Folder
    from unioncat.store.remote import attachment

    catalogue = Folder(folder)
    store = attachment.attached(catalogue)
    with catalogue.reading() as db:
        standing = attachment.standing(catalogue, db)
    if standing is None:
        raise click.ClickException("the store has just been detached")
    if as_json:
        echo_json({name: value for name, value in asdict(store).items() if name != "id"} | asdict(standing))
    else:
        click.echo(f"<{store.graph}> at {store.query_url} is {standing}")
    if standing.state != "current":
        raise SystemExit(1)


@command.command()
@catalogue_option
def check(folder: Path) -> None:
    """Compare every subject in the store with the embedded graph.

    `unioncat check` compares a sample. Both exit with 1 on a difference.

    \b
    Example:
      unioncat graph check
    """
    from unioncat.store.folder import Folder
    from unioncat.store.remote import attachment, comparison

    catalogue = Folder(folder)
    attachment.attached(catalogue)
    with catalogue.snapshot() as snapshot:
        problems = comparison.problems(snapshot, everything=True)
    click.echo("\n".join(problems) or "ok: the external store and the embedded graph agree")
    if problems:
        raise SystemExit(1)


@command.command()
@catalogue_option
def detach(folder: Path) -> None:
    """Go back to the embedded graph alone. The store keeps what it has.

    \b
    Example:
      unioncat graph detach
    """
    from unioncat.store.folder import Folder
    from unioncat.store.remote import attachment

    with ProgressBar() as progress:
        store = attachment.detach(Folder(folder), progress.note)
    click.echo(f"detached; the store still has the graphs <{store.graph}> and <{store.state_graph}>")


def _send(folder: Path) -> None:
    from unioncat.store.folder import Folder
    from unioncat.store.remote import RemoteFailed, attachment, outbox, sending

    catalogue = Folder(folder)
    store = attachment.attached(catalogue)
    with catalogue.reading() as db:
        unsent = outbox.backlog(db, sending.delivery(catalogue, store).sent).subjects
    try:
        with ProgressBar() as progress:
            progress.stage("sending", unsent)
            sent = sending.sync(catalogue, on_sent=progress.advance)
    except RemoteFailed as error:
        raise RemoteFailed(f"the external store is behind: {error}") from error
    click.echo(f"sent {sent:,} subjects; <{store.graph}> is current")
