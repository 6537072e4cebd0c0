import itertools

import pytest

from tests.loader.readers.tabular.reading import Read


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a name that gives nothing away."""
    numbers = itertools.count()

    def save(content):
        path = tmp_path / f"file{next(numbers)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda *contents, **options: Read(*map(saved, contents), **options)
