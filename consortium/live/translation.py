"""Checks that a search may be sent to the members, and reduces it to the parts that have words."""

from collections.abc import Sequence

from unioncat.common.folding import fold
from unioncat.queries.search import And, BadSearch, Not, Or, Query, Words, Years, fields, wanted

_MOST_WORDS, _MOST_LETTERS = 16, 160


def for_members(query: Query, filters: Sequence[tuple[str, str]]) -> Query:
    """The search with a word in every part and its fields as the index has them. Raises BadSearch if it cannot go."""
    if narrowed := [name for name, _ in filters if name != "library"]:
        raise BadSearch(f"a live search cannot be narrowed by {narrowed[0]}")
    words: list[str] = []
    plain = _pruned(query, words)
    if plain is None or not wanted(plain):
        raise BadSearch("a live search needs a word to look for")
    if len(words) > _MOST_WORDS or sum(map(len, words)) > _MOST_LETTERS:
        raise BadSearch(f"a live search takes up to {_MOST_WORDS} words, of {_MOST_LETTERS} letters in all")
    return plain


def _pruned(query: Query, words: list[str]) -> Query | None:
    match query:
        case Words(text, named, phrase):
            words += (found := fold(text).split())
            return Words(text, tuple(fields.columns(named)) or named, phrase) if found else None
        case Years():
            raise BadSearch("a live search cannot be narrowed by year")
        case Not(part):
            kept = _pruned(part, words)
            return kept and Not(kept)
        case And(parts) | Or(parts):
            left = tuple(kept for part in parts if (kept := _pruned(part, words)))
            return type(query)(left) if len(left) > 1 else next(iter(left), None)
