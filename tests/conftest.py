import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
NO_DATA = "the real library data is absent"
# Folders and files whose tests start servers, workers or installs, make many loads, or try generated cases.
SLOW = (
    "consortium/",
    "endpoint/",
    "scale/",
    "loader/pipeline/",
    "loader/matching/test_issues",
    "loader/matching/test_staff_decisions",
    "loader/matching/test_ties_in_any_order",
    "loader/readers/marc/test_marc_mutation",
    "loader/readers/tabular/test_mutation",
    "product/",
    "queries/engines/",
    "queries/rewriter/test_closure",
    "queries/rewriter/test_loaded_catalogue",
    "queries/rewriter/test_viewed_closure",
    "queries/search/test_index",
    "queries/test_aggregates",
    "queries/test_guards",
    "store/",
    "stored/",
)


def real_data(name, variable):
    """A folder of other people's files. Only its plain absence is a skip: a named or half-copied one is a failure."""
    named = os.environ.get(variable)
    folder = Path(named or ROOT.parent / "shared" / name)
    if (folder / "MANIFEST.tsv").is_file():
        return folder
    if named or folder.exists():
        pytest.fail(f"{folder} has no MANIFEST.tsv: correct {variable}")
    return pytest.skip(f"{NO_DATA} ({name}): set {variable}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With CI set, a test may skip for want of real data and for nothing else."""
    report = yield
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and os.environ.get("CI") and NO_DATA not in report.longrepr[2]:
        report.outcome, report.longrepr = "failed", f"a skip is a failure in CI. {report.longrepr[2]}"
    return report


def pytest_collection_modifyitems(items):
    """Marks what `make quick` leaves out: whatever needs real data or a system program, or is in a slow place."""
    for item in items:
        needs_more = not {"corpus", "exports", "program"}.isdisjoint(item.fixturenames)
        if needs_more or item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def corpus():
    return real_data("corpus", "UNIONCAT_CORPUS")


@pytest.fixture(scope="session")
def exports():
    return real_data("exports", "UNIONCAT_EXPORTS")


@pytest.fixture(scope="session")
def program():
    """Gives the path of a system program, by name."""
    return lambda name: shutil.which(name) or pytest.skip(f"{name} is not installed")


@pytest.fixture
def shelf(tmp_path):
    from tests.catalogues import Shelf

    return Shelf(tmp_path)


@pytest.fixture(scope="session")
def virtuoso(program, tmp_path_factory):
    from tests.virtuoso import Virtuoso

    server = Virtuoso(tmp_path_factory.mktemp("virtuoso"), program("virtuoso-t"), program("isql-vt"))
    try:
        server.start()
        yield server
    finally:
        server.kill()


@pytest.fixture(scope="module")
def browser(program):
    """Headless Chromium, without its own traffic to the web."""
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=quiet)
