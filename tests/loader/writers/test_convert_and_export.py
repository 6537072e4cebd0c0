import csv

import pymarc
import pytest
from click.testing import CliRunner

from tests.loader.readers.tabular.reading import SAMPLES, Read
from unioncat.cli import main

PRIVATE = "=LDR  00000nam a2200000   4500\n=001  p1\n=245  00$aTides\n=541  \\\\$aMrs Donor\n"


def run(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "private.mrk").write_text(PRIVATE)
    for path in (SAMPLES / "hillview.csv", SAMPLES / "riverside.xml", SAMPLES / "turing.bib", folder / "private.mrk"):
        assert run("load", path.stem, path, "--workers", 1, "--catalogue", folder / "c").exit_code == 0
    return lambda *arguments: run("export", *arguments, "--catalogue", folder / "c")


def test_convert_sets_bad_records_aside_and_converts_the_rest(saved, tmp_path):
    sheet, out = saved("ID,Title,Year\n1,Emma,1815\n2,,1990\n"), tmp_path / "out.mrc"
    result = run("convert", sheet, "--to", "marc21", "-o", out)
    assert result.exit_code == 0
    assert "row 3" in result.stderr
    assert [record["001"].data for record in pymarc.MARCReader(out.read_bytes())] == ["1"]


def test_a_failed_conversion_leaves_the_output_as_it_was(saved, tmp_path):
    sheet, out = saved("ID,Title,Year\n1,Emma,1815\n2,,1990\n"), saved("before")
    assert run("convert", sheet, "--to", "ris", "--strict", "-o", out).exit_code == 1
    assert out.read_text() == "before"
    assert sorted(tmp_path.iterdir()) == [sheet, out]


def test_convert_never_writes_over_an_input(saved, tmp_path):
    sheet = saved("Title\nEmma\n")
    (tmp_path / "link").symlink_to(sheet)
    assert run("convert", sheet, "--to", "csv", "-o", tmp_path / "link").exit_code == 2
    assert sheet.read_text() == "Title\nEmma\n"


def test_convert_applies_the_public_view_and_says_so(saved):
    result = run("convert", saved(PRIVATE), "--to", "mrk")
    assert ("Tides" in result.stdout, "Donor" in result.stdout, "--include-private" in result.stderr) == (
        True,
        False,
        True,
    )
    assert "Donor" in run("convert", saved(PRIVATE), "--to", "mrk", "--include-private").stdout


def test_export_a_library_or_one_record(catalogue):
    assert catalogue("hillview", "--to", "ris").stdout.count("TY  - BOOK") == 8
    assert catalogue("turing", "knuth1984", "--to", "bibtex").stdout.count("@book{") == 1
    missing = catalogue("turing", "nobody", "--to", "bibtex")
    assert (missing.exit_code, "nobody" in missing.stderr) == (1, True)


def test_export_what_a_query_finds(catalogue):
    query = 'SELECT ?m { ?m uc:isbn "9780131103627" }'
    assert catalogue("--query", query, "--to", "ris").stdout.count("TY  -") == 1
    assert catalogue("--query", query, "--to", "ris", "--all-records").stdout.count("TY  -") == 3
    assert catalogue("--query", "SELECT ?t { ?m uc:title ?t }", "--to", "ris").exit_code == 1


def test_export_an_entity_by_its_iri(catalogue):
    linked = catalogue("turing", "polya1945", "--to", "ntriples").stdout
    work = next(line.split()[0] for line in linked.splitlines() if "/id/work/" in line.split()[0])
    assert "How to Solve It" in catalogue(work.strip("<>"), "--to", "dc").stdout


def test_private_matter_leaves_only_when_asked_for(catalogue):
    for format in ("mrk", "csv", "turtle"):
        written = catalogue("private", "--to", format, "--level", "literal").stdout
        assert ("Tides" in written, "Donor" in written) == (True, False)
    assert "Donor" in catalogue("private", "--as-received").stdout
    assert "Donor" in catalogue("private", "--to", "marcxml", "--include-private").stdout


@pytest.mark.parametrize("sample", ["hillview.csv", "riverside.xml", "turing.bib"])
def test_as_received_loads_as_the_same_raw_records(catalogue, read, sample):
    again = read(catalogue(sample.partition(".")[0], "--as-received").stdout_bytes)
    assert again.sources == Read(SAMPLES / sample).sources


def test_a_sheet_saved_another_way_gives_the_same_catalogue(saved, tmp_path):
    def graph(path):
        folder = tmp_path / f"{path.name}.catalogue"
        assert run("load", "hillview", path, "--workers", 1, "--catalogue", folder).exit_code == 0
        everything = "CONSTRUCT WHERE { ?s ?p ?o }"
        return sorted(run("query", everything, "--format", "ntriples", "--catalogue", folder).stdout.splitlines())

    header, rows = (SAMPLES / "hillview.csv").read_text(encoding="utf-8").split("\n", 1)
    clean = graph(SAMPLES / "hillview.csv")
    assert any("Palace walk" in line for line in clean)
    assert graph(saved(f"Our books\n\n{header.upper()}\n,,\n{rows}".replace("\n", "\r\n").encode("utf-16"))) == clean


def test_a_librarys_rules_name_and_hide_columns(saved, tmp_path):
    (tmp_path / "libraries").mkdir()
    (tmp_path / "libraries" / "own.rules").write_text('id column "Stock no"\ndrop column "500$a"\n')
    sheet = saved("Stock no,245 $a$b,500$a\n77,Tides : a study,Lent to Mrs Smith\n")
    written = run("convert", sheet, "--to", "mrk", "--library", "own", "--catalogue", tmp_path).stdout
    assert ("=001  77" in written, "a study" in written, "Mrs Smith" in written) == (True, True, False)


def test_records_of_several_libraries_share_one_set_of_columns(catalogue):
    result = catalogue("--query", 'SELECT ?m { ?m uc:isbn "9780131103627" }', "--to", "csv", "--all-records")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    assert {row["Record from"] for row in rows} == {"hillview", "riverside", "turing"}
    assert {(row["Main author"], row["ISBN"]) for row in rows} == {("Kernighan, Brian W.", "9780131103627")}
