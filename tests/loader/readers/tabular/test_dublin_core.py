import pytest

from tests.loader.readers.tabular.reading import SAMPLES, Read, credits

NAMESPACES = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:t="http://purl.org/dc/terms/"'


def test_identifiers_languages_and_kinds_are_sorted_out(read):
    identifiers = ["urn:isbn:0141439513", "0028-0836", "doi:10.1000/ABC", "http://example.org/a b", "(OCoLC)012", "A-7"]
    found = read(
        f"<thing {NAMESPACES}><dc:title>Tides</dc:title><dc:creator>Lee, Ann, 1950-</dc:creator>"
        "<dc:contributor>Li, Bo (translator)</dc:contributor><dc:language>de-AT</dc:language>"
        "<dc:type>info:eu-repo/semantics/doctoralThesis</dc:type><t:abstract>On tides.</t:abstract>"
        "<dc:date>2020-01-02T10:00:00Z</dc:date><t:issued>1999</t:issued>"
        + "".join(f"<dc:identifier>{identifier}</dc:identifier>" for identifier in identifiers)
        + "</thing>"
    )
    (thesis,) = found.descriptions
    assert [thesis.first(name) for name in ("isbn", "issn", "doi", "url", "oclcNumber", "otherIdentifier")] == [
        *("9780141439518", "0028-0836", "10.1000/abc", "http://example.org/a%20b", "12", "A-7")
    ]
    assert (thesis.year, thesis.languages, thesis.types) == (1999, ("ger",), ("Book", "Thesis"))
    assert credits(thesis) == [("Lee, Ann", "1950-", "creator"), ("Li, Bo", "", "translator")]
    assert thesis.values["summary"] == ["On tides."]


@pytest.mark.parametrize(
    "text",
    [
        "<dc><title>Tides</title><date>1999</date></dc>",
        '<dublin_core><dcvalue element="title" qualifier="none">Tides</dcvalue>'
        '<dcvalue element="date" qualifier="accessioned">2020</dcvalue>'
        '<dcvalue element="date" qualifier="issued">1999</dcvalue></dublin_core>',
    ],
)
def test_without_namespaces(read, text):
    assert [(d.first("title"), d.year) for d in read(text).descriptions] == [("Tides", 1999)]


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1"])
def test_the_same_descriptions_however_it_was_saved(read, encoding):
    sample = SAMPLES / "harbour.xml"
    text = sample.read_text(encoding="utf-8").replace("UTF-8", encoding).replace("\n", "\r\n")
    assert read(text.encode(encoding)).descriptions == Read(sample).descriptions


def test_every_record_of_a_real_harvest_has_a_title_and_a_year(corpus):
    found = Read(corpus / "other/oai-erasmus/fake2/00002.xml")
    assert len(found.raw_records) == 79
    assert all(description.first("title") and description.year for description in found.descriptions)
