import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from unioncat.commands._options import catalogue_option, warn
from unioncat.commands._output import echo_losses, opened, target_options

if TYPE_CHECKING:
    from unioncat.store.folder import Snapshot
    from unioncat.store.ledger.records import StoredRecord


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
    from unioncat.store.folder import Folder

    if bool(what) == (query is not None):
        raise click.UsageError("name a library or some IRIs, or else give --query")
    if as_received == bool(options["to"]):
        raise click.UsageError("give either --to FORMAT or --as-received")
    target = None if as_received else Target(**options)
    # The linked form merges the records itself, and would lose the other libraries' copies.
    all_records = all_records or bool(target and target.is_rdf and target.level == "linked")
    with Folder(folder).snapshot() as snapshot:
        stored = _selected(snapshot, what, query, all_records)
        with opened(output, options["to"], [snapshot.folder.ledger]) as out:
            count, losses = export(snapshot, stored, target, out) if target else (export_as_received(stored, out), None)
    if losses:
        echo_losses(options["to"], losses)
    click.echo(f"{count:,} exported", err=True)


def _selected(snapshot: "Snapshot", what: tuple[str, ...], query: str | None, every: bool) -> Iterable["StoredRecord"]:
    from unioncat.loader.writers import export

    if query is not None:
        return export.under(snapshot, _found(snapshot, query), every)
    if "/" in what[0]:
        return list(export.under(snapshot, what, every))
    if len(what) == 1:
        return export.of_library(snapshot, what[0])
    return [export.by_local_id(snapshot, what[0], local_id) for local_id in dict.fromkeys(what[1:])]


def _found(snapshot: "Snapshot", query: str) -> list[str]:
    """From each row or triple, the first IRI that has records."""
    from unioncat.loader.readers.encodings.text import decode_text
    from unioncat.loader.writers.export import NothingToExport, path_of
    from unioncat.queries.engines import engine

    if query == "-" or ("{" not in query and not query.upper().startswith("DESCRIBE ")):
        query = decode_text(sys.stdin.buffer.read() if query == "-" else Path(query).read_bytes())[0]
    result = engine.query(snapshot, query, on_warning=warn)
    rows = [] if isinstance(result, bool) else [row.values() if isinstance(row, dict) else row[:1] for row in result]
    ours = ([v for v in row if isinstance(v, str) and "://" in v and path_of(snapshot, v)] for row in rows)
    iris = [found[0] for found in ours if found]
    if not iris and (rows or isinstance(result, bool)):
        raise NothingToExport(
            "the query selects no record, manifestation or work; for its own table, use `unioncat query`"
        )
    return iris
