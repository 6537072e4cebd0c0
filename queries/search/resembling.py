"""Books whose words resemble some text, for advice on a query that found nothing."""

from pathlib import Path

from unioncat.queries.search.vocabulary import Vocabulary
from unioncat.store.index import lexicon
from unioncat.store.index.conditions import Condition, all_of, any_of
from unioncat.store.index.reader import reader
from unioncat.store.index.words import tokens

_MOST_WORDS = 6
_MOST_NEIGHBOURS = 3
_SHORTEST = 4


def resembling(generation: Path, text: str, limit: int) -> list[str]:
    """The keys of manifestations that have the words of `text`, or words one slip away; the commonest are given up."""
    index = reader(generation)
    vocabulary = Vocabulary(index)
    found: list[tuple[int, Condition]] = []
    for word in tokens(text[:500].encode(errors="replace").decode()).split()[:_MOST_WORDS]:
        forms = [word]
        if not vocabulary.frequency(word) and _SHORTEST <= len(word) <= lexicon.LONGEST:
            forms = [other for _, other in vocabulary.neighbours(word)[:_MOST_NEIGHBOURS]]
        if frequency := sum(map(vocabulary.frequency, forms)):
            terms = (form + tag for form in forms for tag in vocabulary.tags(form))
            found.append((frequency, any_of(index.where.term("text", term) for term in terms)))
    conditions = [condition for _, condition in sorted(found, key=lambda each: each[0])]
    keys: dict[str, None] = {}
    for kept in range(len(conditions), 0, -1):
        if len(keys) < limit:
            keys |= dict.fromkeys(index.card(each).key for each in index.first(all_of(conditions[:kept]), limit))
    return list(keys)[:limit]
