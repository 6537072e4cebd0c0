import pytest

from tests.catalogues import Shelf, book
from tests.endpoint.pages.stock import PUBLIC, stocked
from tests.serving import serving


@pytest.fixture(scope="session")
def stock(tmp_path_factory):
    return stocked(tmp_path_factory.mktemp("pages"))


@pytest.fixture(scope="session")
def site(stock):
    """One server for the tests that change nothing."""
    with serving(stock.path, "--workers", 2, "--no-access-log") as server:
        yield server


@pytest.fixture(scope="session")
def changing(tmp_path_factory):
    """A catalogue under a path and behind a proxy, which the tests change while it is served."""
    shelf = Shelf(tmp_path_factory.mktemp("changing"))
    shelf.load("a", book("0", "Almanac"), base=PUBLIC)
    with serving(shelf.path, "--proxies", 1, "--url-path", "/union", "--workers", 1) as server:
        server.url = server.url.removesuffix("/union")
        yield shelf, server
