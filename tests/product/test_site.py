"""The manual as the site that `make docs` builds."""

import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.conftest import ROOT

SETTINGS = ROOT / "zensical.toml"


def build(folder):
    shutil.copy(SETTINGS, folder)
    command = [sys.executable, "-m", "zensical", "build", "--strict"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def pages_in_the_menu():
    sections = tomllib.loads(SETTINGS.read_text(encoding="utf-8"))["project"]["nav"]
    return [name for section in sections for names in section.values() for name in names]


def test_the_menu_has_every_page_once():
    assert sorted(pages_in_the_menu()) == sorted(path.name for path in ROOT.glob("docs/*.md"))


@pytest.mark.parametrize("link", ["nowhere.md", "glossary.md#nowhere"])
def test_a_broken_link_fails_the_build(tmp_path, link):
    (tmp_path / "docs").mkdir()
    for name in pages_in_the_menu():
        (tmp_path / "docs" / name).write_text(f"# Page\n\n[more]({link})\n" if name == "index.md" else "# Page\n")
    done = build(tmp_path)
    assert done.returncode != 0
    assert "does not exist" in done.stdout + done.stderr


def test_the_site_is_searched_from_a_folder_with_no_network(browser, tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    done = build(tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    page, elsewhere = browser.new_page(), []
    page.route("http*://**", lambda route: (elsewhere.append(route.request.url), route.abort()))
    page.goto((tmp_path / "site" / "index.html").as_uri())
    page.click(".md-search__button")
    page.get_by_role("combobox").fill("KBART")
    page.locator("a[href*='spreadsheets.html']", has_text="KBART").first.click()
    page.wait_for_url("**/spreadsheets.html*")
    assert elsewhere == []
