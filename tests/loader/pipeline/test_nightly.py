import json

import pytest

from tests.catalogues import Shelf, authority, book, deletion, holdings, marc
from unioncat.loader.pipeline.load import LoadRefused, load, undo

TITLES = ["Alder", "Birch", "Cedar", "Damson", "Elder", "Fir", "Gorse", "Hazel", "Ivy", "Juniper"]
TEN = [book(f"b{n}", f"{title} and its uses") for n, title in enumerate(TITLES)]


def counts(report):
    return {name: n for name, n in report.as_dict().items() if name in COUNTED and n}


COUNTED = {"added", "changed", "unchanged", "deleted", "rejected", "duplicates"}


def unreadable(local_id):
    return marc(local_id, "008 260101s1990    enk           000 0 eng d")


def test_a_load_adds_replaces_and_deletes(shelf):
    shelf.load("a", *TEN[:3])
    report = shelf.load("a", TEN[0], book("b1", "Birch bark"), deletion("b2"), TEN[3])
    assert counts(report) == {"added": 1, "changed": 1, "unchanged": 1, "deleted": 1}
    assert shelf.titles() == ["Alder and its uses", "Birch bark", "Damson and its uses"]


def test_loading_the_same_again_makes_no_new_generation(shelf):
    shelf.load("a", *TEN)
    assert counts(shelf.load("a", *TEN, full=True)) == {"unchanged": 10}
    assert shelf.generation == 1


def test_whatever_only_a_removed_record_supported_disappears(shelf, tmp_path):
    shelf.load("a", TEN[0], book("x", "Tides", "650 _0$aOceans$xHistory", "830 _0$aSea books", author="Quill, Tom"))
    shelf.load("a", deletion("x"))
    alone = Shelf(tmp_path / "alone")
    alone.load("a", TEN[0])
    assert shelf.triples() == alone.triples()


def test_full_removes_only_the_kinds_that_the_export_holds(shelf):
    shelf.load("a", *TEN, authority("b0", "100 1_$aQuill, Tom"))
    report = shelf.load("a", *TEN[1:], full=True)
    assert (report.deleted, report.absent, report.read) == (1, 1, 9)
    assert "Quill, Tom" in shelf.select("SELECT ?name { ?a uc:name ?name }")


def test_full_leaves_other_libraries_alone(shelf):
    shelf.load("a", *TEN)
    shelf.load("b", book("b0", "Tides"), full=True)
    assert len(shelf.titles()) == 11


def test_full_refuses_to_remove_over_a_fifth_without_force(shelf):
    shelf.load("a", *TEN)
    with pytest.raises(LoadRefused, match="would remove 3 of the 10 records of a"):
        shelf.load("a", *TEN[3:], full=True)
    assert len(shelf.titles()) == 10
    assert shelf.load("a", *TEN[2:], full=True).deleted == 2
    assert shelf.load("a", TEN[9], full=True, force=True).deleted == 7


def test_full_refuses_an_export_that_is_cut_short(shelf):
    shelf.load("a", *TEN)
    with pytest.raises(LoadRefused, match="cut short"):
        shelf.load("a", *TEN[:8], TEN[8][:-40], full=True)
    assert len(shelf.titles()) == 10


@pytest.mark.parametrize("force", [False, True])
def test_full_never_removes_a_record_that_is_present_but_unreadable(shelf, force):
    shelf.load("a", *TEN)
    report = shelf.load("a", unreadable("b0"), *TEN[1:9], full=True, force=force)
    assert counts(report) == {"unchanged": 8, "rejected": 1, "deleted": 1}
    assert "Alder and its uses" in shelf.titles()


def test_full_removes_nothing_while_an_unreadable_record_has_no_id(shelf):
    shelf.load("a", *TEN)
    report = shelf.load("a", *TEN[1:5], b"00200nam a2200061 a 4500" + b"?" * 175 + b"\x1d", *TEN[5:], full=True)
    assert counts(report) == {"unchanged": 9, "rejected": 1}
    assert "were kept" in report.warnings[-1]


def test_a_bad_record_is_set_aside_with_its_file_position_and_reason(shelf):
    export = shelf.file(TEN[0], unreadable("bad"), TEN[1])
    result = shelf.run("load", "a", export, "--json")
    assert result.exit_code == 0
    assert f"set aside: {export}, record 2 (byte {len(TEN[0])}, id bad)" in result.stderr
    assert json.loads(result.stdout)["added"] == 2
    (aside,) = json.loads(shelf.run("status", "a", "--json").stdout)["set_aside"]
    assert (aside["local_id"], aside["record"]) == ("bad", 2)


