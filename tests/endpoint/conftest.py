import shutil

import pytest

from tests.catalogues import Shelf
from tests.serving import serving
from tests.three_libraries import consortium


@pytest.fixture(scope="session")
def shelf(tmp_path_factory):
    return consortium(tmp_path_factory.mktemp("served"))


@pytest.fixture(scope="session")
def server(shelf, tmp_path_factory):
    """One server for the tests that change nothing."""
    with serving(shutil.copytree(shelf.path, tmp_path_factory.mktemp("server") / "catalogue")) as running:
        yield running


@pytest.fixture
def spare(shelf, tmp_path):
    """A copy of the catalogue, for a test to change."""
    copy = Shelf(tmp_path)
    shutil.copytree(shelf.path, copy.path)
    return copy
