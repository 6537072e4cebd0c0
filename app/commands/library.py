import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from unioncat.commands import _library_reports, _library_test, _library_tokens
from unioncat.commands._options import catalogue_option, echo_json, json_option
from unioncat.commands._progress import ProgressBar
from unioncat.commands._reports import echo_report

if TYPE_CHECKING:
    from unioncat.consortium.members.settings import Amendment

# A member's settings as options, each with its metavar and help. A service's begin with oai, sru or sparql.
_DETAILS = {
    "name": ("TEXT", "Its name, as readers see it."),
    "isil": ("ISIL", "Its ISO 15511 identifier."),
    "homepage": ("URL", "Its web site."),
    "record_link": ("URL", "A record in its own catalogue, with {id} for the record's id."),
    "format": ("F", "The default for its loads."),
    "flavour": ("marc21|unimarc", "The default for its loads."),
    "encoding": ("E", "The default for its loads."),
}
_FLAGS: dict[Any, str] = {
    "full": "Whether its files are whole exports by default.",
    "guarded": "Whether its loads and harvests are guarded by default.",
}
_SERVICES = {
    "oai": ("URL", "Its OAI-PMH feed, for `harvest`."),
    "oai_set": ("SPEC", "The set to harvest."),
    "oai_prefix": ("PREFIX", "The metadata prefix to harvest."),
    "sru": ("URL", "Its SRU server, for live searches."),
    "sru_schema": ("SCHEMA", "The record schema to ask for."),
    "sru_profile": ("NAME", "The kind of server: standard, koha, alma, dnb, bnf or sudoc."),
    "sru_indexes": ("USE=INDEX,...", "Its own indexes, such as title=pica.tit,isbn=pica.isb."),
    "sparql": ("URL", "Its SPARQL endpoint, for live searches."),
    "sparql_vocabulary": ("V", "The terms to ask it in."),
}


@click.group(invoke_without_command=True)
@json_option
@catalogue_option
@click.pass_context
def command(ctx: click.Context, as_json: bool, folder: Path) -> None:
    """Manage the member libraries and their tokens.

    With no subcommand it lists them.

    \b
    Example:
      unioncat library add nyu --name "New York University"
    """
    ctx.find_root().obj = folder
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_members, as_json=as_json, folder=folder)


def _settings(function: Callable[..., None]) -> Callable[..., None]:
    for name, text in reversed(_FLAGS.items()):
        function = click.option(f"--{name}/--no-{name}", default=None, help=text)(function)
    for name, (metavar, text) in reversed((_DETAILS | _SERVICES).items()):
        function = click.option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)(function)
    return function


def _amendment(given: dict[str, Any]) -> "Amendment":
    from unioncat.consortium.members.settings import Amendment

    services: dict[Any, dict[str, str]] = {}
    for name in _SERVICES:
        if given[name] is not None:
            kind, _, setting = name.partition("_")
            services.setdefault(kind, {})[setting or "url"] = given[name].strip()
    details = {name: given[name].strip() for name in _DETAILS if given[name] is not None}
    return Amendment(details, {name: given[name] for name in _FLAGS if given[name] is not None}, services)


@command.command()
@click.argument("code")
@_settings
@click.option("--base", metavar="IRI", help="Where a new catalogue will be served.  [default: http://localhost:8000]")
@catalogue_option
def add(code: str, base: str | None, folder: Path, **given: Any) -> None:
    """Add a member, and create the catalogue if there is none.

    \b
    Example:
      unioncat library add nyu --name "New York University" --isil US-NNU --full
    """
    from unioncat.consortium.members import settings as members
    from unioncat.store.folder import Folder

    with ProgressBar() as progress:
        members.add(Folder(folder), code, _amendment(given), base=base, progress=progress)
    click.echo(f"{code} is added")


@command.command("set")
@click.argument("code")
@_settings
@catalogue_option
def amend(code: str, folder: Path, **given: Any) -> None:
    """Change a member's details. An empty value clears one.

    \b
    Example:
      unioncat library set nyu --record-link "https://opac.example.org/record/{id}"
    """
    from unioncat.consortium.members import settings as members
    from unioncat.store.folder import Folder

    if all(value is None for value in given.values()):
        raise click.UsageError("name at least one thing to set")
    with ProgressBar() as progress:
        members.amend(Folder(folder), code, _amendment(given), progress=progress)
    click.echo(f"{code} is changed")


@command.command("list")
@json_option
@catalogue_option
def list_members(as_json: bool, folder: Path) -> None:
    """List the members, with their settings and the ids of their tokens.

    \b
    Example:
      unioncat library list --json
    """
    members = _members(folder)
    if as_json:
        echo_json(members)
        return
    for member in members:
        click.echo(f"{member['code']}: {member['records']:,} records")
        for name in (*_DETAILS, *_FLAGS, *_SERVICES):
            if member[name]:
                click.echo(f"  {name.replace('_', '-'):18} {'yes' if name in _FLAGS else member[name]}")
        for token in member["tokens"]:
            click.echo(f"  {'token':18} {token['id']}  {token['issued']}  {token['label']}".rstrip())


def _members(folder: Path) -> list[dict[str, Any]]:
    from unioncat.store.admin import addresses, tokens
    from unioncat.store.admin import database as admin_database
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries, records

    catalogue, found = Folder(folder), []
    with catalogue.reading() as db, admin_database.reading(catalogue) as admin_db:
        for library in libraries.members(db):
            member: dict[str, Any] = {"code": library.code, "records": records.count(db, library.id)}
            member |= {name: getattr(library, name) or None for name in _DETAILS}
            member |= {name: libraries.has_flag(db, library, name) for name in _FLAGS} | dict.fromkeys(_SERVICES)
            for address in addresses.registered(admin_db, library=library.code):
                member[address.kind] = address.url
                member |= {f"{address.kind}_{name}": text for name, text in address.settings.items()}
            found.append({**member, "tokens": [asdict(token) for token in tokens.held_by(admin_db, library.code)]})
    return found


@command.command()
@click.argument("code")
@click.option("--yes", is_flag=True, help="Do not ask.")
@catalogue_option
def remove(code: str, yes: bool, folder: Path) -> None:
    """Remove a member with all its records, and revoke its tokens.

    \b
    Example:
      unioncat library remove nyu --yes
    """
    from unioncat.consortium.members import settings as members
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries, records

    with Folder(folder).reading() as db:
        what = f"{code} and its {records.count(db, libraries.get(db, code).id):,} records"
    if not yes:
        if not sys.stdin.isatty():
            raise click.UsageError(f"only a backup could bring back {what}: add --yes to remove them")
        click.confirm(f"Remove {what}? Only a backup can bring them back", abort=True, err=True)
    with ProgressBar() as progress:
        count = members.remove(Folder(folder), code, progress=progress)
    click.echo(f"{code} is removed, with {count:,} records")


@command.command()
@click.argument("code")
@click.option("--steps", type=click.IntRange(1), default=1, metavar="N", help="Take back the last N loads, up to 7.")
@json_option
@catalogue_option
def undo(code: str, steps: int, as_json: bool, folder: Path) -> None:
    """Take back a member's last load that changed anything. A second undo redoes it.

    \b
    Example:
      unioncat library undo nyu
    """
    from unioncat.loader.pipeline import load
    from unioncat.store.folder import Folder

    with ProgressBar() as progress:
        report = load.undo(Folder(folder), code, steps, progress=progress)
    echo_report(report, as_json)


for _subcommand in (*_library_tokens.COMMANDS, *_library_reports.COMMANDS, _library_test.test):
    command.add_command(_subcommand)
