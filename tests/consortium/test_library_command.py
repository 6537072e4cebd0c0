import json

import pytest

from tests.catalogues import Shelf, book
from tests.consortium.members import Member

DETAILS = ["--name", "North Library", "--isil", "GB-North", "--record-link", "https://opac.example.org/r/{id}"]


def listed(shelf, *what):
    return json.loads(shelf.run("library", *what, "--json").stdout)


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    union = Shelf(tmp_path_factory.mktemp("union"))
    Member(union, "north", *DETAILS, "--oai", "https://opac.example.org/oai", "--oai-set", "books")
    union.load("north", book("1", "Tides"))
    return union


def test_a_members_details_are_listed_and_reach_the_graph(union):
    (north,) = listed(union)
    assert (north["name"], north["isil"], north["records"], north["oai_set"]) == (
        "North Library",
        "GB-North",
        1,
        "books",
    )
    assert union.select("SELECT ?name { ?l a uc:Library; rdfs:label ?name }") == ["North Library"]
    assert north["record_link"] == DETAILS[-1]
    assert north["tokens"][0]["id"] in union.run("library", "list").stdout


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["add", "north"], "already"),
        (["add", "NORTH"], "already"),
        (["add", "a/b"], "cannot be a library's code"),
        (["add", "south", "--isil", "South Library"], "not an ISIL"),
        (["add", "south", "--record-link", "https://opac.example.org/"], "{id}"),
        (["add", "south", "--homepage", "opac.example.org"], "not a web address"),
        (["add", "south", "--encoding", "runes"], "runes"),
        (["add", "south", "--sru-schema", "marcxml"], "--sru"),
        *(([verb, "south"], "the libraries are: north") for verb in ("token", "undo", "loads", "quality", "remove")),
        (["set", "north", "--sparql", "https://opac.example.org/q", "--sparql-vocabulary", "mab"], "unimarc"),
        (["revoke", "south"], "no token"),
        (["remove", "north"], "--yes"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(union, arguments, said):
    before = listed(union)
    result = union.run("library", *arguments)
    assert (result.exit_code > 0, said in result.stderr) == (True, True), result.stderr
    assert listed(union) == before


def test_tokens_are_revoked_one_by_one_or_all_at_once(union):
    for label in ("cron", "laptop"):
        union.run("library", "token", "--admin", "--label", label)
    cron, _ = (token for token in listed(union, "tokens") if not token["library"])
    union.run("library", "revoke", cron["id"])
    assert [token["label"] for token in listed(union, "tokens")] == ["laptop", ""]
    union.run("library", "revoke", "--admin")
    assert [token["library"] for token in listed(union, "tokens")] == ["north"]


def test_defaults_hold_for_loads_and_an_undo_takes_a_load_back(shelf):
    Member(shelf, "north", "--full")
    books = [book(str(n), title) for n, title in enumerate(["Ash", "Birch", "Cedar", "Damson", "Elm", "Fir"])]
    shelf.run("load", "north", shelf.file(*books))
    before = shelf.triples()
    shelf.run("load", "north", shelf.file(*books[2:], book("1", "Birch bark"), book("9", "Ginkgo")))
    after = shelf.triples()
    assert shelf.titles() == ["Birch bark", "Cedar", "Damson", "Elm", "Fir", "Ginkgo"]

    assert shelf.run("library", "undo", "north").exit_code == 0
    assert shelf.triples() == before
    assert "undo: 1 added, 1 changed, 0 unchanged, 1 deleted" in shelf.run("library", "loads", "north").stdout
    shelf.run("library", "undo", "north")
    assert shelf.triples() == after


def test_a_removed_member_leaves_nothing_behind(shelf):
    shelf.load("south", book("1", "Tides"))
    alone = shelf.triples()
    Member(shelf, "north", *DETAILS, "--sru", "https://opac.example.org/sru")
    shelf.load("north", book("1", "Tides"), book("2", "Nets"))

    assert shelf.run("library", "remove", "north", "--yes").exit_code == 0
    assert shelf.triples() == alone
    assert shelf.run("check").exit_code == 0
    shelf.run("library", "add", "north")
    assert [name for name, value in listed(shelf)[0].items() if value] == ["code"]
    assert listed(shelf, "loads", "north") == []
