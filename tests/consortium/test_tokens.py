"""The routes are taken from the application, so a new one is held to these rules too."""

import re

import pytest

from tests.catalogues import Shelf, book
from tests.consortium.members import Member
from unioncat.endpoint.app import create_app
from unioncat.endpoint.settings import Settings
from unioncat.store.admin import database as admin_database

RECORD = book("2", "Harbour lights")
WRITES = {"POST", "PUT", "PATCH", "DELETE"}


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    union = Shelf(tmp_path_factory.mktemp("union"))
    union.north, union.south = Member(union, "north"), Member(union, "south")
    union.load("north", book("1", "Tides"))
    return union


@pytest.fixture
def client():
    made = []

    def of(shelf, **settings):
        made.append(create_app(shelf.folder, Settings(workers=1, **settings)))
        return made[-1].test_client()

    yield of
    for app in made:
        app.extensions["unioncat"].close()


def routes(client, prefix="/libraries/<code>"):
    """Each method and address, for the library `north`."""
    for rule in client.application.url_map.iter_rules():
        if rule.rule.startswith(prefix):
            address = re.sub("<.*?>", "1", rule.rule.replace("<code>", "north"))
            yield from ((method, address) for method in rule.methods - {"OPTIONS"})


def statuses(client, token, methods=(*WRITES, "GET", "HEAD")):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    asked = [(method, address) for method, address in routes(client) if method in methods]
    assert {("POST", "/libraries/north/loads"), ("POST", "/libraries/north/proposals")} <= set(asked)
    return {client.open(address, method=method, headers=headers, data=RECORD).status_code for method, address in asked}


def contents(shelf):
    with shelf.folder.reading() as ledger, admin_database.reading(shelf.folder) as admin_db:
        held = ledger.serialize(), list(admin_db.iterdump())
    return held, list(shelf.path.glob("uploads/*"))


def issued(shelf, *arguments):
    return shelf.run("library", "token", *arguments).stdout.strip()


def test_every_route_of_a_library_refuses_all_but_its_own_token(union, client):
    revoked, administrator, site = issued(union, "north"), issued(union, "--admin"), client(union)
    assert site.get("/libraries/north/loads", headers={"Authorization": f"Bearer {revoked}"}).status_code == 200
    union.run("library", "revoke", revoked)
    before = contents(union)

    assert statuses(site, None) == {401}
    assert statuses(site, revoked) == {401}
    assert statuses(site, union.north.token[:-8] + "0" * 8) == {401}
    assert statuses(site, union.south.token) == {403}
    assert statuses(site, administrator) == {403}
    assert contents(union) == before
    assert site.get("/libraries/north/loads", headers=union.north.headers).status_code == 200


def test_a_token_does_not_reach_another_librarys_load_by_its_own_address(union, client):
    site = client(union)
    assert site.get("/libraries/north/loads/1", headers=union.north.headers).status_code == 200
    for path in ("loads/1", "loads/1/set-aside", "records/1"):
        assert site.get(f"/libraries/south/{path}", headers=union.south.headers).status_code == 404


def test_a_read_only_server_refuses_even_the_right_token(union, client):
    assert statuses(client(union, read_only=True), union.north.token, WRITES) == {403}


def test_with_no_token_issued_nothing_can_be_written(shelf, client):
    shelf.load("north", book("1", "Tides"))
    site, before, triples = client(shelf), contents(shelf), shelf.triples()
    form = {"update": "DELETE WHERE { ?s ?p ?o }", "token": "", "action": "merge", "a": "north:1", "b": "north:2"}

    assert statuses(site, None) == statuses(site, f"uc_{'0' * 8}_{'0' * 64}") == {401}
    for method, address in routes(site, "/"):
        if method in WRITES:
            for body in (RECORD, form):
                assert site.open(address, method=method, data=body).status_code < 500
    assert (contents(shelf), shelf.triples()) == (before, triples)


def test_only_a_hash_of_a_token_is_kept(union):
    secret = union.north.token.rpartition("_")[2]
    kept = b"".join(path.read_bytes() for path in union.path.glob("*.sqlite*"))
    assert union.north.token.split("_")[1].encode() in kept
    assert secret.encode() not in kept
    assert bytes.fromhex(secret) not in kept
    assert union.folder.admin.stat().st_mode & 0o077 == 0
