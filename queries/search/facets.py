"""Counting hits by library, language, decade, kind and subject, and narrowing to one value."""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import nlargest
from itertools import chain
from operator import attrgetter

from unioncat.queries.search.cards import Card
from unioncat.queries.search.query import BadSearch

FACETS = ("library", "language", "decade", "kind", "subject")
_MOST_VALUES = 50

Filters = Sequence[tuple[str, str]]


def check(filters: Filters) -> None:
    for facet, _ in filters:
        if facet not in FACETS:
            raise BadSearch(f"{facet[:100]!r} is not a facet: they are {', '.join(FACETS)}")


def narrowed(cards: Iterable[Card], filters: Filters) -> list[Card]:
    """Those that have every one of the values."""
    kept = list(cards)
    for subject in {value for facet, value in filters if facet == "subject"}:
        kept = [card for card in kept if subject in card.subjects]
    others = frozenset(each for each in filters if each[0] != "subject")
    return [card for card in kept if others <= card.profile] if others else kept


def counted(cards: Sequence[Card]) -> dict[str, list[tuple[str, int]]]:
    """Each facet's commonest values, with how many of the cards have each."""
    counts: dict[str, Counter[str]] = {facet: Counter() for facet in FACETS}
    for profile, count in Counter(map(attrgetter("profile"), cards)).items():
        for facet, value in profile:
            counts[facet][value] += count
    counts["subject"].update(chain.from_iterable(map(attrgetter("subjects"), cards)))
    return {facet: _commonest(values) for facet, values in counts.items()}


def _commonest(counts: Counter[str]) -> list[tuple[str, int]]:
    least = min(nlargest(_MOST_VALUES, counts.values()), default=0)
    common = [each for each in counts.items() if each[1] >= least]
    return sorted(common, key=lambda each: (-each[1], each[0]))[:_MOST_VALUES]
