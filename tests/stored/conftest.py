import tarfile
from pathlib import Path

import pytest

from unioncat.store.ledger.database import FORMAT_VERSION


def unpacked(shelf, version):
    with tarfile.open(Path(__file__).with_name(f"format-{version}.tar.xz")) as archive:
        archive.extraction_filter = lambda member, _: member  # our own file; `filter=` needs Python 3.11.4
        archive.extractall(shelf.home)
    return shelf


@pytest.fixture(params=range(1, FORMAT_VERSION + 1), ids="format{}".format)
def stored(request, shelf):
    return unpacked(shelf, request.param)


@pytest.fixture(params=range(1, FORMAT_VERSION), ids="format{}".format)
def older(request, shelf):
    return unpacked(shelf, request.param)
