"""Who holds a manifestation, what each library's record says, and why the records were merged."""

from collections.abc import Sequence
from dataclasses import dataclass

from unioncat.consortium import review
from unioncat.endpoint import context
from unioncat.endpoint.pages import graph, links, names
from unioncat.endpoint.pages.facts import Value
from unioncat.endpoint.pages.language import say
from unioncat.endpoint.pages.paging import Pager, pager
from unioncat.loader.model.source import MarcRecord, Statement
from unioncat.loader.writers import Entry
from unioncat.loader.writers.entries import entries
from unioncat.queries.describe import Entity
from unioncat.store.ledger import records

_COPIES = 25
_RECORDS = 10
_MERGES = 10


@dataclass(frozen=True)
class Copy:
    href: str
    library: Value
    location: Sequence[str]
    call_number: Sequence[str]
    notes: Sequence[Value]
    home: str  # its record in the library's own catalogue


@dataclass(frozen=True)
class OwnRecord:
    href: str
    library: str
    local_id: str
    home: str
    marc: MarcRecord | None
    statements: Sequence[Statement]


@dataclass(frozen=True)
class Merge:
    pair: Sequence[Value]
    by_staff: bool
    reasons: Sequence[str]


def copies(link: str, iri: str) -> tuple[Pager, list[Copy]]:
    """The items that point at a manifestation or a record, by library and call number."""
    describer = graph.describer()
    items = describer.referrers(link, [iri]).get(iri, [])
    labels = describer.labels(items)
    pages = pager("copies", len(items), _COPIES)
    shown = describer.entities(pages.cut(sorted(items, key=lambda item: (labels[item], item))))
    graph.linked(shown, "fromRecord")
    return pages, [copy(item) for item in shown]


def copy(item: Entity) -> Copy:
    library = graph.members()[item.first("heldBy")]
    record = graph.describer().entity(item.first("fromRecord"))
    numbers = [say("copy_number", number=n) if n.isdecimal() else n for n in item.values("copyNumber")]
    notes = [Value(text) for text in (*item.values("enumeration"), *numbers, *item.values("itemNote"))]
    return Copy(
        links.page_for(item.iri),
        Value(library.label, links.page_for(item.first("heldBy"))),
        item.values("location"),
        item.values("callNumber"),
        notes + [Value(url, links.outside(url)) for url in item.values("url")],
        links.home_record(library, record.first("localId")),
    )


def own_records(iri: str) -> tuple[Pager, list[OwnRecord]]:
    snapshot = context.snapshot()
    stored = sorted(records.under(snapshot.db, links.path_of(iri)), key=lambda each: (each.library, each.local_id))
    pages = pager("records", len(stored), _RECORDS)
    return pages, [_own_record(entry) for entry in entries(snapshot, pages.cut(stored))]


def _own_record(entry: Entry) -> OwnRecord:
    library = graph.members()[links.iri_of(f"library/{entry.library}")]
    content, local_id = entry.source.content, entry.source.local_id or ""
    marc, statements = (content, ()) if isinstance(content, MarcRecord) else (None, content.statements)
    return OwnRecord(
        links.page_for(entry.iri), library.label, local_id, links.home_record(library, local_id), marc, statements
    )


def online(manifestation: Entity, own: Sequence[OwnRecord]) -> str:
    """The address of the resource itself, and not of its cover, its table of contents or a review."""
    urls = [url for url in manifestation.values("url") if links.outside(url)]
    fields = [field for record in own if record.marc for field in record.marc.fields if field.tag == "856"]
    whole = [field for field in fields if field.indicators[1:] != "2" and "3" not in dict(field.subfields)]
    stated = [text.strip() for field in whole for code, text in field.subfields if code == "u"]
    return next((url for url in (stated if fields else urls) if url in urls), "")


def merges(iri: str) -> tuple[Pager, list[Merge]]:
    """A decision's note is for staff, and is left out."""
    found = review.why_merged(context.snapshot().db, iri)
    pages = pager("merged", len(found), _MERGES)
    return pages, [
        Merge([_side(each.a), _side(each.b)], each.decision == "merge", [names.of_reason(r) for r in each.reasons])
        for each in pages.cut(found)
    ]


def _side(side: review.Side) -> Value:
    code, _, local_id = side.record.partition(":")
    return Value(graph.members()[links.iri_of(f"library/{code}")].label, note=local_id)
