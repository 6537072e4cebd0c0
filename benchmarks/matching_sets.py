"""The libraries that the matching benchmark loads, made from the corpus, and the answers that it is scored against."""

import csv
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.scripts import script
from unioncat.loader import readers
from unioncat.loader.model.source import Field, MarcRecord, RawRecord, ReadOptions

ARABIC_LIBRARIES = ("aub", "nyu", "princeton")
# Numbers, links and addresses that would give a twin away.
HIDDEN = frozenset(("010", "015", "016", "019", "020", "022", "024", "035", "079", "776", "856"))
# A government publication's other numbers: of the report, the stock, the item and the document, and its class marks.
DOCUMENT_NUMBERS = frozenset(("027", "028", "037", "050", "074", "086", "088", "090", "099"))
SHEET_HEADERS = ("رقم التسجيلة", "العنوان", "المؤلف", "مكان النشر", "الناشر", "تاريخ النشر")
Libraries = dict[str, list[MarcRecord]]


def rows(path: Path, delimiter: str = ",") -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))[1:]


def for_tuning(name: str, held_out: tuple[int, ...] = (1, 3)) -> bool:
    """Whether a gold cluster or record is in the quarters whose errors were read while the rules were written."""
    return hashlib.md5(name.encode()).digest()[0] % 4 not in held_out


def records(path: Path) -> Iterator[MarcRecord]:
    for event in readers.read([path], ReadOptions()):
        if isinstance(event, RawRecord) and isinstance(content := readers.parse(event).content, MarcRecord):
            yield content


def control_number(record: MarcRecord) -> str:
    return next(field.data.strip() for field in record.fields if field.tag == "001")


def oclc_numbers(record: MarcRecord) -> set[str]:
    given = (value for field in record.fields if field.tag == "035" for code, value in field.subfields if code == "a")
    return {found[1] for value in given if (found := re.match(r"(?:\(OCoLC\)|oc[mn]|on)\D*0*(\d+)", value))}


def arabic_libraries(corpus: Path) -> Libraries:
    return {code: list(records(corpus / "arabic" / f"{code}.mrc")) for code in ARABIC_LIBRARIES}


def without_identifiers(record: MarcRecord) -> MarcRecord:
    """003 goes too: it can say that the 001 is an OCLC number."""
    return replace(record, fields=tuple(f for f in record.fields if f.tag not in HIDDEN and f.tag != "003"))


def _linked_tag(field: Field) -> str:
    return dict(field.subfields).get("6", "")[:3]


def _script(field: Field) -> str:
    return script(" ".join(value for code, value in field.subfields if code.isalpha()))


def _unlinked(field: Field, tag: str) -> Field:
    """Authority numbers go with the link: they are the same in either script."""
    return Field(tag, field.indicators, tuple(it for it in field.subfields if it[0] not in "016"))


def split_by_script(record: MarcRecord, name: str) -> tuple[MarcRecord, MarcRecord] | None:
    """The record as an Arabic-only and a romanised-only library would have it; None unless its title is in both.

    Both keep the leader, 008 and 041. A field from 100 to 830 goes to the side of its script, so one with no 880 is
    lost to the other side; only the physical description (3XX) serves both when it is not given twice.
    """
    coded = [Field("001", data=name), *(field for field in record.fields if field.tag in ("007", "008", "041"))]
    sides: dict[str, list[Field]] = {"Arab": [], "Latn": []}
    physical = []
    for field in record.fields:
        tag = _linked_tag(field) if field.tag == "880" else field.tag
        if "100" <= tag <= "830" and tag not in HIDDEN:
            sides.get(_script(field), []).append(_unlinked(field, tag))
            if field.tag.startswith("3"):
                physical.append(_unlinked(field, tag))
    halves = []
    for fields in sides.values():
        tags = {field.tag for field in fields}
        if "245" not in tags:
            return None
        fields += [field for field in physical if field.tag not in tags]
        halves.append(replace(record, fields=tuple(sorted(coded + fields, key=lambda field: field.tag))))
    return halves[0], halves[1]


