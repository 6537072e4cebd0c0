from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from unioncat.commands import _review_proposals
from unioncat.commands._options import catalogue_option, echo_json, json_option
from unioncat.commands._progress import ProgressBar
from unioncat.commands._review_entities import (
    decision_line,
    decision_row,
    echo_entities,
    entities_asked,
    entity_options,
)

if TYPE_CHECKING:
    from unioncat.consortium.review import Explanation
    from unioncat.store.ledger.decisions import Ruling


@click.group(invoke_without_command=True)
@json_option
@catalogue_option
@click.pass_context
def command(ctx: click.Context, as_json: bool, folder: Path) -> None:
    """Review doubtful matches and proposed records, and decide them.

    Name a record as LIBRARY:ID or by its IRI, a work or agent by its IRI, and a proposal by its number. With no
    subcommand it lists the doubtful pairs.

    \b
    Example:
      unioncat review list
    """
    ctx.find_root().obj = folder
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_doubtful, as_json=as_json, folder=folder)
        _review_proposals.mention_waiting(folder)


for each in _review_proposals.COMMANDS:
    command.add_command(each)


@command.command("list")
@click.option("--limit", type=click.IntRange(1), default=50, show_default=True, help="How many pairs to list.")
@click.option("--library", metavar="CODE", help="Only pairs in which this library has a record.")
@json_option
@catalogue_option
def list_doubtful(limit: int, library: str | None, as_json: bool, folder: Path) -> None:
    """List the pairs that may be one manifestation, likeliest first.

    \b
    Example:
      unioncat review list --limit 10
    """
    from unioncat.consortium import review
    from unioncat.store.folder import Folder

    with Folder(folder).reading() as db:
        _echo(review.doubtful(db, limit, library=library), as_json, "no pair is in doubt")


@command.command()
@click.argument("record")
@click.argument("other", required=False)
@entity_options
@json_option
@catalogue_option
def explain(record: str, other: str | None, as_json: bool, folder: Path, **options: Any) -> None:
    """Compare two records, works or agents, or say what holds one record's manifestation together.

    \b
    Example:
      unioncat review explain riverside:r001 montclair:m001
    """
    from unioncat.consortium import entity_review, review
    from unioncat.store.folder import Folder

    with Folder(folder).reading() as db:
        if asked := entities_asked(record, other, **options):
            echo_entities(entity_review.explain(db, asked), as_json)
            return
        found = [review.explain(db, record, other)] if other else review.why_merged(db, record)
    _echo(found, as_json, "it is merged with no other record")


def _add_decision_command(name: str, verdict: "Ruling | None", summary: str) -> None:
    @command.command(name, help=f"{summary}\n\n\b\nExample:\n  unioncat review {name} riverside:r001 montclair:m001")
    @click.argument("record")
    @click.argument("other", required=bool(verdict))
    @entity_options
    @click.option("--note", default="", hidden=not verdict, help="Why, for whoever reads the decision later.")
    @json_option
    @catalogue_option
    def decide(record: str, other: str | None, as_json: bool, folder: Path, note: str = "", **options: Any) -> None:
        from unioncat.consortium import entity_review, review
        from unioncat.store.folder import Folder

        if other is None and not record.isdecimal():
            raise click.UsageError("name two records, works or agents, or give a decision's number")
        with ProgressBar() as progress:
            if other is None:
                entities = entity_review.forget(Folder(folder), int(record), progress=progress)
            elif asked := entities_asked(record, other, **options):
                entities = entity_review.decide(Folder(folder), asked, verdict, note, progress=progress)
            else:
                entities, records = None, review.decide(Folder(folder), record, other, verdict, note, progress=progress)
        if entities:
            echo_entities(entities, as_json)
        else:
            _echo([records], as_json)


_add_decision_command("merge", "merge", "Decide that two records are one manifestation, or two works or agents one.")
_add_decision_command("keep-apart", "apart", "Decide that two records, works or agents are never one.")
_add_decision_command(
    "forget", None, "Take back the decision about two records, works or agents, or the one with a number."
)


@command.command("decisions")
@json_option
@catalogue_option
def list_decisions(as_json: bool, folder: Path) -> None:
    """List the decisions in force.

    \b
    Example:
      unioncat review decisions
    """
    from unioncat.consortium import entity_review
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import decisions

    with Folder(folder).reading() as db:
        made, entities = decisions.made(db), entity_review.made(db)
        names = decisions.names(db, [record for decision in made for record in decision[:2]])
    rows = [{"a": names[d.a], "b": names[d.b], "decision": d.verdict, "made": d.made, "note": d.note} for d in made]
    if as_json:
        echo_json([*({**row, "kind": "record"} for row in rows), *map(decision_row, entities)])
    else:
        for line in (*("  ".join(row.values()) for row in rows), *map(decision_line, entities)):
            click.echo(line.rstrip())


def _echo(explanations: "list[Explanation]", as_json: bool, if_none: str = "") -> None:
    if as_json:
        echo_json([asdict(found) for found in explanations])
        return
    blocks = []
    for found in explanations:
        decided = f"; staff decided: {found.decision}" if found.decision else ""
        decided += f', "{found.note}"' if found.note else ""
        lines = [
            f"{'merged' if found.merged else 'apart'} (compared: {found.outcome}, score {found.score:g}{decided})",
            *(f"  {side.record}  {side.citation}" for side in (found.a, found.b)),
            *(f"  - {reason}" for reason in found.reasons),
        ]
        blocks.append("\n".join(lines))
    click.echo("\n\n".join(blocks) or if_none)
