"""The character set of each MARC record. Leader/09 and UNIMARC 100 $a are wrong too often to be consulted."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import BinaryIO

from msgspec.structs import replace

from unioncat.loader.model.source import Event, Notice, RawRecord
from unioncat.loader.readers.encodings import charset_detection
from unioncat.loader.readers.encodings.text import doubt_about, is_mostly_utf8, is_utf8
from unioncat.loader.readers.marc import marc8
from unioncat.loader.readers.protocol import InputFile

_LOOK_AHEAD = 8 << 20
# How much better another encoding must read one record before that record is held to differ from its file.
_FILE_LEAD = 10.0
_MARC8_LEAD = 2.5  # most MARC that is not UTF-8 is MARC-8
_ESCAPE = re.compile(rb"\x1b(?:\$?[(,)-][1-4BNQS]|\$1)")
# A small letter or a quotation mark pasted in from Windows; between ASCII it is no remnant of a UTF-8 sequence.
_PASTED = re.compile(rb"(?<=[ -~])[\x91-\x94\xe0-\xff](?![\x80-\xff])")
_ESCAPED_VALUE = re.compile("\x1b[^\x1e\x1f]*")


def decode(data: bytes, encoding: str, warnings: list[str]) -> str:
    """A record's text. With no encoding given it is UTF-8 if it can be, and MARC-8 otherwise."""
    if encoding in marc8.DECODERS:
        return marc8.DECODERS[encoding](data, warnings)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if not encoding and not is_mostly_utf8(data):
            return marc8.decode_marc8(data, warnings)
        text = _leniently(data, encoding or "utf-8", warnings)
    if "\x1b" not in text:
        return text
    if text.isascii():
        return marc8.decode_marc8(data, warnings)
    warnings.append("MARC-8 escape sequences in a record that is not MARC-8 were decoded")
    return _ESCAPED_VALUE.sub(lambda match: marc8.decode_marc8(as_marc8(match[0]), warnings), text)


def _leniently(data: bytes, encoding: str, warnings: list[str]) -> str:
    if encoding == "utf-8" and _PASTED.search(data):
        warnings.append("single bytes that are not UTF-8 were read as Windows-1252")
        data = _PASTED.sub(lambda match: match[0].decode("cp1252").encode(), data)
    text = data.decode(encoding, "replace")
    if "\ufffd" in text:
        warnings.append(f"bytes that are not {encoding} were read as \ufffd")
    return text


def as_marc8(text: str) -> bytes:
    """Text made safe to pass through the MARC-8 decoder."""
    return re.sub("[^\x00-\x7f]", lambda match: f"&#x{ord(match[0]):04X};", text).encode()


def split_and_label(
    file: InputFile, split: Callable[[BinaryIO, str, str], Iterator[Event]], *, marc: bool = True
) -> Iterator[Event]:
    """Runs `split(stream, file name, flavour)` on a file, and gives each raw record its encoding."""
    stream, encoding = file.ascii_compatible()
    return settled(split(stream, file.name, file.options.flavour or ""), file.name, encoding, marc=marc)


def settled(events: Iterator[Event], file: str, given: str | None, *, marc: bool = True) -> Iterator[Event]:
    """The events, with an encoding on each raw record that is neither UTF-8 nor MARC-8.

    One record is seldom enough to detect it, so events are buffered until the sample is large enough.
    """
    detector = _Detector(file, given, marc)
    held: list[Event] = []
    size = 0
    try:
        for event in events:
            if not (detector.needs_evidence_for(event) or held):
                yield detector.labelled(event)
                continue
            held.append(event)
            size += 200 + len(getattr(event, "data", b""))
            if size > _LOOK_AHEAD or len(detector.words) >= charset_detection.SAMPLE_WORDS:
                yield from map(detector.labelled, held)
                held, size = [], 0
    except EOFError:
        yield from map(detector.labelled, held)
        raise
    yield from map(detector.labelled, held)
    yield from detector.notices()


class _Detector:
    def __init__(self, file: str, given: str | None, marc: bool) -> None:
        self.words: dict[bytes, None] = {}
        self._file, self._given, self._marc = file, given, marc
        self._guess: charset_detection.Guess | None = None
        self._counts: Counter[str] = Counter()
        self._plain: Event | None = None

    def needs_evidence_for(self, event: Event) -> bool:
        if not isinstance(event, RawRecord) or event.data.isascii():
            self._plain = event
            return False
        if is_utf8(event.data) or (not self._given and is_mostly_utf8(event.data)):
            self._plain = event
            self._counts["utf-8"] += 1
            return False
        if self._given or len(self.words) >= charset_detection.SAMPLE_WORDS:
            return False
        self.words.update(dict.fromkeys(charset_detection.words_of(event.data)))
        self._guess = None
        return True

    def labelled(self, event: Event) -> Event:
        if event is self._plain or not isinstance(event, RawRecord) or is_utf8(event.data):
            return event
        if self._given:
            return replace(event, encoding=self._given)
        if is_mostly_utf8(event.data):
            return event
        encoding = self._encoding_of(event.data)
        self._counts[encoding] += 1
        return event if encoding == "marc8" else replace(event, encoding=encoding)

    def _encoding_of(self, data: bytes) -> str:
        if self._counts["utf-8"] * 2 > self._counts.total() and is_mostly_utf8(data, odds=1):
            return "utf-8"
        if self._marc and _ESCAPE.search(data):
            return "marc8"
        self._guess = self._guess or charset_detection.guess(
            self.words, marc=self._marc, expected="marc8", lead=_MARC8_LEAD
        )
        usual, words = self._guess.encoding, charset_detection.words_of(data)
        if charset_detection.looks_like_words(words, usual):
            return usual
        return charset_detection.guess(words, marc=self._marc, expected=usual, lead=_FILE_LEAD).encoding

    def notices(self) -> Iterator[Notice]:
        pages = [name for name in self._counts if name not in ("utf-8", *marc8.DECODERS)]
        if self._guess and (doubt := doubt_about(self._guess)):
            yield Notice(doubt, self._file)
            pages = [name for name in pages if name != self._guess.encoding]
        if pages:
            counts = ", ".join(f"{name} ({self._counts[name]:,} of them)" for name in pages)
            yield Notice(f"records were read as {counts}; if letters look wrong, give --encoding", self._file)
