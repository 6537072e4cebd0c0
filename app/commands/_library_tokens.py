"""The subcommands of `unioncat library` that deal with tokens."""

from dataclasses import asdict
from pathlib import Path

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option


@click.command()
@click.argument("code", required=False)
@click.option("--admin", is_flag=True, help="An administrator's token, for the review page, in place of a CODE.")
@click.option("--label", default="", help="A reminder of who has it.")
@catalogue_option
def token(code: str | None, admin: bool, label: str, folder: Path) -> None:
    """Issue a token and print it. It cannot be shown again.

    \b
    Example:
      unioncat library token nyu --label "nightly cron"
    """
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import tokens
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries

    if admin == (code is not None):
        raise click.UsageError("give either a library's code or --admin")
    catalogue = Folder(folder)
    if code is not None:
        with catalogue.reading() as db:
            libraries.get(db, code)
    with admin_database.writing(catalogue) as db:
        secret = tokens.issue(db, code, "".join(filter(str.isprintable, label)))
    click.echo(secret)


@click.command("tokens")
@json_option
@catalogue_option
def list_tokens(as_json: bool, folder: Path) -> None:
    """List the tokens in force, administrators' too, by id.

    \b
    Example:
      unioncat library tokens
    """
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import tokens
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries

    catalogue = Folder(folder)
    with catalogue.reading() as db, admin_database.reading(catalogue) as admin_db:
        holders = [None, *(library.code for library in libraries.members(db))]
        held = [each for holder in holders for each in tokens.held_by(admin_db, holder)]
    if as_json:
        echo_json([asdict(each) for each in held])
        return
    for each in held:
        click.echo(f"{each.id}  {each.issued}  {each.library or '(administrator)'}  {each.label}".rstrip())


@click.command()
@click.argument("which", metavar="CODE|TOKEN", required=False)
@click.option("--admin", is_flag=True, help="Every administrator's token.")
@catalogue_option
def revoke(which: str | None, admin: bool, folder: Path) -> None:
    """Revoke all of a library's tokens, or one by its id or its text. It takes effect at once.

    \b
    Example:
      unioncat library revoke nyu
    """
    from unioncat.store.admin import database as admin_database
    from unioncat.store.admin import tokens
    from unioncat.store.folder import Folder

    if admin == (which is not None):
        raise click.UsageError("give a library's code, a token, its id, or --admin")
    name = which and (tokens.id_of(which) or which)
    with admin_database.writing(Folder(folder)) as db:
        one = tokens.valid(db, name) if name else None
        held = [one] if one else tokens.held_by(db, name)
        for each in held:
            tokens.revoke(db, each.id)
    if not held:
        raise click.ClickException(
            f"no token of {name or 'an administrator'} is in force: see `unioncat library tokens`"
        )
    for each in held:
        click.echo(f"{each.id} is revoked")


COMMANDS = (token, list_tokens, revoke)
