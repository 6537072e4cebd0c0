"""What a reader is. Each is a module with these functions, listed in `registry.py`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol

from unioncat.loader.model.source import Event, RawRecord, ReadOptions, SourceRecord
from unioncat.loader.readers.encodings.text import encoding_named, wide_encoding
from unioncat.loader.readers.streams import LARGEST_UNSTREAMED, OverLimit, as_utf8, chunks_of

SplitTogether = Callable[[Sequence[tuple[str, bytes]], ReadOptions], Iterator[Event]]


@dataclass(frozen=True)
class InputFile:
    """One file to read, already out of any archive."""

    name: str
    head: bytes  # its first 64 KB, which `stream` gives too
    stream: BinaryIO
    options: ReadOptions
    ontology_folder: Path | None
    deferred: dict[SplitTogether, list[tuple[str, bytes]]]  # shared by all the files of one load

    def defer(self, split: SplitTogether) -> None:
        """For files that refer to one another: `split` is called once, at the end, with each one's name and bytes."""
        self.deferred.setdefault(split, []).append((self.name, self.whole()))

    def whole(self) -> bytes:
        """All the bytes, for a format that cannot be streamed. Deferred files count towards the one limit."""
        room = LARGEST_UNSTREAMED - sum(len(data) for files in self.deferred.values() for _, data in files)
        data = bytearray()
        for chunk in chunks_of(self.stream):
            data += chunk
            if len(data) > room:
                limit = f"{LARGEST_UNSTREAMED >> 20} MB"
                raise OverLimit(f"{self.name}: this format is read into memory, up to {limit}; load it in parts")
        return bytes(data)

    def ascii_compatible(self) -> tuple[BinaryIO, str | None]:
        """The stream, recoded as UTF-8 if it was UTF-16 or UTF-32, and any encoding that is still to be applied."""
        encoding = encoding_named(self.options.encoding) if self.options.encoding else None
        named_wide = encoding if (encoding or "").startswith(("utf-16-", "utf-32-")) else None
        if wide := wide_encoding(self.head) or named_wide:
            return as_utf8(self.stream, wide), None
        return self.stream, None if encoding in ("utf-16", "utf-32") else encoding


class Reader(Protocol):
    def recognise(self, head: bytes, /) -> bool:
        """Whether a file that starts with these bytes is in this format."""

    def split(self, file: InputFile, /) -> Iterator[Event]:
        """The file's raw records, whose `syntax` is the reader's key in the registry. Raises UnreadableFile."""

    def parse(self, raw_record: RawRecord, ontology_folder: Path | None, /) -> SourceRecord:
        """Decodes one raw record, using nothing else from its file. Raises UnreadableRecord."""


class SchemaReader(Protocol):
    """A reader for one kind of XML record. Finding the records, in OAI-PMH and SRU responses too, is done for it."""

    def is_field(self, parent: bytes, name: bytes, namespace: bytes, /) -> bool:
        """Whether this element makes its parent a record. Names come in lower case, without a prefix."""

    def parse(self, raw_record: RawRecord, ontology_folder: Path | None, /) -> SourceRecord:
        """Decodes one record's element. Raises UnreadableRecord."""
