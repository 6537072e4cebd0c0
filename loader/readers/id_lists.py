"""Lists of the ids of records to delete, one to a line."""

import csv
import re
from collections.abc import Iterator

from unioncat.loader.model.source import Deletion, Notice, UnreadableFile
from unioncat.loader.readers.containers import Member
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.loader.readers.streams import OverLimit, chunks_of

LARGEST = 256 << 20
_LONGEST_ID = 200
# "del" counts only at the end, since it is also a word of Spanish and Italian.
_NAME = re.compile(
    r"(?:(?:^|[\W_])(?:delete[sd]?|deletions?)(?:[\W_\d][^/\\:]*?)??|(?:^|[\W_])dels?[\d_-]*)"
    r"(?:\.(?:txt|csv|tsv|lst|list|ids))?(?:\.(?:gz|bz2|xz))?$",
    re.IGNORECASE,
)
_OTHER_TYPES = re.compile(r"\.(?!(?:txt|csv|tsv|lst|list|ids|dels?|delete[sd]?|gz|bz2|xz)$)[a-z]\w*$", re.IGNORECASE)
_HEADER = re.compile(
    r"(?:(?:local|record|bib|biblio|mms|instance|control|system|deleted?)[ _-]?)*"
    r"(?:ids?|identifiers?|hrid|number|no\.?|key)|catkey|record #.*|المعرف|رقم التسجيلة",
    re.IGNORECASE,
)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
_NO_ID = re.compile(r"^[<{\[@=]|[\x00-\x1f\ufffd]")


def is_named_as_one(name: str) -> bool:
    """`deletes.txt`, `deleted-2026-03-02.csv`, `night.del.txt`, `night.del`."""
    last = re.split(r"[/\\:]", name)[-1]
    return bool(_NAME.search(last)) and not _OTHER_TYPES.search(re.sub(r"\.(?:gz|bz2|xz)$", "", last))


def split(member: Member, encoding: str | None) -> Iterator[Deletion | Notice]:
    """One line that is no id refuses the file: a wrong guess here would remove records."""
    if member.workbook:
        raise UnreadableFile(f"{member.name}: a list of ids is plain text, one id to a line; save the workbook as CSV")
    data = bytearray()
    for chunk in chunks_of(member.stream):
        data += chunk
        if len(data) > LARGEST:
            raise OverLimit(f"{member.name}: a list of ids may have up to {LARGEST >> 20} MB")
    content, _, doubt = decode_text(bytes(data), encoding)
    if doubt:
        yield Notice(doubt, member.name)
    number = 0
    for line, written in enumerate(re.split(r"\r\n?|\n", content.rstrip("\x1a")), 1):
        local_id = _id_in(written, f"{member.name}, line {line}")
        if local_id and (number or not _HEADER.fullmatch(local_id)):
            number += 1
            yield Deletion(local_id, member.name, number, f"line {line}")


def _id_in(line: str, where: str) -> str:
    line = line.strip().strip("\ufeff\u200b\u200e\u200f").strip()
    if line.startswith("#") or re.fullmatch("sep=.", line):
        return ""
    cells = [line]
    if len(line) <= _LONGEST_ID and re.search('[,;\t"]', line) and not _ROUNDED.fullmatch(line):
        separator = next((mark for mark in "\t;" if mark in line), ",")
        # ="0012" is how a spreadsheet is kept from dropping zeros.
        cells = [cell.strip() for cell in next(csv.reader([line.replace('="', '"')], delimiter=separator))]
    local_id, *others = [cell for cell in cells if cell] or [""]
    if _ROUNDED.fullmatch(local_id):
        raise UnreadableFile(f"{where}: {local_id!r} is an id that a spreadsheet has rounded; export the list as text")
    if others or len(local_id) > _LONGEST_ID or _NO_ID.search(local_id):
        raise UnreadableFile(f"{where}: {line[:40]!r} is not one id; a list of deletions has one id to a line")
    return local_id
