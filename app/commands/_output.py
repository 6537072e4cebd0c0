"""The output of `convert`, `export` and `dump`: its options, and the file or standard output that it goes to."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar

import click

from unioncat.commands._options import warn
from unioncat.common.output import OutputIsInput, output_file

if TYPE_CHECKING:
    from unioncat.loader.writers import Losses

F = TypeVar("F", bound=Callable[..., Any])
_FORMATS = (
    "marc21 or unimarc (ISO 2709; add -xml, -json or -mrk for those), dc, bibtex, ris, csv, tsv, xlsx, "
    "turtle, ntriples, rdfxml or jsonld."
)


def _format(_ctx: click.Context, _param: click.Parameter, typed: str | None) -> str | None:
    from unioncat.loader.writers import UnknownOutputFormat, format_name

    try:
        return None if typed is None else format_name(typed)
    except UnknownOutputFormat as error:
        raise click.BadParameter(str(error)) from error


def target_options(required: bool) -> Callable[[F], F]:
    options = [
        click.option("--to", required=required, metavar="FORMAT", callback=_format, help=_FORMATS),
        click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="[default: stdout]"),
        click.option("--vocabulary", metavar="V", help="A spreadsheet's headers: en, ar, marc21, unimarc, dc, bibtex."),
        click.option(
            "--level",
            type=click.Choice(["literal", "readable", "linked"]),
            default="linked",
            help="Of RDF: every subfield, named properties, or merged by FRBR.  [default: linked]",
        ),
        click.option(
            "--include-private", is_flag=True, help="In a record's own format, keep what the public view drops."
        ),
    ]

    def decorate(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


@contextmanager
def opened(path: Path | None, to: str | None, inputs: Iterable[str | Path] = ()) -> Iterator[BinaryIO]:
    if path is None or str(path) == "-":
        if to == "xlsx" and sys.stdout.isatty():
            raise click.UsageError("a workbook cannot be shown on a terminal; give -o FILE")
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        with output_file(path, inputs) as out:
            yield out
    except OutputIsInput as error:
        raise click.UsageError(str(error)) from error


def echo_losses(to: str, losses: "Losses") -> None:
    if losses:
        warn("\n  ".join([f"{to} could not carry:", *losses.lines()]))
