"""Serves the application with Waitress, which buffers requests and answers, so that a slow client holds no thread."""

import errno
import logging
import resource
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, cast

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import auth
from unioncat.endpoint.app import create_app
from unioncat.endpoint.connections import bounded_channel
from unioncat.endpoint.logs import log_to_stderr
from unioncat.endpoint.settings import Settings
from unioncat.endpoint.site import Site
from unioncat.store.folder import Folder

log = logging.getLogger("unioncat.server")

# Threads beyond those that queries can hold, so that /health and a 503 are always answered at once.
_SPARE_THREADS = 32
_MOST_CONNECTIONS = 2000
# Its socket, a buffer each way, and room for the catalogue's own files.
_FILES_A_CONNECTION = 4
_SILENCE_SECONDS = 30
# For a client that takes nothing more of its answer.
_STALLED_SECONDS = 120
# Under the ten seconds that Docker allows before it kills.
_STOPPING_SECONDS = 8


class CannotListen(UnioncatError):
    pass


class _Server:
    def __init__(self, app: Flask, settings: Settings) -> None:
        listener = _listen(settings)
        self.port: int = listener.getsockname()[1]
        self._sockets: dict[int, Any] = {}
        server = create_server(
            app,
            self._sockets,
            sockets=[listener],
            ident="unioncat",
            threads=settings.workers + settings.queue + _SPARE_THREADS,
            connection_limit=min(_MOST_CONNECTIONS, _most_files() // _FILES_A_CONNECTION),
            asyncore_use_poll=True,
            channel_timeout=_SILENCE_SECONDS,
            cleanup_interval=5,
            recv_bytes=1 << 18,
            max_request_header_size=256 * 1024,  # a GET has its query in the address
            max_request_body_size=sys.maxsize,  # each request has its own bound
            clear_untrusted_proxy_headers=False,  # the application knows whether to trust them
            log_socket_errors=False,
        )
        self._waitress = cast("Any", server)  # a TcpWSGIServer, as there is one socket
        limit = partial(auth.body_limit, app.extensions["unioncat"], app.config["MAX_CONTENT_LENGTH"])
        self._waitress.channel_class = bounded_channel(limit, self._sockets)
        self.polling = threading.Thread(target=self._waitress.run, name="connections", daemon=True)

    def drain(self, seconds: float) -> None:
        """Takes no more connections, and waits for the answers that are under way."""
        self._waitress.trigger.pull_trigger(partial(wasyncore.dispatcher.close, self._waitress))
        deadline, channels = time.monotonic() + seconds, self._waitress.active_channels
        while time.monotonic() < deadline and any(each.requests or each.writable() for each in list(channels.values())):
            time.sleep(0.02)

    def close(self) -> None:
        self._waitress.trigger.pull_trigger(partial(wasyncore.close_all, self._sockets))
        self.polling.join(1)
        self._waitress.task_dispatcher.shutdown(timeout=0.5)


def serve(folder: Folder, settings: Settings, on_ready: Callable[[str], None] | None = None) -> None:
    """Serves until SIGTERM or Ctrl-C, then lets running requests end. `on_ready` is told the site's address."""
    log_to_stderr()
    app = create_app(folder, settings)
    site: Site = app.extensions["unioncat"]
    with _stopping_on_signals(site.stopping):
        server = _Server(app, settings)
        server.polling.start()
        try:
            site.watch()
            address = _address(settings, server.port)
            log.info("listening", extra={"fields": {"address": address}})
            if on_ready:
                on_ready(address)
            while server.polling.is_alive() and not site.stopping.wait(1):
                pass
        finally:
            _stop(server, site)


def _listen(settings: Settings) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(
            settings.host or None, settings.port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )[0]
        both = settings.host == "::" and socket.has_dualstack_ipv6()
        listener = socket.create_server(address, family=family, dualstack_ipv6=both)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        cure = "; --port chooses another" if error.errno == errno.EADDRINUSE else ""
        raise CannotListen(f"cannot listen on {settings.host}, port {settings.port}: {cause}{cure}") from error
    if sys.platform == "linux":  # connections inherit it
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _STALLED_SECONDS * 1000)
    return listener


def _most_files() -> int:
    """How many files may be open, after asking for as many as the connections can use."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_CONNECTIONS * _FILES_A_CONNECTION
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


def _stop(server: _Server, site: Site) -> None:
    log.info("stopping")
    site.stopping.set()
    server.drain(_STOPPING_SECONDS - 2)
    site.close()  # queries that are still running are ended, and their askers told
    server.drain(1)
    server.close()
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


def _address(settings: Settings, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.path}"
