"""The libraries that the matching benchmark loads, made from the corpus, and the answers that it is scored against."""

import csv
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from unioncat.common.scripts import script
from unioncat.loader import readers
from unioncat.loader.model.source import Field, MarcRecord, RawRecord, ReadOptions

ARABIC_LIBRARIES = ("aub", "nyu", "princeton")
# Numbers, links and addresses that would give a twin away.
HIDDEN = frozenset(("010", "015", "016", "019", "020", "022", "024", "035", "079", "776", "856"))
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
