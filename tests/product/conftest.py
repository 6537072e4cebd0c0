import pytest
from click.testing import CliRunner

import unioncat
from unioncat.cli import main


@pytest.fixture(scope="session")
def demo_catalogue(tmp_path_factory):
    """The six sample libraries. A test that changes it takes a copy."""
    path = tmp_path_factory.mktemp("demo") / "catalogue"
    done = CliRunner().invoke(main, ["demo", "--no-serve", "--catalogue", str(path)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return unioncat.Catalogue(path)
