"""A text file of any size as lines that can be read more than once."""

import io
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, BinaryIO

from unioncat.loader.readers.encodings.text import choose_encoding, is_utf8, wide_encoding
from unioncat.loader.readers.marc import marc8
from unioncat.loader.readers.streams import LARGEST_RECORD, too_large

_SAMPLE = 1 << 20


class SpooledText:
    def __init__(self, spool: IO[bytes], file: str, given: str | None) -> None:
        self._spool, self._file = spool, file
        self._encoding, self.doubt = choose_encoding(self._sample(), given)

    def lines(self) -> Iterator[str]:
        """From the start, with their ends. One reading must be finished with before the next begins."""
        decode = marc8.DECODERS.get(self._encoding)
        for number, line in enumerate(self._lines("latin-1" if decode else self._encoding)):
            line = decode(line.encode("latin-1"), []) if decode else line
            if line := (line if number else line.removeprefix("\ufeff")).rstrip("\x1a\0"):
                yield line

    def _lines(self, encoding: str) -> Iterator[str]:
        with open(self._spool.fileno(), "rb", closefd=False) as view:
            view.seek(0)
            text = io.TextIOWrapper(view, encoding, "replace", newline="")
            while line := text.readline(LARGEST_RECORD):
                if len(line) == LARGEST_RECORD:
                    raise too_large(self._file, "in one line")
                yield line

    def _sample(self) -> bytes:
        """The lines that say something of the encoding, with any that are not UTF-8 however late they come."""
        self._spool.seek(0)
        if wide_encoding(head := self._spool.read(2000)):
            return head
        sample, valid = bytearray(), True
        for line in self._lines("latin-1"):
            if not line.isascii():
                data = line.encode("latin-1")
                if len(sample) < _SAMPLE or (valid and not is_utf8(data)):
                    sample += data
                    valid = valid and is_utf8(data)
                elif not valid:
                    break
        return bytes(sample)


@contextmanager
def spooled(stream: BinaryIO, file: str, encoding: str | None) -> Iterator[SpooledText]:
    with tempfile.TemporaryFile(buffering=0) as spool:
        shutil.copyfileobj(stream, spool)
        yield SpooledText(spool, file, encoding)
