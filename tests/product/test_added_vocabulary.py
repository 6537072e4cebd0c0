import pytest

from tests.catalogues import book

JOINS_TOO_MUCH = """@prefix fr: <http://example.org/fr#> .
fr:titre <http://www.w3.org/2002/07/owl#equivalentProperty>
    <https://w3id.org/unioncat/ontology#title>, <https://w3id.org/unioncat/ontology#publisherName> ."""


@pytest.mark.parametrize("command", [("query", "ASK { ?m fr:titre ?title }"), ("check",), ("rebuild", "--changed")])
def test_the_operator_is_warned_by_whichever_command_comes_next(shelf, command):
    shelf.load("north", book("n1", "Tides"))
    shelf.folder.ontology.mkdir(exist_ok=True)
    (shelf.folder.ontology / "fr.ttl").write_text(JOINS_TOO_MUCH)
    done = shelf.run(*command)
    assert done.exit_code == 0
    assert all(name in done.stderr for name in ("fr.ttl", "uc:title", "uc:publisherName"))
