"""Notices a local field that seems to list copies, and words the rule that would read it."""

import re
from collections.abc import Collection, Iterable

from unioncat.loader.model.source import Field

# LC and its like (QH87 .O7, P93/4), Dewey (577.6, 577 ORW), and shelf marks by year (2001 A 55).
_CALL_NUMBER = re.compile(
    r"(?:\|a)?(?:[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?(?:[ /:]+\.?|\.(?=[A-Z]))\w|\d{3}(?:\.\d+)?[ /:][^\W\d]"
    r"|\d{3}\.\d{1,9}(?:$|[ /:])|\d{4} [A-Z]{1,2} \d)"
)
_PRICE = re.compile(r"\d+\.[09][059]|\d+\.50")
_BARCODE = re.compile(r"[A-Za-z]{0,4}\d{4,14}[A-Z]?")
_DATE = re.compile(r"(?:19|20)\d\d(?:[01]\d[0-3]\d(?:\d{6})?)?")
_PLACE = re.compile(r"[^\W\d_][^\W_]{2}[\w -]{0,30}")


def copies_hint(fields: Iterable[Field], mapped: Collection[str]) -> str | None:
    """For a record that gave no copy. A field is taken for one if it has a call number, and a barcode or a place."""
    for field in fields:
        if field.tag >= "900" and len(field.subfields) > 1 and (layout := _layout(field)):
            how = "is not laid out as the shipped rule expects" if field.tag in mapped else "is read by no rule"
            return (
                f"field {field.tag} looks like copies but {how}; if it is, check the subfields and add to the "
                f"library's rules: item {field.tag} {layout}"
            )
    return None


def _layout(field: Field) -> str:
    values = [(code, value.strip()) for code, value in field.subfields if code.isalnum()]
    shelved = next((code for code, v in values if _CALL_NUMBER.match(v) and not _PRICE.fullmatch(v)), None)
    if shelved is None:
        return ""
    others = [(code, value) for code, value in values if code != shelved]
    numbers = [(len(v), code) for code, v in others if _BARCODE.fullmatch(v) and not _DATE.fullmatch(v)]
    places = [code for code, value in others if _PLACE.fullmatch(value) and not any(map(str.isdigit, value[:3]))]
    words = [f"location={code}" for code in sorted(places, key=lambda code: code != "l")[:1]]
    words += [f"id={code}" for _, code in sorted(numbers)[-1:]]
    return " ".join([f"callNumber={shelved}", *words]) if words else ""
