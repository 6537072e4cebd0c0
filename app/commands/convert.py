from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option, warn
from unioncat.commands._output import echo_losses, opened, target_options
from unioncat.commands._progress import ProgressBar


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@target_options(required=True)
@click.option("--strict", is_flag=True, help="Fail if any record is bad, instead of setting it aside.")
@click.option("--format", metavar="F", help="The files' format, where their content does not tell.")
@click.option("--flavour", type=click.Choice(["marc21", "unimarc"]), help="Which MARC, where the records do not tell.")
@click.option("--encoding", metavar="E", help="The files' encoding, where their bytes do not tell.")
@click.option("--base", metavar="IRI", default="", help="Of the IRIs in RDF.  [default: http://localhost:8000]")
@click.option("--library", metavar="CODE", default="", help="Whose records they are; its rules in the catalogue apply.")
@catalogue_option
def command(files: tuple[str, ...], output: Path | None, folder: Path, **options: Any) -> None:
    """Convert records from one format to another. It needs no catalogue.

    A FILE is anything that `load` takes. What the new format cannot carry is listed on standard error.

    \b
    Example:
      unioncat convert export.mrc --to bibtex -o export.bib
    """
    from unioncat.loader.writers.convert import ConvertOptions, Target, convert
    from unioncat.store.folder import Folder

    target = Target(*(options.pop(name) for name in ("to", "vocabulary", "level", "include_private")))
    reading = ConvertOptions(**options, folder=Folder(folder) if options["library"] else None)
    with opened(output, target.to, (file for file in files if file != "-")) as out, ProgressBar() as progress:
        report = convert(files, target, out, reading, progress)
    for warning in report.warnings:
        warn(warning)
    if report.trimmed:
        warn(f"private or unknown fields were left out of {report.trimmed:,} of the records; see --include-private")
    echo_losses(target.to, report.losses)
    others = {"set aside": report.rejected, "deleted": report.deleted, "suppressed": report.suppressed}
    counts = [f"{report.converted:,} converted", *(f"{n:,} {what}" for what, n in others.items() if n)]
    click.echo(", ".join(counts), err=True)
