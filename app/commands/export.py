import sys
from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option, warn
from unioncat.commands._output import echo_losses, opened, target_options


@click.command()
@click.argument("what", nargs=-1, metavar="[LIBRARY [ID...] | IRI...]")
@click.option("--query", metavar="TEXT|FILE|-", help="Export the records, manifestations or works that SPARQL finds.")
@target_options(required=False)
@click.option("--all-records", is_flag=True, help="Every library's record of a manifestation, not only the fullest.")
@click.option("--as-received", is_flag=True, help="In place of --to: the bytes as they came, private matter included.")
@catalogue_option
def command(
    what: tuple[str, ...],
    query: str | None,
    output: Path | None,
    all_records: bool,
    as_received: bool,
    folder: Path,
    **options: Any,
) -> None:
    """Write a library's records, some of them, or those that a query finds.

    An IRI is that of a record, a manifestation or a work. What the format cannot carry is listed on standard error.

    \b
    Example:
      unioncat export riverside --to unimarc-xml -o riverside.xml
      unioncat export --query 'SELECT ?m { ?m uc:year 2003 }' --to bibtex
    """
    from unioncat.loader.writers.convert import Target
    from unioncat.loader.writers.export import export, export_as_received
    from unioncat.loader.writers.selection import select
    from unioncat.queries.engines import engine
    from unioncat.store.folder import Folder

    if bool(what) == (query is not None):
        raise click.UsageError("name a library or some IRIs, or else give --query")
    if as_received == bool(options["to"]):
        raise click.UsageError("give either --to FORMAT or --as-received")
    target = None if as_received else Target(**options)
    with Folder(folder).snapshot() as snapshot:
        result = None if query is None else engine.query(snapshot, _text(query), on_warning=warn)
        stored = select(snapshot, what, result, target, all_records)
        with opened(output, options["to"], [snapshot.folder.ledger]) as out:
            count, losses = export(snapshot, stored, target, out) if target else (export_as_received(stored, out), None)
    if losses:
        echo_losses(options["to"], losses)
    click.echo(f"{count:,} exported", err=True)


def _text(query: str) -> str:
    """The query itself, or the content of the file that it names."""
    from unioncat.loader.readers.encodings.text import decode_text

    if query == "-" or ("{" not in query and not query.upper().startswith("DESCRIBE ")):
        return decode_text(sys.stdin.buffer.read() if query == "-" else Path(query).read_bytes())[0]
    return query
