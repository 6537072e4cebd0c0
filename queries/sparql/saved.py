"""A query as an editor saved it."""

import codecs

from unioncat.queries.errors import BadQuery

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_query(data: bytes, name: str) -> str:
    """SPARQL is UTF-8, unless a byte order mark says otherwise. A guessed code page would silently match nothing."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadQuery(f"{name}: line {line} is not UTF-8: save the query in that encoding") from None
    if "\x00" in text:
        raise BadQuery(f"{name} is not UTF-8 text: save the query in that encoding")
    return text.replace("\r\n", "\n").replace("\r", "\n")
