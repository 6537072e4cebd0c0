import pytest

from tests.three_libraries import consortium


@pytest.fixture(scope="session")
def shelf(tmp_path_factory):
    return consortium(tmp_path_factory.mktemp("consortium"))


@pytest.fixture
def snapshot(shelf):
    with shelf.folder.snapshot() as opened:
        yield opened
