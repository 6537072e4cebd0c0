"""A resource's identifiers, each in the one form that the catalogue stores.

Each function gives "" for what is not one, except `isbn13`, which gives None.
"""

import re
from urllib.parse import quote, unquote

from unioncat.common.text import text

_ISBN = re.compile(r"(?<![\dX])(97[89](?:[-‐-― .]?\d){10}|\d(?:[-‐-― .]?\d){8}[-‐-― .]?[\dX])(?![\dX])", re.IGNORECASE)
_OCLC = re.compile(
    r"(?:\(OCoLC(?:-M)?\)\s*(?:ocm|ocn|on|ocl7)?|ocm|ocn|on(?=\d{10})|ocl7)\s*0*([1-9]\d{0,11})\.?", re.I | re.A
)
_LCCN = re.compile(r"[a-z]{0,3}(?:\d{8}|\d{10})", re.ASCII)
_ISSN = re.compile(r"(?<![\d-])(\d{4})[-‐–\s]?(\d{3}[\dXx])(?![\d-])", re.ASCII)
_DOI = re.compile(r"10\.\d{4,9}/\S+", re.ASCII)
_URL = re.compile(r"(https?|ftp)://([\w.~-]+(?::\d{1,5})?)([/?#].*)?", re.IGNORECASE)
_PLAIN_PATH = re.compile(r"[\w/.~:?=&+,;@!$'()*-]*", re.ASCII)
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")


def isbn13(value: str) -> str | None:
    """The first ISBN written in `value`, as 13 digits; None if there is none or its check digit is wrong."""
    found = _ISBN.search(_ascii_digits(value))
    return _checked_isbn(found[1]) if found else None


def isbns(value: str) -> list[str]:
    """Every ISBN written in `value` whose check digit is right, as 13 digits."""
    return list(dict.fromkeys(filter(None, map(_checked_isbn, _ISBN.findall(_ascii_digits(value))))))


def _ascii_digits(value: str) -> str:
    return value if value.isascii() else re.sub(r"\d", lambda found: str(int(found[0])), value)


def _checked_isbn(written: str) -> str | None:
    digits = [10 if c in "xX" else int(c) for c in written if c.isalnum()]
    if len(digits) == 10:
        if sum((10 - i) * d for i, d in enumerate(digits)) % 11:
            return None
        digits = [9, 7, 8, *digits[:9]]
        digits.append(_check_digit(digits))
    return "".join(map(str, digits)) if digits[12] == _check_digit(digits) else None


def _check_digit(digits: list[int]) -> int:
    return -(sum(digits[0:12:2]) + 3 * sum(digits[1:12:2])) % 10


def oclc_number(value: str) -> str:
    """From "(OCoLC)ocm00012345" or "ocn123456789". Bare digits could be anyone's number."""
    found = _OCLC.fullmatch(value.strip())
    return found[1] if found else ""


def lccn(value: str) -> str:
    """By the Library of Congress's normalisation: no blanks, no revision suffix, a six-digit serial number."""
    value = "".join(value.partition("/")[0].split()).lower().replace("^", "").replace("#", "")
    prefix, hyphen, serial = value.partition("-")
    if hyphen:
        value = prefix + serial.zfill(6)
    return value if _LCCN.fullmatch(value) and value[-6:] != "000000" else ""


def issn(value: str) -> str:
    found = _ISSN.search(_ascii_digits(value))
    if not found:
        return ""
    digits = (found[1] + found[2]).upper()
    total = sum((8 - at) * (10 if digit == "X" else int(digit)) for at, digit in enumerate(digits))
    return f"{digits[:4]}-{digits[4:]}" if total and total % 11 == 0 else ""


def doi(value: str) -> str:
    found = _DOI.search(unquote(value) if "://" in value else value)
    return found[0].rstrip(".,;").lower() if found else ""


def url(value: str) -> str:
    """An http, https or ftp address as a valid IRI. One that holds a password is not for publishing."""
    value = text(value).strip("<>")
    found = _URL.fullmatch("http://" + value if value.startswith("www.") else value)
    if not found:
        return ""
    rest = found[3] or ""
    if not _PLAIN_PATH.fullmatch(rest):
        path, mark, fragment = _STRAY_PERCENT.sub("%25", rest).partition("#")
        rest = mark.join(quote(part, safe="/:?=&+,;@!$'()*%", errors="replace") for part in (path, fragment))
    return f"{found[1].lower()}://{found[2]}{rest}"
