from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option, warn


@click.command()
@click.argument("library", required=False)
@click.option(
    "--overdue",
    "hours",
    type=click.FloatRange(0, 10**6),
    metavar="HOURS",
    help="Exit with 1 if a member has had no successful load or harvest for so long.",
)
@json_option
@catalogue_option
def command(library: str | None, hours: float | None, as_json: bool, folder: Path) -> None:
    """Report what the catalogue holds, and how each member's loads are going.

    With a LIBRARY, report its last load and every record that this set aside.

    \b
    Example:
      unioncat status --overdue 30
    """
    from unioncat.consortium.status import overdue
    from unioncat.store.folder import Folder

    if library:
        _library(folder, library, as_json)
    else:
        _catalogue(folder, as_json)
    if hours is not None and (late := [code for code in overdue(Folder(folder), hours) if library in (None, code)]):
        raise click.ClickException(f"overdue, with no successful load in {hours:g} hours: {', '.join(late)}")


def _catalogue(folder: Path, as_json: bool) -> None:
    from unioncat.consortium.status import status
    from unioncat.loader.pipeline.rules_in_force import RulesProblem
    from unioncat.store.folder import Folder

    found = status(Folder(folder))
    if found["problem"]:
        warn(found["problem"])
    for problem in found["rules_problems"]:
        warn(str(RulesProblem(**problem)))
    if as_json:
        echo_json(found)
        return
    click.echo(f"generation {found['generation']}, under {found['base']}")
    click.echo(
        ", ".join(f"{found[name]:,} {name}" for name in ("records", "manifestations", "works", "agents", "concepts"))
    )
    if store := found.get("external_store"):
        unsent = f", with {store['unsent_subjects']:,} subjects unsent since {store['unsent_since']}"
        click.echo(f"the external store is {store['state']}{unsent if store['unsent_since'] else ''}")
    width = max((len(member["code"]) for member in found["libraries"]), default=0)
    for member in found["libraries"]:
        click.echo(f"  {member['code']:{width}}  {_summary(member)}")


def _summary(member: dict[str, Any]) -> str:
    last = member["last_load"]
    loaded = f"last load {last['finished']}, {last['rejected']:,} set aside" if last else "never loaded"
    if member["last_success"] and not (last and last["finished"] == member["last_success"]):
        loaded += f"; last success {member['last_success']}"
    if member["failures"]:
        cause = member["last_error"].partition("\n")[0]
        loaded += f"; {member['failures']:,} FAILED since, the last at {member['last_failure']}: {cause}"
    return f"{member['records']:9,} records; {loaded}"


def _library(folder: Path, code: str, as_json: bool) -> None:
    from dataclasses import asdict

    from unioncat.loader.pipeline.report import Rejection
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import history, libraries
    from unioncat.store.status import library_status

    with Folder(folder).reading() as db:
        member = library_status(Folder(folder), db, libraries.get(db, code))
        aside = history.set_aside(db, member["last_load"]["id"]) if member["last_load"] else []
    rejections = [Rejection(r.file, r.number, r.position, r.reason, r.local_id) for r in aside]
    if as_json:
        echo_json({**member, "set_aside": [asdict(rejection) for rejection in rejections]})
        return
    click.echo(f"{member['name']}: {_summary(member).strip()}")
    for rejection in rejections:
        click.echo(f"set aside: {rejection}")
