"""From the fields that any MARC syntax gives to a source record, repairing what is certain and saying so."""

import re
from string import ascii_letters, digits

from unioncat.common.text import without_escapes
from unioncat.loader.model.source import Field, Flavour, MarcRecord, RawRecord, SourceRecord, UnreadableRecord
from unioncat.loader.readers.encodings.text import undo_double_encoding
from unioncat.loader.readers.marc import flavours
from unioncat.loader.readers.marc.marc8 import resolve_references

_INDICATORS = digits + ascii_letters + " |"
INDICATOR_PAIRS = frozenset(first + second for first in _INDICATORS for second in _INDICATORS)
CODES = frozenset(map(chr, range(0x21, 0x7F)))
_WRITTEN_BLANKS = "#\\_^-"
_CYRILLIC_TWINS = dict(zip("асеорху", "aceopxy", strict=True))
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]")
_CONTROL_BYTES = bytes([*range(9), 11, 12, *range(14, 0x1D)])
_DOUBLE_BYTES = re.compile(rb"\xc3[\x82-\xaf][\xc2\xc5\xc6\xcb\xe2]")
_LEADER = re.compile("[ -~]{24}")
_COLLAPSED_LEADER = re.compile(r" ?(?:\d{5})? ?([a-z]{2}[a-z]?[0-2]?) ?([a-z]?) ?22")
_LATE_CODE = re.compile("[a-z] ?[A-Z0-9]")
_FLAVOURS: dict[str, Flavour] = {"marc21": "marc21", "unimarc": "unimarc"}


def may_need_cleaning(data: bytes) -> bool:
    """A quick look at a record's bytes, which spares nearly every record a look at each of its values."""
    if len(data.translate(None, _CONTROL_BYTES)) != len(data) or b"#x" in data:
        return True
    return not data.isascii() and _DOUBLE_BYTES.search(data) is not None


def source_record(
    raw_record: RawRecord, leader: str, fields: list[Field], warnings: list[str], *, clean: bool = True
) -> SourceRecord:
    if clean:
        fields = [_cleaned(field, warnings) for field in fields]
    by_tag = {field.tag: field for field in reversed(fields)}
    if "000" in by_tag or "LDR" in by_tag or "ldr" in by_tag:
        warnings.append("a field with the leader's tag was left out")
        fields = [field for field in fields if field.tag not in ("000", "LDR", "ldr")]
    local_id = _control(by_tag, "001") or None
    if not fields:
        raise UnreadableRecord("the record has no fields")
    if local_id and b"{u" in raw_record.data:  # without an id, a record is known by a hash of what it said
        fields = [
            Field(f.tag, f.indicators, tuple((c, without_escapes(t)) for c, t in f.subfields), f.data) for f in fields
        ]
    if not _LEADER.fullmatch(leader):
        leader = _mended_leader(leader, warnings)
    if foreign := flavours.foreign_marc(leader, by_tag):
        raise UnreadableRecord(flavours.refusal(foreign), local_id)
    flavour = _FLAVOURS.get(raw_record.flavour) or flavours.flavour_of(leader, by_tag)
    if raw_record.flavour and (contradiction := flavours.contradiction(flavour, leader, by_tag)):
        raise UnreadableRecord(contradiction, local_id)
    kind = flavours.kind_of(flavour, leader, by_tag)
    # A MARC 21 authority heading is also deleted when it is split (s) or replaced (x).
    deleted = leader[5] in ("dDsx" if kind == "authority" and flavour == "marc21" else "dD")
    if "DEL" in by_tag and _control(by_tag, "DEL").lower() not in ("n", "no", "false", "0"):  # Alma, Aleph
        deleted = True
    record = MarcRecord(flavour, leader, tuple(fields))
    return SourceRecord(
        raw_record.syntax, kind, record, local_id, _control(by_tag, "005"), deleted, (*dict.fromkeys(warnings),)
    )


def data_field(tag: str, indicators: str, subfields: list[tuple[str, str]], warnings: list[str]) -> Field:
    if indicators not in INDICATOR_PAIRS:
        indicators = _mended_indicators(tag, indicators, warnings)
    for code, _ in subfields:
        if code not in CODES:
            return Field(tag, indicators, _mended_subfields(tag, subfields, warnings))
    return Field(tag, indicators, tuple(subfields))


