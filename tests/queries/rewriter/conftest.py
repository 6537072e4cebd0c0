from importlib.resources import files

import pyoxigraph as ox
import pytest

from unioncat.loader.pipeline.load import LoadOptions, load
from unioncat.store.folder import Folder


@pytest.fixture(scope="session")
def riverside(tmp_path_factory):
    """A sample library, loaded."""
    folder = Folder(tmp_path_factory.mktemp("riverside") / "catalogue")
    load(folder, "riverside", [str(files("unioncat") / "samples" / "riverside.xml")], LoadOptions())
    return folder


@pytest.fixture(scope="session")
def riverside_graph(riverside):
    with riverside.snapshot() as snapshot:
        store = ox.Store()
        store.extend(ox.Store.read_only(str(snapshot.graph_path)))
        return store
