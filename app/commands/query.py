import json
import sys
from pathlib import Path

import click

from unioncat.commands._options import catalogue_option, warn
from unioncat.commands._querying import echo_table, service_option, stop_on_interrupt
from unioncat.queries import formats

_ENGINES = {"graph": "the graph (Oxigraph)", "columns": "the columns (DuckDB)", "external": "the external store"}


@click.command()
@click.argument("source", metavar="TEXT|FILE|-")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", *formats.NAMES], case_sensitive=False),
    help="[default: table for rows, turtle for a graph]",
)
@click.option("--no-rewrite", is_flag=True, help="Match the stored terms only, without the ontology.")
@click.option("--explain", is_flag=True, help="Show the rewritten query, its axioms and its engine; do not run it.")
@service_option
@catalogue_option
def command(
    source: str, form: str | None, no_rewrite: bool, explain: bool, services: frozenset[str], folder: Path
) -> None:
    """Run a SPARQL query, in any vocabulary of the ontology.

    \b
    Example:
      unioncat query 'SELECT ?title ?publisher { ?m marc21:245a ?title; unimarc:210c ?publisher } LIMIT 5'
    """
    from dataclasses import replace

    from unioncat.ontology import vocabulary
    from unioncat.queries import results
    from unioncat.queries.engines import engine
    from unioncat.queries.limits import UNLIMITED
    from unioncat.store.folder import Folder

    rows_as, graph_as = {
        None: (formats.JSON, formats.TURTLE),
        "table": (formats.JSON, formats.NTRIPLES),
    }.get(form) or (formats.named(form or "", formats.FOR_ROWS), formats.named(form or "", formats.FOR_GRAPHS))
    question = engine.Question(_read(source), not no_rewrite, rows_as, graph_as, explain=explain, advise=True)
    with stop_on_interrupt(), Folder(folder).snapshot() as snapshot:
        answer = engine.ask(snapshot, question, replace(UNLIMITED, services=services))
    for warning in (*vocabulary.load(snapshot.folder.ontology).warnings, *answer.warnings):
        warn(warning)
    if explain and form != "json":
        told = json.loads(answer.body)
        notes = [*told["axioms"], f"engine: {_ENGINES[told['engine']]}, as {told['reason']}"]
        click.echo("\n".join([told["query"].rstrip(), *(f"# {note}" for note in notes)]))
    elif form == "table" and answer.format == formats.NTRIPLES:
        echo_table(["subject", "predicate", "object"], results.from_ntriples(answer.body))
    elif form in (None, "table") and answer.format == formats.JSON:
        _echo_rows(answer.body)
    else:
        click.echo(answer.body, nl=not answer.body.endswith(b"\n"))


def _echo_rows(body: bytes) -> None:
    from unioncat.queries import results

    found = results.from_json(body)
    if isinstance(found, bool):
        click.echo(json.dumps(found))
    else:
        echo_table(list(found[0]) if found else results.solutions(body)[0], [list(row.values()) for row in found])


def _read(source: str) -> str:
    from unioncat.queries.sparql.saved import decode_query

    if source == "-":
        return decode_query(sys.stdin.buffer.read(), "standard input")
    # Every query has a brace or, if it is a bare DESCRIBE, begins with a keyword.
    is_text = "{" in source or source.lstrip().upper().startswith(("DESCRIBE", "PREFIX", "BASE", "SELECT", "ASK", "#"))
    if not source.strip() or (is_text and not _is_file(source)):
        return source
    return decode_query(Path(source).read_bytes(), source)


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:  # too long for a name
        return False
