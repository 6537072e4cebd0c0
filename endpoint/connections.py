"""How Cheroot treats a connection, where its own way is slow or unsafe for us."""

import io
import select
import socket
import time
from contextlib import suppress
from typing import Any

from cheroot import wsgi
from cheroot.server import HTTPConnection, HTTPServer
from werkzeug.serving import DechunkedInput

_DISCARDING_SECONDS = 5
_LINGERING_MILLISECONDS = 20
_LONGEST_LINE = 64 * 1024
_ONE_WRITE = 64 * 1024


class _Incoming(io.RawIOBase):
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._received = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        count = self._connection.recv_into(buffer)
        self._received += count
        return count

    def tell(self) -> int:
        return self._received


class _SocketReader(io.BufferedReader):
    """Cheroot's own is written in Python."""

    bytes_read = 0  # for statistics that we leave off

    def readline(self, size: int | None = _LONGEST_LINE, /) -> bytes:
        return super().readline(size)

    def has_data(self) -> bool:
        return self.raw.tell() > self.tell()


class _Writer:
    """Cheroot's own copies all that is left of a large body for each piece that it sends."""

    bytes_written = 0

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self.held: list[bytes] | None = None

    def write(self, data: bytes) -> None:
        if self.held is not None:
            self.held.append(data)
            return
        # Not sendall, whose timeout covers the whole: a slow client is welcome as long as it keeps reading.
        rest = memoryview(data)
        while rest:
            rest = rest[self._connection.send(rest) :]

    def release(self) -> None:
        held, self.held = self.held or [], None
        self.write(b"".join(held))


def _file(connection: socket.socket, mode: str, _size: int) -> _SocketReader | _Writer:
    return _SocketReader(_Incoming(connection)) if "r" in mode else _Writer(connection)


class Connection(HTTPConnection):
    def __init__(self, server: HTTPServer, sock: socket.socket, _makefile: object = None) -> None:
        super().__init__(server, sock, _file)

    def communicate(self) -> bool:
        """A client that asks again at once keeps its thread, which saves two hand-overs between threads a request."""
        arrivals = select.poll()
        arrivals.register(self.socket, select.POLLIN)
        while super().communicate():  # type: ignore[no-untyped-call]
            if not (self.server.ready and self.server.requests.qsize == 0 and arrivals.poll(_LINGERING_MILLISECONDS)):
                return True
        return False


class _Chunks(DechunkedInput):
    """Cheroot's own would take a chunk of any declared size into memory."""

    ended = False

    def readinto(self, buffer: Any, /) -> int:
        count = super().readinto(buffer)
        self.ended = count < len(buffer)
        return count


class Gateway(wsgi.Gateway_10):
    def get_environ(self) -> Any:
        environ = super().get_environ()  # type: ignore[no-untyped-call]
        if self.req.chunked_read:
            self._chunks = _Chunks(self.req.conn.rfile)
            environ["wsgi.input"] = io.BufferedReader(self._chunks)
        return environ

    def start_response(self, status: Any, headers: Any, exc_info: Any = None) -> Any:
        """Cheroot would read a refused upload into memory to keep the connection. We close it instead."""
        if self._body_is_unread():
            self.req.close_connection = True
        return super().start_response(status, headers, exc_info)

    def write(self, chunk: bytes) -> None:
        """Headers and a small body leave in one packet."""
        writer: _Writer = self.req.conn.wfile
        if len(chunk) <= _ONE_WRITE:
            writer.held = []
        try:
            super().write(chunk)
        finally:
            writer.release()

    def respond(self) -> None:
        super().respond()
        if self._body_is_unread() and not self.req.chunked_write:
            _discard_input(self.req.conn.socket)

    def _body_is_unread(self) -> bool:
        return not self._chunks.ended if self.req.chunked_read else bool(self.req.rfile.remaining)


def _discard_input(connection: socket.socket) -> None:
    """To close on unread input would reset the connection, and a client that is still sending would lose our answer."""
    deadline = time.monotonic() + _DISCARDING_SECONDS
    with suppress(OSError):
        connection.settimeout(1)
        while time.monotonic() < deadline and connection.recv(1 << 18):
            pass
