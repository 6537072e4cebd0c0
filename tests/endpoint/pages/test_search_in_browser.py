"""Completion, a suggestion and sorting, in headless Chromium and in both languages."""

import pytest
from playwright.sync_api import expect

from tests.catalogues import Shelf, book
from tests.endpoint.pages.test_browser import DESKTOP, PHONE, Reader
from tests.serving import serving

VISITS = {
    "en": {"begun": "edith ma", "author": "Marsh, Edith", "slip": "harbuor", "word": "harbour", "newest": "Newest"},
    "ar": {"begun": "نجيب مح", "author": "محفوظ، نجيب", "slip": "القاهزة", "word": "القاهرة", "newest": "الأحدث"},
}
TITLES = {"en": ["Harbour", "Harbour <lights> at dusk"], "ar": ["القاهرة", "ليالي القاهرة الجديدة"]}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("searching"))
    shelf.load(
        "a",
        *(
            book(f"{language}{n}", title, author=VISITS[language]["author"], year=1950 + 20 * n)
            for language, titles in TITLES.items()
            for n, title in enumerate(titles)
        ),
    )
    with serving(shelf.path, "--workers", 1) as running:
        yield running


@pytest.mark.parametrize(("language", "screen"), [("en", DESKTOP), ("ar", PHONE)])
def test_a_reader_completes_is_corrected_and_sorts(browser, server, language, screen):
    visit, titles = VISITS[language], TITLES[language]
    reader = Reader(browser, f"{server.url}/", locale=language, viewport=screen)
    page = reader.page
    box, options, listed = page.get_by_role("searchbox"), page.get_by_role("option"), page.locator(".results h3")

    box.fill(visit["word"][:5])
    expect(options.locator("bdi").first).to_have_text(titles[0])
    box.press("Escape")
    expect(options).to_have_count(0)
    box.fill(visit["begun"])
    expect(options.locator("bdi")).to_have_text([visit["author"]])
    box.press("ArrowDown")
    reader.inspect()
    with page.expect_navigation():
        box.press("Enter")
    assert sorted(listed.all_inner_texts()) == titles

    reader.follow(page.locator(".chips a"))
    reader.search(visit["slip"])
    expect(page.locator("#suggestion a")).to_have_text(visit["word"])
    expect(listed).to_have_text(titles)
    expect(listed.locator("mark")).to_have_count(2)
    reader.inspect()

    reader.follow(page.locator("#suggestion a"))
    reader.follow(page.get_by_role("link", name=visit["newest"]))
    expect(listed).to_have_text(titles[::-1])
    if screen == PHONE:
        page.locator(".refine > summary").click()
    page.locator("[name=year_to]").fill("1960")
    reader.follow(page.locator("#years button"))
    expect(listed).to_have_text(titles[:1])
    assert reader.faults == []
