"""Waitress stores a whole body before the application sees the request. This bounds that body by who is sending it.

A request over its bound reaches the application at once, with no body but with its length, and is refused there.
"""

import json
import socket
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from io import BytesIO
from typing import Any

from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

# Gives the most bytes that a body may have, from the request's path and headers.
BodyLimit = Callable[[str, Mapping[str, str]], int]

_DISCARDING_SECONDS = 5
_FRAMING_BYTES = 1 << 16


class _NoRoom(Error):
    code, reason = 507, "Insufficient Storage"

    def to_response(self, ident: str | None = None) -> Any:
        body = json.dumps({"error": self.body, "status": self.code}).encode()
        return f"{self.code} {self.reason}", [("Content-Type", "application/json")], body


class _BoundedRequest(HTTPRequestParser):
    path: str
    is_refused = False

    def __init__(self, adj: Adjustments, limit: BodyLimit) -> None:
        super().__init__(adj)
        self._limit = limit
        self._most: int | None = None

    def received(self, data: bytes) -> int:
        try:
            consumed = len(data) if self.is_refused else super().received(data)
        except OSError as error:
            self.refuse(0)
            self.error = _NoRoom(f"the server cannot store the request: {error.strerror}; nothing was kept")
            return len(data)
        if self.body_rcv is None or self.error or self.is_refused:
            return consumed
        if self._most is None:
            self._most = self._limit(self.path.encode("latin-1").decode(errors="replace"), self.headers)
        too_long = max(self.content_length, len(self.body_rcv)) > self._most
        if too_long or not self._most or self.body_bytes_received > 2 * self._most + _FRAMING_BYTES:
            self.refuse(self._most + 1)
            return len(data)
        return consumed

    def refuse(self, length: int) -> None:
        """`length` stands in for the Content-Length of a chunked body."""
        self.is_refused, self.completed, self.expect_continue = True, True, False
        self.headers.update({"CONTENT_LENGTH": str(self.content_length or length), "CONNECTION": "close"})  # type: ignore[attr-defined]

    def close(self) -> None:
        with suppress(OSError):  # what a full disk refused is flushed once more
            super().close()

    def get_body_stream(self) -> Any:
        return BytesIO() if self.is_refused else super().get_body_stream()


def bounded_channel(limit: BodyLimit, sockets: dict[int, Any]) -> type[HTTPChannel]:
    """The class of the connections of a server that polls these sockets."""

    class Channel(HTTPChannel):
        _latest: _BoundedRequest | None = None

        def parser_class(self, adj: Adjustments) -> _BoundedRequest:  # type: ignore[override]
            self._latest = _BoundedRequest(adj, limit)
            return self._latest

        def handle_read(self) -> None:
            """A client that ends its side in the middle of a body is still told that nothing was kept."""
            request = self._latest
            if request and request.body_rcv is not None and not request.completed and _has_ended(self.socket):
                request.refuse(len(request.body_rcv) + 1)
                self.received(b"\n")
            else:
                super().handle_read()

        def handle_close(self) -> None:
            if self._latest and self._latest.is_refused and self.socket:
                with suppress(OSError):
                    self.socket.shutdown(socket.SHUT_WR)
                    _Discarding(self.socket.dup(), sockets)
            self._latest = None
            super().handle_close()

    return Channel


def _has_ended(connection: socket.socket | None) -> bool:
    with suppress(OSError):
        return connection is not None and not connection.recv(1, socket.MSG_PEEK)
    return False


class _Discarding(wasyncore.dispatcher):
    """To close on unread input would reset the connection, and a client that is still sending would lose our answer."""

    def __init__(self, connection: socket.socket, sockets: dict[int, Any]) -> None:
        super().__init__(connection, sockets)
        self.connected = True
        self._deadline = time.monotonic() + _DISCARDING_SECONDS

    def writable(self) -> bool:
        return time.monotonic() > self._deadline

    def handle_read(self) -> None:
        self.recv(1 << 18)

    def handle_write(self) -> None:
        self.close()

    def handle_close(self) -> None:
        self.close()
