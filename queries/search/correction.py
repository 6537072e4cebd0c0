"""The "did you mean" of a search: the nearest one, in the catalogue's own words, that finds more."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product

from unioncat.queries.search import facets
from unioncat.queries.search.clause import Clause, Closeness
from unioncat.queries.search.plan import Plan
from unioncat.queries.search.query import And, Filters, Or, Query, Words
from unioncat.queries.search.vocabulary import Vocabulary
from unioncat.store.folder import Snapshot
from unioncat.store.index import lexicon, schema
from unioncat.store.index.conditions import all_of, any_of
from unioncat.store.index.reader import IndexReader, reader
from unioncat.store.index.words import tokens

# A search with more hits than these is taken to be spelt as it was meant, unless they are all in another script.
_FEW = 3
_TIMES_AS_MANY = 10
_MOST_SLIPS = 3
_MOST_TRIES = 40
_MOST_WORDS = 30
# A word of typed text that is not a term, an operator or a prefix.
_TYPED = re.compile(r'(?<![^\s()"=])(?!(?:AND|OR|NOT)\b)[^\s()"=*]++(?![=*])')
_IDENTIFIER = re.compile(r"://|\d")  # a link, a DOI, a shelf mark
_LETTERS = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f\u064b-\u0652]|['’](?=\w))+")


@dataclass(frozen=True)
class Correction:
    words: Mapping[str, str]  # by the folded slip, the word meant, as some record writes it

    def of_text(self, text: str) -> str:
        def word(found: re.Match[str]) -> str:
            folded = tokens(found[0]).split()
            return self.words[folded[-1]] if folded and folded[-1] in self.words else found[0]

        return _TYPED.sub(lambda typed: _LETTERS.sub(word, typed[0]), text)

    def of_query(self, query: Query) -> Query:
        if isinstance(query, And | Or):
            return type(query)(tuple(map(self.of_query, query.parts)))
        return replace(query, text=self.of_text(query.text)) if isinstance(query, Words) else query


def correction(snapshot: Snapshot, query: Query, filters: Filters, total: int) -> Correction | None:
    """For a search that has `total` hits."""
    index = reader(snapshot.path)
    vocabulary, narrowed = Vocabulary(index), facets.narrowed(index, filters)
    plan = Plan(vocabulary, query, narrowed)
    typed = {word: each for clause in plan.clauses for word, each in _correctable(clause)}
    if not 0 < len(typed) <= _MOST_WORDS or (total and min(map(vocabulary.frequency, typed)) > _FEW):
        return None
    if (direct := total and index.count(plan.found(Closeness.INFLECTED))) > _FEW:
        return None
    to_beat = max(total, _TIMES_AS_MANY * direct)
    best, best_rank = None, (False, 0)
    for words in islice(_changes(typed, vocabulary, bool(total)), _MOST_TRIES):
        if min(map(vocabulary.frequency, words.values())) <= to_beat:
            continue
        tried = Plan(vocabulary, Correction(words).of_query(query), narrowed)
        hits = tried.found(Closeness.INFLECTED)
        if (count := index.count(hits)) > to_beat:
            # People look for titles and names, so words that meet there are likelier than those that meet in a note.
            titled = any_of(clause.found(Closeness.EXACT, (*schema.TITLES, *schema.NAMES)) for clause in tried.clauses)
            if (rank := (index.has(all_of((titled, hits))), 0 if best else count)) > best_rank:
                best, best_rank = words, rank
            if rank[0]:
                break
    return Correction({slip: _as_written(index, typed[slip], word) for slip, word in best.items()}) if best else None


def _correctable(clause: Clause) -> Iterator[tuple[str, str]]:
    """Each folded word, with what was typed. A short word alone has too many neighbours to say which was meant."""
    if (clause.asked.phrase and clause.size == 1) or set(clause.columns or schema.TITLES).isdisjoint(
        schema.ACROSS_SCRIPTS
    ):
        return
    for word in clause.words:
        for each in () if word.form.prefix or _IDENTIFIER.search(word.typed) else word.form.words:
            shortest = 3 if clause.size > 1 else 4 if lexicon.is_arabic(each) else 5
            if each.isalpha() and shortest <= len(each) <= lexicon.LONGEST:
                yield each, word.typed


def _changes(typed: Mapping[str, str], vocabulary: Vocabulary, has_hits: bool) -> Iterator[dict[str, str]]:
    """The likeliest first. If every word is in the catalogue, one may still be a slip for another."""
    unknown = [word for word in typed if not vocabulary.frequency(word)]
    if unknown:
        near = {word: found for word in unknown[: _MOST_SLIPS + 1] if (found := vocabulary.neighbours(word))}
        if 0 < len(near) <= _MOST_SLIPS:
            choices = product(*(enumerate(found[: _MOST_TRIES // len(near) ** 2]) for found in near.values()))
            for choice in sorted(choices, key=lambda each: sum(100 * edits + at for at, (edits, _) in each)):
                yield dict(zip(near, (word for _, (_, word) in choice), strict=True))
        return
    for word in sorted(typed, key=vocabulary.frequency)[:_MOST_SLIPS]:
        if not has_hits or vocabulary.frequency(word) <= _FEW:
            nearest = [other for edits, other in vocabulary.neighbours(word) if edits == 1]
            yield from ({word: other} for other in nearest[: _MOST_TRIES // _MOST_SLIPS])


def _as_written(index: IndexReader, typed: str, word: str) -> str:
    """With the accents and the article that folding took away, as a title has them."""
    from rapidfuzz import fuzz

    titled = index.first(index.where.term("text", word + schema.tag("title")), 10)
    written = (
        each.lower() for found in titled for title in index.card(found).titles for each in _LETTERS.findall(title)
    )
    return max(
        (each for each in written if tokens(each) == word), key=lambda each: fuzz.ratio(each, typed), default=word
    )
