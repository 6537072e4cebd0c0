"""pymarc's Record objects as raw records."""

from collections.abc import Iterable, Iterator

import msgspec
from pymarc import MARCReader, RawField, Record
from pymarc.exceptions import FatalReaderError

from unioncat.loader.model.source import Event, Fault, RawRecord, UnreadableFile
from unioncat.loader.readers.marc import charsets

NAME = "pymarc"  # what a report calls the source, in place of a file's name


def split(records: Iterable[Record | None], flavour: str = "") -> Iterator[Event]:
    """Takes one record at a time. A None, which MARCReader gives for a record that it cannot read, is a fault."""
    if isinstance(records, Record | str | bytes) or not isinstance(records, Iterable):
        raise UnreadableFile(f"give an iterable of pymarc records, not a {type(records).__name__}")
    return charsets.settled(_events(records, flavour), NAME, None)


def _events(records: Iterable[Record | None], flavour: str) -> Iterator[Event]:
    # pymarc trusts the leader, and so reads most UNIMARC as MARC-8. Records that come straight from a reader cannot
    # have been edited, so their own bytes are used, unless the caller has told the reader their encoding.
    reader = records if type(records) is MARCReader and records.file_encoding == "iso8859-1" else None
    for number, record in enumerate(records, 1):
        if record is None:
            yield _unread(records, number)
        elif reader and reader.current_chunk:
            yield RawRecord("iso2709", reader.current_chunk, "", flavour, "", NAME, number)
        else:
            yield _raw_record(record, flavour, number)


def _raw_record(record: object, flavour: str, number: int) -> RawRecord | Fault:
    if not isinstance(record, Record):
        raise UnreadableFile(f"item {number} is a {type(record).__name__}, not a pymarc record")
    try:
        if any(isinstance(field, RawField) for field in record.fields):  # read with to_unicode=False
            return RawRecord("iso2709", record.as_marc(), "", flavour, "", NAME, number)
        # JSON, unlike ISO 2709, has no limit on the length of a field or a record.
        data = msgspec.json.encode(record.as_dict())
    except (TypeError, ValueError, AttributeError) as error:
        local_id = next((field.data for field in record.get_fields("001") if isinstance(field.data, str)), None)
        return Fault(f"it holds a value that is not text ({error})", NAME, number, "", local_id=local_id)
    return RawRecord("marcjson", data, "", flavour, "", NAME, number)


def _unread(reader: object, number: int) -> Fault:
    """A MARCReader knows the cause and the bytes; a list or a generator over one does not."""
    cause = getattr(reader, "current_exception", None)
    reason = f"pymarc could not read it: {cause}" if cause else "pymarc could not read it, and gave None"
    data = getattr(reader, "current_chunk", None) or b""
    return Fault(reason, NAME, number, "", data, cut_short=isinstance(cause, FatalReaderError))
