"""Headers beyond the ontology's terms: everyday and foreign words, and the columns of well-known exports."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from unioncat.common.folding import fold

COPIES, BARCODE, PRIVATE = "copies", "barcode", "private"

_ADDED = re.compile(r"\(s\)$|[\s_.#-]*\(?\d{1,2}\)?$")
_OMEKA = re.compile(r"(?i)dublin core ?: ?(.+)")
# The headers by which an export is known, and what some of its columns mean there; "" is a private column.
_EXPORTS: list[tuple[set[str], dict[str, str]]] = [
    (
        {"key", "item type", "title"},  # Zotero
        {"key": "localId", "item type": "genre", "manual tags": "keyword", "automatic tags": "keyword", "notes": ""},
    ),
    (
        {"book id", "primary author"},  # LibraryThing
        {"book id": "localId", "other call number": "callNumber", "summary": "", "physical description": ""},
    ),
    ({"item id", "dublin core:title"}, {"item id": "localId", "item uri": "url"}),  # Omeka Classic
    ({"o:id"}, {"o:id": "localId"}),  # Omeka S
]
_KBART = {
    "publication_title": "title",
    "title_id": "localId",
    "title_url": "url",
    "print_identifier": "otherIdentifier",
    "online_identifier": "otherIdentifier",
    "first_author": "author",
    "first_editor": "editor",
    "publication_type": "genre",
    "date_monograph_published_print": "publicationDate",
    "date_monograph_published_online": "distributionDate",
    "monograph_volume": "volume",
    "monograph_edition": "edition",
    "notes": "",
    **dict.fromkeys(
        ("num_first_vol_online", "num_first_issue_online", "num_last_vol_online", "num_last_issue_online"), ""
    ),
    **dict.fromkeys(("embargo_info", "coverage_depth", "coverage_notes", "access_type"), ""),
}
IMPRINT = "publication"  # LibraryThing's
KBART_COVERAGE = ("date_first_issue_online", "date_last_issue_online")


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> str:
    """A property's local name, `COPIES`, `BARCODE` or `PRIVATE`; empty if the header is not listed."""
    return _words().get(_key(_ADDED.sub("", header)), "")


def export_columns(headers: Sequence[str]) -> dict[str, str]:
    """The terms for headers in lower case, if they are those of Zotero, LibraryThing, Omeka or KBART."""
    present = {header.lower() for header in headers}
    found = {header: f"dc:{match[1]}" for header in present if (match := _OMEKA.fullmatch(header))}
    if "publication_title" in present and "title" not in present and len(present & _KBART.keys()) > 1:
        return _KBART
    return found | next((columns for signs, columns in _EXPORTS if signs <= present), {})


def _key(header: str) -> str:
    return fold(header).replace(" ", "")


@cache
def _words() -> dict[str, str]:
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split(" | ") for line in lines if not line.startswith("#"))
    return {_key(header): name for name, headers in rows for header in headers.split(", ")}
