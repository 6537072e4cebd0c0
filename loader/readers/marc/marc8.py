"""MARC-8, ISO 5426 and ISO 5428 (Greek), the library character sets that put a diacritic before its letter."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from pathlib import Path

_LATIN, _ANSEL, _CJK = "B", "E", "1"
# An escape sequence; or a separator, at which the sets go back to their defaults.
_SWITCH = re.compile(
    r"(\x1b(?:\$[(,)-]?1|[(,)-]!?[1-4BENQS]|[gbps]|[(,)-]\"[A-Z]|[$(,)!\"-]*)|\x1f.?|[\x1e\n])", re.DOTALL
)
_SIERRA = re.compile(r"(\{u[0-9A-Fa-f]{4,5}\})")  # it is ASCII whatever set is in force
# Sierra writes Greek under the escape for three Greek symbols, with each accent after its letter.
_GREEK_FIELD = re.compile("\x1f6[^\x1e\x1f]*/\\(S[^\x1e]*")
_GREEK_SYMBOLS = re.compile("\x1bg([!-~]+)\x1bs")
_ACCENTED = re.compile("([A-~])([!-']+)")
_REFERENCE = re.compile("&#[xX]([0-9A-Fa-f]{2,6});")
# The halves of a double diacritic stand for the one Unicode mark that spans both letters.
_HALVES = {0xFE20: "\u0361", 0xFE21: "", 0xFE22: "\u0360", 0xFE23: ""}
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c", 0x98: "\x98", 0x9C: "\x9c"}
# Marks wait in a private plane until they have been moved behind their letters.
_WAITING = 0xF0000
_MARKED = re.compile("([\U000f0000-\U000fffff]+)([^\x1d-\x1f\n]?)")


def decode_marc8(data: bytes, warnings: list[str]) -> str:
    text = data.decode("latin-1")
    if "\x1bg" in text:
        text = _GREEK_FIELD.sub(lambda field: _GREEK_SYMBOLS.sub(_as_basic_greek, field[0]), text)
    text = _through_escapes(text, warnings) if "\x1b" in text else text.translate(_table(_LATIN, _ANSEL))
    return _finished(text, "MARC-8", warnings)


def decode_iso5426(data: bytes, warnings: list[str]) -> str:
    return _finished(data.decode("latin-1").translate(_iso5426()), "ISO 5426", warnings)


def decode_iso5428(data: bytes, warnings: list[str]) -> str:
    return _finished(data.decode("latin-1").translate(_iso5428()), "ISO 5428", warnings)


DECODERS: dict[str, Callable[[bytes, list[str]], str]] = {
    "marc8": decode_marc8,
    "iso5426": decode_iso5426,
    "iso5428": decode_iso5428,
}


def resolve_references(text: str) -> str:
    """Numeric character references, by which MARC-8 carries what it has no code for."""
    return _REFERENCE.sub(_referent, text) if "&#" in text else text


def _as_basic_greek(run: re.Match[str]) -> str:
    return "\x1b(S" + _ACCENTED.sub(r"\2\1", run[1]) + "\x1b(B"


def _referent(match: re.Match[str]) -> str:
    point = int(match[1], 16)
    return chr(point) if 0x20 <= point < _WAITING and not 0xD800 <= point < 0xE000 else match[0]


def _finished(text: str, name: str, warnings: list[str]) -> str:
    if "\ufffd" in text:
        warnings.append(f"bytes that {name} does not define were read as \ufffd; if it is not {name}, give --encoding")
    return unicodedata.normalize("NFC", _MARKED.sub(_mark_after, resolve_references(text)))


def _mark_after(match: re.Match[str]) -> str:
    """A diacritic with nothing after it to sit on is left out."""
    return match[2] and match[2] + "".join(chr(ord(mark) - _WAITING) for mark in match[1])


def _through_escapes(text: str, warnings: list[str]) -> str:
    low, high = _LATIN, _ANSEL
    out: list[str] = []
    for place, part in enumerate(_SWITCH.split(text)):
        if place % 2 == 0:
            out += (run if at % 2 else _run(run, low, high) for at, run in enumerate(_SIERRA.split(part)))
        elif part[0] != "\x1b":
            low, high = _LATIN, _ANSEL
            out.append(part)
        elif not part[-1].isalnum() or '"' in part:
            warnings.append("a damaged MARC-8 escape sequence was left out")
        elif ")" in part or "-" in part:
            high = part[-1]
        else:
            low = _LATIN if part[-1] == "s" else part[-1]
    return "".join(out)


def _run(text: str, low: str, high: str) -> str:
    if _CJK in (low, high):
        unit = "[!-\x7f][ -~]{2}" if low == _CJK else "[\xa1-\xfe][\xa0-\xfe]{2}"
        rest = _table(_LATIN, high) if low == _CJK else _table(low, _ANSEL)
        parts = re.split(f"(&#x[0-9A-Fa-f]{{4,5}};|{unit})", text)
        return "".join(_ideograph(p) if n % 2 and len(p) == 3 else p.translate(rest) for n, p in enumerate(parts))
    if "&#x" in text:  # a reference is in ASCII, whatever set is in force
        parts = re.split("(&#x[0-9A-Fa-f]{4,5};)", text)
        return "".join(part if n % 2 else part.translate(_table(low, high)) for n, part in enumerate(parts))
    return text.translate(_table(low, high))


def _ideograph(unit: str) -> str:
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    code = int.from_bytes(unit.encode("latin-1")) & 0x7F7F7F
    known = CODESETS[ord(_CJK)].get(code)
    return chr(known[0] if known else ODD_MAP.get(code, 0xFFFD))


@cache
def _table(low: str, high: str) -> list[str]:
    """What each byte stands for while these two sets are in force."""
    table = [chr(byte) if byte <= 0x20 else _CONTROLS.get(byte, "\ufffd") for byte in range(256)]
    # Writers forget to switch back for punctuation, or at all from the three sets of a few symbols each.
    for byte in range(0x21, 0x7F):
        if low in "gbp" or not chr(byte).isalpha():
            table[byte] = chr(byte)
    for name, half in ((low, 0), (high, 0x80)):
        for code, character in _character_set(name).items():
            table[code | half] = character
    return table


def _character_set(name: str) -> dict[int, str]:
    from pymarc.marc8_mapping import CODESETS

    characters = {}
    for code, (point, combines) in CODESETS[ord(name)].items():
        if code < 0x100 and code & 0x7F > 0x20:
            character = _HALVES.get(point, chr(point))
            characters[code & 0x7F] = _waiting(character) if combines else character
    return characters


def _waiting(marks: str) -> str:
    return "".join(chr(ord(mark) + _WAITING) for mark in marks)


@cache
def _iso5426() -> list[str]:
    table = [chr(byte) if byte < 0x80 else _CONTROLS.get(byte, "\ufffd") for byte in range(256)]
    for line in Path(__file__).with_name("iso5426.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            code, point, _ = line.split("\t")
            character = chr(int(point, 16)) if point else ""
            table[int(code, 16)] = _waiting(character) if code[0] in "CD" else character
    return table


@cache
def _iso5428() -> list[str]:
    """MARC-8 took its Greek set from ISO 5428, which has it in the upper half."""
    return _table(_LATIN, "S")
