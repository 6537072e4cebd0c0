import random
import unicodedata
from itertools import islice

import msgspec
import pyoxigraph
import pytest

from tests.marc_records import SHIPPED, read
from unioncat.loader.mapping import describe, public
from unioncat.loader.mapping.rulebook import rulebook
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import Field, MarcRecord, SourceRecord, UnreadableRecord
from unioncat.loader.writers import Entry, UnwritableRecord, to_marc

SCRAPS = [
    *("", " ", ".", "[", ")", "--", ", ", " = ", " / ", ":", "\x98", "\x9c", "\u200f", "²", "٣", "Lee", "طه", "1950-"),
    *("880-01", "245-01", "100-01", "a01", "2001 ", "001", "(DLC)", "http://", "x.org/1 <>", "%", "translated by"),
]


def check(description):
    """What the rest of the catalogue relies on."""
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(description), type=Description) == description
    for values in description.values.values():
        assert values and len(set(values)) == len(values)
        assert all(value and value == unicodedata.normalize("NFC", value).strip() for value in values), values
    assert all(credit.roles and credit.heading.name for credit in description.credits)
    assert sum(credit.main for credit in description.credits) <= 1
    headings = [*description.subjects, *(c.heading for c in description.credits), *filter(None, [description.heading])]
    for iri in (*description.values.get("url", ()), *(i for h in headings for i in h.ids + h.see_also)):
        if not iri.startswith("local:"):
            pyoxigraph.NamedNode(iri)


@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
def test_no_jumble_of_fields_gives_a_traceback(flavour):
    chance = random.Random(4)
    tags = [*sorted(rulebook(SHIPPED, flavour).tags), *["880", "245", "200", "100", "150", "400", "550"] * 8]

    def scrap():
        return "".join(chance.choices(SCRAPS, k=chance.randint(0, 4)))

    def subfields():
        return tuple((chance.choice("aaaabcdeftuvwx0123467"), scrap()) for _ in range(chance.randint(0, 5)))

    described = 0
    for _ in range(1200):
        fields = [Field(tag, data=scrap()) for tag in ("001", "003", "004", "007", "008")]
        fields += [
            Field(tag, chance.choice(["", "  ", "12", "²²", "04"]), subfields()) for tag in chance.choices(tags, k=20)
        ]
        fields.append(Field("245" if flavour == "marc21" else "200", "10", (("a", scrap()), *subfields())))
        kind = chance.choice(["bibliographic", "bibliographic", "authority", "holdings"])
        source = SourceRecord("iso2709", kind, MarcRecord(flavour, chance.choice(["", "00000nam"]), tuple(fields)))
        try:
            description = describe(source, SHIPPED)
            check(description)
            to_marc(Entry(public(source, SHIPPED), description), "marc21" if flavour == "unimarc" else "unimarc")
            described += 1
        except (UnreadableRecord, UnwritableRecord):
            pass
    assert described > 500


@pytest.mark.parametrize(
    ("path", "with_items"),
    [
        ("arabic/aub.mrc", True),
        ("arabic/nyu.mrc", True),
        ("marc21/evergreen/jazz_1k.mrc", True),
        ("marc21/gpo", False),
        ("unimarc/bnf", False),
        ("unimarc/koha-archires", True),
        ("awkward/hbz-alma", False),
        ("authority/folio-lc", False),
    ],
)
def test_real_records(corpus, path, with_items):
    descriptions = [describe(source, SHIPPED) for source in islice(read(corpus / path), 200)]
    for description in descriptions:
        check(description)
    assert sum(bool(d.first("title") or d.heading) for d in descriptions) > 0.9 * len(descriptions)
    assert not with_items or sum(bool(d.holdings) for d in descriptions) > 0.9 * len(descriptions)