def test_strict_fails_and_leaves_no_catalogue(shelf):
    result = shelf.run("load", "a", shelf.file(TEN[0], unreadable("bad")), "--strict")
    assert result.exit_code == 1
    assert "record 2" in result.stderr
    assert not shelf.path.exists()


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("stored", [None, 0, 1])
def test_of_two_records_with_one_id_the_later_005_wins(shelf, order, stored):
    versions = [book("x", "Old title", "005 20200101000000.0"), book("x", "New title", "005 20250101000000.0")]
    if stored is not None:
        shelf.load("a", versions[stored])
    report = load(shelf.folder, "a", [shelf.file(version) for version in versions[::order]])
    assert shelf.titles() == ["New title"]
    assert report.duplicates == 1
    assert "id x is also on" in report.warnings[-1]


def test_a_record_without_an_id_is_known_by_its_content(shelf):
    shelf.load("a", book(None, "Tides", "005 20200101000000.0"), book(None, "Winds"))
    report = shelf.load("a", book(None, "Tides", "005 20250101000000.0"), book(None, "Winds"))
    assert counts(report) == {"changed": 1, "unchanged": 1}


def test_a_dry_run_changes_nothing(shelf):
    assert shelf.load("a", *TEN, dry_run=True).added == 10
    assert not shelf.path.exists()
    shelf.load("a", *TEN[:9])
    before = shelf.run("status", "--json").stdout
    assert counts(shelf.load("a", *TEN[1:], full=True, dry_run=True)) == {"added": 1, "unchanged": 8, "deleted": 1}
    assert shelf.load("b", *TEN, dry_run=True).added == 10
    assert shelf.run("status", "--json").stdout == before


@pytest.mark.parametrize("order", [1, -1])
def test_holdings_records_become_items_whichever_comes_first(shelf, order):
    for record in [TEN[0], holdings("h1", "b0", "852 __$bAnnex$hQK 1")][::order]:
        shelf.load("a", record)
    items = "SELECT ?number { ?item a uc:Item OPTIONAL { ?item uc:callNumber ?number } }"
    assert shelf.select(items) == ["QK 1"]
    shelf.load("a", marc("h1", "004 b0", leader="00000dx  a22000001n 4500"))
    assert shelf.select(items) == [None]


def oai(*records):
    body = "".join(
        f'<record><header status="deleted"><identifier>oai:x:{n}</identifier></header></record>'
        if title is None
        else f"""<record><header><identifier>oai:x:{n}</identifier></header><metadata>
        <record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
        <controlfield tag="001">n{n}</controlfield>
        <datafield tag="245" ind1="0" ind2="0"><subfield code="a">{title}</subfield></datafield>
        </record></metadata></record>"""
        for n, title in records
    )
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{body}</ListRecords></OAI-PMH>'.encode()


def test_deleted_headers_count_in_the_order_of_the_feed(shelf):
    shelf.load("a", oai((1, "One"), (2, "Two")))
    report = shelf.load("a", oai((1, None), (2, None), (2, "Two again"), (3, "Three"), (3, None), (4, None)))
    assert shelf.titles() == ["Two again"]
    assert counts(report) == {"deleted": 1, "changed": 1, "unchanged": 3, "duplicates": 1}


def test_undo_takes_back_the_last_load_that_changed_anything(shelf):
    shelf.load("a", *TEN[:3])
    before = shelf.triples()
    shelf.load("a", book("b1", "Birch bark"), deletion("b2"), TEN[3])
    after = shelf.triples()
    shelf.load("a", TEN[3])
    assert counts(undo(shelf.folder, "a")) == {"added": 1, "changed": 1, "deleted": 1}
    assert shelf.triples() == before
    undo(shelf.folder, "a")
    assert shelf.triples() == after


@pytest.mark.parametrize("code", ["", "../up", "two words", "-x", "A"])
def test_a_bad_library_code_is_refused(shelf, code):
    shelf.load("a", TEN[0])
    result = shelf.run("load", "--", code, shelf.file(TEN[1]))
    assert result.exit_code == 1
    assert "code" in result.stderr


def test_a_missing_file_fails_the_whole_load(shelf):
    result = shelf.run("load", "a", shelf.file(TEN[0]), shelf.home / "nowhere.mrc")
    assert result.exit_code == 1
    assert "nowhere.mrc" in result.stderr
    assert not shelf.path.exists()
