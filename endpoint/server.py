"""Serves the application with Cheroot, which hands a request's body to a route as it arrives."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cheroot import wsgi
from flask import Flask

from unioncat.common.errors import UnioncatError
from unioncat.endpoint.app import create_app
from unioncat.endpoint.connections import Connection, Gateway
from unioncat.endpoint.logs import log_to_stderr
from unioncat.endpoint.settings import Settings
from unioncat.endpoint.site import Site
from unioncat.store.folder import Folder

log = logging.getLogger("unioncat.server")

# Threads beyond those that queries can hold, so that /health and a 503 are always answered at once.
_SPARE_THREADS = 32
_SILENCE_SECONDS = 30
# Under the ten seconds that Docker allows before it kills.
_STOPPING_SECONDS = 8


class CannotListen(UnioncatError):
    pass


class _Server(wsgi.Server):
    def __init__(self, app: Flask, settings: Settings) -> None:
        super().__init__(
            (settings.host, settings.port),
            app,
            numthreads=settings.workers + settings.queue + _SPARE_THREADS,
            server_name="unioncat",
            request_queue_size=1024,
            timeout=_SILENCE_SECONDS,
            shutdown_timeout=_STOPPING_SECONDS,
        )
        self.gateway = Gateway
        self.ConnectionClass = Connection
        self.keep_alive_conn_limit = 500
        self.max_request_header_size = 256 * 1024  # a GET has its query in the address
        self.expiration_interval = 0.1

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        log.log(level, msg, exc_info=traceback)


def serve(folder: Folder, settings: Settings, on_ready: Callable[[str], None] | None = None) -> None:
    """Serves until SIGTERM or Ctrl-C, then lets running requests end. `on_ready` is told the site's address."""
    log_to_stderr()
    app = create_app(folder, settings)
    site: Site = app.extensions["unioncat"]
    server = _Server(app, settings)
    with _stopping_on_signals(site.stopping):
        try:
            server.prepare()
        except OSError as error:
            raise CannotListen(f"cannot listen on {settings.host}, port {settings.port}: {_cause(error)}") from error
        accepting = threading.Thread(target=server.serve, name="accept", daemon=True)
        try:
            accepting.start()
            site.watch()
            address = _address(settings, server.bind_addr[1])
            log.info("listening", extra={"fields": {"address": address}})
            if on_ready:
                on_ready(address)
            while accepting.is_alive() and not site.stopping.wait(1):
                pass
        finally:
            _stop(server, site)


def _stop(server: _Server, site: Site) -> None:
    log.info("stopping")
    site.stopping.set()
    # Queries that are still running after the grace period are ended, and their askers told.
    impatient = threading.Timer(_STOPPING_SECONDS - 2, site.close)
    impatient.start()
    server.stop()
    impatient.cancel()
    site.close()
    log.info("stopped")


@contextmanager
def _stopping_on_signals(stopping: threading.Event) -> Iterator[None]:
    def stop(_number: int, _frame: object) -> None:
        # From another thread, since this one may have been interrupted while it held the event's lock.
        threading.Thread(target=stopping.set).start()

    before = {number: signal.signal(number, stop) for number in (signal.SIGTERM, signal.SIGINT)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _cause(error: OSError) -> str:
    """Cheroot wraps the system's words in a list of the addresses that it tried."""
    words = str(error).rpartition("] ")[2].rstrip(")")
    return f"{words}; --port chooses another" if "in use" in words else words


def _address(settings: Settings, port: object) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.path}"
