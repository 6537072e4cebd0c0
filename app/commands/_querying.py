"""For `query` and `canned`: the --allow-service option, tables, and Ctrl-C."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click


def _services(_ctx: click.Context, _param: click.Parameter, given: tuple[str, ...]) -> frozenset[str]:
    for address in given:
        if not address.startswith(("http://", "https://")):
            raise click.BadParameter(f"{address} is not an http or https address")
    return frozenset(given)


service_option = click.option(
    "--allow-service",
    "services",
    metavar="URL",
    multiple=True,
    envvar="UNIONCAT_ALLOW_SERVICE",
    callback=_services,
    help="An endpoint that SERVICE may call; repeatable.  [default: none]",
)


def echo_table(columns: Sequence[str], rows: Sequence[Sequence[str | int | float | bool | None]]) -> None:
    from unioncat.queries import table

    click.echo("\n".join(table.lines(columns, rows)))


@contextmanager
def stop_on_interrupt() -> Iterator[None]:
    """Python cannot raise KeyboardInterrupt inside the engine, so Ctrl-C must end the process itself."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
