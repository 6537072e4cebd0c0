"""Values that are easily misread, copies in sheets, and what stays private."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.loader.readers.tabular.reading import RULES, Read, credits
from unioncat.loader import mapping
from unioncat.loader.model.hashing import content_id
from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers import protocol


def cell(read, header, text):
    sheet = f"ID\tTitle\n1\t{text}\n" if header == "Title" else f"ID\tTitle\t{header}\n1\tTides\t{text}\n"
    return read(sheet).descriptions[0]


def shelves(description):
    return [tuple(value for values in copy.values.values() for value in values) for copy in description.holdings]


def with_rules(tmp_path, text):
    (tmp_path / "lib.rules").write_text(text)
    return mapping.LibraryRules.load("lib", tmp_path)


@pytest.mark.parametrize(
    ("written", "title", "nonfiling"),
    [
        ("Growing <i>Spartina</i> in salt &amp;amp; mud", "Growing Spartina in salt & mud", 0),
        ("CO<sub>2</sub> &#233;mis", "CO2 émis", 0),
        ("The <b> element, R&D; x<y", "The <b> element, R&D; x<y", 0),
        ("Le @phare", "Le phare", 3),
        ("L'*isola", "L'isola", 2),
        ("Working @home with A* search", "Working @home with A* search", 0),
        ("{u12E8}{u1328} {uD840}{uDC0B}", "የጨ 𠀋", 0),
    ],
)
def test_titles(read, written, title, nonfiling):
    found = cell(read, "Title", written)
    assert (found.first("title"), found.nonfiling) == (title, nonfiling)


@pytest.mark.parametrize(
    ("written", "names"),
    [
        ("سامي حداد، ليلى ناصر", ["سامي حداد", "ليلى ناصر"]),
        ("كريم منصور و هدى سالم", ["كريم منصور", "هدى سالم"]),
        ("كريم منصور وهدى سالم", ["كريم منصور", "هدى سالم"]),
        ("Ann Lee, Bo Li, Cy Orr and Di Fox", ["Ann Lee", "Bo Li", "Cy Orr", "Di Fox"]),
        ("García Márquez, Gabriel José & Lee, Ann", ["García Márquez, Gabriel José", "Lee, Ann"]),
        ("Anaïs Duvalle et Luc Roy", ["Anaïs Duvalle", "Luc Roy"]),
        ("Orwin, Petra::9f1c-11::600||Kemble, Ira", ["Orwin, Petra", "Kemble, Ira"]),
        *(
            (one, [one])
            for one in (
                *("حداد، سامي", "عبد الصبور، صلاح الدين", "الخطيب البغدادي، أحمد بن علي", "أبو زيد، نصر حامد"),
                *("محمد علي وليد سالم", "García Márquez, Gabriel José", "Ministry of Health and Social Care"),
            )
        ),
    ],
)
def test_names_in_one_cell(read, written, names):
    assert [name for name, *_ in credits(cell(read, "Author", written))] == names


def test_several_isbns_and_arabic_digits(read):
    both = ["9780306406157", "9780198526636"]
    assert cell(read, "ISBN", "0-306-40615-2 (hbk) 0-19-852663-6 (pbk)").values["isbn"] == both
    assert cell(read, "ISBN", "٩٧٨٠٣٠٦٤٠٦١٥٧").values["isbn"] == both[:1]
    ris = "TY  - BOOK\nTI  - Tides\nSN  - 978-0-306-40615-7\n978-0-19-852663-6\nER  -\nNL  - a trailer\n"
    found = read(ris)
    assert (found.descriptions[0].values["isbn"], found.faults) == (both, [])


@pytest.mark.parametrize(
    ("dates", "year"),
    [
        (["2020-01-01T10:00:00Z", "2030-06-01", "2004"], 2004),
        (["2020-01-01T10:00:00Z", "2020-01-01T10:00:00Z"], None),
        (["2020-01-01T10:00:00Z", "2020-01-01T10:00:00Z", "2030-06-01"], None),
        (["info:eu-repo/date/embargoEnd/2030-06-01", "2004"], 2004),
        (["2004-01-01T08:00:00Z"], 2004),
    ],
)
def test_a_repositorys_own_dates_are_not_the_year(read, dates, year):
    elements = "".join(f"<date>{date}</date>" for date in dates)
    assert read(f"<dc><title>Tides</title>{elements}</dc>").descriptions[0].year == year


def test_biblatex_extended_names_and_two_books_under_one_key(read):
    found = read(
        "@book{k, title={Salt}, author={family=Orwin, given=Petra, prefix=van, useprefix=true and Lee, Ann}}\n"
        "@book{k, title={Kites}}\n@book{k, title={{K}ites}, year=2004}\n"
    )
    first, *others = (source.local_id for source in found.sources)
    assert (first[:2], others) == ("k-", ["k", "k"])
    assert first in found.notices
    assert [name for name, *_ in credits(found.descriptions[0])] == ["van Orwin, Petra", "Lee, Ann"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("@book{k, title={Tides}, annote={MARKER}}", "annote"),
        *(
            (f"Title,{name}\nTides,MARKER\n", name)
            for name in ("Comments", "Remarks", "Source", "dc.description.staff")
        ),
        (
            '<dim><field element="title">Tides</field><field element="description" qualifier="x">MARKER</field></dim>',
            "dc:description.x",
        ),
    ],
)
def test_private_unless_kept(read, tmp_path, text, name):
    (source,) = read(text).sources
    assert "MARKER" not in repr((mapping.public(source, RULES), mapping.describe(source, RULES)))
    assert mapping.describe(source, with_rules(tmp_path, f'keep column "{name}"')).values["note"] == ["MARKER"]


def test_a_better_reading_of_a_header_changes_no_id(read):
    """The id is the one that format 1 gave."""
    (source,) = read("Title,Auteur,Comments,Copies,dc.contributor.email\nTides,Ann Lee,torn,2,a@example.org\n").sources
    assert content_id(source) == "~8691c19da0f2baca1a9f"
    (source,) = read("Title,Scale,852$i\nTides,1:500,A\n").sources
    assert content_id(source) == "~2b6849d5210536446fc4"


def test_a_row_for_each_copy(read):
    found = read("ID,Title,Barcode,Call number\n1,Salt,31,A\n2,Kites,32,B\n1,Salt,33,A\n1,,34,A c.3\n3,X,,C\n3,Y,,D\n")
    assert sorted((d.first("title"), shelves(d)) for d in found.descriptions) == [
        *(("Kites", [("B",)]), ("Salt", [("A",), ("A",), ("A c.3",)]), ("X", [("C",)]), ("Y", [("D",)]))
    ]


@pytest.mark.parametrize(
    ("rows", "copies"),
    [
        ("1,Salt,A,٣\n", [("A",)] * 3),
        ("1,Salt,,2\n", [(), ()]),
        ("1,Salt,A,2\n1,Salt,B,2\n", [("A",), ("B",)]),
        ("1,Salt,A,2\n1,Salt,B,1\n", [("A",), ("A",), ("B",)]),
        ("1,Salt,A,9780306406157\n", [("A",)]),
    ],
)
def test_a_column_that_counts_copies(read, rows, copies):
    assert [shelves(d) for d in read("ID,Title,Call number,عدد النسخ\n" + rows).descriptions] == [copies]


@pytest.mark.parametrize(
    ("rows", "copies"),
    [("1,Salt,A,0\n", []), ("1,Salt,A,0\n1,Salt,B,0\n", []), ("1,Salt,A,0\n1,Salt,B,1\n", [("B",)])],
)
def test_a_row_that_counts_0_is_no_copy(read, rows, copies):
    (described,) = read("ID,Title,Call number,Copies\n" + rows).descriptions
    assert (shelves(described), described.copies_gone) == (copies, not copies)


def test_a_count_that_is_none_is_reported(read):
    assert "counts no copies" in read("Title,Copies\nSalt,about 2\n").sources[0].warnings[0]


@pytest.mark.parametrize(
    ("text", "local_id"),
    [
        (
            "Key,Item Type,Publication Year,Author,Title,Publisher,Notes\nK1,book,2004,Ann Lee,Tides,Lantern,MARKER\n",
            "K1",
        ),
        (
            "Book Id\tTitle\tPrimary Author\tPublication\tReview\n"
            "7\tTides\tAnn Lee\tLantern (2004), 20 pages\tMARKER\n",
            "7",
        ),
        (
            "Item Id,Dublin Core:Title,Dublin Core:Creator,Dublin Core:Date,Dublin Core:Publisher\n"
            "7,Tides,Ann Lee,2004,Lantern\n",
            "7",
        ),
        ("Book Name,Writer,Published by,Year\nTides,Ann Lee,Lantern,2004\n", None),
        ("Titre;Auteur;Éditeur;Année;Remarques\nTides;Ann Lee;Lantern;2004;MARKER\n", None),
        ("Titel;Verfasser;Verlag;Jahr\nTides;Ann Lee;Lantern;2004\n", None),
        ("Título,Autor,Editorial,Año\nTides,Ann Lee,Lantern,2004\n", None),
    ],
)
def test_known_headers(read, text, local_id):
    found = read(text)
    (book,) = found.descriptions
    assert (found.sources[0].local_id, book.first("title"), book.year) == (local_id, "Tides", 2004)
    assert [name for name, *_ in credits(book)] == ["Ann Lee", "Lantern"]
    assert "MARKER" not in repr(book)
    assert "unknown" not in found.notices


@pytest.mark.parametrize(
    "text",
    [
        "About this export\nIt is made nightly\nIts fields are\nTitle\nthe name of the book\n",
        "Title\tTides\nAuthor\tAnn Lee\nYear\t2004\n",
        "Title:\nTides\nby Ann Lee\n",
        "LDR,00000nam\n100,1_ |a Lee\n245,10 |a Tides\n260,__ |a Leeds\n",
        "100\tAnn Lee\n245\tTides\n260\tLeeds\n",
    ],
)
def test_text_that_is_no_table_is_refused(read, text):
    with pytest.raises(UnreadableFile, match="title column"):
        read(text)


def test_a_workbooks_cells_are_read_as_shown(read):
    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in (["ID", "Title", "Call number", "Author"], [1, "Salt", 5.133, "Ann Lee"], [2, "Kites", 823.9]):
        sheet.append(row)
    sheet["C2"].number_format, sheet["C3"].number_format = "000.000", "0.00"
    sheet.merge_cells("D2:D3")
    book.save(out)
    assert [(shelves(d), credits(d)[0][0]) for d in read(out.getvalue()).descriptions] == [
        *(([("005.133",)], "Ann Lee"), ([("823.90",)], "Ann Lee"))
    ]


def test_xls():
    found = Read(Path(__file__).with_name("merged_author.xls"))
    assert [
        (s.local_id, d.year, d.first("deweyNumber"), credits(d)[0][0])
        for s, d in zip(found.sources, found.descriptions, strict=True)
    ] == [*(("1", 2004, "005.133", "سامي حداد"), ("2", 1999, "823.9", "سامي حداد"))]
    assert "the numbers in Dewey" in found.notices


def test_ods(read):
    def row(*cells):
        text = "".join(
            f'<table:table-cell office:value-type="string"><text:p>{c}</text:p></table:table-cell>' for c in cells
        )
        return f"<table:table-row>{text}</table:table-row>"

    out = io.BytesIO()
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
            f"{row('ID', 'Title')}{row('1', 'Tides')}</table:table>"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert read(out.getvalue()).titles == ["Tides"]


def test_a_code_page_is_found_late_in_a_long_sheet(read):
    rows = "".join(f"{n},{'x' * 1000}\n" for n in range(1500))
    assert read(f"ID,Title\n{rows}0,Société générale\n".encode("cp1252")).titles[-1] == "Société générale"


def test_the_bibtex_of_one_load_has_a_limit(read, monkeypatch):
    monkeypatch.setattr(protocol, "LARGEST_UNSTREAMED", 40)
    entry = "@book{k, title={Tides}}\n"
    assert read(entry).titles == ["Tides"]
    with pytest.raises(UnreadableFile, match="load it in parts"):
        read(entry, entry)


def test_rows_with_one_value_in_different_columns_are_two_copies(read):
    header = "publication_title\tdate_first_issue_online\tdate_last_issue_online\ttitle_id\n"
    (serial,) = read(header + "Marsh letters\t2013\t\tml\nMarsh letters\t\t2013\tml\n").descriptions
    assert [copy.values["enumeration"] for copy in serial.holdings] == [["2013-"], ["-2013"]]
