"""Reading and writing small files the way the commands do."""

import io

from tests.conftest import ROOT
from unioncat.loader import mapping, readers, writers
from unioncat.loader.model.source import Fault, Notice, RawRecord, ReadOptions

SAMPLES = ROOT / "app" / "samples"
RULES = mapping.LibraryRules.load("test", None)


class Read:
    def __init__(self, *paths, **options):
        events = list(readers.read(paths, ReadOptions(**options)))
        self.raw_records = [event for event in events if isinstance(event, RawRecord)]
        self.faults = [event for event in events if isinstance(event, Fault)]
        self.notices = " ".join(event.message for event in events if isinstance(event, Notice))

    @property
    def sources(self):
        return [readers.parse(raw_record) for raw_record in self.raw_records]

    @property
    def descriptions(self):
        return [mapping.describe(source, RULES) for source in self.sources]

    @property
    def titles(self):
        return [description.first("title") for description in self.descriptions]

    def written(self, format, **options):
        entries = [writers.Entry(mapping.public(s, RULES), mapping.describe(s, RULES)) for s in self.sources]
        out = io.BytesIO()
        losses = writers.write(entries, format, out, **options)
        return out.getvalue(), losses


def credits(description):
    return [(c.heading.name, c.heading.dates, *c.roles) for c in description.credits]
