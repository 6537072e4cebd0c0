"""ISBNs in the one form that the catalogue stores: 13 digits."""

import re
import unicodedata

_WRITTEN = re.compile(
    r"(?<![\dX])(97[89](?:[-‐-― .]?\d){10}|\d(?:[-‐-― .]?\d){8}[-‐-― .]?[\dX])(?![\dX])", re.IGNORECASE
)


def isbn13(text: str) -> str | None:
    """The first ISBN written in `text`, as 13 digits; None if there is none or its check digit is wrong."""
    found = _WRITTEN.search(text)
    if not found:
        return None
    digits = [10 if c in "xX" else unicodedata.digit(c) for c in found[1] if c.isalnum()]
    if len(digits) == 10:
        if sum((10 - i) * d for i, d in enumerate(digits)) % 11:
            return None
        digits = [9, 7, 8, *digits[:9]]
        digits.append(_check_digit(digits))
    return "".join(map(str, digits)) if digits[12] == _check_digit(digits) else None


def _check_digit(digits: list[int]) -> int:
    return -(sum(digits[0:12:2]) + 3 * sum(digits[1:12:2])) % 10
