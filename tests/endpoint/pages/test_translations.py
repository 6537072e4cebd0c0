"""The shipped catalogues of messages, and a library's own."""

import io
import re
import string

import pytest
from babel.messages.pofile import read_po, write_po

from tests.endpoint.pages.reading import BROWSER, Page, visit
from unioncat.endpoint.pages import translations

RUSSIAN = """msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\\n"

msgctxt "rows"
msgid "{n} row"
msgid_plural "{n} rows"
msgstr[0] "{n} строка"
msgstr[1] "{n} строки"
msgstr[2] "{n} строк"
"""


def test_every_message_has_one_key_and_its_arabic_has_the_same_blanks():
    def blanks(wording):
        return {name for form in wording.forms for _, name, _, _ in string.Formatter().parse(form) if name}

    def sources(path):
        return re.findall(r"^msgctxt .*\nmsgid .*", path.read_text(encoding="utf-8"), re.MULTILINE)

    english, arabic = translations.english(), translations.load()["ar"].messages
    assert sources(translations.TEMPLATE) == sources(translations.SHIPPED / "ar.po")
    assert len(sources(translations.TEMPLATE)) == len(english)
    for key, wording in english.items():
        if key in arabic:
            assert blanks(arabic[key]) == blanks(wording), key
        else:
            assert re.match("formats?_|vocabulary_|menu_sparql", key), f"{key} has no Arabic"
    assert [arabic["rows"].text(n) for n in (2, 103, 11, 100)] == ["صفان", "{n} صفوف", "{n} صفًا", "{n} صف"]


@pytest.fixture
def folder(stock):
    stock.folder.messages.mkdir()
    yield stock.folder.messages
    for path in stock.folder.messages.iterdir():
        path.unlink()
    stock.folder.messages.rmdir()


def test_a_library_adds_french_from_the_template_while_the_server_runs(site, stock, folder, tmp_path):
    catalog = read_po(io.BytesIO(site.get("/messages.pot").content))
    catalog.locale = "fr"
    french = {
        "site": "Catalogue collectif",
        "rows": ("{n} ligne", "{n} lignes"),
        "term_publisherName": "Éditeur",
        "canned_years_title": "Années de publication",
    }
    for message in catalog:
        message.string = french.get(message.context, message.string)
    with (folder / "fr.po").open("wb") as file:
        write_po(file, catalog)

    home = Page(site.get("/", BROWSER | {"Accept-Language": "fr-CA, en;q=0.5"}))
    assert (home.one("html")["lang"], home.one("title").text) == ("fr", "Catalogue collectif")
    assert home.one("h1").text == "Many libraries, one search"
    assert "Français" in visit(site, "/").links
    assert (
        visit(site, "/sparql", q="SELECT * { ?m uc:year 1 }", lang="fr").one(id="results").text.startswith("0 ligne ")
    )
    book = visit(site, f"/doc/{stock.path_of('n1')}", lang="fr").one(id="description").text
    assert all(words in book for words in ("Éditeur", "anglais", "Royaume-Uni"))
    assert "Années de publication" in visit(site, "/dashboard", lang="fr").text
    assert visit(site, "/search/advanced", lang="fr").all("select")

    assert stock.run("backup", tmp_path / "backup").exit_code == 0
    assert (tmp_path / "backup/messages/fr.po").read_bytes() == (folder / "fr.po").read_bytes()


def test_a_file_for_a_shipped_language_rewords_it(site, folder):
    (folder / "en.po").write_text('msgctxt "site"\nmsgid "Union Catalogue"\nmsgstr "Tidal Libraries"\n')
    assert visit(site, "/").one("title").text == "Tidal Libraries"
    assert visit(site, "/", lang="ar").one("title").text == "الفهرس الموحد"


@pytest.mark.parametrize(
    "saved",
    [
        RUSSIAN.encode(),
        RUSSIAN.replace("\n", "\r\n").encode("utf-8-sig"),
        RUSSIAN.encode("utf-16"),
        RUSSIAN.replace("UTF-8", "windows-1251").encode("cp1251"),
        RUSSIAN.replace("UTF-8", "CHARSET").strip().encode(),
    ],
)
def test_a_language_has_its_own_plural_rule_however_its_file_was_saved(tmp_path, saved):
    (tmp_path / "ru.po").write_bytes(saved)
    rows = translations.load(tmp_path)["ru"].messages["rows"]
    assert [rows.text(n) for n in (21, 3, 11)] == ["{n} строка", "{n} строки", "{n} строк"]


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("ru.po", RUSSIAN.replace("{n} строки", "{m} строки"), "{m} is not in the English"),
        ("ru.po", RUSSIAN.replace("{n} строки", "{n.__class__}"), "is not in the English"),
        ("ru.po", RUSSIAN.replace("{n} строки", "{n строки"), "a brace is not paired"),
        ("ru.po", RUSSIAN.replace('msgctxt "rows"\n', ""), "no msgctxt"),
        ("ru.po", RUSSIAN.replace("UTF-8", "UTF-8\\nPlural-Forms: nplurals=3; plural=open(n);"), "is left out"),
        ("ru.po", "not a catalogue", "is left out"),
        ("russian.po", RUSSIAN, "is left out"),
    ],
)
def test_a_faulty_message_or_file_is_named_in_the_log_and_left_out(tmp_path, caplog, name, text, says):
    (tmp_path / name).write_text(text, encoding="utf-8")
    loaded = translations.load(tmp_path)
    assert "ru" not in loaded or not loaded["ru"].messages
    (line,) = caplog.messages
    assert name in line
    assert says in line
