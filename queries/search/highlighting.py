"""Why a hit matched: the words of its text that the search found."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from unioncat.queries.describe import Entity
from unioncat.queries.search.clause import Clause
from unioncat.queries.search.fields import values
from unioncat.store.index import schema
from unioncat.store.index.words import UNSPACED, number_token, tokens

Span = tuple[int, int]

_MARKS = "\u0300-\u036f\u0610-\u061a\u064b-\u065f\u0670\u0900-\u0963\u0966-\u0dff\u0591-\u05bd\ufe20-\ufe2f"
_WORD = re.compile(rf"{UNSPACED.pattern}|(?:(?!{UNSPACED.pattern})[\w{_MARKS}]|(?<=\w)['’](?=\w))+(?:\+\+|#)?")
_NUMBERS = ("isbn", "invalidIsbn", "issn", "lccn")
_FIRST = (*schema.TITLES, *schema.NAMES, *schema.SUBJECTS)
_ANYWHERE = tuple(name for name in dict.fromkeys((*_FIRST, *schema.FIELDS)) if name not in schema.ONLY_BY_NAME)
_MOST = 4
_LONGEST, _LEAD = 200, 60


class Highlight(NamedTuple):
    field: str
    text: str  # the value, or part of a long one
    spans: list[Span]  # in characters


class _Sought(NamedTuple):
    """One of a clause's words."""

    columns: Sequence[str]
    words: frozenset[str]
    starts: tuple[str, ...]

    def fits(self, word: str) -> bool:
        return word in self.words or word.startswith(self.starts)


class Highlighter:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses = clauses

    @cached_property
    def _sought(self) -> list[_Sought]:
        sought = []
        for clause in self._clauses:
            same, across = clause.inflected.places, clause.across_scripts.places
            if len(same) == len(across):
                same, across = [[*one, *other] for one, other in zip(same, across, strict=True)], []
            for place in (*same, *across):
                words = frozenset(word for form in place for word in form.words)
                sought.append(_Sought(clause.columns, words, tuple(form.words[-1] for form in place if form.prefix)))
        return sought

    def _matches(self, text: str, fields: Sequence[str]) -> Iterator[tuple[Span, int]]:
        """Each span, with the number of the word that it answers."""
        folded = tokens(text).split()
        sought = [
            (at, each)
            for at, each in enumerate(self._sought)
            if (not each.columns or any(name in each.columns for name in fields))
            and (not each.words.isdisjoint(folded) or (each.starts and any(map(each.fits, folded))))
        ]
        for found in _WORD.finditer(text) if sought else ():
            words = tokens(found[0]).split()
            yield from ((found.span(), at) for at, each in sought if any(map(each.fits, words)))

    def spans(self, text: str, fields: Sequence[str]) -> list[Span]:
        """For text that comes from any of these properties."""
        return _joined([span for span, _ in self._matches(text, fields)])

    def of(self, entity: Entity, in_view: Sequence[tuple[str, Sequence[str]]] = ()) -> list[Highlight]:
        """The fewest values that show all the words, titles first, then names and subjects.

        Words that are `in_view` already, in some text from some properties, need no showing.
        """
        named = [name for clause in self._clauses for name in clause.columns]
        names = dict.fromkeys((*named, *_ANYWHERE) if not all(clause.columns for clause in self._clauses) else named)
        found: list[Highlight] = []
        shown = {at for text, fields in in_view for _, at in self._matches(text, fields)}
        for name in names:
            for value in values(entity, name):
                matches = list(self._matches(number_token(value) if name in _NUMBERS else value, (name,)))
                if answered := {at for _, at in matches} - shown:
                    shown |= answered
                    spans = [(0, len(value))] if name in _NUMBERS else _joined([span for span, _ in matches])
                    found.append(_shortened(name, value, spans))
                    if len(found) == _MOST or len(shown) == len(self._sought):
                        return found
        return found


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in spans:
        if joined and start <= joined[-1][1]:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _shortened(name: str, text: str, spans: list[Span]) -> Highlight:
    if len(text) <= _LONGEST:
        return Highlight(name, text, spans)
    start = text.rfind(" ", 0, max(0, spans[0][0] - _LEAD)) + 1
    start = max(start, spans[0][0] - 2 * _LEAD)
    end = len(text) if len(text) <= start + _LONGEST else max(text.rfind(" ", 0, start + _LONGEST), spans[0][1])
    lead = "… " * bool(start)
    moved = [(a - start + len(lead), b - start + len(lead)) for a, b in spans if b <= end]
    return Highlight(name, lead + text[start:end] + " …" * (end < len(text)), moved)
