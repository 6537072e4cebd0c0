"""Columns headed by MARC tags (`008`, `245 $a$b`, `856 40 $u`), and the MARC record that a row of them makes."""

import re
from collections.abc import Iterable
from functools import lru_cache

from msgspec import Struct

from unioncat.loader.model.source import Field, Flavour, MarcRecord
from unioncat.loader.readers.marc import mrk
from unioncat.loader.readers.spreadsheet.cells import split_values

_HEADER = re.compile(
    r"(?:(marc21|unimarc):\s*)?=?(\d{3}|\d\d(?=\s*[$‡]))(?:\s+([\d#_\\]{2}))?((?:\s*[$‡]\s*[a-z\d])+|[ _]?[a-z])?"
)
_LEADERS = {"marc21": "00000nam a2200000   4500", "unimarc": "00000nam  2200000   450 "}
# Where blank indicators would change the meaning.
_INDICATORS = {("marc21", "264"): " 1", ("marc21", "100"): "1 ", ("marc21", "700"): "1 ", ("unimarc", "214"): " 0"}
# The punctuation that comes before a subfield, which is the only trace of it in a cell that joins several.
_BEFORE = {
    ("245", "b"): "[:=;]",
    ("245", "c"): "/",
    ("200", "e"): ":",
    ("200", "f"): "/",
    **dict.fromkeys([("260", "b"), ("264", "b"), ("210", "c"), ("214", "c"), ("300", "b"), ("215", "c")], ":"),
    **dict.fromkeys([("490", "v"), ("440", "v"), ("830", "v"), ("225", "v"), ("300", "c"), ("215", "d")], ";"),
}
_WHOLE = {"245": "abc", "260": "abc", "264": "abc", "300": "abc", "200": "aef", "210": "acd", "215": "acd"}
_DATES = {("260", "c"), ("264", "c"), ("210", "d"), ("214", "d"), ("100", "d"), ("600", "d"), ("700", "d")}


class TagColumn(Struct, frozen=True):
    tag: str  # "LDR" for the leader
    indicators: str = ""
    codes: str = ""
    flavour: str = ""

    @property
    def is_control(self) -> bool:
        return self.tag == "LDR" or self.tag < "010"


@lru_cache(maxsize=4096)
def tag_column(header: str) -> TagColumn | None:
    header = header.lower()
    if header in ("ldr", "leader", "000"):
        return TagColumn("LDR")
    found = _HEADER.fullmatch(header)
    if not found:
        return None
    flavour, tag, indicators, codes = found.groups("")
    return TagColumn(tag.zfill(3), re.sub(r"\D", " ", indicators), re.sub(r"[\W_]", "", codes), flavour)


def subfields(column: TagColumn, text: str) -> list[tuple[str, str]]:
    """The subfields of one value: as marked in it with `$`, else parted at their punctuation."""
    if re.match(r"[$‡][a-z\d]", text) and len(column.codes) != 1:
        parts = re.split(r"[$‡]([a-z\d])", text)
        return [(code, v.strip()) for code, v in zip(parts[1::2], parts[2::2], strict=True)]
    if column.tag == "856" and column.codes == "u":
        return [("u", address) for address in re.split(r"\s+(?=(?:https?|ftp)://)", text)]
    found, code = [], column.codes[:1] or "a"
    for following in (column.codes or _WHOLE.get(column.tag, ""))[1:]:
        mark = _BEFORE.get((column.tag, following))
        pattern = r",\s*(?=\[?[c©]?\d{3})" if (column.tag, following) in _DATES else mark and rf"\s{mark}\s"
        # MarcEdit leaves two spaces where it joined subfields.
        if cut := (pattern and re.search(pattern, text)) or (column.codes and re.search("  +", text)):
            found.append((code, text[: cut.end()].strip()))
            code, text = following, text[cut.end() :]
    return [*found, (code, text.strip())]


def marc_record(cells: Iterable[tuple[TagColumn, str]], flavour: Flavour) -> MarcRecord:
    """Columns of one tag share a field, until a subfield comes again; a cell's nth value goes to the nth field."""
    leader = _LEADERS[flavour]
    control: list[Field] = []
    groups: dict[tuple[str, str], list[list[tuple[TagColumn, str]]]] = {}
    for column, text in cells:
        if column.tag == "LDR":
            leader = text.replace("\\", " ").ljust(24)[:24]
        elif column.is_control:
            control.append(Field(column.tag, data=text if column.tag == "001" else text.replace("\\", " ")))
        else:
            same = groups.setdefault((column.tag, column.indicators), [[]])
            if any(earlier.codes[:1] == column.codes[:1] for earlier, _ in same[-1]):
                same.append([])
            same[-1].append((column, text))
    fields = [field for same in groups.values() for group in same for field in _fields(group, flavour)]
    return MarcRecord(flavour, leader, tuple(sorted(control + fields, key=lambda field: field.tag)))


def _spelled(text: str) -> str:
    """MarcEdit's exports keep its mnemonics, such as {dollar}."""
    return mrk.without_mnemonics(text, []) if "{" in text else text


def _fields(group: list[tuple[TagColumn, str]], flavour: str) -> list[Field]:
    first = group[0][0]
    indicators = first.indicators or _INDICATORS.get((flavour, first.tag), "  ")
    fields: dict[int, list[tuple[str, str]]] = {}
    for column, text in group:
        for nth, value in enumerate(split_values(text)):
            fields.setdefault(nth, []).extend(subfields(column, value))
    return [
        Field(first.tag, indicators, tuple((code, _spelled(text)) for code, text in found)) for found in fields.values()
    ]
