from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from unioncat.commands._options import catalogue_option
from unioncat.commands._querying import service_option


def _option(flag: str, **how: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """An option that may also be set in the environment: --query-timeout as UNIONCAT_QUERY_TIMEOUT."""
    name = flag.partition("/")[0].lstrip("-").replace("-", "_").upper()
    return click.option(flag, envvar=f"UNIONCAT_{name}", show_default=True, **how)


_SIZE = {"type": click.FloatRange(0, 10**7, min_open=True), "metavar": "MB"}


@click.command()
@_option("--host", default="127.0.0.1", help="The address to listen on; 0.0.0.0 for all.")
@_option("--port", default=8000, type=click.IntRange(0, 65535), help="0 takes any free port.")
@_option(
    "--query-timeout",
    default=30,
    type=click.FloatRange(0, 86400, min_open=True),
    metavar="SECONDS",
    help="The time that a query may take.",
)
@_option("--query-memory", default=1024, help="The memory that a query may take.", **_SIZE)
@_option("--query-size", default=1, help="The longest query.", **_SIZE)
@_option("--result-size", default=64, help="The largest result.", **_SIZE)
@_option("--workers", type=click.IntRange(1), help="Queries that run at once.  [default: one a core, from 4 to 16]")
@_option("--queue", default=32, type=click.IntRange(0), help="Queries that may wait for a worker.")
@service_option
@_option("--proxies", default=0, type=click.IntRange(0), help="Reverse proxies in front, whose X-Forwarded-* to trust.")
@_option("--url-path", default="", metavar="/PATH", help="The path that the site stands under.")
@_option("--access-log/--no-access-log", default=True, help="Log each request.")
@_option("--upload-size", default=2048, help="The largest export that a member may push.", **_SIZE)
@_option("--read-only", is_flag=True, help="Write nothing, as the replica of a backup.")
@_option("--admin-email", default="", metavar="ADDRESS", help="Whom harvesters may write to.")
@catalogue_option
def command(folder: Path, **given: Any) -> None:
    """Serve the catalogue over HTTP. A load shows at once, without a restart.

    Each option may also be set in the environment, as UNIONCAT_PORT, UNIONCAT_QUERY_TIMEOUT and so on.

    \b
    Example:
      unioncat serve --port 8080 --query-timeout 10
    """
    from unioncat.endpoint.server import serve
    from unioncat.endpoint.settings import Settings
    from unioncat.queries.engines.pool import default_size
    from unioncat.queries.limits import MB, Limits
    from unioncat.store.folder import Folder

    catalogue = Folder(folder)
    # An empty folder is served, and waits for its first load: that is how a new volume starts.
    if not catalogue.path.is_dir():
        raise catalogue.missing()
    memory, query, result = (int(given[name] * MB) for name in ("query_memory", "query_size", "result_size"))
    path = given["url_path"].strip("/")
    settings = Settings(
        host=given["host"],
        port=given["port"],
        limits=Limits(given["query_timeout"], memory, query, result, given["services"]),
        workers=given["workers"] or default_size(),
        queue=given["queue"],
        proxies=given["proxies"],
        path=f"/{path}" if path else "",
        access_log=given["access_log"],
        upload_bytes=int(given["upload_size"] * MB),
        read_only=given["read_only"],
        admin_email=given["admin_email"],
    )
    serve(catalogue, settings, lambda address: click.echo(f"Serving {folder} at {address}"))
