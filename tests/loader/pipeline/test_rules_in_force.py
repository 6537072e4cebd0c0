from tests.catalogues import book, holdings
from unioncat.loader.pipeline.rules_in_force import rules_problems
from unioncat.store.ledger import database


def write(shelf, name, text):
    shelf.folder.libraries.mkdir(parents=True, exist_ok=True)
    (shelf.folder.libraries / name).write_text(text)


def problems(shelf):
    with shelf.folder.reading() as db:
        return [(problem.name, problem.state) for problem in rules_problems(shelf.folder, db)]


def test_a_typo_stops_only_that_librarys_loads(shelf):
    write(shelf, "a.rules", "drop 500")
    shelf.load("a", book("1", "Alder", "500 __$aStaff only"))
    write(shelf, "a.rules", "dorp 500")
    assert problems(shelf) == [("a", "broken")]
    assert "line 1" in shelf.run("load", "a", shelf.file(book("2", "Birch"))).stderr
    assert "line 1" in shelf.run("status").stderr
    exported = shelf.run("export", "a", "--to", "marc21-mrk").stdout
    assert "Alder" in exported
    assert "Staff only" not in exported
    with database.connect(shelf.folder.ledger, writing=True) as db:
        database.set_setting(db, "derivation", "earlier")  # so that the next load maps every library again
    db.close()
    assert "last good rules stay in force" in shelf.load("b", book("3", "Cedar")).warnings[-1]
    assert shelf.titles() == ["Alder", "Cedar"]
    assert not any("Staff only" in triple for triple in shelf.triples())


def test_rules_that_wait_and_rules_for_nobody_are_warned_of(shelf):
    shelf.load("a", book("1", "Alder", "590 __$aHidden"), holdings("h1", "1", "852 __$bAnnex"))
    write(shelf, "a.rules", "# nothing yet")
    assert problems(shelf) == []
    write(shelf, "a.rules", "suppress 590")
    write(shelf, "nuy.rules", "drop 500")
    assert problems(shelf) == [("a", "pending"), ("nuy.rules", "stray")]
    assert "Annex" not in shelf.run("export", "a", "--to", "marc21-mrk").stdout
    _, pending, stray = shelf.load("b", book("2", "Birch")).warnings
    assert "not yet taken in the changed rules of a" in pending
    assert "nuy.rules names no library" in stray
    shelf.run("rebuild", "--changed")
    assert problems(shelf) == [("nuy.rules", "stray")]
