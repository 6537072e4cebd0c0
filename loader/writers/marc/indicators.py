"""Indicators for a MARC 21 bibliographic record whose source had none, wherever the format does not allow a blank."""

import unicodedata

from msgspec.structs import replace

from unioncat.loader.model.description import Description
from unioncat.loader.model.source import Field, MarcRecord

# Those that claim least: "other", "not specified", "no non-filing characters". A blank is allowed where it stands.
_NEUTRAL = {
    "024": "8 ",
    "028": "52",
    "034": "0 ",
    "050": " 4",
    "060": " 4",
    "082": "04",
    "210": "0 ",
    "222": " 0",
    "130": "0 ",
    "240": "10",
    "242": "00",
    "243": "10",
    "246": "3 ",
    "247": "10",
    "362": "1 ",
    "490": "0 ",
    "505": "0 ",
    "510": "3 ",
    "511": "0 ",
    "630": "04",
    "730": "0 ",
    "740": "0 ",
    "830": " 0",
    "780": "00",
    "785": "00",
    **dict.fromkeys(("100", "700", "800"), "1 "),
    **dict.fromkeys(("110", "111", "710", "711", "810", "811"), "2 "),
    "600": "14",
    "610": "24",
    "611": "24",
    **dict.fromkeys(("647", "648", "650", "651", "655"), " 4"),
    **dict.fromkeys(("760", "762", "765", "767", "770", "772", "773", "774", "775", "776", "777", "786", "787"), "0 "),
    "264": " 1",
}
_MAIN_ENTRIES = ("100", "110", "111", "130")


def of_title(description: Description, has_main_entry: bool) -> str:
    skipped = len(unicodedata.normalize("NFD", description.first("title")[: description.nonfiling]))
    return f"{int(has_main_entry)}{skipped if skipped < 10 else 0}"


def completed(record: MarcRecord, description: Description) -> MarcRecord:
    title = of_title(description, any(field.tag in _MAIN_ENTRIES for field in record.fields))
    fields = tuple(_completed(field, title) if field.subfields else field for field in record.fields)
    return MarcRecord(record.flavour, record.leader, fields)


def _completed(field: Field, of_title: str) -> Field:
    first = dict(reversed(field.subfields))
    tag = first.get("6", "")[:3] if field.tag == "880" else field.tag
    neutral = _NEUTRAL.get(tag, "  ")
    if tag == "245":
        neutral = of_title if field.tag == tag else of_title[0] + "0"
    elif tag in ("100", "600", "700", "800") and not {",", "،"} & set(first.get("a", "").rstrip(",، ")):
        neutral = "0" + neutral[1]  # a name in direct order
    if "2" in first and (neutral[1], tag[0]) == ("4", "6"):
        neutral = neutral[0] + "7"
    elif "2" in first and tag == "024":
        neutral = "7 "
    stated = field.indicators.ljust(2)
    return replace(field, indicators="".join(own.strip() or other for own, other in zip(stated, neutral, strict=False)))
