"""Read the numbers out of what a cataloguer wrote: dates, extent, size, edition and numbering."""

import re
from functools import lru_cache
from itertools import pairwise

from unioncat.common.dates import LAST_HIJRI_YEAR, hijri_spans
from unioncat.common.folding import fold, words
from unioncat.loader.matching.wordlists import EDITION_NOISE, NUMBERS, PART_NOISE

_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_TENS = ("", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx")
# "l" and "li" are words.
_ROMAN = {_TENS[n // 10] + _UNITS[n % 10]: str(n) for n in range(1, 90) if n not in (50, 51)}
_NUMBERS = NUMBERS | _ROMAN
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th|d|e|er|re|ere|eme|me|te)?")


@lru_cache(maxsize=8192)
def number(word: str) -> str:
    """A folded word in digits if it is a number ("2nd", "second", "ii", "thaniyah"); otherwise empty."""
    if word[0].isdigit():
        found = _ORDINAL.fullmatch(word)
        return found[1] if found else word
    return _NUMBERS.get(word, "")


_FIGURES = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹؟", "01234567890123456789?")


def in_western_figures(date: str) -> str:
    return date if date.isascii() else date.translate(_FIGURES)


_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?!\d)")
_EITHER_YEAR = re.compile(r"(1[5-9]\d\d|20\d\d)(?: (?:or|ou|oder|أو|او) |/)\d")
_DECADE = re.compile(r"(\d{3})0 (?:and|et|و) ?\1[9]")
_VAGUE_YEAR = re.compile(r"(?<![\d-])([12]\d\d?)[-u_?.x]")


def years(year: int | None, dates: tuple[str, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The readings of the year of publication (two for a Hijri date alone), and any other years that are named."""
    if year is None:
        return (), ()
    written = {int(found) for date in dates for found in _YEAR.findall(date)}
    gregorian = {found for found in written if found > LAST_HIJRI_YEAR}
    readings = {year}
    if year not in gregorian:
        for hijri in written - gregorian:
            readings.update(*(span for span in hijri_spans(hijri) if year in span))
    # Where the coded year is not the first one written, either may be the slip.
    first = _YEAR.search(dates[0]) if dates else None
    if first and int(first[1]) in gregorian:
        readings.add(int(first[1]))
    if dates and (either := _EITHER_YEAR.search(dates[0])) and int(either[1]) in readings:
        readings.add(int(either[1]) + 1)
    return tuple(sorted(readings)), tuple(sorted(gregorian - readings))


_GUESS = re.compile(r"\d\]?\?|\b(?:ca|circa|after|between|بين|pref|approximately|not before|vers)\b", re.IGNORECASE)


def is_guess(date: str) -> bool:
    """Whether the cataloguer found no date in the book: "[1910?]", "[ca. 1910]"."""
    return len(date) > 4 and bool(_GUESS.search(date))


def is_inferred(date: str) -> bool:
    """Whether the book gives no year of publication: "[1910]", "c1910"."""
    return date.startswith(("[", "c", "©", "p", "℗")) or is_guess(date)


def hijri_year(date: str) -> int:
    """A year that can only be a Hijri one, lunar or solar; 0 if none is written."""
    return next((year for year in map(int, _YEAR.findall(date)) if 1150 < year < 1455), 0)


def period(date: str) -> tuple[int, ...]:
    """The first and last year of a date such as "[196-?]"; empty for any other."""
    if decade := _DECADE.search(date):
        return int(decade[1]) * 10, int(decade[1]) * 10 + 9
    found = None if _YEAR.search(date) else _VAGUE_YEAR.search(date)
    if not found or int(found[1].ljust(4, "0")) <= LAST_HIJRI_YEAR:
        return ()
    return int(found[1].ljust(4, "0")), int(found[1].ljust(4, "9"))


_VOLUMES = re.compile(
    r"(\d+) ?(?:v|vols?|volumes?|t|tomes?|bde?|bande|pts?|parts|juz|ajza|mujallad\w*"
    r"|ج|مج|مجلد\w*|جز|اجزا|جلد|قسم|اقسام|كتاب|كتب|مجموع\w*)\b"
)
_DISCS = re.compile(r"(\d+) (?:sound |audio |video |computer |optical )*(?:video|audio)?(?:dis[ckq]|cassette|cd|dvd)")
_PIECES = re.compile(
    r"\d+ (?:online|electronic|ressource|sound|audio|video|computer|micro|dis[ckq]|cd|dvd|score|map|atlas|partition"
    r"|cassette|reel|sheet|carte|مصدر|مورد)|\b(?:in|en|fi|في) \d+|\d+ ?(?:cm|mm|سم|min|sec|fr)\b|\d+ x \d+"
    r"|\b\d (?:p )?l\b|(?<= p) [1-4]$"  # blank and preliminary leaves
)
_AFTER_EXTENT = re.compile(r"[:;؛]| \+")
_THOUSANDS = re.compile(r"(?<=\b\d),(?=\d{3}\b)")
_TYPED_ONE = re.compile(r"(?<=\d)l(?=[\dp])|\bl(?=\d)")  # typewriters had no figure 1
_DIGITS = re.compile(r"\d{1,5}")
_PAGES = re.compile(r"(?<![^\W\d])(?:pp?|pages?|leaf|leaves|l|s|bl|ff?|seiten?|с|ص|صفح\w+|ورق\w*)\b|页")
_BOUND_IN = re.compile(r"\b(?:in|en|fi|في) (\d{1,3})\b")


def extent(statement: str) -> tuple[int, tuple[int, ...]]:
    """How many volumes there are, if several, and the longest sequences of pages, longest first."""
    text = fold(_TYPED_ONE.sub("1", _THOUSANDS.sub("", _AFTER_EXTENT.split(statement, 1)[0])))
    found = _VOLUMES.search(text)
    if discs := _DISCS.match(text):
        return (int(discs[1][:5]) if discs[1] != "1" else 0), ()
    volumes = int(found[1][:5]) if found else 0
    counts = {int(count) for count in _DIGITS.findall(_PIECES.sub("", _VOLUMES.sub("", text) if found else text))}
    if counts and max(counts) < 10 and not (text.isdigit() or _PAGES.search(text)):
        counts.clear()  # of scores, files or sheets
    return volumes if volumes > 1 else 0, tuple(sorted(counts - {0}, reverse=True)[:3])


def bound_in(statement: str) -> int:
    """How many volumes the parts of a set are bound in; 0 if it is not said."""
    found = _BOUND_IN.search(fold(statement))
    return int(found[1]) if found else 0


_UNFINISHED = re.compile(r"\W*(?:v|vols?|volumes?|pts?|parts)\b(?!,)(?!.*\d\W*[pl])", re.IGNORECASE)
_PRELIMINARIES = re.compile(r"\b[ivxl]{2,}\b")


def is_unfinished(statement: str) -> bool:
    """Whether an extent is that of a set still coming out: "v.", "v. <1-3>"."""
    return "<" in statement or bool(_UNFINISHED.match(statement))


def preliminaries(statement: str) -> str:
    """The last of the pages numbered in Roman figures."""
    return "".join(_PRELIMINARIES.findall(statement.lower())[-1:])


_HEIGHT = re.compile(r"(?<![\d/.,])(\d\d?)(?!\d).*?(cm|سم|in\b)")


@lru_cache(maxsize=1024)
def height(statement: str) -> int:
    """In centimetres, as is a disc's diameter; 0 if it is not given."""
    found = _HEIGHT.search(statement)
    return round(int(found[1]) * (2.54 if found[2] == "in" else 1)) if found else 0


_IZAFAH = re.compile(r"-\W?ʼ?i ")  # the Persian "shumārah-ʼi 4" holds no Roman numeral
_PRINTING = re.compile(r"\b\w+\.? (?:impression|printing|thousand|tirage|mille|tausend)\b", re.IGNORECASE)
_DECIMAL = re.compile(r"(\d+)(?:\.\d+)+")
_JOINED_NUMBER = re.compile(r"(?<=[^\W\d])(?=\d)")


@lru_cache(maxsize=1024)
def edition(statement: str) -> tuple[str, str]:
    """The edition's number, and its other words. A "4th impression" is no edition."""
    said = [word for word in words(_JOINED_NUMBER.sub(" ", _PRINTING.sub("", statement))) if word not in EDITION_NOISE]
    # Any later number is a date or a count of copies, unless it goes on from the first, as in "version 2.1".
    numbers = [found for word in said if (found := number(word))]
    decimal = _DECIMAL.search(statement)
    first = decimal[0] if decimal and numbers and decimal[1] == numbers[0] else "".join(numbers[:1])
    return first, " ".join([word for word in said if not number(word)][:6])


@lru_cache(maxsize=4096)
def numbering(statement: str) -> str:
    """The numbers and single letters of a part or a place in a series: "Vol. II, pt. A" gives "2 a"."""
    said = words(_JOINED_NUMBER.sub(" ", _IZAFAH.sub(" ", statement)))
    # "v" is a caption before a number, and five at the end.
    kept = [word for word in said[:-1] if word not in PART_NOISE] + said[-1:]
    return " ".join(found for word in kept if (found := number(word) or (word if len(word) == 1 else "")))


def volume_named(qualifier: str) -> str:
    """The volume that the words beside an ISBN name: "v. 2 : pbk." gives "2"."""
    said = words(_JOINED_NUMBER.sub(" ", qualifier))
    numbers = (number(word) for caption, word in pairwise(said) if caption in PART_NOISE)
    return " ".join(filter(None, numbers)) or without_volume_mark(qualifier.strip("() "))[1]


_VOLUME_MARK = re.compile(
    r"(?:(?:^|[\s.,:;(（\[])([上中下상중하])[册冊卷巻编編集篇권]?|([上中下])[册冊卷巻]"
    r"|第?([\d一二三四五六七八九十]{1,3})[册冊卷巻辑輯권])[)）\]]?$"
)
_HAN_FIGURES = "一二三四五六七八九"
_THIRDS = {"上": "1", "상": "1", "中": "中", "중": "中", "下": "下", "하": "下"}


def without_volume_mark(title: str) -> tuple[str, str]:
    """A title less the 上 (first), 中 (middle), 下 (last) or 第二册 that it ends with; and that volume."""
    found = None if title.isascii() else _VOLUME_MARK.search(title)
    if not found:
        return title, ""
    if not found[3]:
        return title[: found.start()], _THIRDS[found[1] or found[2]]
    tens, ten, units = found[3].rpartition("十")
    volume = 10 * (_HAN_FIGURES.find(tens) + 1) * bool(ten) + (_HAN_FIGURES.find(units) + 1 if units else 0)
    return title[: found.start()], fold(found[3]) if found[3].isdigit() else str(volume)
