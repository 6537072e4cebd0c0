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


def _completions(index: IndexReader, start: str, wanted_script: str) -> Iterator[Completion]:
    # Some of the terms are of deleted books, or are two forms of one heading.
    for term, _ in index.kept(("entries", start), lambda: index.terms("entry", start, 3 * MOST)):
        folded, kind, *key = term.split(ENTRY_SEPARATOR)
        has = index.where.term("entry", term)
        if kind == TITLE_ENTRY:
            titles = (title for found in index.first(has, 1) for title in index.card(found).titles)
            yield from (Completion(each, kind, index.count(has)) for each in titles if entry_text(each) == folded)
        elif index.has(has):
            books = index.count(index.where.term(facet_field(kind), key[0]))
            yield Completion(facets.shown(index, key[0], wanted_script), kind, books)
