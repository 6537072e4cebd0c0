"""The Gregorian year in a date as a title page gives it, and the conversion of Hijri years."""

import re

from unioncat.common.calendars import LAST_YEAR, converted_year, indian_year
from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, has_arabic

# Printing in Arabic script began long after 1500 CE, so a lower bare year on such a book is a Hijri one.
LAST_HIJRI_YEAR = 1499
_SOLAR_EPOCH = 621  # a solar Hijri year starts in March of the Gregorian year that is this much greater

_YEAR = re.compile(r"(?<!\d)(\d{4})(?!\d)")
_RANGE = re.compile(r"(?<![\d-])(\d{4}) ?- ?(\d{4})(?![\d-])")
_CORRECTED = re.compile(
    r"(?:\bi\.?\s?e\b|that is|d\.\s?h\.|c\.?-?à-?d|\brecte|\bvielm(?:ehr)?|أي|اي)[\s.,:]*c?(\d{4})(?!\d)", re.IGNORECASE
)
_DAY, _MONTH, _MODERN = r"(?:[0-2]\d|3[01])", r"(?:0\d|1[0-2])", r"(1[5-9]\d\d|20\d\d)"
_COMPACT = re.compile(rf"(?<!\d)(?:{_MODERN}{_MONTH}(?:{_DAY}(?:\d{{6}})?)?|{_DAY}{_DAY}{_MODERN})(?!\d)")
_REPRINTED = re.compile(r"(?:\brepr(?:int(?:ed)?)?|\bréimpr(?:ession)?|\bnachdr(?:uck)?)[\s.,:]*(\d{4})(?!\d)", re.I)
_SOLAR = re.compile(r"\d[\s\]]*(?:(?:[hه]ـ?\.?\s?)?(?:sh|ش)|شمسی|خورشیدی)(?![^\W\d])", re.IGNORECASE)
_LUNAR = re.compile(r"\d[\s\]]*(?:a\.?\s?h|h|هـ?|ق|هجري[ةه]?)(?![^\W\d])|\bA\.?H\.?\s*\d", re.IGNORECASE)
_ROMAN = re.compile(r"\bM[. ]{0,2}[MDC][MDCLXVI. ]{1,24}(?![a-z])")
_ROMAN_VALUES = {"M": 1000, "D": 500, "C": 100, "L": 50, "X": 10, "V": 5, "I": 1}


def corrected_year(date: str) -> int | None:
    """The year that a cataloguer gives in place of a misprinted one: "1961 [i.e. 1962]"."""
    found = _CORRECTED.search(date)
    return int(found[1]) if found and LAST_HIJRI_YEAR < int(found[1]) <= LAST_YEAR else None


def year_of(date: str, language: str = "") -> int | None:
    """The first Gregorian year written, else one of another calendar converted (which can be out by one)."""
    if year := corrected_year(date) or indian_year(date, language):
        return year
    # Typed among right-to-left text, a range is often stored last year first.
    if (span := _RANGE.search(date)) and 0 < int(span[1]) - int(span[2]) < 100:
        date = date.replace(span[0], f"{span[2]}-{span[1]}")
    preferred = _CORRECTED.findall(date) + _REPRINTED.findall(date)
    compact = [first or last for first, last in _COMPACT.findall(date)]
    years = [int(year) for year in preferred + _YEAR.findall(date) + compact]
    for year in years:
        if LAST_HIJRI_YEAR < year <= LAST_YEAR:
            return year
    for year in years:
        if 5200 < year < 5860:
            return year - 3760
        if 1000 <= year <= LAST_HIJRI_YEAR:
            return _from_early_year(year, date, language)
    return converted_year(date, language) or _roman_year(date)


def _from_early_year(year: int, date: str, language: str) -> int:
    if _SOLAR.search(date):
        return year + _SOLAR_EPOCH
    if _LUNAR.search(date):
        return from_hijri(year)
    if language == "per" and year > 1304:  # Iran has dated its books by the solar year since then
        return year + _SOLAR_EPOCH
    return from_hijri(year) if language in ARABIC_SCRIPT_LANGUAGES or has_arabic(date) else year


def from_hijri(year: int) -> int:
    """The Gregorian year in which the middle of a lunar year falls."""
    return _gregorian(year + 0.5)


def hijri_spans(year: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """The two Gregorian years that a Hijri year overlaps, by the lunar and by the solar calendar."""
    lunar, solar = _gregorian(year), year + _SOLAR_EPOCH
    return (lunar, lunar + 1), (solar, solar + 1)


def _gregorian(lunar_year: float) -> int:
    return int(lunar_year * 0.970224 + 621.5774)


def _roman_year(date: str) -> int | None:
    found = _ROMAN.search(date)
    digits = [_ROMAN_VALUES[c] for c in found[0] if c.isalpha()] if found else []
    year = sum(-d if d < following else d for d, following in zip(digits, [*digits[1:], 0], strict=False))
    return year if 1400 < year < 2100 else None
