import csv
import datetime
import io

import openpyxl
import pytest

from tests.loader.readers.tabular.reading import RULES, SAMPLES, Read, credits
from unioncat.loader import mapping
from unioncat.loader.model.source import UnreadableFile, UnreadableRecord


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def as_bytes(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def delimited(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


SAVINGS = {
    "bom": lambda rows: delimited(rows).encode("utf-8-sig"),
    "unicode text": lambda rows: delimited(rows, delimiter="\t").encode("utf-16"),
    "code page": lambda rows: delimited(rows).translate(str.maketrans("١٩٥", "195")).encode("cp1256"),
    "semicolons": lambda rows: delimited(rows, delimiter=";"),
    "sep line": lambda rows: "sep=|\r\n" + delimited(rows, delimiter="|"),
    "old mac": lambda rows: delimited(rows, lineterminator="\r", quoting=csv.QUOTE_ALL),
    "title above": lambda rows: delimited([["Holdings, March 2026"], [], ["Title"], *rows]),
    "gaps": lambda rows: delimited(line for row in rows for line in (["", *row, ""], [""] * 5)),
    "header on each page": lambda rows: delimited([*rows[:4], rows[0], *rows[4:]]),
    "padding": lambda rows: delimited([f" {cell}\u00a0" for cell in row] for row in rows),
    "xlsx": lambda rows: as_bytes(workbook([["Our books"], [], *rows])),
    "two sheets": lambda rows: as_bytes(workbook(rows[:3], [["Notes"]], [rows[0], *rows[3:]])),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", ["hillview.csv", "nahda.csv"])
def test_a_row_is_the_same_raw_record_however_it_was_saved(read, sample, saving):
    text = (SAMPLES / sample).read_text(encoding="utf-8").replace("١٩٥٥", "1955")
    found = read(SAVINGS[saving](list(csv.reader(io.StringIO(text)))))
    assert len(found.raw_records) == 8
    assert [raw_record.data for raw_record in found.raw_records] == [
        raw_record.data for raw_record in read(text).raw_records
    ]


@pytest.mark.parametrize(
    "header",
    [
        "TITLE,main author,Place_of_publication,PUBLISHER,Date of publication,isbn",
        "245$a,100 $a,260$a,260b,260 $c,20$a",
        "200$a,700$a,210$a,210$c,210$d,010$a",
        "العنوان,المؤلف الرئيسى,مكان النشر,الناشر,تاريخ النشر,ردمك",
        "dc.title,dc:creator,bibtex:address,dc.publisher[en],dc.date.issued,dc.identifier",
    ],
)
def test_any_vocabulary_gives_one_description(read, header):
    row = '\nEmma,"Austen, Jane",London,Penguin,2003,0-14-143958-0\n'
    (found,) = read(header + row).descriptions
    assert [found] == read("Title,Author,Place of publication,Publisher,Year,ISBN" + row).descriptions
    assert (found.year, found.values["isbn"], found.types) == (2003, ["9780141439587"], ("Book",))
    assert credits(found) == [("Austen, Jane", "", "creator"), ("Penguin", "", "publisher")]


def test_several_values_in_cells_and_in_repeated_columns(read):
    (found,) = read(
        "Title\tAuthor 1\tAuthor 2\tSubject\tSubject\tLanguage\tCall number\tLocation\n"
        "Maps : a history\tLee, Ann (1950-)\tBo Li; Royal Society\t"
        "Maps--History\tSeas؛ Winds\ten-GB / الفرنسية\tA1 | A2\tHall\n"
    ).descriptions
    assert (found.values["title"], found.values["subtitle"]) == (["Maps"], ["a history"])
    assert credits(found) == [
        ("Lee, Ann", "1950-", "creator"),
        ("Bo Li", "", "creator"),
        ("Royal Society", "", "creator"),
    ]
    assert found.values["addedCorporateName"] == ["Royal Society"]
    assert [subject.name for subject in found.subjects] == ["Maps -- History", "Seas", "Winds"]
    assert found.languages == ("eng", "fre")
    assert [h.values for h in found.holdings] == [{"callNumber": [n], "location": ["Hall"]} for n in ("A1", "A2")]


def test_a_name_in_two_scripts_is_one_person_and_two_names_are_two(read):
    one, two = read("Title;Author\nA;Maḥfūẓ, Najīb | محفوظ، نجيب\nB;Smith, John | محفوظ، نجيب\n").descriptions
    assert [c.heading.other_scripts for c in one.credits] == [("محفوظ، نجيب",)]
    assert len(two.credits) == 2


@pytest.mark.parametrize(
    ("cell", "isbn"),
    [
        ("9.78E+12", None),
        ("9,78014E+12", None),
        ("9780200000000", None),  # rounded, and with a good check digit by chance
        ("9.780141439518E+12", "9780141439518"),
        ("9780141439518.0", "9780141439518"),
        ("9,780,141,439,518", "9780141439518"),
        ("141439513", "9780141439518"),
    ],
)
def test_an_isbn_that_was_taken_for_a_number_is_restored_or_left_out(read, cell, isbn):
    found = read(f"Title\tISBN\nEmma\t{cell}\n")
    assert found.descriptions[0].values.get("isbn") == ([isbn] if isbn else None)
    assert "ISBN" in found.sources[0].warnings[0]


def test_a_rounded_id_sets_the_row_aside(read):
    with pytest.raises(UnreadableRecord, match="rounded ID"):
        _ = read("ID,Title\n3.12E+13,Emma\n").sources


def test_numbers_and_dates_in_a_workbook(read):
    rows = [["ID", "Title", "ISBN", "Date of publication"], [7, 1984, 9780141439518.0, datetime.datetime(1949, 6, 8)]]
    book = workbook(rows, rows)
    book.worksheets[0]["A2"].number_format = "0000"
    book.worksheets[1].sheet_state = "hidden"
    found = read(as_bytes(book))
    assert [source.local_id for source in found.sources] == ["0007"]
    assert found.descriptions[0].values == {
        "title": ["1984"],
        "isbn": ["9780141439518"],
        "publicationDate": ["1949-06-08"],
    }
    assert "hidden" in found.notices


def test_unknown_columns_are_reported_kept_and_not_published(read):
    text = "ID,Our name,Donor\n1,Emma,Mrs Smith\n"
    with pytest.raises(UnreadableFile, match="Our name"):
        read(text)
    found = read(text, columns={"our name": "245$a"})
    assert found.titles == ["Emma"]
    assert "Donor" in found.notices
    assert "Mrs Smith" in repr(found.sources[0])
    assert "Mrs Smith" not in repr(mapping.public(found.sources[0], RULES))


def test_a_sheet_has_one_flavour(read):
    with pytest.raises(UnreadableFile, match="--flavour"):
        read("245$a,200$a\nEmma,Emma\n")
    text = "Title,300$a\nEmma,A gift\n"
    assert "--flavour" in read(text).notices
    assert read(text, flavour="unimarc").descriptions[0].values["note"] == ["A gift"]


def test_a_bad_row_costs_only_itself(read):
    found = read('ID,Title,Year\n1,"Open,1990\n2,"Ay" and no,1991\n3,Bread, wine,1992\n4,"Two\nlines",1993\n5,Cu')
    assert found.titles[:2] == ['"Ay" and no', "Two lines"]
    assert [fault.position for fault in found.faults][:2] == ["row 2", "row 4"]
    assert [fault.cut_short for fault in read("ID,Title,Year\n1,Emma,1990\n2,Cu").faults] == [True]


def test_marc_columns_map_as_the_marc_does(corpus):
    sheet = Read(corpus / "other/gpo-csv/nbs_monograph.csv")
    marc = Read(corpus / "marc21/gpo/nbs_monograph_utf8.mrc")
    expected = dict(zip((source.local_id for source in marc.sources), marc.descriptions, strict=True))
    assert len(sheet.raw_records) == 183

    def facts(d):
        return d.first("title"), d.first("subtitle"), d.year, d.languages, d.values["oclcNumber"], d.first("url")

    pairs = zip(sheet.sources, sheet.descriptions, strict=True)
    assert [(facts(d), facts(expected[s.local_id])) for s, d in pairs if facts(d) != facts(expected[s.local_id])] == []


def test_placeholders_are_no_values_and_an_unknown_language_is_kept_as_a_note(read):
    (found,) = read("Title,Publisher,Year,Language\nNULL,#N/A,2 003,Elvish\n").descriptions
    assert found.values == {"title": ["NULL"], "publicationDate": ["2003"], "note": ["Language: Elvish"]}
