"""A record fitted to MARC21slim.xsd, for a harvester that validates what it takes."""

import re

from unioncat.loader.mapping import coded
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import Field, MarcRecord

_CONTROL_TAG = re.compile("00[1-9A-Za-z]")
_DATA_TAG = re.compile("(?!00)(?:[0-9][0-9A-Z]{2}|[0-9][0-9a-z]{2}|[A-Z][0-9A-Z]{2}|[a-z][0-9a-z]{2})")
_CODE = re.compile(r"(?![@|])[!-~]")
_TYPES = {"marc21": {"authority": "z", "holdings": "u"}, "unimarc": {"authority": "x", "holdings": "x"}}


def fitted(record: MarcRecord, description: Description) -> MarcRecord:
    """The schema has MARC 21's end of the leader, so UNIMARC's "450 " becomes "4500".

    A field or subfield that the schema cannot name is left out.
    """
    leader = re.sub("[^0-9A-Za-z]", " ", record.leader).ljust(24)
    usual = coded.record_type(description.types) if record.flavour == "marc21" else "a"
    kind = leader[6].strip() or _TYPES[record.flavour].get(description.kind, usual)
    control = [field for field in record.fields if _CONTROL_TAG.fullmatch(field.tag) and not field.subfields]
    data = [_data_field(field) for field in record.fields if _DATA_TAG.fullmatch(field.tag)]
    fields = (*control, *(field for field in data if field.subfields))
    return MarcRecord(record.flavour, f"{leader[:6]}{kind}{leader[7:20]}4500", fields)


def _data_field(field: Field) -> Field:
    subfields = tuple(subfield for subfield in field.subfields if _CODE.fullmatch(subfield[0]))
    return Field(field.tag, re.sub("[^0-9a-z]", " ", field.indicators.lower()), subfields)
