"""Headings as MARC 21 access points, and the ISBD punctuation that MARC 21 stores."""

from collections.abc import Sequence

from unioncat.loader.mapping.cleaning import as_written
from unioncat.loader.mapping.headings import SUBDIVIDED
from unioncat.loader.model.description import Heading
from unioncat.loader.writers.marc.draft import Subfields


def punctuated(parts: Sequence[tuple[str, str, str]], *, stop: bool = True) -> Subfields:
    """Subfields from (the mark that introduces it, code, value); a mark ends the subfield before."""
    subfields: Subfields = []
    for mark, code, value in parts:
        if value:
            if subfields:
                subfields[-1] = (subfields[-1][0], _ended(subfields[-1][1], mark))
            subfields.append((code, value))
    if subfields and stop:
        subfields[-1] = (subfields[-1][0], _ended(subfields[-1][1], "."))
    return subfields


def _ended(value: str, mark: str) -> str:
    if mark == ".":  # after "Vitamin A" a full stop would be read back as an initial's
        return value + "." if value[-1] not in ".?!-])" and as_written(value + ".") == value else value
    return value if mark == "," and value[-1] == "-" else value + mark


def tag_and_indicator(heading: Heading) -> tuple[str, str]:
    """The last two digits of the heading's tag, and its first indicator."""
    if heading.kind == "Concept":
        return "50", " "
    if heading.kind == "CorporateBody":
        return "10", "2"
    return "00", "3" if heading.kind == "Family" else "1" if "," in heading.name or "،" in heading.name else "0"


def heading_parts(heading: Heading, name: str, dates: str) -> list[tuple[str, str, str]]:
    """One form of a heading, ready for `punctuated`."""
    if heading.kind == "Concept":
        head, *subdivisions = name.split(SUBDIVIDED)
        return [("", "a", head), *(("", "y" if part[:3].isdecimal() else "x", part) for part in subdivisions)]
    if heading.kind == "CorporateBody":
        body, *units = corporate_units(name)
        return [("", "a", body), *((".", "b", unit) for unit in units), ("", "c", heading.qualifier), (",", "d", dates)]
    numeral, _, titles = heading.qualifier.partition(", ")
    if numeral.strip("IVXL"):
        numeral, titles = "", heading.qualifier
    return [("", "a", name), ("", "b", numeral), ("" if titles[:1] == "(" else ",", "c", titles), (",", "d", dates)]


def corporate_units(name: str) -> list[str]:
    """A body and its subordinate units. A full stop in an abbreviation or in parentheses is no separator."""
    units = [""]
    for piece in name.split(". "):
        last = units[-1]
        if last and last.count("(") == last.count(")") and as_written(last + ".") == last and len(last.split()[-1]) > 3:
            units.append(piece)
        else:
            units[-1] = f"{last}. {piece}" if last else piece
    return units
