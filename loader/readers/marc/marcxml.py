"""One MARCXML or MarcXchange record, under any prefix and namespace or none."""

import re
from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from unioncat.loader.model.source import Field, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.marc import charsets, flavours, repairs
from unioncat.loader.readers.xml import repairs as xml_repairs

_ID = re.compile(rb"""(?i)\btag\s*=\s*["']001["'][^<>]{0,200}>([^<&]+)<""")
_FOREIGN = {"intermarc": flavours.INTERMARC, "danmarc": "danMARC", "mab": "MAB2", "ukmarc": "UKMARC", "pica": "PICA"}


def is_field(parent: bytes, name: bytes, namespace: bytes) -> bool:
    return name in (b"leader", b"controlfield", b"datafield")


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    warnings: list[str] = []
    root = _tree(raw_record, warnings)
    for start, name in _FOREIGN.items():
        if root.get("format", "").lower().startswith(start):
            raise UnreadableRecord(flavours.refusal(name), salvage_id(raw_record.data))
    leader, fields = "", []
    for element in root:
        name = _local(element.tag)
        if name not in ("datafield", "controlfield", "leader"):
            continue
        attributes = element.attrib if "tag" in element.attrib else {_local(k): v for k, v in element.items()}
        if name == "leader" or attributes.get("tag") in ("LDR", "000"):
            leader = leader or element.text or ""
        elif tag := repairs.checked_tag(attributes.get("tag", ""), warnings):
            fields.append(_field(tag, element, attributes, warnings))
    clean = repairs.may_need_cleaning(raw_record.data) or b"&#" in raw_record.data
    return repairs.source_record(raw_record, leader.replace("#", " ").replace("^", " "), fields, warnings, clean=clean)


def salvage_id(data: bytes) -> str | None:
    match = _ID.search(data)
    return (match[1].decode(errors="replace").strip() or None) if match else None


def _tree(raw_record: RawRecord, warnings: list[str]) -> Element:
    """A raw record starts at its record's tag, so it has no DTD and can declare no entity."""
    text = charsets.decode(raw_record.data, raw_record.encoding, warnings)
    try:
        return fromstring(text)
    except ParseError:
        text = xml_repairs.mended(text, warnings)
    try:
        return fromstring(text)
    except ParseError as error:
        raise UnreadableRecord(
            f"the XML is not well formed: {error} of the record", salvage_id(raw_record.data)
        ) from error


def _field(tag: str, element: Element, attributes: dict[str, str], warnings: list[str]) -> Field:
    subfields = [
        (child.get("code") or _code(child), _text(child)) for child in element if _local(child.tag) == "subfield"
    ]
    indicators = (attributes.get("ind1") or " ") + (attributes.get("ind2") or " ")
    if not subfields:
        text = _text(element)
        if tag.startswith("00") or (not tag.isdigit() and _local(element.tag) == "controlfield"):
            return Field(tag, data=text)
        if text.strip():
            warnings.append(f"field {tag}: text with no subfield code was read as $a")
            subfields = [("a", text.strip())]
    return repairs.data_field(tag, indicators, subfields, warnings)


def _code(subfield: Element) -> str:
    return next((value for name, value in subfield.items() if _local(name) == "code"), "")


def _text(element: Element) -> str:
    """With the text of any markup inside it, such as <i>."""
    return "".join(element.itertext()) if len(element) else element.text or ""


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
