"""Each way in which a night's load goes wrong leaves the catalogue as it was, or is warned of."""

import json
import zipfile

import pytest

from tests.catalogues import authority, book, deletion, marc
from unioncat import Catalogue, UnioncatError
from unioncat.loader.pipeline.load import LoadOptions, LoadRefused, load, undo
from unioncat.store.load_health import load_health

TITLES = ["Alder", "Birch", "Cedar", "Damson", "Elder", "Fir", "Gorse", "Hazel", "Ivy", "Juniper"]
TEN = [book(f"b{n}", f"{title} and its uses") for n, title in enumerate(TITLES)]
ERROR_PAGE = b"<!DOCTYPE html>\n<html><head><title>502</title></head><body><h1>Bad gateway</h1></body></html>"
MONDAY, TUESDAY = "005 20260302020000.0", "005 20260303020000.0"


def other_book(number):
    return book(f"b{number}", f"Navigation, lesson {number}", author="Quill, Tom", year=2005)


def folder_of(shelf, **parts):
    (folder := shelf.home / "night").mkdir()
    for name, data in parts.items():
        (folder / name.replace("_", ".")).write_bytes(data)
    return folder


def refused(shelf, pattern, *paths, **options):
    before = shelf.generation, shelf.triples()
    with pytest.raises(LoadRefused, match=pattern):
        load(shelf.folder, "a", paths, LoadOptions(**options))
    assert (shelf.generation, shelf.triples()) == before


@pytest.mark.parametrize("part", [b"", b"\r\n", ERROR_PAGE, b"Service unavailable", b"<collection/>"])
def test_full_refuses_an_export_with_a_part_that_failed(shelf, part):
    shelf.load("a", *TEN)
    folder = folder_of(shelf, part1_mrc=b"".join(TEN[:9]), part2_mrc=part)
    with zipfile.ZipFile(shelf.home / "night.zip", "w") as archive:
        for path in folder.iterdir():
            archive.write(path, path.name)
    for export in (folder, shelf.home / "night.zip"):
        refused(shelf, "part2.mrc.*part of the export is missing", export, full=True)
    assert load(shelf.folder, "a", [folder], LoadOptions(full=True, force=True)).absent == 1


def test_files_that_come_beside_an_export_do_not_stop_it(shelf):
    shelf.load("a", *TEN)
    folder = folder_of(shelf, all_mrc=b"".join(TEN[:9]), README_html=ERROR_PAGE, all_done=b"", deletes_txt=b"")
    assert load(shelf.folder, "a", [folder], LoadOptions(full=True)).absent == 1


def test_the_fifth_is_of_each_kind_of_record(shelf):
    names = [authority(f"n{n}", f"100 1_$a{title}, Tom") for n, title in enumerate(TITLES[:3])]
    shelf.load("a", *TEN, *names)
    refused(shelf, "2 of the 3 authority records", shelf.file(*TEN, names[0]), full=True)


def test_an_id_that_names_another_book_is_warned_of_and_a_correction_is_not(shelf):
    shelf.load("a", *TEN)
    corrected = book("b1", "Birch and its usses", year=1991), book("b2", "Cedar and its uses", author="Quill, Tom")
    report = shelf.load("a", other_book(0), *corrected)
    (warning,) = report.warnings
    assert "id b0 was 'Alder and its uses' and now names an unrelated book, 'Navigation, lesson 0'" in warning
    assert (report.changed, report.unrelated) == (3, 1)


def test_full_refuses_another_librarys_export(shelf):
    shelf.load("a", *(book(f"b{n}", f"Marsh plants, part {n}") for n in range(50)))
    theirs = [other_book(n) for n in range(50)]
    refused(shelf, "remove 50 of the 50 .* another library's export", shelf.file(*theirs), full=True)
    fewer = shelf.load("a", *theirs[1:], full=True, dry_run=True)
    assert fewer.unrelated == 49
    assert "over half" in fewer.warnings[-1]


def test_a_delta_that_loses_over_half_is_warned_of_or_refused(shelf):
    shelf.load("a", *TEN)
    delta = [*(deletion(f"b{n}") for n in range(3)), *(other_book(n) for n in range(3, 6))]
    refused(shelf, "6 of the 10 records of a, which is over half", shelf.file(*delta), guarded=True)
    assert not any("half" in line for line in shelf.load("a", *delta[1:], guarded=True, dry_run=True).warnings)
    shelf.run("library", "set", "a", "--guarded")
    assert shelf.run("load", "a", shelf.file(*delta)).exit_code == 1
    assert shelf.run("load", "a", shelf.file(*delta), "--force", "--dry-run").exit_code == 0
    result = shelf.run("load", "a", shelf.file(*delta), "--no-guarded")
    assert result.exit_code == 0
    assert "over half" in result.stderr


