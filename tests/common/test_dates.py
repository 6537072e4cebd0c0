import pytest

from unioncat.common.dates import from_hijri, hijri_spans, year_of
from unioncat.common.names import lifespan


@pytest.mark.parametrize(
    ("date", "language", "year"),
    [
        ("c1984.", "", 1984),
        ("1968 [i.e. 1971]", "", 1971),
        ("١٩٥٢", "", 1952),
        ("1319 H. [1901? M.]", "", 1901),
        ("١٣٧٠ هـ", "", 1951),
        ("1370", "ara", 1951),
        ("1370 Sh.", "", 1991),
        ("1486", "lat", 1486),
        ("5750", "heb", 1990),
        ("MDCCXCIV", "", 1794),
        ("[19--]", "", None),
        ("1961 [ie.1962]", "", 1962),
        ("1961 [I. e. 1962]", "", 1962),
        ("1890, reprinted 1975", "", 1975),
        ("20040315", "", 2004),
        ("15032004", "", 2004),
        ("200403", "", 2004),
        ("99999999", "", None),
        ("平成2", "", 1990),
        ("令和元年", "", 2019),
        ("昭和四十五年", "", 1970),
        ("Shōwa 45", "", 1970),
        ("民國85", "", 1996),
        ("二〇〇四年", "", 2004),
        ("85", "chi", None),
        ("พ.ศ. 2545", "", 2002),
        ("2545", "tha", 2002),
        ("2545", "", None),
        ('תשס"ה', "", 2005),
        ("ה'תש״ח", "", 1948),
        ("765", "heb", 2005),
        ("2070 [2013]", "", 2013),
        ("2025 [1968]", "nep", 1968),
        ("2070", "nep", 2013),
        ("2013", "nep", 2013),
        ("वि.सं. २०२५", "", 1968),
        ("2070", "", None),
    ],
)
def test_year(date, language, year):
    assert year_of(date, language) == year


def test_a_hijri_year_overlaps_two_gregorian_ones():
    assert hijri_spans(1400) == ((1979, 1980), (2021, 2022))


def test_imprints_and_life_dates_convert_alike():
    for year in range(1000, 1450):
        assert year_of(f"{year} هـ") == lifespan(f"ت. {year} هـ").died == from_hijri(year)
        assert from_hijri(year) in hijri_spans(year)[0]


def test_a_range_stored_last_year_first_begins_at_the_earlier():
    assert [year_of(date) for date in ("١٩٦١-١٩٥٥", "1955-1961", "1952-1371")] == [1955, 1955, 1952]
