"""Bytes to text: byte-order marks, UTF-16, code pages, and UTF-8 that is damaged or was encoded twice."""

import codecs
import re

from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.encodings import charset_detection
from unioncat.loader.readers.marc import marc8

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OWN_NAMES = {"marc8": "marc8", "ansel": "marc8", "iso5426": "iso5426", "iso5428": "iso5428"}
# Files that say Latin-1 have Windows's quotation marks in them, and Latin-1 has nothing printable there.
_SUPERSETS = {"iso8859-1": "cp1252", "iso8859-9": "cp1254", "ascii": "utf-8", "utf-8-sig": "utf-8"}
_SUPERSETS |= {"shift_jis": "cp932", "big5": "cp950", "tis-620": "cp874"}
_AS_LATIN1 = {ord(c): byte for byte in range(0x80, 0xA0) if (c := bytes([byte]).decode("cp1252", "ignore"))}
_TRAIL = "[\x80-\xbf" + "".join(map(chr, _AS_LATIN1)) + "]"
# One pair alone can be correct text (Fuß“, CAFÉ»), unless it starts as double encoding most often does.
_TWICE = re.compile(
    f"Â{_TRAIL}|(?<![A-Z])Ã{_TRAIL}|[a-z][ÄÅÊÌ]{_TRAIL}|[Â-Ý]{_TRAIL}(?:[a-z]{{2}}|[Â-Ý])|[à-ï]{_TRAIL}{{2}}"
)


class UnknownEncoding(UnreadableFile):
    """The encoding that the user named is not one."""


def encoding_named(name: str) -> str:
    """The one spelling of an encoding's name that is kept with a record."""
    plain = re.sub("[^a-z0-9]", "", name.lower())
    if plain in _OWN_NAMES:
        return _OWN_NAMES[plain]
    try:
        found = codecs.lookup(
            re.sub("^(?:win(?:dows)?|cp)(?=[0-9])", "cp", plain) if plain[:2] in ("wi", "cp") else name
        ).name
        if b"<a \\u0041+-.>\xff".decode(found, "replace")[:13] != "<a \\u0041+-.>" and found[:6] not in (
            "utf-16",
            "utf-32",
        ):
            raise LookupError(name)
    except (LookupError, ValueError):
        raise UnknownEncoding(
            f"{name!r} is not an encoding that can be read; try utf-8, marc8, iso5426, utf-16 or windows-1256"
        ) from None
    return _SUPERSETS.get(found, found)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte-order mark or by the zero bytes beside ASCII."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:2000]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(1, len(sample) / 40) and min(even, odd) * 20 <= max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def is_mostly_utf8(data: bytes, odds: int = 2) -> bool:
    """True of UTF-8 with a few bytes lost: other encodings form its sequences only by rare accident."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= odds * bad


def doubt_about(guess: charset_detection.Guess) -> str | None:
    if guess.poor:
        return f"the file is not UTF-8 and was read as {guess.encoding}, which does not fit it well: give --encoding"
    if guess.rival is None:
        return None
    return (
        f"the file is not UTF-8 and was read as {guess.encoding}, but it could be {guess.rival}: "
        f"if letters look wrong, give --encoding {guess.rival}"
    )


def decode_text(data: bytes, encoding: str | None = None) -> tuple[str, str, str | None]:
    """The text, the encoding that it was in, and what to tell the user if that is in doubt."""
    found, doubt = choose_encoding(data, encoding)
    if found in marc8.DECODERS:
        return marc8.DECODERS[found](data, []), found, doubt
    text = data.decode(found, "replace").removeprefix("\ufeff")
    return text, found, doubt


def choose_encoding(data: bytes, given: str | None) -> tuple[str, str | None]:
    """The encoding, and what to tell the user if that is in doubt."""
    named = encoding_named(given) if given else None
    if wide := wide_encoding(data):
        return wide, None
    if named and named != "utf-8" and (named.startswith("utf-") or data.isascii() or not is_utf8(data)):
        return "utf-16-le" if named == "utf-16" else "utf-32-le" if named == "utf-32" else named, None
    if is_utf8(data):
        return "utf-8", None
    if named or is_mostly_utf8(data):
        return "utf-8", "some bytes are not UTF-8 and were read as \ufffd; if the file is not UTF-8, give --encoding"
    guess = charset_detection.guess(charset_detection.words_of(data))
    return guess.encoding, doubt_about(guess)


def undo_double_encoding(text: str) -> str:
    """UTF-8 that was taken for Latin-1 or Windows-1252 and encoded again, put back; other text as it is."""
    while _TWICE.search(text):
        try:
            text = text.translate(_AS_LATIN1).encode("latin-1").decode()
        except UnicodeError:
            break
    return text
