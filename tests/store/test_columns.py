"""The columns are kept up by each change."""

import random
from contextlib import suppress

import duckdb
import pyoxigraph as ox
import pytest

from tests.catalogues import Shelf, book, deletion
from tests.queries.engines import generated
from tests.queries.engines.both import Both
from unioncat.loader.pipeline.check import check
from unioncat.store.columns import checking, manifest, segments, staging, statistics
from unioncat.store.columns.connection import connect
from unioncat.store.columns.sql.values import NotCompilable
from unioncat.store.graph.embedded import GraphDraft

EX = "http://example.org/"


def current(shelf):
    with shelf.folder.snapshot() as snapshot:
        return snapshot.path


@pytest.mark.parametrize("seed", [1])
def test_any_sequence_of_changes_leaves_both_engines_agreeing(tmp_path, monkeypatch, seed):
    for module, name, value in (
        *((segments, "_GROWTH", 1), (segments, "_SMALL_SEGMENT", 0), (segments, "_OWN_FILE", 8)),
        (staging, "_BATCH", 1500),
        (segments, "_SORTED_AT_ONCE", 60),
    ):
        monkeypatch.setattr(module, name, value)
    rng, previous, lengths, compared = random.Random(seed), None, [], 0
    for number in range(10):
        triples = [t for t in generated.triples(rng) if "_:" not in str(t)]
        subjects = [EX + name[1:] for name in rng.sample(generated.NODES, 1 if previous else 5)]
        said = {s: {t for t in triples if t.subject.value == s and rng.random() < 0.6} for s in subjects}
        store = ox.Store()  # for the canonical forms, which the loader writes too
        store.extend(ox.Quad(*triple) for each in said.values() for triple in each)
        blocks = [(s, staging.lines(store.quads_for_pattern(ox.NamedNode(s), None, None))) for s in subjects]
        (path := tmp_path / str(number)).mkdir()
        draft = GraphDraft(path, previous)
        draft.write([], [(subjects[0], b"")] if number == 6 else blocks)
        if number % 4 == 0:
            draft.set_ontology(f'<{EX}term> <{EX}link> _:b{number} .\n_:b{number} <{EX}text> "{number}" .\n'.encode())
        draft.finish()
        draft.close()
        both, previous = Both(path), path
        lengths.append(len(manifest.read(path)))

        assert checking.problems(path, both.store) == []
        for _ in range(6):
            query, in_order = generated.Queries(rng).select()
            with suppress(NotCompilable):
                both.compare(query, in_order=in_order)
                compared += 1
    assert max(lengths) > 2
    assert lengths != sorted(lengths), "no segments were merged"
    assert compared > 40


@pytest.fixture
def loaded(tmp_path):
    shelf = Shelf(tmp_path / "it's [a] p=1 *")
    shelf.load("north", book("1", 'Tides <1990- > of "the\\north"'), book("2", "Secret gardens"))
    return shelf


def test_a_load_adds_a_segment_and_compacting_merges_it(loaded):
    def files():
        return {path.name: path.stat().st_ino for path in (current(loaded) / "columns").glob("*.parquet")}

    before, work = files(), loaded.path_of("2", "uc:fromRecord|^uc:fromRecord")
    loaded.load("north", deletion("2"), book("3", "Herons"))

    assert before.items() < files().items()
    assert Both(current(loaded)).compare("SELECT ?t { ?m uc:title ?t } ORDER BY ?t", in_order=True)[0] == ('"Herons"',)

    assert loaded.run("compact").exit_code == 0
    assert len(manifest.read(current(loaded))) == 1
    kept = [str(duckdb.read_parquet(str(current(loaded) / "columns" / name)).fetchall()) for name in files()]
    assert not any("Secret gardens" in rows or work in rows for rows in kept)
    known = statistics.read(current(loaded))
    assert known.predicates["https://w3id.org/unioncat/ontology#title"] == statistics.PredicateCounts(2, 2, 2)
    assert known.classes["https://w3id.org/unioncat/ontology#Record"] == 2
    assert check(loaded.folder) == []


def test_check_finds_damaged_columns_and_a_rebuild_mends_them(loaded):
    loaded.load("north", book("2", "Secret meadows"))
    path = current(loaded)
    first, second = manifest.read(path)

    manifest.write(path, [first])
    assert "the columns" in check(loaded.folder)[0]
    manifest.write(path, [first, second])
    (path / "columns" / first.file("nodes")).write_bytes(b"PAR1")
    assert "the columns cannot be read" in check(loaded.folder)[0]
    assert "unioncat rebuild" in loaded.run("load", "north", loaded.file(book("4", "Eels"))).output

    assert loaded.run("rebuild").exit_code == 0
    assert check(loaded.folder) == []


def test_duckdb_reaches_nothing_outside_its_folder(tmp_path):
    (tmp_path / "columns").mkdir()
    (tmp_path / "other.txt").write_text("private")
    db = connect(tmp_path / "columns", None)

    for statement in (
        f"FROM read_text('{tmp_path}/other.txt')",
        f"FROM read_text('{tmp_path}/columns/../other.txt')",
        f"COPY (SELECT 1) TO '{tmp_path}/out.csv'",
        f"ATTACH '{tmp_path}/out.db'",
        f"LOAD '{tmp_path}/mine.duckdb_extension'",
        "SET enable_external_access = true",
    ):
        with pytest.raises(duckdb.Error, match=r"disabled|locked"):
            db.execute(statement)