def test_yesterdays_delta_is_warned_of_or_skipped(shelf):
    monday = [book("b0", "Alder", MONDAY), book("b1", "Birch", MONDAY), book("b2", "Cedar", MONDAY)]
    shelf.load("a", *monday, *TEN[3:])
    shelf.load("a", book("b0", "Alders", TUESDAY), book("b1", "Birch", TUESDAY, "942 __$n1"), deletion("b2", TUESDAY))
    before = shelf.triples()
    report = Catalogue(shelf.path).load("a", shelf.file(*monday, *TEN[3:]), guarded=True, full=True)
    assert (report.stale, report.unchanged, report.changed, report.deleted) == (3, 10, 0, 0)
    assert shelf.triples() == before
    report = shelf.load("a", *monday)
    assert (report.stale, report.changed, report.added) == (3, 2, 1)
    assert "2 that were suppressed or deleted are public again" in report.warnings[0]


def test_a_stamp_in_the_future_holds_no_record_back(shelf):
    shelf.load("a", book("b0", "Alder", "005 20990101000000.0"))
    assert shelf.load("a", book("b0", "Alders", MONDAY), guarded=True).changed == 1


def test_a_new_catalogue_or_library_is_warned_of_or_refused(shelf):
    export = shelf.file(TEN[0])
    assert shelf.run("load", "nyu", export, "--guarded").exit_code == 1
    assert not shelf.path.exists()
    assert f"warning: there was no catalogue in {shelf.path}" in shelf.run("load", "nyu", export).stderr
    result = shelf.run("load", "nuy", export, "--guarded")
    assert (result.exit_code, shelf.generation) == (1, 1)
    assert "no library 'nuy' (the others: nyu)" in result.stderr
    assert "warning: there was no library 'nuy'" in shelf.run("load", "nuy", export).stderr
    assert "warning" not in shelf.run("load", "nyu", export, "--guarded").stderr


def test_a_flavour_that_the_records_contradict_is_refused(shelf):
    shelf.load("a", TEN[0])
    gift = book("b1", "Birch", "541 __$aGift of a donor")
    refused(shelf, "given as unimarc, but it is MARC 21", shelf.file(gift), flavour="unimarc")
    french = marc("u1", "100 __$a20010101d2001    m  y0frey50      ba", "200 1_$aMarées")
    refused(shelf, "given as marc21, but it is UNIMARC", shelf.file(french), flavour="marc21")


def test_undo_goes_back_up_to_seven_loads(shelf):
    shelf.load("a", *TEN[:2])
    shelf.load("a", TEN[2])
    before = shelf.triples()
    for night in range(6):
        shelf.load("a", book("b0", f"Alder {night}", MONDAY), book(f"x{night}", f"Extra {night}", TUESDAY))
    shelf.load("a", deletion("b1"), deletion("x0"))
    after = shelf.triples()
    assert "only the last 7" in shelf.run("library", "undo", "a", "--steps", 8).stderr
    report = json.loads(shelf.run("library", "undo", "a", "--steps", 7, "--json").stdout)
    assert (report["added"], report["changed"], report["deleted"], report["warnings"]) == (1, 1, 5, [])
    assert shelf.triples() == before
    assert shelf.load("a", book("x1", "Another", MONDAY), dry_run=True).stale == 0
    undo(shelf.folder, "a")
    assert shelf.triples() == after


def test_staff_decisions_follow_a_migration_or_are_reported_void(shelf):
    shelf.load("a", *TEN[:2])
    shelf.load("b", book("x", "Alder, a study", year=1991), book("y", "Birch, a study", year=1991))
    for pair in (("a:b0", "b:x"), ("a:b1", "b:y")):
        assert shelf.run("review", "merge", *pair).exit_code == 0
    report = shelf.load("a", book("new7", "Alder and its uses"), full=True, force=True)
    assert shelf.path_of("new7") == shelf.path_of("x")
    assert "followed 1 records" in report.warnings[0]
    assert report.warnings[1].endswith("are void, as these are gone or now name other books: b1")


def test_a_failed_load_is_kept_in_the_history(shelf):
    shelf.load("a", *TEN)
    shelf.run("load", "a", shelf.file(TEN[0]), "--full")
    shelf.run("load", "a", shelf.file(TEN[0]), "--full", "--dry-run")
    with pytest.raises(UnioncatError):
        Catalogue(shelf.path).load("a", shelf.home / "nowhere.mrc")
    loads = json.loads(shelf.run("library", "loads", "a", "--json").stdout)
    assert [each["status"] for each in loads] == ["failed", "failed", "done"]
    assert "over a fifth" in loads[1]["error"]
    (health,) = load_health(shelf.folder)
    assert (health.records, health.failures, health.last_success) == (10, 2, loads[2]["finished"])
    assert "nowhere.mrc" in health.last_error
    undo(shelf.folder, "a")
    assert load_health(shelf.folder)[0].failures == 2
    shelf.load("a", *TEN)
    assert load_health(shelf.folder)[0].failures == 0
