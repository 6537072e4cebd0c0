"""An accepted upload is loaded once, whatever becomes of the server or of the load."""

import pytest

from tests.catalogues import book
from tests.consortium.members import Member
from tests.serving import serving
from unioncat.consortium.members import loads
from unioncat.consortium.uploads import MOST_WAITING, TokenRevoked, TooManyWaiting, accept, load_next
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens, uploads


@pytest.fixture
def token(shelf):
    secret = Member(shelf, "north").token
    with admin_database.reading(shelf.folder) as db:
        return tokens.verify(db, secret)


def test_accepted_uploads_outlast_sigterm_and_sigkill_in_their_order(shelf):
    north = Member(shelf, "north")
    with shelf.folder.locked():  # as a long load would
        with serving(shelf.path, "--workers", 1) as north.server:
            first = north.push(book("1", "First draft")).json()["id"]
            north.until("running", first)
            assert north.server.stop() == 0
        assert [load.status for load in loads.loads(shelf.folder, "north")] == ["queued"]
        with serving(shelf.path, "--workers", 1) as north.server:
            north.until("running", first)
            second = north.push(book("1", "Fair copy")).json()["id"]
            north.server.process.kill()
    with serving(shelf.path, "--workers", 1) as north.server:
        north.until("done", second)
        history = [
            (load["id"], load["report"]["added"], load["report"]["changed"]) for load in north.get("loads").json()
        ]
    assert history == [(second, 0, 1), (first, 1, 0)]
    assert shelf.titles() == ["Fair copy"]


def test_a_load_that_died_just_after_its_commit_is_not_made_again(shelf, token, monkeypatch):
    accept(shelf.folder, token, "", {}, [book("1", "Tides")])
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(uploads, "finish", lambda *_: 1 / 0)
        load_next(shelf.folder)
    shelf.load("north", book("1", "Tides, corrected"))

    assert load_next(shelf.folder).report["added"] == 1
    assert shelf.titles() == ["Tides, corrected"]


def test_an_upload_that_always_kills_its_load_does_not_block_the_queue(shelf, token):
    fatal, _ = (accept(shelf.folder, token, "", {}, [book(title, title)]) for title in ("Fatal", "Tides"))
    with admin_database.writing(shelf.folder) as db:
        for _ in range(3):
            uploads.start(db, fatal)
    assert "died 3 times" in load_next(shelf.folder).error
    assert load_next(shelf.folder).status == "done"
    assert shelf.titles() == ["Tides"]


def test_the_queue_is_bounded_and_goes_with_its_library(shelf, token):
    for _ in range(MOST_WAITING):
        accept(shelf.folder, token, "", {}, [book("1", "Tides")])
    with pytest.raises(TooManyWaiting):
        accept(shelf.folder, token, "", {}, [book("1", "Tides")])
    shelf.run("library", "remove", "north", "--yes")
    assert load_next(shelf.folder) is None
    assert list(uploads.folder_of(shelf.folder).iterdir()) == []


def test_a_token_revoked_while_its_export_arrives_loads_nothing(shelf, token):
    def slowly():
        yield book("1", "Tides")
        shelf.run("library", "revoke", "north")

    with pytest.raises(TokenRevoked):
        accept(shelf.folder, token, "", {}, slowly())
    assert load_next(shelf.folder) is None
    assert list(uploads.folder_of(shelf.folder).iterdir()) == []
