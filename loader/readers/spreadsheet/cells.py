"""What a spreadsheet does to a cell's text, and how to undo it or tell that it cannot be undone."""

import re
import unicodedata

from unioncat.common.identifiers import isbn13

MOST_COPIES = 999
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_UNSEEN = " \t\n\u00a0\u200b\u200e\u200f\u202a\u202b\u202c\u202f\ufeff"
_NO_VALUE = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!)|NULL|NaN|nan|\\N|[Nn]/[Aa]|#{4,}")
_BAR = re.compile(r"(?<!\\)\|")
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?E\+?(\d\d)", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}(?:[,.'\u00a0\u202f]\d{3}){2,}|\d+(?=[.,]0+$)")


def guarded(text: str) -> str:
    """The text with an apostrophe in front if a spreadsheet would run it as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def tidy(cell: str) -> str:
    """The cell's text, the same however the sheet was saved."""
    text = unicodedata.normalize("NFC", cell.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")).strip(_UNSEEN)
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    forced = _FORCED_TEXT.fullmatch(text)
    return forced[1] if forced else text


def is_placeholder(cell: str) -> bool:
    """Whether this is what a spreadsheet or a database writes where there is no value."""
    return bool(_NO_VALUE.fullmatch(cell))


def split_values(cell: str) -> list[str]:
    return [value for part in _BAR.split(cell) if (value := part.strip().replace("\\|", "|"))]


def join_values(values: list[str]) -> str:
    return " | ".join(value.replace("|", "\\|") for value in values)


def whole_number(text: str) -> str | None:
    """An identifier that was taken for a number, in plain digits; None if digits were lost. Other text is unchanged."""
    if found := _EXPONENT.fullmatch(text):
        digits = found[1] + (found[2] or "")
        return digits if len(digits) == int(found[3]) + 1 else None
    return re.sub(r"(?<=^\d)\.0$|(?<=\d\d)\.0$", "", text) if re.fullmatch(r"\d+\.0", text) else text


def copy_count(text: str) -> int | None:
    """The number in "3", "3.0" or "3 copies"; None if there is none that could be a count of copies."""
    found = re.fullmatch(r"(\d{1,9})(?:[.,]0+|\s+[^\W\d]+\.?)?", text)
    return int(found[1]) if found and int(found[1]) <= MOST_COPIES else None


def restored_isbn(text: str) -> str | None:
    """Like `whole_number`, and with the leading zeros put back where the check digit agrees."""
    grouped = _GROUPED.match(text)
    digits = whole_number(re.sub(r"\D", "", grouped[0]) if grouped and not isbn13(text) else text)
    # One rounded ISBN in ten still has a good check digit, and would merge unrelated books.
    if digits is None or re.fullmatch(r"97[89]\d{4}0{6}", digits):
        return None
    padded = digits.zfill(10)
    return padded if re.fullmatch(r"\d{7,9}", digits) and isbn13(padded) else digits
