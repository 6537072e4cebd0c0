"""MARC records written as a cataloguer would show them, one field a line: `245 10 $aTitle /$cAuthor.`"""

import pymarc

from unioncat.loader import mapping, readers
from unioncat.loader.model.source import Field, MarcRecord, RawRecord, ReadOptions, SourceRecord

SHIPPED = mapping.LibraryRules.load("lib", None)
BOOK = "00000nam a2200000 i 4500"


def field(line):
    """`005 20260101`, or `245 10 $aTitle` with `_` for a blank indicator; the space before `$` may be left out."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return Field(tag, data=rest)
    subfields = tuple((part[0], part[1:]) for part in rest[2:].split("$")[1:])
    return Field(tag, rest[:2].replace("_", " "), subfields)


def record(*lines, flavour="marc21", kind="bibliographic", leader=BOOK):
    fields = tuple(map(field, lines))
    number = next((f.data for f in fields if f.tag == "001"), None)
    stamp = next((f.data for f in fields if f.tag == "005"), "")
    return SourceRecord("iso2709", kind, MarcRecord(flavour, leader, fields), number, stamp)


def marc(local_id, *lines, leader="00000nam a2200000 a 4500"):
    """ISO 2709 bytes, written by pymarc so that they owe nothing to our own writer."""
    made = pymarc.Record(leader=leader, force_utf8=True)
    for f in map(field, ([f"001 {local_id}"] if local_id else []) + list(lines)):
        if f.indicators:
            subfields = [pymarc.Subfield(*subfield) for subfield in f.subfields]
            made.add_field(pymarc.Field(f.tag, pymarc.Indicators(*f.indicators), subfields))
        else:
            made.add_field(pymarc.Field(f.tag, data=f.data))
    return made.as_marc()


def marc21(*lines, rules=SHIPPED, **options):
    """The description of a record, which is given a title if it has none."""
    title = [] if any(line.startswith("245") for line in lines) else ["245 00 $aTides"]
    return mapping.describe(record(*lines, *title, **options), rules)


def unimarc(*lines, rules=SHIPPED, **options):
    title = [] if any(line.startswith("200") for line in lines) else ["200 1_ $aMarées"]
    return mapping.describe(record(*lines, *title, flavour="unimarc", **options), rules)


def fixed(dates="s1999    ", country="xx ", form=" ", language="eng"):
    return f"008 990101{dates}{country}     {form}           {language} d"


def shown(source):
    """A record's fields, as `field` reads them."""
    return [
        f"{f.tag} {f.data}"
        if f.data
        else f"{f.tag} {f.indicators.replace(' ', '_')} " + "".join(f"${c}{v}" for c, v in f.subfields)
        for f in getattr(source, "content", source).fields
    ]


def read(*paths):
    return (
        readers.parse(raw_record)
        for raw_record in readers.read(paths, ReadOptions())
        if isinstance(raw_record, RawRecord)
    )
