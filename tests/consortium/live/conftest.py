import shutil

import pytest

from tests.catalogues import Shelf
from tests.consortium.live.members import TERMS, plain_store, triples
from unioncat.store.admin import addresses
from unioncat.store.admin import database as admin_database


@pytest.fixture(scope="session")
def members_catalogue(tmp_path_factory):
    """A member for each vocabulary, under its name. None has loaded anything."""
    shelf = Shelf(tmp_path_factory.mktemp("live"))
    for code in TERMS:
        assert shelf.run("library", "add", code).exit_code == 0
    return shelf


@pytest.fixture
def consortium(members_catalogue, tmp_path):
    """A copy of that catalogue, with each member's plain store running and registered."""
    shelf = Shelf(tmp_path)
    shutil.copytree(members_catalogue.path, shelf.path)
    shelf.members = {code: plain_store(triples(code)) for code in TERMS}
    started = list(shelf.members.values())

    def register(code, member, kind="sparql", **settings):
        started.extend([] if isinstance(member, str) else [member])
        with admin_database.writing(shelf.folder) as db:
            addresses.register(db, addresses.Address(code, kind, getattr(member, "url", member), **settings))

    shelf.register = register
    for code, member in shelf.members.items():
        register(code, member.url, vocabulary=code)
    yield shelf
    for member in started:
        member.stop()
