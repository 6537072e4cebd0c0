"""The issues that a library holds, put into words from MARC 21's paired caption and value fields."""

from collections.abc import Sequence

from unioncat.common.text import text
from unioncat.loader.mapping.fields import every, first
from unioncat.loader.model.source import Field

# By the tag of the values: the tag of their captions, and that of the statement that they stand for.
_PAIRS = {"863": ("853", "866"), "864": ("854", "867"), "865": ("855", "868")}


def with_statements(fields: Sequence[Field]) -> list[Field]:
    """The fields, with each 863 to 865 as the 866 to 868 that says the same, unless the record has that already."""
    captions = {(field.tag, first(field, "8").strip()): field for field in fields if "853" <= field.tag <= "855"}
    tags = {field.tag for field in fields}
    worded = []
    for field in fields:
        if field.tag in _PAIRS and _PAIRS[field.tag][1] not in tags:
            caption_tag, tag = _PAIRS[field.tag]
            pattern = captions.get((caption_tag, first(field, "8").partition(".")[0].strip()), Field(caption_tag))
            field = Field(tag, "  ", (("a", _statement(field, pattern)), *(("z", z) for z in every(field, "z"))))
        worded.append(field)
    return worded


def _statement(values: Field, captions: Field) -> str:
    """ "v.1:no.1 (1990)-v.9:no.4 (1998)", from subfields that each hold their own range."""
    start, end = (_issue(values, captions, side) for side in (0, -1))
    return start if start == end else f"{start}-{end}"


def _issue(values: Field, captions: Field, side: int) -> str:
    def levels(codes: str) -> str:
        found = []
        for code in codes:
            caption, value = text(first(captions, code)), text(first(values, code))
            if value and not (number := value.split("-")[side]):
                return ""  # an open range
            if value:
                found.append(number if caption.startswith("(") else caption + number)
        return ":".join(found)

    numbers, dates = levels("abcdef"), levels("ijkl")
    return f"{numbers} ({dates})" if numbers and dates else numbers or dates
