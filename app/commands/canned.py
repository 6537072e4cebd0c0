from pathlib import Path
from typing import TYPE_CHECKING

import click

from unioncat.commands._options import catalogue_option, echo_json, warn
from unioncat.commands._querying import echo_table, service_option, stop_on_interrupt

if TYPE_CHECKING:
    from unioncat.queries.canned.library import CannedQueries


@click.command()
@click.argument("name", required=False)
@click.argument("assignments", nargs=-1, metavar="[PARAMETER=VALUE]...")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json", "csv", "tsv", "sparql-json", "sparql-xml"], case_sensitive=False),
    default="table",
    show_default=True,
)
@service_option
@catalogue_option
def command(name: str | None, assignments: tuple[str, ...], form: str, services: frozenset[str], folder: Path) -> None:
    """Run a canned query, or list them all. Each also takes limit= and offset=.

    \b
    Example:
      unioncat canned years --format csv
    """
    from dataclasses import replace

    from unioncat.ontology import vocabulary
    from unioncat.queries import formats
    from unioncat.queries.canned import arguments, library, page, running
    from unioncat.queries.errors import BadParameter
    from unioncat.queries.limits import UNLIMITED
    from unioncat.store.folder import Folder

    catalogue = Folder(folder)
    ontology = vocabulary.load(catalogue.ontology)
    queries = library.load(catalogue.queries, ontology.prefixes)
    if name is None:
        _echo_list(queries, as_json=form == "json")
        return
    for assignment in assignments:
        if "=" not in assignment:
            raise click.UsageError(f"{assignment!r} is not PARAMETER=VALUE")
    try:
        canned = queries.get(name)
        given = arguments.read(canned, [each.partition("=")[::2] for each in assignments], ontology)
    except (library.NoSuchQuery, BadParameter) as error:
        raise click.UsageError(str(error)) from error
    with stop_on_interrupt(), catalogue.snapshot() as snapshot:
        found = running.run_here(snapshot, canned, given, replace(UNLIMITED, services=services))
    if written_as := formats.named(form, page.FORMATS):
        body = found.written(written_as)
        click.echo(body, nl=not body.endswith(b"\n"))
    else:
        echo_table(found.columns, [list(row.values()) for row in found.rows()])
    for warning in found.warnings:
        warn(warning)
    if found.more:
        warn(f"this is one page: offset={given.offset + given.limit} gives the next, limit= a longer one")


def _echo_list(queries: "CannedQueries", *, as_json: bool) -> None:
    for problem in queries.problems():
        warn(problem)
    if as_json:
        echo_json([canned.listing() for canned in queries])
        return
    rows = [
        [c.name, " ".join(f"{n}=" if p.required else f"[{n}=]" for n, p in c.header.parameters.items()), c.title()]
        for c in queries
    ]
    echo_table(["name", "parameters", "title"], rows)
