"""The subcommands of `unioncat review` that deal with proposed records."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option
from unioncat.commands._progress import ProgressBar

if TYPE_CHECKING:
    from unioncat.store.admin.proposals import Proposal, Status

_numbers = click.argument("numbers", metavar="NUMBER...", type=click.IntRange(1), nargs=-1, required=True)
_note = click.option("--note", default="", help="Why. The library can read it.")
_library = click.option("--library", metavar="CODE", help="Only this library's.")


@click.command("proposals")
@_library
@click.option("--all", "decided", is_flag=True, help="Those that have been decided too.")
@click.option("--limit", type=click.IntRange(1, 10**9), default=50, show_default=True, help="How many to list.")
@json_option
@catalogue_option
def list_proposals(library: str | None, decided: bool, limit: int, as_json: bool, folder: Path) -> None:
    """List the records that wait: members' own first, then those that live searches found.

    \b
    Example:
      unioncat review proposals --limit 10
    """
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import proposals
    from unioncat.store.folder import Folder

    _check_library(folder, library)
    with admin_database.reading(Folder(folder)) as db:
        _echo(proposals.listed(db, library, None if decided else "waiting", limit), as_json)


@click.command()
@click.argument("number", type=click.IntRange(1))
@json_option
@catalogue_option
def show(number: int, as_json: bool, folder: Path) -> None:
    """Print a proposed record as MARCMaker text, to read or to correct.

    \b
    Example:
      unioncat review show 1 > record.mrk
    """
    from unioncat.consortium.proposals import queue
    from unioncat.store.folder import Folder

    _check_library(folder)
    shown = queue.show(Folder(folder), queue.get(Folder(folder), number))
    if shown.problem:
        raise click.ClickException(shown.problem)
    if as_json:
        echo_json({**shown.proposal.as_dict(), "replaces": shown.replaces, "record": shown.text})
        return
    if shown.replaces is not None and shown.proposal.status == "waiting":
        click.echo(f"it would replace the library's record {shown.proposal.local_id}: {shown.replaces}", err=True)
    click.echo(shown.text, nl=False)


@click.command()
@_numbers
@click.option("--corrected", type=click.File("rb"), help="Load this in its place: one record, in any format.")
@_note
@json_option
@catalogue_option
def accept(numbers: tuple[int, ...], corrected: BinaryIO | None, note: str, as_json: bool, folder: Path) -> None:
    """Load proposed records as their libraries' own.

    \b
    Example:
      unioncat review accept 1 --corrected record.mrk
    """
    from unioncat.consortium.proposals import queue
    from unioncat.store.folder import Folder

    if corrected and len(numbers) > 1:
        raise click.UsageError("--corrected goes with one proposal")
    correction, chosen = corrected.read() if corrected else None, _check_proposals(folder, numbers, queue.ACCEPTABLE)
    with ProgressBar() as progress:
        done = [queue.accept(Folder(folder), each, correction, note, progress=progress) for each in chosen]
    _echo(done, as_json)


@click.command()
@_numbers
@_note
@json_option
@catalogue_option
def refuse(numbers: tuple[int, ...], note: str, as_json: bool, folder: Path) -> None:
    """Refuse proposed records. No search queues them again.

    \b
    Example:
      unioncat review refuse 2 --note "an order record"
    """
    from unioncat.consortium.proposals import queue
    from unioncat.store.folder import Folder

    _echo(
        [queue.refuse(Folder(folder), each, note) for each in _check_proposals(folder, numbers, ["waiting"])], as_json
    )


@click.command()
@click.argument("number", type=click.IntRange(1))
@_note
@json_option
@catalogue_option
def withdraw(number: int, note: str, as_json: bool, folder: Path) -> None:
    """Take an accepted record out of the catalogue.

    \b
    Example:
      unioncat review withdraw 1
    """
    from unioncat.consortium.proposals import queue
    from unioncat.store.folder import Folder

    _check_library(folder)
    with ProgressBar() as progress:
        done = queue.withdraw(Folder(folder), number, note, progress=progress)
    _echo([done], as_json)


@click.command()
@_library
@json_option
@catalogue_option
def discard(library: str | None, as_json: bool, folder: Path) -> None:
    """Empty the queue of what live searches found, refusing nothing.

    \b
    Example:
      unioncat review discard
    """
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import proposals
    from unioncat.store.folder import Folder

    _check_library(folder, library)
    with admin_database.writing(Folder(folder)) as db:
        count = proposals.discard_found(db, library)
    if as_json:
        echo_json({"discarded": count})
    else:
        click.echo(f"{count:,} discarded")


def mention_waiting(folder: Path) -> None:
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import proposals
    from unioncat.store.folder import Folder

    with admin_database.reading(Folder(folder)) as db:
        if count := proposals.waiting(db):
            click.echo(f"proposed records waiting: {count:,}; `unioncat review proposals` lists them", err=True)


def _check_library(folder: Path, library: str | None = None) -> None:
    """Fails for a missing catalogue or an unknown library, which would otherwise look like an empty queue."""
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries

    with Folder(folder).reading() as db:
        if library is not None:
            libraries.get(db, library)


def _check_proposals(folder: Path, numbers: Sequence[int], open_to: "Sequence[Status]") -> list[int]:
    """Checks every proposal before any is decided, so that one wrong number changes nothing."""
    from unioncat.consortium.proposals import queue
    from unioncat.store.folder import Folder

    _check_library(folder)
    return [queue.get(Folder(folder), number, open_to).id for number in dict.fromkeys(numbers)]


def _echo(listed: "list[Proposal]", as_json: bool) -> None:
    if as_json:
        echo_json([each.as_dict() for each in listed])
        return
    for each in listed:
        line = f"{each.id}  {each.status}  {each.origin}  {each.library}:{each.local_id}  {each.citation}  {each.note}"
        click.echo("".join(filter(str.isprintable, line)).rstrip())
    if not listed:
        click.echo("no record is waiting")


COMMANDS = (list_proposals, show, accept, refuse, withdraw, discard)
