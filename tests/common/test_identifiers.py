import pytest

from unioncat.common import identifiers


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (" http://example.org/a b|c#d#e ", "http://example.org/a%20b%7Cc#d%23e"),
        ("http://example.org/100%", "http://example.org/100%25"),
        ("www.example.org", "http://www.example.org"),
        ("javascript:alert(1)", ""),
        ("ftp://staff:secret@example.org/", ""),
    ],
)
def test_url(written, expected):
    assert identifiers.url(written) == expected


@pytest.mark.parametrize(
    ("kind", "written", "expected"),
    [
        ("isbn13", "0-306-40615-2 (pbk.)", "9780306406157"),
        ("isbn13", "0-306-40615-3", None),
        ("issn", "ISSN 03785955", "0378-5955"),
        ("issn", "0378-5954", ""),
        ("lccn", "n 78-89035", "n78089035"),
        ("oclc_number", "(OCoLC)ocm00012345", "12345"),
        ("oclc_number", "12345", ""),
        ("doi", "https://doi.org/10.1000/AB%2F1.", "10.1000/ab/1"),
    ],
)
def test_numbers(kind, written, expected):
    assert getattr(identifiers, kind)(written) == expected