def split_libraries(libraries: Libraries) -> Libraries:
    """Twins have one 001, which matching does not look at: "nyu-001680071"."""
    named = ((record, f"{code}-{control_number(record)}") for code, held in libraries.items() for record in held)
    twins = [halves for record, name in named if (halves := split_by_script(record, name))]
    return {"arabic": [arabic for arabic, _ in twins], "romanised": [romanised for _, romanised in twins]}


class CrossLibrary(NamedTuple):
    """One library's records in Arabic alone, and the other libraries' own records in romanisation alone."""

    arabic: list[MarcRecord]
    romanised: list[MarcRecord]
    pairs: list[tuple[str, str]]  # the 001s of an Arabic and a romanised record of one book


def labelled_the_same() -> set[tuple[str, str]]:
    """Pairs with no number in common that a model read and labelled as one book."""
    return {(a, b) for a, b, label in rows(Path(__file__).with_name("matching_labels.tsv"), "\t") if label == "same"}


def sharing_an_oclc_number(corpus: Path) -> set[tuple[str, str]]:
    return {(f"{a}-{b}", f"{c}-{d}") for a, b, c, d in rows(corpus / "gold" / "arabic-pairs.tsv", "\t")}


def _romanised(record: MarcRecord, name: str) -> MarcRecord:
    """As a library without 880s would have it."""
    if halves := split_by_script(record, name):
        return halves[1]
    kept = (field for field in without_identifiers(record).fields if "001" < field.tag <= "830")
    return replace(record, fields=(Field("001", data=name), *kept))


def cross_library(corpus: Path, libraries: Libraries, code: str) -> CrossLibrary:
    """A pair is for tuning if `for_tuning(min(pair))`, whichever of its two records is the Arabic one."""
    arabic = split_libraries({code: libraries[code]})["arabic"]
    others = ((other, record) for other, held in libraries.items() if other != code for record in held)
    romanised = [_romanised(record, f"{other}-{control_number(record)}") for other, record in others]
    ours, theirs = ({control_number(record) for record in side} for side in (arabic, romanised))
    known = sharing_an_oclc_number(corpus) | labelled_the_same()
    pairs = sorted({(a, b) for pair in known for a, b in (pair, pair[::-1]) if a in ours and b in theirs})
    return CrossLibrary(arabic, romanised, pairs)


def write_sheet(held: list[MarcRecord], path: Path) -> None:
    """The records as a small library would type them: an id, title, author, place, publisher and date."""

    def cell(record: MarcRecord, tags: tuple[str, ...], codes: str) -> str:
        subfields = next((field.subfields for field in record.fields if field.tag in tags), ())
        return " ".join(value for code, value in subfields if code in codes).strip(" /:;,،؛.")

    with path.open("w", encoding="utf-8", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(SHEET_HEADERS)
        for record in held:
            title, author = cell(record, ("245",), "abnp"), cell(record, ("100", "110"), "a")
            sheet.writerow([control_number(record), title, author, *(cell(record, ("260", "264"), it) for it in "abc")])


def government(corpus: Path) -> list[MarcRecord]:
    """The US Government Publishing Office's records about four states and territories, each once."""
    files = sorted((corpus.parent / "exports" / "government").glob("*.mrc"))
    return list({control_number(record): record for file in files for record in records(file)}.values())


def without_numbers(record: MarcRecord) -> MarcRecord:
    kept = (field for field in without_identifiers(record).fields if field.tag not in DOCUMENT_NUMBERS)
    return replace(record, fields=tuple(field for field in kept if field.tag < "900"))


def document_numbers(record: MarcRecord) -> set[str]:
    given = (value for field in record.fields if field.tag == "086" for code, value in field.subfields if code == "a")
    return {"".join(f"{part}/" for part in re.findall(r"[a-z]+|\d+", value.lower())) for value in given}


def unrelated(ours: set[str], theirs: set[str]) -> bool:
    """Whether both records have document numbers, and none is the same as another or the start of it."""
    return bool(ours and theirs) and not any(a.startswith(b) or b.startswith(a) for a in ours for b in theirs)
