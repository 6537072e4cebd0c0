"""The subcommands of `unioncat library` that report on a member's loads, records and their quality."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option

if TYPE_CHECKING:
    from unioncat.consortium.quality import QualityFinding

_PROBLEMS = {
    "invalid_isbn": "records with an invalid ISBN",
    "no_id": "records without an id",
    "duplicates": "manifestations that it has more than one record of",
    "doubtful_matches": "doubtful matches",
    "orphan_holdings": "holdings records without their bibliographic record",
}


@click.command()
@click.argument("code")
@json_option
@catalogue_option
def loads(code: str, as_json: bool, folder: Path) -> None:
    """List a member's loads and waiting uploads, latest first.

    \b
    Example:
      unioncat library loads nyu
    """
    from unioncat.consortium.members import loads as members_loads
    from unioncat.loader.pipeline.report import LoadReport
    from unioncat.store.folder import Folder

    found = members_loads.loads(Folder(folder), code)
    if as_json:
        echo_json([load.as_dict() for load in found])
        return
    for load in found:
        outcome = load.error or ""
        if load.report:
            report = LoadReport(**load.report)
            outcome = ", ".join(Path(file).name for file in report.files) + str(report).removeprefix(code)
        click.echo(f"{load.finished or load.received}  {load.id:17}  {load.status:7}  {outcome}".rstrip())


@click.command("set-aside")
@click.argument("code")
@click.argument("load", default="latest")
@click.option("--bytes", "as_bytes", is_flag=True, help="Print the records themselves, as they were received.")
@json_option
@catalogue_option
def set_aside(code: str, load: str, as_bytes: bool, as_json: bool, folder: Path) -> None:
    """List the records that a member's latest load, or another, set aside.

    \b
    Example:
      unioncat library set-aside nyu
    """
    from unioncat.consortium.members import loads as members_loads
    from unioncat.store.folder import Folder

    catalogue = Folder(folder)
    found = members_loads.set_aside(catalogue, members_loads.find(catalogue, code, load))
    if as_bytes:
        sys.stdout.buffer.writelines(data for _, data in found)
    elif as_json:
        echo_json([asdict(rejection) for rejection, _ in found])
    else:
        for rejection, _ in found:
            click.echo(str(rejection))


@click.command()
@click.argument("code")
@click.argument("local_id", metavar="ID")
@click.option("--kind", type=click.Choice(["bibliographic", "authority", "holdings"]), help="Where ids are shared.")
@catalogue_option
def record(code: str, local_id: str, kind: str | None, folder: Path) -> None:
    """Print a record as it was received, private fields included.

    \b
    Example:
      unioncat library record riverside r001
    """
    from unioncat.consortium.members.records import as_received
    from unioncat.store.folder import Folder

    with Folder(folder).reading() as db:
        sys.stdout.buffer.write(as_received(db, code, local_id, kind))


@click.command()
@click.argument("code")
@click.option("--examples", type=click.IntRange(0), default=10, show_default=True, help="Records to name for each.")
@json_option
@catalogue_option
def quality(code: str, examples: int, as_json: bool, folder: Path) -> None:
    """Report on the quality of a member's records.

    \b
    Example:
      unioncat library quality riverside
    """
    from unioncat.consortium.quality import report
    from unioncat.store.folder import Folder

    with Folder(folder).reading() as db:
        found = report(db, code, examples)
    if as_json:
        echo_json(asdict(found))
        return
    click.echo(f"{code}: {found.records:,} public bibliographic records; {found.suppressed:,} records suppressed\n")
    for name, finding in found.missing.items():
        # Rounded down, so that 100% means all.
        share = f"{(found.records - finding.count) * 1000 // found.records / 10:5.1f}%" if found.records else "     -"
        click.echo(f"{name:15}{share}{_missing_in(finding)}")
    for name, finding in found.problems.items():
        click.echo(f"\n{_PROBLEMS[name]}: {finding.count:,}")
        for example in finding.examples:
            click.echo(f"  {example.id}  {example.detail}")


def _missing_in(finding: "QualityFinding") -> str:
    named = ", ".join(example.id for example in finding.examples)
    return f"  missing in {finding.count:,}{': ' if named else ''}{named}" if finding.count else ""


COMMANDS = (loads, set_aside, record, quality)
