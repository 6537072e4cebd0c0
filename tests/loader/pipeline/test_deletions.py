import gzip

import pytest

from tests.catalogues import authority, book, marc
from unioncat import Catalogue
from unioncat.loader import readers
from unioncat.loader.model.source import ReadOptions, UnreadableFile
from unioncat.loader.readers.id_lists import is_named_as_one

BOOKS = [book("1", "Alder"), book("2", "Birch"), book("3", "Cedar"), book("4", "Damson")]


def ids_in(path):
    return [event.local_id for event in readers.read([path], ReadOptions(), only_ids=True)]


def test_almas_del_field_deletes_with_or_without_a_description(shelf):
    shelf.load("a", *BOOKS)
    shelf.load("a", book("1", "Alder", "DEL __$aY"), marc("2", "DEL __$aY"), book("3", "Cedar", "DEL __$aN"))
    assert shelf.titles() == ["Cedar", "Damson"]


def test_a_list_deletes_books_and_spares_an_authority_record_with_the_same_number(shelf):
    shelf.load("a", *BOOKS, authority("1", "100 1_$aQuill, Tom"))
    shelf.run("library", "set", "a", "--full")
    for deleted in (1, 0):
        report = Catalogue(shelf.path).load("a", shelf.file(b"1\n99\n"), delete=True)
        assert (report.read, report.deleted, report.unchanged) == (2, deleted, 2 - deleted)
        assert "1 of the ids name no record of this library, such as '99'" in report.warnings[0]
    assert shelf.titles() == ["Birch", "Cedar", "Damson"]
    assert "Quill, Tom" in shelf.select("SELECT ?name { ?a uc:name ?name }")
    assert shelf.run("load", "a", shelf.file(b"2\n"), "--delete", "--full").exit_code == 2
    assert shelf.run("load", "typo", shelf.file(b"2\n"), "--delete").exit_code == 1


def test_a_list_in_a_folder_is_applied_after_the_records_beside_it(shelf):
    shelf.load("a", *BOOKS[:3])
    (night := shelf.home / "night").mkdir()
    (night / "a.del.txt.gz").write_bytes(gzip.compress(b"1\n4\n"))
    (night / "b.mrc").write_bytes(BOOKS[3] + book("5", "Elder"))
    (night / "deleted").write_bytes(marc("9", "DEL __$aY"))
    assert shelf.run("load", "a", night).exit_code == 0
    assert shelf.titles() == ["Birch", "Cedar", "Elder"]
    assert "give --delete" in shelf.run("load", "a", night / "a.del.txt.gz").stderr


@pytest.mark.parametrize("name", ["deletes.txt", "x.zip:n/Deleted-2026-03-02.csv", "n.del.txt", "n.del", "bib_deletes"])
def test_names_of_lists(name):
    assert is_named_as_one(name)


@pytest.mark.parametrize("name", ["libros_del_museo.csv", "model.txt", "deletes.mrc", "deletes/a.txt", "undeleted.txt"])
def test_names_of_other_files(name):
    assert not is_named_as_one(name)


@pytest.mark.parametrize(
    "data",
    [b"001\r\nb2", "\ufeff001\n\n b2 \n".encode("utf-16-le"), b'MMS ID\n="001"\n"b2",\n', b"# gone\r001;;\rb2\r"],
)
def test_lists_as_people_save_them(saved, data):
    assert ids_in(saved(data)) == ["001", "b2"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"1\n9.91E+17\n", "line 2.*rounded"), (b"1,Alder\n", "not one id"), (BOOKS[0], "holds records")],
)
def test_what_is_no_list_is_refused(saved, data, cause):
    with pytest.raises(UnreadableFile, match=cause):
        ids_in(saved(data))