def delimited_field(tag: str, body: str, delimiter: str, warnings: list[str]) -> Field:
    """A field that is written as two indicators and then its subfields, each after a delimiter."""
    lead, *parts = body.split(delimiter)
    if tag.startswith("00") and (not parts or len(lead) != 2 or delimiter == "$"):
        return Field(tag, data=body)
    if not parts and not tag.isdigit():  # such as Aleph's FMT
        return Field(tag, data=body)
    subfields = [(part[0], part[1:]) for part in parts if part]
    if len(lead.rstrip()) > 3 or (len(lead) == 3 and not parts):
        has_indicators = not lead[:2].strip(digits + " \\#") and not lead[:4].isdigit()
        warnings.append(f"field {tag}: text with no subfield code was read as $a")
        subfields.insert(0, ("a", lead[2:] if has_indicators else lead))
        lead = lead[:2] if has_indicators else "  "
    return data_field(tag, lead, subfields, warnings)


def checked_tag(tag: str, warnings: list[str]) -> str | None:
    """The tag; with the zeros that a spreadsheet or a number type took off it; or None if it is not one."""
    if len(tag) == 3 and tag.isalnum() and tag.isascii():
        return tag
    if (short := tag.strip()).isascii() and short.isdigit() and len(short) <= 3:
        warnings.append(f"the tag {tag!r} was read as {short.zfill(3)}")
        return short.zfill(3)
    warnings.append(f"a field was left out because {tag[:20]!r} is not a tag")
    return None


def _control(by_tag: dict[str, Field], tag: str) -> str:
    field = by_tag.get(tag)
    return "" if field is None else (field.subfields[0][1] if field.subfields else field.data).strip()


def _mended_indicators(tag: str, indicators: str, warnings: list[str]) -> str:
    if len(indicators) != 2 or any(c not in _INDICATORS + _WRITTEN_BLANKS for c in indicators):
        warnings.append(f"field {tag}: indicators that are missing or not valid were read as blanks")
    return "".join(c if c in _INDICATORS else " " for c in indicators.ljust(2)[:2])


def _mended_subfields(tag: str, subfields: list[tuple[str, str]], warnings: list[str]) -> tuple[tuple[str, str], ...]:
    mended: list[tuple[str, str]] = []
    for code, text in subfields:
        meant = _CYRILLIC_TWINS.get(code) or code.strip().removeprefix("$")
        if code in CODES:
            mended.append((code, text))
        elif meant in CODES:
            warnings.append(f"field {tag}: the subfield code {code!r} was read as {meant}")
            mended.append((meant, text))
        elif code == " " and _LATE_CODE.match(text):
            warnings.append(f"field {tag}: a space before the subfield code {text[0]} was left out")
            mended.append((text[0], text[1:].lstrip()))
        else:
            # The code was forgotten, so what stands in its place is the first letter of the text.
            text = ((code if len(code) == 1 else "") + text).strip()
            if mended and not mended[-1][0].isdigit():
                warnings.append(f"field {tag}: a subfield with no valid code was joined to the one before")
                mended[-1] = mended[-1][0], f"{mended[-1][1]} {text}"
            else:
                warnings.append(f"field {tag}: a subfield with no valid code was read as $a")
                mended.append(("a", text))
    return tuple(mended)


def _mended_leader(leader: str, warnings: list[str]) -> str:
    if not leader.strip():
        warnings.append("the record has no leader")
        return "00000nam  2200000       "
    if _LEADER.fullmatch(leader[:24]) and leader[24:].isspace():
        return leader[:24]
    warnings.append("the leader is not 24 printable characters and was mended")
    leader = re.sub("[^ -~]", " ", leader if len(leader) == 24 else leader.strip("\r\n\t"))
    if len(leader) < 24 and (match := _COLLAPSED_LEADER.match(leader)):
        ending = re.search(r"45[0 ]{0,2}$", leader.rstrip())
        return f"00000{match[1]:4}{match[2]:1}2200000   {ending[0] if ending else '':4}"
    return (leader.strip() if len(leader) > 24 else leader).ljust(24)[:24]


def _cleaned(field: Field, warnings: list[str]) -> Field:
    if not field.subfields:
        # A blank keeps the later positions of a fixed field where they were.
        return Field(field.tag, field.indicators, (), _cleaned_text(field.tag, field.data, " ", warnings))
    subfields = tuple((code, _cleaned_text(field.tag, text, "", warnings)) for code, text in field.subfields)
    return Field(field.tag, field.indicators, subfields)


def _cleaned_text(tag: str, text: str, filler: str, warnings: list[str]) -> str:
    if not text.isascii() and (once := undo_double_encoding(text)) != text:
        warnings.append(f"field {tag}: UTF-8 that was encoded twice was put back")
        text = once
    if "&#" in text and (resolved := resolve_references(text)) != text:
        warnings.append(f"field {tag}: numeric character references were read as their characters")
        text = resolved
    if not text.isprintable() and _CONTROL.search(text):
        warnings.append(f"field {tag}: control characters were left out")
        # Word processors break lines with these two.
        text = _CONTROL.sub(filler, text.replace("\x0b", " ").replace("\x0c", " "))
    return text
