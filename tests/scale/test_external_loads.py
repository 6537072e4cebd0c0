"""The store follows the catalogue: by changes alone, through lost replies, and after an outage."""

import json

import pytest

from tests.catalogues import Shelf, book, deletion
from tests.scale.stores import attach, engines
from tests.three_libraries import consortium
from unioncat.store.remote import PASSWORD_VARIABLE

TITLES = "SELECT * { ?m dc:title ?t }"


@pytest.fixture(scope="module")
def catalogue(relay, tmp_path_factory):
    shelf = consortium(tmp_path_factory.mktemp("loads"))
    assert "is current" in attach(shelf, relay.url, "urn:test:loads").output
    return shelf


def standing(shelf):
    return json.loads(shelf.run("graph", "status", "--json").stdout)


def declined(shelf):
    with engines(shelf) as both:
        return both.agree(TITLES)[1]


def assert_equal(shelf):
    assert shelf.run("graph", "check").output.startswith("ok")
    assert not declined(shelf)


def test_a_load_sends_only_what_changed(catalogue, relay):
    relay.added.clear()
    catalogue.load("north", book("n3", "Salt and slate", year=2004), deletion("n2"))
    sent = "".join(relay.added)
    assert "Salt and slate" in sent and "البحر" not in sent and "owl#" not in sent
    assert_equal(catalogue)
    relay.added.clear()
    catalogue.load("north", book("n3", "Salt and slate", year=2004))
    assert not relay.added


def test_a_request_whose_reply_is_lost_is_safely_sent_again(catalogue, relay, monkeypatch):
    seen = set()
    monkeypatch.setattr(
        relay, "loses_reply", lambda path, body: "crud" in path and not (body in seen or seen.add(body))
    )
    catalogue.folder.ontology.mkdir(exist_ok=True)
    chain = "<urn:x:by> <http://www.w3.org/2002/07/owl#propertyChainAxiom> (<urn:x:a> <urn:x:b>) ."
    (catalogue.folder.ontology / "local.ttl").write_text(chain)  # a list's blank nodes would be doubled
    catalogue.load("east", book("e3", "Lost replies"))
    assert len(seen) > 1
    assert_equal(catalogue)


def test_readers_never_see_half_a_change(catalogue, relay, monkeypatch):
    with engines(catalogue) as earlier, monkeypatch.context() as patch:
        patch.setattr(relay, "loses_reply", lambda path, _body: "crud" in path)
        catalogue.load("east", book("e3", "Half sent"), book("e4", "The other half"))
        assert "does not hold this generation" in earlier.agree(TITLES)[1]
        assert "does not hold this generation" in declined(catalogue)
        assert standing(catalogue)["state"] == "behind"
    catalogue.load("east", book("e5", "The next load"))
    assert_equal(catalogue)


def test_loads_and_queries_go_on_through_an_outage_and_the_store_catches_up(catalogue, virtuoso):
    virtuoso.kill()
    try:
        loaded = catalogue.run("load", "south", catalogue.file(book("s3", "During the outage")))
        assert loaded.exit_code == 0 and "the external store is behind" in loaded.stderr
        catalogue.load("south", book("s3", "Later in the outage"), deletion("s2"))
        assert "does not answer" in declined(catalogue)
        found = standing(catalogue)
        assert found["state"] == "unreachable" and found["unsent_subjects"] > 0
    finally:
        virtuoso.start()
    assert f"sent {found['unsent_subjects']} subjects" in catalogue.run("graph", "sync").output
    assert_equal(catalogue)


def test_a_rebuild_replaces_the_graph(catalogue):
    assert catalogue.run("rebuild", "--base", "https://moved.example.org").exit_code == 0
    assert_equal(catalogue)


def test_a_restored_catalogue_does_not_trust_the_store_until_all_is_sent(catalogue, tmp_path):
    assert catalogue.run("backup", tmp_path / "backup").exit_code == 0
    catalogue.load("east", book("e6", "After the backup"))
    assert catalogue.run("restore", tmp_path / "backup", "--force").exit_code == 0
    assert standing(catalogue)["state"] == "diverged"
    assert declined(catalogue)
    assert "sync --all" in catalogue.run("graph", "sync").output
    assert catalogue.run("graph", "sync", "--all").exit_code == 0
    assert_equal(catalogue)


def test_check_finds_what_somebody_else_changed(catalogue, virtuoso):
    subject = catalogue.select("SELECT ?m { ?m a uc:Manifestation }")[0]
    change = f"DATA {{ GRAPH <urn:test:loads> {{ <{subject}> <urn:x:note> 1 }} }};"
    virtuoso.sql(f"SPARQL INSERT {change}")
    checked = catalogue.run("graph", "check")
    virtuoso.sql(f"SPARQL DELETE {change}")
    assert checked.exit_code == 1 and subject in checked.output


def test_attaching_refuses_what_would_fail_or_do_harm(catalogue, relay, tmp_path, monkeypatch):
    other = Shelf(tmp_path)
    other.load("west", book("w1", "Another catalogue"))
    assert "already holds triples" in attach(other, relay.url, "urn:test:loads").output
    assert "cannot name a graph" in attach(other, relay.url, "no iri").output
    assert "no password" in attach(other, relay.url.replace("//", "//a:b@"), "urn:test:other").output
    monkeypatch.setenv(PASSWORD_VARIABLE, "wrong")
    assert "refuses the user" in attach(other, relay.url, "urn:test:other").output
    assert "no external store is attached" in other.run("graph", "status").output


def test_after_detaching_the_store_is_left_alone(catalogue, relay):
    assert catalogue.run("graph", "detach").exit_code == 0
    relay.added.clear()
    relay.queries.clear()
    catalogue.load("east", book("e7", "On our own"))
    assert not (declined(catalogue) or relay.added or relay.queries)
