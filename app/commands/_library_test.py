"""`unioncat library test`."""

from dataclasses import asdict
from pathlib import Path

import click

from unioncat.commands._options import catalogue_option, echo_json, json_option


@click.command()
@click.argument("code")
@click.option("--search", "words", default="history", show_default=True, metavar="WORDS", help="What to search for.")
@click.option(
    "--timeout",
    default=60,
    show_default=True,
    type=click.FloatRange(0, 86400, min_open=True),
    metavar="SECONDS",
    help="The time that each service has.",
)
@json_option
@catalogue_option
def test(code: str, words: str, timeout: float, as_json: bool, folder: Path) -> None:
    """Try each of a member's addresses, and say what works.

    It loads and queues nothing, and exits with 1 if a service cannot be used.

    \b
    Example:
      unioncat library test nyu --search austen
    """
    from unioncat.common.folding import fold
    from unioncat.consortium.members.trials import try_addresses
    from unioncat.store.folder import Folder

    if not fold(words):
        raise click.BadParameter("it needs a word", param_hint="--search")
    trials = []
    for trial in try_addresses(Folder(folder), code, words, timeout):
        trials.append(trial)
        if not as_json:
            outcome = "ok" if trial.works else "FAILED" if trial.essential else "no"
            click.echo(f"{trial.service:7}{trial.what:10}{outcome:7}{trial.detail}")
    if as_json:
        echo_json([asdict(trial) for trial in trials])
    if any(trial.essential and not trial.works for trial in trials):
        raise SystemExit(1)
