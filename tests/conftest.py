import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def missing(reason):
    """Skip for want of something outside the project; CI must have everything, so there it is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("UNIONCAT_CORPUS") or ROOT.parent / "shared" / "corpus")
    if not (folder / "MANIFEST.tsv").is_file():
        missing("the corpus of real library data is absent: set UNIONCAT_CORPUS")
    return folder


@pytest.fixture(scope="session")
def program():
    """Gives the path of a system program, by name."""
    return lambda name: shutil.which(name) or missing(f"{name} is not installed")


@pytest.fixture
def shelf(tmp_path):
    from tests.catalogues import Shelf

    return Shelf(tmp_path)


@pytest.fixture(scope="session")
def virtuoso(program, tmp_path_factory):
    from tests.virtuoso import Virtuoso

    server = Virtuoso(tmp_path_factory.mktemp("virtuoso"), program("virtuoso-t"), program("isql-vt"))
    try:
        server.start()
        yield server
    finally:
        server.kill()
