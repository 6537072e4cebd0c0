"""A reader's visit to `unioncat demo`, in headless Chromium."""

import shlex
import subprocess
import sys
from urllib.parse import urljoin

import pymarc
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP, PHONE = {"width": 1200, "height": 800}, {"width": 360, "height": 740}

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The address and the command that it prints."""
    folder = tmp_path_factory.mktemp("demo") / "catalogue"
    command = [sys.executable, "-m", "unioncat", "demo", "--port", "0", "--catalogue", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            url = next(line for line in process.stdout if line.startswith("unioncat is at ")).split()[3]
            yield url, process.stdout.readline()
        finally:
            process.terminate()


class Reader:
    """Notes whatever goes wrong during a visit."""

    def __init__(self, browser, url, **settings):
        self.url, self.faults = url, []
        self.page = page = browser.new_page(**settings)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.route(lambda address: not address.startswith(url), self._refuse)
        page.goto(url)

    def _refuse(self, route):
        self.faults.append(f"an outside request: {route.request.url}")
        route.abort()

    def follow(self, link):
        with self.page.expect_navigation():
            link.click()

    def search(self, words):
        self.page.get_by_role("searchbox").fill(words)
        self.follow(self.page.get_by_role("search").get_by_role("button"))

    def inspect(self):
        page = self.page
        for found in Axe().run(page).response["violations"]:
            if found["impact"] in ("serious", "critical"):
                self.faults.append((page.url, found["id"], found["nodes"][0]["html"]))
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            self.faults.append((page.url, "wider than the screen"))


def test_the_demo_prints_its_address_and_a_query_that_finds_books(demo, program):
    name, *arguments = shlex.split(demo[1])
    found = subprocess.run([program(name), "--noproxy", "*", *arguments], capture_output=True, text=True, check=True)
    assert "L'étranger" in found.stdout


def test_a_reader_finds_a_book_downloads_it_runs_a_query_and_sees_the_charts(browser, demo):
    reader = Reader(browser, demo[0], viewport=DESKTOP, locale="en")
    page = reader.page
    reader.inspect()

    reader.search("austen")
    everything = int(page.locator("h1").inner_text().split()[0])
    reader.follow(page.locator("#facet-library").get_by_role("link", name="Hillview"))
    assert everything > int(page.locator("h1").inner_text().split()[0]) == 2
    reader.inspect()

    reader.follow(page.get_by_role("link", name="Pride and prejudice").first)
    expect(page.locator("#copies")).to_contain_text("Riverside Public Library")
    page.locator("#records summary").last.click()
    reader.inspect()
    with page.expect_download() as download:
        page.get_by_role("link", name="UNIMARC ISO 2709").click()
    (record,) = pymarc.MARCReader(download.value.path().read_bytes(), force_utf8=True)
    assert record["200"]["a"] == "Pride and prejudice"

    reader.follow(page.get_by_role("navigation").get_by_role("link", name="SPARQL"))
    page.get_by_role("textbox").fill('SELECT ?title { ?book ar:الناشر "Gallimard"; marc21:245a ?title }')
    page.keyboard.press("Control+Enter")
    expect(page.locator("#results")).to_contain_text("L'étranger")
    reader.inspect()

    reader.follow(page.get_by_role("link", name="Dashboard"))
    for chart in ("years", "libraries", "languages"):
        box = page.locator(f"#{chart} rect:not(.reach)").first.bounding_box()
        assert box["width"] > 1 < box["height"]
    reader.inspect()
    assert reader.faults == []


def test_a_reader_of_arabic_does_so_on_a_phone_in_the_dark(browser, demo):
    reader = Reader(browser, demo[0], viewport=PHONE, locale="en", color_scheme="dark")
    page = reader.page
    reader.follow(page.get_by_role("link", name="العربية", exact=True))
    assert page.locator(".brand").bounding_box()["x"] > page.locator(".switch").bounding_box()["x"]

    reader.search("محفوظ")
    expect(page.locator("html")).to_have_attribute("dir", "rtl")
    page.get_by_text("تضييق النتائج").click()
    reader.inspect()
    reader.follow(page.locator("#facet-library").get_by_role("link", name="مكتبة النهضة"))
    reader.follow(page.get_by_role("link", name="بين القصرين").first)
    expect(page.locator("#copies")).to_contain_text("813 م ن ب")
    reader.inspect()

    for path in ("dashboard", "search/advanced", "ontology?q=245", "doc/library/nahda"):
        page.goto(urljoin(reader.url, path))
        reader.inspect()
    assert reader.faults == []


@pytest.mark.parametrize(
    ("lang", "label", "term"), [("en", "publisher", "uc:publisher"), ("ar", "ناشر", "uc:publisherName")]
)
def test_the_editor_colours_completes_and_shows_where_an_error_is(browser, demo, lang, label, term):
    reader = Reader(browser, demo[0], viewport=DESKTOP if lang == "en" else PHONE)
    page = reader.page
    page.goto(f"{reader.url}sparql?lang={lang}")
    box = page.get_by_role("textbox")
    box.fill("SELECT ?by (COUNT(*) AS ?n) { # 𝔞 <b>\n?book ")
    page.keyboard.type(label)
    expect(page.get_by_role("option").first).to_contain_text("uc:publisher")
    reader.inspect()
    at = page.locator("[role=option] code").all_inner_texts().index(term)
    for key in (*["ArrowDown"] * (at + 1), "Enter"):
        page.keyboard.press(key)
    page.keyboard.type(" ?by } GROUP BUY ?by")
    expect(page.locator(".query .term")).to_have_text(term)
    expect(page.locator(".query .comment")).to_have_text("# 𝔞 <b>")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    expect(page.locator(".query .fault")).to_have_text("BUY")
    expect(box).to_be_focused()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Delete")
    expect(page.locator(".query .fault")).to_have_count(0)
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    expect(page.locator("#chart")).to_contain_text("Gallimard")
    assert [fault for fault in reader.faults if "status of 400" not in fault] == []


def test_a_filtered_dashboard_opens_the_books_of_a_column(browser, demo):
    reader = Reader(browser, demo[0], viewport=DESKTOP, locale="en")
    page = reader.page
    page.goto(f"{reader.url}dashboard")
    page.get_by_role("combobox", name="Language").select_option(label="Arabic")
    reader.follow(page.get_by_role("button", name="Filter"))
    column = page.locator("#years .plot a").first
    count = column.get_attribute("aria-label").split()[-1]
    reader.follow(column)
    assert "language=ara" in page.url
    assert page.locator("h1").inner_text().split()[0] == count


def test_every_example_on_the_sparql_page_finds_something_without_javascript(browser, demo):
    reader = Reader(browser, demo[0], java_script_enabled=False)
    reader.follow(reader.page.get_by_role("link", name="SPARQL"))
    examples = reader.page.locator("aside a")
    assert examples.count() > 5
    for at in range(examples.count()):
        reader.follow(examples.nth(at))
        assert reader.page.locator("#results tbody tr").count() > 0, reader.page.url
