"""Small records, and short ways to write and read them."""

import csv
from io import BytesIO

from tests.marc_records import field
from unioncat.loader.model.source import Fault, Field, MarcRecord, Notice, RawRecord, ReadOptions, UnreadableRecord
from unioncat.loader.readers import parse, read
from unioncat.loader.writers.marc.syntaxes import write_marc

SYNTAXES = ["iso2709", "marcxml", "marcjson", "mrk"]
LEADER = "00000nam a2200000 i 4500"
FIXED = "240101s2024    fr            000 0 fre d"


def book(local_id, title="Études & essais <1> à $5", *more):
    # A title may hold a $, which the line notation cannot.
    fields = field(f"001 {local_id}"), field(f"008 {FIXED}"), Field("245", "10", (("a", title), ("c", "Zoé Müller")))
    return MarcRecord("marc21", LEADER, (*fields, *more))


BOOKS = [book("b1"), book("b2", "تاريخ الأدب {العربي}"), book("b3", "Plain \\ title")]


def written(records, syntax):
    out = BytesIO()
    write_marc(records, syntax, out)
    return out.getvalue()


def iso2709(*fields, leader=b"nam  22"):
    """A record of (tag, bytes) fields, put together without the writer under test."""
    directory = data = b""
    for tag, body in fields:
        directory += b"%b%04d%05d" % (tag.encode(), len(body) + 1, len(data))
        data += body + b"\x1e"
    base = 25 + len(directory)
    return b"%05d%b%05d   4500%b\x1e%b\x1d" % (base + len(data) + 1, leader, base, directory, data)


def titled(title, local_id=b"1", **options):
    return iso2709(("001", local_id), ("245", b"10\x1fa" + title), **options)


def aleph(records):
    lines = []
    for number, record in enumerate(records, 1):
        lines.append(f"{number:09} LDR   L {record.leader.replace(' ', '^')}\n")
        for f in record.fields:
            body = "".join(f"$${code}{text}" for code, text in f.subfields) or f.data.replace(" ", "^")
            lines.append(f"{number:09} {f.tag}{f.indicators:2} L {body}\n")
    return "".join(lines).encode()


def in_syntax(syntax):
    return aleph(BOOKS) if syntax == "alephseq" else written(BOOKS, syntax)


class Outcome:
    """All that reading and parsing some paths gave."""

    def __init__(self, *paths, **options):
        self.events = list(read(paths, ReadOptions(**options)))
        self.raw_records = [event for event in self.events if isinstance(event, RawRecord)]
        self.faults = [event for event in self.events if isinstance(event, Fault)]
        self.notices = [event.message for event in self.events if isinstance(event, Notice)]
        self.records, self.refusals = [], []
        for raw_record in self.raw_records:
            try:
                self.records.append(parse(raw_record))
            except UnreadableRecord as error:
                self.refusals.append(error)

    @property
    def ids(self):
        return [record.local_id for record in self.records]

    @property
    def lost_ids(self):
        return [loss.local_id for loss in (*self.faults, *self.refusals)]

    @property
    def fields(self):
        return [record.content.fields for record in self.records]

    @property
    def titles(self):
        return [f.subfields[0][1] for fields in self.fields for f in fields if f.tag in ("245", "200")]

    @property
    def warnings(self):
        return " / ".join(warning for record in self.records for warning in record.warnings)


def outcome(folder, data, **options):
    path = folder / "export"
    path.write_bytes(data)
    return Outcome(path, **options)


def manifest(corpus):
    with (corpus / "MANIFEST.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
