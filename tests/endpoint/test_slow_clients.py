"""A client that reads or sends slowly, or that sends what it may not, costs the others nothing."""

import os
import resource
import shutil
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from tests.serving import eventually, serving
from unioncat.store.folder import Folder
from unioncat.store.graph import dump

SIZE = 40 << 20  # over what the sockets and the server's buffers hold


@pytest.fixture(scope="module")
def small(shelf, tmp_path_factory):
    """A server with few threads, and a large file as its dump."""
    path = shutil.copytree(shelf.path, tmp_path_factory.mktemp("slow") / "catalogue")
    with Folder(path).snapshot() as snapshot, (snapshot.cache_path / dump.NAME).open("wb") as file:
        file.write(b"0123456789")
        os.ftruncate(file.fileno(), SIZE)
    with serving(path, "--workers", 1, "--queue", 4) as server:
        yield server


def sending(server, head):
    address, connection = urlsplit(server.url), socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)  # which keeps the server's buffer small too
    connection.settimeout(60)
    connection.connect((address.hostname, address.port))
    connection.sendall(head.encode())
    return connection


def test_two_hundred_slow_readers_and_some_slow_senders_hold_up_nobody(small):
    get = f"GET /dumps/{dump.NAME} HTTP/1.1\r\nHost: x\r\n"
    unfinished = [get, "POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\nquery="] * 40
    with ExitStack() as held:
        for head in unfinished:
            held.enter_context(sending(small, head))
        for head, status in [(f"{get}\r\n", b"200"), (f"{get}Range: bytes=3-\r\n\r\n", b"206")] * 100:
            assert held.enter_context(sending(small, head)).recv(12).endswith(status)
        assert small.get("/health").json()["status"] == "ok"
        assert small.get("/search", q="salt").json()["total"] == 1
    assert small.get(f"/dumps/{dump.NAME}", {"Range": "bytes=3-6"}).content == b"3456"


@pytest.mark.parametrize(
    ("start", "status"),
    [
        ("PUT /libraries/north/loads HTTP/1.1\r\nAuthorization: Bearer wrong\r\nContent-Length: 9", b"401"),
        ("PUT /libraries/north/loads HTTP/1.1\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked", b"401"),
        ("POST /libraries/north/proposals HTTP/1.1\r\nContent-Length: 9", b"401"),
        ("POST /sparql HTTP/1.1\r\nContent-Type: application/sparql-query\r\nContent-Length: 999999999", b"413"),
    ],
)
def test_a_body_that_may_not_be_sent_is_refused_before_it_comes(small, start, status):
    with sending(small, f"{start}\r\nHost: x\r\n\r\n") as connection, connection.makefile("rb") as answer:
        assert answer.read().split()[1] == status


def test_a_client_that_goes_on_sending_still_gets_its_refusal(small):
    assert small.post("/libraries/north/loads", data=bytes(SIZE)).status_code == 401
    endless = small.post(
        "/sparql", data=iter([bytes(1 << 20)] * 8), headers={"Content-Type": "application/sparql-query"}
    )
    assert endless.status_code == 413
    eventually(lambda: small.get("/health").ok)
    assert not [line for line in small.log() if line["level"] == "error"]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="it limits another process")
def test_a_body_that_finds_no_room_is_answered(small):
    before = resource.prlimit(small.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(small.process.pid, resource.RLIMIT_FSIZE, (1 << 20, before[1]))
    try:
        answer = small.post("/sparql", data=bytes(2 << 20))
    finally:
        resource.prlimit(small.process.pid, resource.RLIMIT_FSIZE, before)
    assert (answer.status_code, "nothing was kept" in answer.json()["error"]) == (507, True)
