"""Looking ahead in a stream that cannot be rewound, and holding no more of it than one record needs."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, BinaryIO

from unioncat.loader.model.source import UnreadableFile

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

CHUNK = 1 << 18
LARGEST_RECORD = 16 << 20
LARGEST_UNSTREAMED = 256 << 20


class NotCatalogueData(UnreadableFile):
    """A file is in no format that is read. In a folder or an archive it is passed over."""


class OverLimit(UnreadableFile):
    """A file passes one of the limits that keep a load from being run out of memory or time."""


class _Pulled(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._left = memoryview(b"")
        self._failure: EOFError | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        if self._failure:
            raise self._failure
        try:
            self._left = self._left or memoryview(next(filter(None, self._chunks), b""))
        except EOFError as failure:
            self._failure = failure
            raise
        target = memoryview(buffer)
        size = min(len(target), len(self._left))
        target[:size], self._left = self._left[:size], self._left[size:]
        return size


def stream_of(chunks: Iterator[bytes]) -> BinaryIO:
    return io.BufferedReader(_Pulled(chunks), CHUNK)


def chunks_of(stream: BinaryIO) -> Iterator[bytes]:
    """With `read1`, all that precedes the break in a truncated archive is given before its EOFError."""
    read: Callable[[int], bytes] = getattr(stream, "read1", stream.read)
    while chunk := read(CHUNK):
        yield chunk


def peek(stream: BinaryIO, size: int) -> tuple[bytes, BinaryIO]:
    """The first bytes, and a stream that still starts with them."""
    chunks = chunks_of(stream)
    head = bytearray()
    failure = None
    try:
        while len(head) < size and (chunk := next(chunks, b"")):
            head += chunk
    except EOFError as error:
        if not head:
            raise
        failure = error

    def again() -> Iterator[bytes]:
        yield bytes(head)
        if failure:
            raise failure
        yield from chunks

    return bytes(head[:size]), stream_of(again())


def as_utf8(stream: BinaryIO, encoding: str) -> BinaryIO:
    return stream_of(text.encode() for text in codecs.iterdecode(chunks_of(stream), encoding, "replace"))


def too_large(file: str, position: str) -> OverLimit:
    return OverLimit(f"{file}, {position}: no record ends within the limit of {LARGEST_RECORD >> 20} MB")


class Window:
    """The part of a stream that is being split into records. Offsets into `data` hold until `release`."""

    def __init__(self, stream: BinaryIO, file: str) -> None:
        self.data = bytearray()
        self._chunks = chunks_of(stream)
        self._file = file
        self._line = 1
        self._counted = 0

    def more(self) -> bool:
        """Read on; False at the end of the stream."""
        if len(self.data) > LARGEST_RECORD + 2 * CHUNK:
            raise too_large(self._file, self.position(self._counted))
        chunk = next(self._chunks, b"")
        self.data += chunk
        return bool(chunk)

    def search(self, pattern: re.Pattern[bytes], start: int) -> tuple[int, int] | None:
        """The span of the next match of a pattern that is short, reading on as far as it takes."""
        while not (match := pattern.search(self.data, start)):
            start = max(start, len(self.data) - 1000)
            if not self.more():
                return None
        return match.span()

    def position(self, at: int) -> str:
        if at < self._counted:
            return f"line {self._line - self.data.count(10, at, self._counted)}"
        self._line += self.data.count(10, self._counted, at)
        self._counted = at
        return f"line {self._line}"

    def release(self, at: int) -> int:
        """Let go of what precedes an offset, if that is much. Gives the number of bytes that offsets move by."""
        if at < CHUNK:
            return 0
        self.position(at)
        del self.data[:at]
        self._counted -= at
        return at


def lines_of(stream: BinaryIO, file: str) -> Iterator[bytes]:
    """Lines with their ends, which may be LF, CR LF or CR, and without byte-order marks."""
    rest = b""
    for chunk in chunks_of(stream):
        *lines, rest = (rest + chunk).splitlines(keepends=True)
        yield from (line.removeprefix(codecs.BOM_UTF8) for line in lines)
        if len(rest) > LARGEST_RECORD:
            raise too_large(file, "in one line")
    if rest:
        yield rest.removeprefix(codecs.BOM_UTF8)
