import threading
from contextlib import ExitStack

import pytest
from werkzeug.serving import make_server

from tests.catalogues import Shelf


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def listen():
    """Serves a WSGI application on loopback, and gives its address."""
    with ExitStack() as stack:

        def start(application):
            server = make_server("127.0.0.1", 0, application)
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(server.server_close)
            stack.callback(server.shutdown)
            return f"http://127.0.0.1:{server.port}"

        yield start


@pytest.fixture
def shelf(tmp_path):
    """An empty catalogue, in place of the loaded one that the folder above shares."""
    return Shelf(tmp_path)
