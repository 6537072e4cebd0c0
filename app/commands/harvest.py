from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option
from unioncat.commands._progress import ProgressBar
from unioncat.commands._reports import echo_report
from unioncat.common.errors import UnioncatError


@click.command()
@click.argument("codes", nargs=-1, metavar="[LIBRARY]...")
@click.option("--full", is_flag=True, help="Take the whole feed again, and remove the records that it lacks.")
@click.option("--guarded/--no-guarded", default=None, help="Refuse to lose over half of a library; skip stale records.")
@click.option("--force", is_flag=True, help="Let --full remove over a fifth, and overrule --guarded.")
@click.option(
    "--timeout",
    default=120,
    type=click.FloatRange(0, 86400, min_open=True),
    metavar="SECONDS",
    show_default=True,
    help="How long a feed may stay silent.",
)
@click.option(
    "--retries", default=5, type=click.IntRange(0), metavar="N", show_default=True, help="Further tries of a request."
)
@json_option
@catalogue_option
def command(codes: tuple[str, ...], as_json: bool, folder: Path, **options: Any) -> None:
    """Pull what has changed in the members' OAI-PMH feeds.

    With no LIBRARY, all that have a feed. One that fails is left as it was, and the others are still harvested.

    \b
    Example:
      unioncat harvest nyu
    """
    from unioncat.consortium.harvest.harvesting import HarvestOptions, feeds, harvest
    from unioncat.store.folder import Folder

    catalogue = Folder(folder)
    outcomes: list[dict[str, Any]] = []
    for address in feeds(catalogue, codes):
        try:
            with ProgressBar() as progress:
                report = harvest(catalogue, address, HarvestOptions(**options), progress)
        except UnioncatError as error:
            click.echo(f"Error: {address.library}: {error}", err=True)
            outcomes.append({"library": address.library, "error": str(error)})
        else:
            outcomes.append(report.as_dict())
            if not as_json:
                echo_report(report)
    if as_json:
        echo_json(outcomes)
    if any("error" in outcome for outcome in outcomes):
        raise SystemExit(1)
