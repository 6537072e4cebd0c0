"""A whole search as conditions on the index: what finds its hits, and what ranks them."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from unioncat.queries.search.clause import Clause, Closeness
from unioncat.queries.search.facets import forms
from unioncat.queries.search.query import DEEPEST, And, BadSearch, Not, Or, Query, Sort, Words, Years, too_deep, wanted
from unioncat.queries.search.vocabulary import Vocabulary
from unioncat.store.index import schema
from unioncat.store.index.conditions import EVERYTHING, Condition, all_of, any_of, without
from unioncat.store.index.documents import entry_text
from unioncat.store.index.reader import TooManyWords
from unioncat.store.index.schema import NAMES, SUBJECTS, TITLES
from unioncat.store.index.words import tokens

_MOST_WORDS = 200
_MOST_PREFIXES = 8
_LONGEST_NAME = 8
_MOST_TITLES = 100
# Among more hits than these, looking for the phrase in every property is not worth its time.
_MOST_FOR_PHRASES = 10_000


class Tier(NamedTuple):
    """A hit belongs to the first tier that finds it."""

    condition: Condition
    order: str = schema.STANDING
    reverse: bool = False


class Person(NamedTuple):
    """Whom a search names."""

    key: str
    books: int  # among the hits


class Plan:
    def __init__(self, vocabulary: Vocabulary, query: Query, narrowed: Condition = EVERYTHING) -> None:
        self.index = vocabulary.index
        self._vocabulary, self._query, self._narrowed = vocabulary, query, narrowed
        self._clauses: dict[Words, Clause] = {}
        self._read(query)
        self.clauses = [self._clauses[words] for words in wanted(query) if self._clauses[words].words]

    def _read(self, query: Query, depth: int = 0) -> None:
        if depth > DEEPEST:
            raise too_deep()
        if isinstance(query, Words):
            self._clauses[query] = Clause(query, self._vocabulary)
            if sum(clause.size for clause in self._clauses.values()) > _MOST_WORDS:
                raise BadSearch(f"the search has more than {_MOST_WORDS} words")
            if sum(clause.prefixes for clause in self._clauses.values()) > _MOST_PREFIXES:
                raise BadSearch(f"the search has more than {_MOST_PREFIXES} words that end in *")
        elif isinstance(query, Not):
            self._read(query.part, depth + isinstance(query.part, Not))
        elif isinstance(query, And | Or):
            for part in query.parts:
                self._read(part, depth + 1)

    def found(self, closeness: Closeness) -> Condition:
        """The hits that are at least so close."""
        return all_of((self._condition(self._query, closeness), self._narrowed)) if self._says(self._query) else None

    @cached_property
    def hits(self) -> Condition:
        return self.found(Closeness.ACROSS_SCRIPTS)

    def total(self) -> int:
        try:
            return self.index.count(self.hits)
        except TooManyWords as error:
            raise BadSearch(str(error)) from None

    @property
    def crosses_scripts(self) -> bool:
        return any(clause.across_scripts.places for clause in self.clauses)

    def _says(self, query: Query) -> bool:
        """Whether there is any word in it. Its neighbours do without a part that has none."""
        match query:
            case Words():
                return bool(self._clauses[query].words)
            case And(parts) | Or(parts):
                return query == And(()) or any(map(self._says, parts))
            case Not(part):
                return self._says(part)
            case Years():
                return True

    def _condition(self, query: Query, closeness: Closeness) -> Condition:
        match query:
            case Words():
                return _within(self._clauses[query], closeness)
            case Years(first, last):
                return self.index.where.years(first, last)
            case Or(parts):
                return any_of(self._condition(part, closeness) for part in parts if self._says(part))
            case And() | Not():
                said = [part for part in (query.parts if isinstance(query, And) else (query,)) if self._says(part)]
                kept = all_of(self._condition(part, closeness) for part in said if not isinstance(part, Not))
                # Only the very word takes a hit away.
                dropped = (self._condition(part.part, Closeness.EXACT) for part in said if isinstance(part, Not))
                return without(kept, any_of(dropped))

    @cached_property
    def _authored(self) -> Condition:
        """The hits whose main author's name has all the words."""
        if len(self.clauses) != 1 or self.clauses[0].size > _LONGEST_NAME or self.clauses[0].prefixes:
            return None
        closenesses = (Closeness.EXACT, Closeness.ACROSS_SCRIPTS)
        return all_of((any_of(self.clauses[0].found(each, ("mainCreatorName",)) for each in closenesses), self.hits))

    @cached_property
    def person(self) -> Person | None:
        """The author of most of those. One word may as well be a title's or a forename, so it needs more to go on."""
        authors = self.index.commonest(self._authored, (schema.MAIN_AUTHOR,), 1)[schema.MAIN_AUTHOR]
        for key, books in authors.items():
            clause = self.clauses[0]
            if clause.size > 1:
                return Person(key, books)
            surnames = (re.split("[,،]", form)[0] for form in forms(self.index, key))
            words = {form.words[-1] for each in Closeness for form in clause.spelling(each).forms()}
            is_surname = not words.isdisjoint(tokens(" ".join(surnames)).split())
            if is_surname and 2 * books > self.index.count(clause.found(Closeness.EXACT, ("title",))):
                return Person(key, books)
        return None

    def tiers(self, sort: Sort | None, total: int) -> Iterator[Tier]:
        """Each is worked out only when the reader gets as far as it."""
        if sort:
            yield from self._sorted(sort)
            return
        if self.person:
            own = self.index.where.term(schema.MAIN_AUTHOR, self.person.key)
            yield Tier(all_of((own, self.hits)), schema.BY_WORK)
        for closeness in Closeness:
            spelt = [(clause.spelling(closeness), clause.exact) for clause in self.clauses]
            if closeness and not any(each.places and each is not exact for each, exact in spelt):
                continue
            hits = self.found(closeness)
            if len(self.clauses) > 1:  # those that have every alternative come first
                complete = all_of((*(_within(clause, closeness) for clause in self.clauses), hits))
                yield from self._by_field(complete, closeness, total)
            yield from self._by_field(hits, closeness, total)

    def _by_field(self, hits: Condition, closeness: Closeness, total: int) -> Iterator[Tier]:
        def found(among: Sequence[str], *, phrase: bool = False, every: bool = False) -> Condition:
            parts = [clause.found(closeness, among, phrase=phrase) for clause in self.clauses]
            return all_of((all_of(parts) if every else any_of(parts), hits))

        if self.clauses and hits:
            several = any(len(clause.words) > 1 for clause in self.clauses)
            # A short prefix stands for too many words to look for each beside its neighbour.
            short = any(
                word.form.prefix and len(word.form.words[-1]) < 3 for each in self.clauses for word in each.words
            )
            phrases = closeness == Closeness.EXACT and several and not short
            if len(self.clauses) > 1:
                yield Tier(found(("title",), phrase=phrases, every=True), schema.BY_TITLE_LENGTH)
            elif closeness == Closeness.EXACT:
                yield from (Tier(all_of((each, hits)), schema.BY_TITLE_LENGTH) for each in self._titled())
            if phrases:
                yield Tier(found(("title",), phrase=True), schema.BY_TITLE_LENGTH)
            yield Tier(found(("title",)), schema.BY_TITLE_LENGTH)
            if several:
                yield Tier(found(("mainCreatorName", "mainCorporateName")), schema.BY_WORK)
                yield Tier(found(("title", "mainCreatorName")), schema.BY_TITLE_LENGTH)
            yield Tier(found((*TITLES, *NAMES)))
            yield Tier(found((*TITLES, *NAMES, *SUBJECTS)))
            if phrases and total <= _MOST_FOR_PHRASES and not any(clause.prefixes for clause in self.clauses):
                yield Tier(found((), phrase=True))
        yield Tier(hits)

    def _titled(self) -> Iterator[Condition]:
        """That the one clause is the whole of a title proper; then, if it has several words, that it begins one."""
        (clause,) = self.clauses
        if not clause.prefixes and "title" in (clause.columns or TITLES):
            start, ending = (
                entry_text(" ".join(word.typed for word in clause.words)),
                schema.ENTRY_SEPARATOR + schema.TITLE_ENTRY,
            )
            yield self.index.where.term("entry", start + ending)
            begun = self.index.terms("entry", f"{start} ", _MOST_TITLES) if " " in start else []
            yield self.index.where.among("entry", [term for term, _ in begun if term.endswith(ending)])

    def _sorted(self, sort: Sort) -> Iterator[Tier]:
        if sort.key == "date":
            dated = self.index.where.years()
            yield Tier(all_of((self.hits, dated)), schema.BY_YEAR, reverse=not sort.descending)
            yield Tier(without(self.hits, dated))
        elif sort.key == "title":
            yield Tier(self.hits, schema.FILING_TITLE, reverse=sort.descending)
        else:
            yield Tier(self.hits, schema.STANDING, reverse=not sort.descending)


def _within(clause: Clause, closeness: Closeness) -> Condition:
    same_script = clause.found(min(closeness, Closeness.INFLECTED))
    return any_of((same_script, clause.found(closeness))) if closeness == Closeness.ACROSS_SCRIPTS else same_script
