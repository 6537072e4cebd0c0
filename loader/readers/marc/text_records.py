"""Parting a file of MARC as text, with a field to a line, into its records."""

from collections.abc import Callable, Iterator
from typing import BinaryIO

from unioncat.loader.readers.streams import LARGEST_RECORD, lines_of, too_large


def text_records(
    stream: BinaryIO, file: str, begins_another: Callable[[bytes, list[bytes], bool], bool]
) -> Iterator[tuple[int, list[bytes], bool]]:
    """The first line number and lines of each record, and whether its last line is ended.

    `begins_another` is given a line, the record's lines so far, and whether a blank line came between.
    """
    lines: list[bytes] = []
    first = size = 0
    gap, raw = False, b""
    for count, raw in enumerate(lines_of(stream, file), 1):
        line = raw.rstrip(b"\r\n")
        if not line.strip(b" \t\x1a"):
            gap = True
            continue
        line = line.lstrip() if line.lstrip().startswith(b"=") else line
        if lines and begins_another(line, lines, gap):
            yield first, lines, True
            lines = []
        if not lines:
            first, size = count, 0
        lines.append(line)
        gap = False
        if (size := size + len(line)) > LARGEST_RECORD:
            raise too_large(file, f"line {first}")
    if lines:
        yield first, lines, gap or raw.endswith((b"\n", b"\r"))
