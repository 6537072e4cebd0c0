"""Text in the form that the catalogue stores."""

import re
import unicodedata

# Controls (non-sorting marks among them), direction marks, byte order marks. The joiners stay: Persian needs them.
_UNSEEN = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
)
_NON_SORTING = re.compile(r"<<([^<>]{1,20})>>|¬([^¬]{1,20})¬")
# Unicode spells the ligature and the double tilde of romanisation in two ways: as one mark, and as two halves.
_WHOLE_MARKS = {0xFE20: 0x361, 0xFE21: None, 0xFE22: 0x360, 0xFE23: None}
_HALF_MARK = re.compile("[\ufe20-\ufe23]")
_ESCAPES = re.compile(r"(?:\{u[0-9A-Fa-f]{4,5}\})+")


def without_escapes(value: str) -> str:
    """Sierra writes a character that MARC-8 lacks as {u12E8}."""
    return _ESCAPES.sub(_unescaped, value)


def _unescaped(found: re.Match[str]) -> str:
    points = [int(digits, 16) for digits in found[0][2:-1].split("}{u")]
    if min(points) < 0x20:
        return found[0]
    return "".join(map(chr, points)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text(value: str) -> str:
    """Prose: NFC, single spaces and no invisible marks, with its punctuation kept."""
    if "{u" in value:
        value = without_escapes(value)
    if not value.isprintable():
        value = _UNSEEN.sub("", value)
        value = " ".join(value.split())
    elif "  " in value:
        value = " ".join(value.split())
    if "<<" in value or "¬" in value:
        value = _NON_SORTING.sub(lambda found: found[1] or found[2], value)
    if value.isascii():
        return value.strip()
    if _HALF_MARK.search(value):
        value = value.translate(_WHOLE_MARKS)
    return unicodedata.normalize("NFC", value).strip()
