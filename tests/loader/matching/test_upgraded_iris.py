"""What a format-1 catalogue published still resolves, though this release names and stores it differently."""

from tests.catalogues import book
from tests.stored.conftest import unpacked
from unioncat.loader.pipeline.derive import match_keys
from unioncat.loader.pipeline.rebuild import rebuild
from unioncat.loader.pipeline.upgrade import upgrade
from unioncat.store.ledger import render_queue
from unioncat.store.ledger.redirects import Fate, fate


def published(shelf):
    with shelf.folder.reading() as db:
        units = db.execute("SELECT published FROM unit").fetchall()
    return {subject.path for (data,) in units for subject in render_queue.subjects(data)}


def test_every_iri_of_a_format_1_catalogue_resolves_after_the_upgrade(shelf):
    before = published(unpacked(shelf, 1))
    assert {path.partition("/")[0] for path in before} >= {"agent", "concept", "work", "expression", "manifestation"}
    upgrade(shelf.folder)
    live = {iri.partition("/id/")[2] for iri in shelf.select("SELECT DISTINCT ?s { ?s rdfs:label ?label }")}
    with shelf.folder.reading() as db:
        fates = {path: fate(db, path) for path in before - live}
    assert {path: found for path, found in fates.items() if not (found.retired and live & set(found.successors))} == {}


def test_a_rebuild_that_reads_headings_differently_redirects_their_iris(shelf, monkeypatch):
    def report(number, body):
        record = book(number, f"Rocks of area {number}", f"710 2_$a{body} Survey", "490 0_$aVihkoja")
        return record.replace(b"Heron Press", b"The  Survey")

    with monkeypatch.context() as earlier:
        earlier.setattr(match_keys, "with_resolved_publishers", lambda description: description)
        earlier.setattr(match_keys, "mention", lambda link, _, read=match_keys.mention: read(link))
        shelf.load("a", report("1", "Corve"), report("2", "Orrow"))
    publisher, series = "uc:describes/uc:publisher", "uc:describes/uc:embodimentOf/uc:realizationOf/uc:inSeries"
    before = {steps: shelf.path_of("1", steps) for steps in (publisher, series)}
    rebuild(shelf.folder)
    with shelf.folder.reading() as db:
        for steps, path in before.items():
            assert fate(db, path) == Fate(True, tuple(sorted(shelf.path_of(id_, steps) for id_ in "12")))
