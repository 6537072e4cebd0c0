"""Years of the Japanese, Minguo, Korean, Buddhist, Hebrew and Indian calendars, as Gregorian ones."""

import re
import unicodedata

# A fixed bound, so that a record reads the same in any year. Bikram Sambat passed it in 1983.
LAST_YEAR = 2040

_ERAS = {
    1867: "明治|meiji",
    1911: "大正|taisho|民[國国]|民(?= ?\\d)|min ?guo|min-kuo",
    1925: "昭和|showa",
    1988: "平成|heisei",
    2018: "令和|reiwa",
    -2333: "檀紀|단기|tan.?gi",
}
_HAN_DIGITS = str.maketrans("〇○零一二三四五六七八九元", "0001234567891")
_HAN_TENS = {"十": 10, "廿": 20, "卅": 30, "百": 100}
_IN_ERA = [
    (epoch, re.compile(rf"(?:{names})\]? ?\[?(\d{{1,4}}(?!\d)|[〇○零一二三四五六七八九元十廿卅百]{{1,6}})"))
    for epoch, names in _ERAS.items()
]
_HAN_YEAR = re.compile("[一二][〇○零一二三四五六七八九]{3}")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_BUDDHIST = re.compile(r"[\u0e00-\u0eff\u1780-\u17ff]|\bb\.? ?e\b|\bpho\W{0,3}so\b|[佛仏][曆暦历]")
_BUDDHIST_LANGUAGES = ("tha", "lao", "khm", "sin", "bur")
_BIKRAM = re.compile(r"वि\.? ?सं|संवत|\b[bv]\.? ?s\b|\bvi\.? ?sam\b|\bsamvat|\b[bv]ikram")
_SAKA = re.compile(r"शक|\bs(?:h?ak[ae])\b")
_HEBREW = re.compile(r"(?<![א-ת])(?:ה['׳]? ?)?(ת[קרשת]?[קרש]?[יכךלמםנןסעפףצץט]?[א-ט]?)(?![א-ת])")
_HEBREW_VALUES = {letter: (at % 9 + 1) * 10 ** (at // 9) for at, letter in enumerate("אבגדהוזחטיכלמנסעפצקרשת")}
_HEBREW_VALUES |= {final: _HEBREW_VALUES[usual] for final, usual in zip("ךםןףץ", "כמנפצ", strict=True)}


def indian_year(date: str, language: str) -> int | None:
    """A year that looks Gregorian and is Bikram Sambat or Saka; or the Gregorian year written beside it."""
    years = [int(year) for year in _YEAR.findall(date)]
    if not years:
        return None
    plain, first = _plain(date), years[0]
    is_nepali = language in ("nep", "new")
    if _SAKA.search(plain):
        gaps = (78, 79)
    elif _BIKRAM.search(plain) or (is_nepali and (first > LAST_YEAR or re.search("[०-९]", date))):
        gaps = (-57, -56)
    else:
        return next((year for year in years if first - year in (56, 57) and is_nepali), None)
    beside = next((year for year in years for other in years if year - other in gaps), None)
    return _plausible(beside or first + gaps[0])


def converted_year(date: str, language: str) -> int | None:
    """The Gregorian year for a date that gives none. Where the two years overlap it can be out by one."""
    plain = _plain(date)
    for epoch, pattern in _IN_ERA:
        if found := pattern.search(plain):
            return _plausible(epoch + _number(found[1]))
    if found := _HAN_YEAR.search(plain):
        return _plausible(_number(found[0]))
    if (found := _YEAR.search(date)) and (language in _BUDDHIST_LANGUAGES or _BUDDHIST.search(plain)):
        return _plausible(int(found[0]) - 543) if int(found[0]) > 2300 else None
    for found in _HEBREW.finditer(re.sub("[\"״”]|''", "", date)):
        if len(found[1]) > 1:
            return _plausible(sum(_HEBREW_VALUES[letter] for letter in found[1]) + 1240)
    if language in ("heb", "yid") and (found := re.match(r"\[?([5-7]\d\d)(?![\d?u-])", date)):
        return _plausible(int(found[1]) + 1240)
    return None


def _plain(date: str) -> str:
    decomposed = unicodedata.normalize("NFKD", date).casefold()
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", decomposed))


def _number(written: str) -> int:
    total, digits = 0, ""
    for character in written.translate(_HAN_DIGITS):
        if character in _HAN_TENS:
            total, digits = total + int(digits or 1) * _HAN_TENS[character], ""
        else:
            digits += character
    return total + int(digits or 0)


def _plausible(year: int) -> int | None:
    return year if 1450 < year <= LAST_YEAR else None
