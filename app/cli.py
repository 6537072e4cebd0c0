"""The `unioncat` command: finds the commands, and turns errors into messages and exit codes."""

import importlib
import os
import pkgutil
import sys
from typing import Any

import click

from unioncat import commands
from unioncat.common.errors import UnioncatError
from unioncat.common.output import os_error_message


class Commands(click.Group):
    """Imports a command only when it is asked for, so that start-up stays quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.replace("_", "-") for name in modules if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UnioncatError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            # The reader of our output (`| head`) has all it wants; stop Python from flushing into the closed pipe.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            raise click.ClickException(os_error_message(error)) from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="unioncat")
@click.option("--catalogue", metavar="DIR", help="The catalogue's folder; may also follow the command.")
@click.pass_context
def main(ctx: click.Context, catalogue: str | None) -> None:
    """A union catalogue: libraries' exports in, one FRBR graph out, asked in any vocabulary.

    \b
    Example:
      unioncat demo --no-serve
    """
    ctx.obj = catalogue
