"""Writes docs/commands.md from the commands' own help."""

import click

from tests.conftest import ROOT
from tests.product.surface import commands
from unioncat.cli import main

PAGE = ROOT / "docs" / "commands.md"
COMMAND = "python -m tests.product.command_reference"
HEAD = f"""\
<!-- Written by `{COMMAND}`. Change a command's help, not this page. -->

# Commands

This is what `--help` prints for each command.

Results go to standard output, and progress and warnings to standard error. The exit status is 0 for success, 1 for
failure and 2 for wrong usage.
"""


def section(words, command):
    name = f"unioncat {words}".strip()
    context = click.Context(command, info_name=name, terminal_width=100, **main.context_settings)
    return f"\n{'###' if ' ' in words else '##'} {name}\n\n```text\n{command.get_help(context)}\n```\n"


def reference():
    return HEAD + "".join(section(words, command) for words, command in [("", main), *commands()])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
