"""Titles, names and subjects that begin with what a reader has typed so far."""

from collections.abc import Iterator
from typing import NamedTuple

from unioncat.common.scripts import script
from unioncat.queries.search import facets
from unioncat.store.folder import Snapshot
from unioncat.store.index.documents import entry_text
from unioncat.store.index.reader import IndexReader, reader
from unioncat.store.index.schema import ENTRY_SEPARATOR, LONGEST_ENTRY, TITLE_ENTRY, facet_field
from unioncat.store.index.words import tokens

MOST = 20
# A shorter start is shared by too many entries to go through while the reader types.
_SHORTEST = 3
# The entries for a start that is shorter than this are kept.
_RARE = 5


class Completion(NamedTuple):
    text: str
    kind: str  # title, author or subject
    books: int


def complete(snapshot: Snapshot, typed: str, limit: int = 8) -> list[Completion]:
    """Those of the most books first."""
    index = reader(snapshot.path)
    typed = typed[:500].encode(errors="replace").decode()
    start = entry_text(typed)
    if len(start) < _SHORTEST:
        return []
    rest = tokens(typed)[-LONGEST_ENTRY // 2 :] if len(start) == LONGEST_ENTRY else ""
    found: dict[tuple[str, str], Completion] = {}
    for each in _completions(index, start, script(typed)):
        if rest in tokens(each.text):
            found.setdefault((tokens(each.text), each.kind), each)
        if len(found) >= limit:
            break
    return sorted(found.values(), key=lambda each: -each.books)[:limit]


def _entries(index: IndexReader, start: str) -> list[str]:
    """More than are needed, as some are of deleted books or are two forms of one heading."""
    found = dict(index.terms("entry", start, 2 * MOST) + index.terms("entry", start + ENTRY_SEPARATOR, MOST))
    return sorted(found, key=lambda term: (-found[term], term.index(ENTRY_SEPARATOR)))


def _completions(index: IndexReader, start: str, wanted_script: str) -> Iterator[Completion]:
    for term in (
        index.kept(("entries", start), lambda: _entries(index, start)) if len(start) < _RARE else _entries(index, start)
    ):
        folded, kind, *key = term.split(ENTRY_SEPARATOR)
        has = index.where.term("entry", term)
        if kind == TITLE_ENTRY:
            titles = (title for found in index.first(has, 1) for title in index.card(found).titles)
            yield from (Completion(each, kind, index.count(has)) for each in titles if entry_text(each) == folded)
        elif index.has(has):
            books = index.count(index.where.term(facet_field(kind), key[0]))
            yield Completion(facets.shown(index, key[0], wanted_script), kind, books)
