"""Two records side by side, for whoever must decide whether they are one manifestation."""

from dataclasses import dataclass

from unioncat.consortium import review
from unioncat.endpoint import context
from unioncat.endpoint.pages import links, names
from unioncat.endpoint.pages.paging import Pager, pager
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.store.ledger import decisions

_PAGE = 10


@dataclass(frozen=True)
class ComparisonRow:
    label: str
    a: list[str]
    b: list[str]


@dataclass(frozen=True)
class ComparedPair:
    found: review.Explanation
    iris: list[str]  # of the two records
    rows: list[ComparisonRow]


@dataclass(frozen=True)
class Decided:
    names: list[str]
    verdict: str
    made: str
    note: str


def doubtful(library: str | None) -> tuple[Pager, list[ComparedPair]]:
    db = context.snapshot().db
    pages = pager("", len(decisions.doubtful(db, -1, library=library)), _PAGE)
    return pages, [compared(found) for found in review.doubtful(db, pages.size, pages.offset, library)]


def compared(found: review.Explanation) -> ComparedPair:
    records = [review.find(context.snapshot().db, side.record) for side in (found.a, found.b)]
    a, b = (unpacked(record.description or b"").values for record in records)
    rows = [ComparisonRow(names.term(name), a.get(name, []), b.get(name, [])) for name in review.CITED if name in a | b]
    return ComparedPair(found, [links.iri_of(f"record/{record.key}") for record in records], rows)


def decided() -> tuple[Pager, list[Decided]]:
    """The latest first."""
    db = context.snapshot().db
    made = decisions.made(db)[::-1]
    pages = pager("decisions", len(made), 2 * _PAGE)
    shown = pages.cut(made)
    named = decisions.names(db, [record for each in shown for record in each[:2]])
    return pages, [Decided([named[each.a], named[each.b]], each.verdict, each.made, each.note) for each in shown]
