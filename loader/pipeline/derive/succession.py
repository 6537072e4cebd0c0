"""After a rebuild, finds what became of the headings and mentioned works that are now stored in another form.

An agent's or concept's IRI is followed through its nodes, and a node's id changes with anything in its data.
"""

from collections.abc import Iterator

import msgspec
from rapidfuzz import fuzz

from unioncat.common.folding import fold
from unioncat.loader.model.description import Description, Heading
from unioncat.loader.pipeline.derive.match_keys import heading_id, heading_nodes
from unioncat.loader.pipeline.derive.staff_marks import description_of, work_label
from unioncat.store.ledger import entity_decisions, redirects
from unioncat.store.ledger.database import Db

_decode_heading = msgspec.msgpack.Decoder(Heading).decode
# Out of 100. The candidates are only those of a record that had the old form.
_ALIKE = 70


def follow_nodes(db: Db) -> None:
    """Does nothing unless this change is a rebuild."""
    for lost in redirects.lost_nodes(db, "heading"):
        # In every format, a node's data begins with its kind or key, and then its name.
        kind, name, *_ = msgspec.msgpack.decode(lost.data)
        described = filter(None, (description_of(db, record) for record in lost.records))
        redirects.succeed(db, lost.id, lost.entity, {n for one in described for n in _headings(kind, name, one)})
    for lost in redirects.lost_nodes(db, "work"):
        _, title, *_ = msgspec.msgpack.decode(lost.data)
        redirects.succeed(db, lost.id, lost.entity, {n for one in lost.records for n in _works(db, title, one)})
    redirects.forget_nodes(db)


def _likeness(a: str, b: str) -> tuple[float, float]:
    a, b = fold(a), fold(b)
    return fuzz.token_set_ratio(a, b), fuzz.ratio(a, b)


def _headings(kind: str, name: str, description: Description) -> Iterator[int]:
    now = (_decode_heading(node.data) for node in heading_nodes(description).values())
    fits = [
        (_likeness(name, form), heading_id(heading))
        for heading in now
        if heading.kind != "Place" and (heading.kind == "Concept") == (kind == "Concept")
        for form in (heading.name, *heading.other_scripts, *heading.variants)
    ]
    (alike, equal), node = max(fits, default=((0, 0), 0))
    publishers = [credit.heading for credit in description.credits if "publisher" in credit.roles]
    if equal < 100 and publishers and name in description.values.get("publisherName", ()):
        yield from map(heading_id, publishers)
    elif alike >= _ALIKE:
        yield node


def _works(db: Db, title: str, record: int) -> Iterator[int]:
    fits = [(_likeness(title, work_label(node)), node.id) for node in entity_decisions.work_nodes(db, record)]
    (alike, _), node = max(fits, default=((0, 0), 0))
    if alike >= _ALIKE:
        yield node
