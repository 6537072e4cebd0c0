import json

import pytest

from tests.catalogues import authority, book, deletion
from unioncat.consortium.proposals import queue
from unioncat.consortium.proposals.reading import BadProposal
from unioncat.loader.pipeline.load import undo

TIDES, DUNES = book("n1", "Tides of the estuary"), book("n2", "Dunes and their grasses")


@pytest.fixture
def north(shelf):
    shelf.load("north", TIDES)
    return shelf


def propose(shelf, data):
    return queue.propose(shelf.folder, "north", data)[0].id


def listed(shelf, *flags):
    return [
        (each["id"], each["status"]) for each in json.loads(shelf.run("review", "proposals", "--json", *flags).stdout)
    ]


def test_an_accepted_record_outlives_full_exports_until_one_has_had_it(north):
    number = propose(north, DUNES)
    assert north.titles() == ["Tides of the estuary"]
    assert north.run("review", "accept", number).exit_code == 0
    assert north.load("north", TIDES, full=True, force=True).deleted == 0
    assert north.titles() == ["Dunes and their grasses", "Tides of the estuary"]
    assert north.load("north", TIDES, DUNES, full=True).changed == 1
    assert "only they can remove it" in north.run("review", "withdraw", number).stderr
    assert north.load("north", TIDES, full=True, force=True).deleted == 1


def test_a_proposal_for_a_loaded_record_says_so_and_leaves_it_to_the_librarys_loads(north):
    number = propose(north, book("n1", "Tides of the firth"))
    assert "would replace the library's record n1: Tides of the estuary" in north.run("review", "show", number).stderr
    north.run("review", "accept", number)
    assert north.titles() == ["Tides of the firth"]
    north.load("north", DUNES, full=True, force=True)
    assert north.titles() == ["Dunes and their grasses"]


def test_a_spreadsheet_row_with_no_id_is_corrected_as_marc_then_withdrawn(north):
    number = propose(north, "العنوان,المؤلف\nالأيام,طه حسبن\n".encode())
    text = north.run("review", "show", number).stdout
    edited = north.home / "record.mrk"
    edited.write_text(text.replace("حسبن", "حسين").replace("=001  ", "=001  x"))
    assert "must keep the record's id" in north.run("review", "accept", number, "--corrected", edited).stderr
    edited.write_text(text.replace("حسبن", "حسين"))
    assert " corrected " in north.run("review", "accept", number, "--corrected", edited).stdout
    assert north.select('SELECT ?name { ?m uc:title "الأيام"; uc:mainCreatorName ?name }') == ["طه حسين"]
    assert north.run("review", "withdraw", number).exit_code == 0
    assert north.titles() == ["Tides of the estuary"]
    undo(north.folder, "north")
    assert north.load("north", TIDES, full=True, force=True).deleted == 0


def test_what_is_accepted_is_the_version_that_was_read(north):
    first = propose(north, DUNES)
    assert propose(north, DUNES) == first
    second = propose(north, book("n2", "Something else"))
    assert "is superseded" in north.run("review", "accept", second, first).stderr
    assert "no proposal" in north.run("review", "refuse", second, 10**30).stderr
    assert listed(north) == [(second, "waiting")]
    assert "waiting: 1" in north.run("review").stderr
    north.run("review", "refuse", second)
    assert listed(north, "--all") == [(second, "refused"), (first, "superseded")]
    assert north.titles() == ["Tides of the estuary"]


def test_one_bad_record_or_a_full_queue_keeps_none(north, monkeypatch):
    for bad, reason in (
        (deletion("n3"), "record 2.*it is a deletion"),
        (authority("a1", "100 1_$aMarsh, Edith"), "record 2.*not a bibliographic record"),
        (book("n3", "Cut short")[:-40], "record 2"),
        (DUNES, "the same id"),
        (DUNES * 100, "more than 100 records"),
    ):
        with pytest.raises(BadProposal, match=reason):
            propose(north, DUNES + bad)
    monkeypatch.setitem(queue.MOST_WAITING, "member", 1)
    with pytest.raises(queue.QueueFull):
        propose(north, DUNES + TIDES)
    assert listed(north, "--all") == []
