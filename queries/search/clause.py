"""One clause of a search as conditions on the index. Only folded words enter them, so no typed text is an operator."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property

from unioncat.queries.search import cross_script, fields, spelling
from unioncat.queries.search.query import BadSearch, Words
from unioncat.queries.search.spelling import Form, Spelling
from unioncat.queries.search.vocabulary import Vocabulary
from unioncat.store.index import schema
from unioncat.store.index.conditions import ANY_ENDING, Condition, all_of, any_of

# Tantivy limits the size of a pattern.
_MOST_IN_PHRASE = 12
_MOST_TAGS = 40


class Closeness(IntEnum):
    """How near to what was typed a hit's words are."""

    EXACT = 0
    INFLECTED = 1
    ACROSS_SCRIPTS = 2


class Clause:
    def __init__(self, asked: Words, vocabulary: Vocabulary) -> None:
        self.asked = asked
        self.columns = fields.columns(asked.fields)
        if asked.fields and not self.columns:
            raise BadSearch(f"{', '.join(asked.fields)} is not in the search index")
        self.words = spelling.typed_words(asked.text)
        self.size = sum(len(word.form.words) for word in self.words)
        self.prefixes = sum(word.form.prefix for word in self.words)
        self._vocabulary = vocabulary
        self._where = vocabulary.index.where
        self._signs = {schema.tag(name)[0] for name in self.columns} or {schema.ANYWHERE}
        self._built: dict[object, Condition] = {}
        self.exact = spelling.exact(self.words)

    @cached_property
    def inflected(self) -> Spelling:
        """Words in quotes, and codes, are never inflected."""
        fixed = self.asked.phrase or schema.ANYWHERE not in self._signs
        found = self.exact if fixed else spelling.inflected(self.words, self._vocabulary)
        return self.exact if found == self.exact else found

    @cached_property
    def across_scripts(self) -> Spelling:
        if (self.asked.phrase and self.size == 1) or set(self.columns or schema.TITLES).isdisjoint(
            schema.ACROSS_SCRIPTS
        ):
            return Spelling()
        return cross_script.across_scripts(self.words, self._vocabulary)

    def spelling(self, closeness: Closeness) -> Spelling:
        if closeness == Closeness.ACROSS_SCRIPTS:
            return self.across_scripts
        return self.inflected if closeness == Closeness.INFLECTED else self.exact

    def found(self, closeness: Closeness, among: Sequence[str] = (), *, phrase: bool = False) -> Condition:
        """That a document has the words in the clause's fields, or in those of them that are `among` some."""
        spelt = self.spelling(closeness)
        key = (id(spelt), tuple(among), phrase)
        if key not in self._built:
            self._built[key] = self._found(spelt, among, phrase or self.asked.phrase)
        return self._built[key]

    def _found(self, spelt: Spelling, among: Sequence[str], phrase: bool) -> Condition:
        columns = [name for name in self.columns or among if name in (among or self.columns)]
        if not spelt.places or (among and not columns):
            return None
        tags = {*map(schema.tag, columns)} or None
        if not phrase or len(spelt.places) == 1:
            return all_of(self._place(place, tags) for place in spelt.places)
        if spelt is self.across_scripts:
            return all_of((self._found(spelt, among, False), self._side_by_side(spelt, tags)))
        typed = [word.form for word in self.words]
        words = [
            word + ANY_ENDING * (form.prefix and at == len(form.words))
            for form in typed
            for at, word in enumerate(form.words, 1)
        ]
        return self._words(words, tags)

    def _place(self, forms: Sequence[Form], tags: set[str] | None) -> Condition:
        def has(form: Form) -> Condition:
            allowed = {*map(schema.tag, form.only_in)}
            words = (*form.words[:-1], form.words[-1] + ANY_ENDING * form.prefix)
            return self._words(words, tags & allowed if tags and allowed else tags or allowed or None)

        romanised = any_of(has(form) for form in forms if form.romanised)
        romanised = all_of((romanised, self._where.term("lexicon", schema.ARABIC_OR_ROMANISED)))
        return any_of((*(has(form) for form in forms if not form.romanised), romanised))

    def _tags(self, word: str) -> set[str]:
        return {tag for sign in self._signs for tag in self._vocabulary.tags(word, sign)}

    def _words(self, words: Sequence[str], tags: set[str] | None) -> Condition:
        """Side by side in one property. A word may be a pattern. With no tags, any property will do."""
        whole = [word for word in words if not word.endswith(ANY_ENDING)]
        for word in whole:
            tags = self._tags(word) if tags is None else tags & self._tags(word)
        if len(whole) == len(words):
            assert tags is not None
            if len(words) == 1:
                return any_of(self._where.term("text", words[0] + tag) for tag in tags)
            return any_of(self._where.phrase([word + tag for word in words]) for tag in tags)
        if len(words) == 1 and tags != set():
            endings = sorted(tags or (f"{schema.ANYWHERE}.*",))
            some = (endings[at : at + _MOST_TAGS] for at in range(0, len(endings), _MOST_TAGS))
            return any_of(self._where.pattern([words[0] + _either(each)]) for each in some)
        if tags is None:
            tags = {tag for tag in map(schema.tag, schema.FIELDS) if tag[0] == schema.ANYWHERE}
        return any_of(self._where.pattern([word + tag for word in words]) for tag in tags)

    def _side_by_side(self, spelt: Spelling, tags: set[str] | None) -> Condition:
        places = [[form.words[-1] for form in place][:_MOST_IN_PHRASE] for place in spelt.places]
        for place in places:
            has = {tag for word in place for tag in self._tags(word)}
            tags = has if tags is None else tags & has
        return any_of(self._where.pattern([_either(place) + tag for place in places]) for tag in tags or ())


def _either(patterns: Iterable[str]) -> str:
    return f"({'|'.join(sorted(patterns))})"
