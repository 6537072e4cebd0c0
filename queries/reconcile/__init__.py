"""Reconciliation: the works, agents and subjects that a name may mean, and whether one of them surely does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from unioncat.common import identifiers
from unioncat.common.folding import words
from unioncat.common.names import split_dates
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.describe import Describer, Entity
from unioncat.queries.reconcile import names
from unioncat.queries.reconcile.gathering import Gatherer
from unioncat.queries.reconcile.request import (
    AGENT,
    TYPES,
    WORK,
    EntityType,
    Hint,
    ReconciliationQuery,
    Reference,
    is_entity_id,
    types_of,
)
from unioncat.queries.search import NAMES, And, Or, Words
from unioncat.queries.search.fields import columns, reading
from unioncat.store.folder import Snapshot

_LEAST_LIKENESS = 55
_MOST_WORDS = 60
_LONGEST = 1000
_HINTS_WEIGH = 0.3
# A title alone never settles a work: the catalogue's one "Poems" need not be the one that is meant.
_IDENTIFIERS = frozenset(("isbn", "issn", "doi", "lccn", "oclcNumber", "localId"))
_SETTLE_A_WORK = _IDENTIFIERS | {*NAMES, "author"}
_ONLY_AN_ISBN = re.compile(r"(?i)\s*(?:ISBN\S*\s*)?\d[\d\s-]+X?\s*(?:\(.*\))?\W*")


@dataclass(frozen=True)
class Candidate:
    """An entity that a query may mean, with its score."""

    entity: Entity
    type: str
    score: float
    fits: bool  # its name is the one typed, and it bears out every hint
    settled: bool  # that much is enough, if no other fits
    match: bool = False


@dataclass(frozen=True)
class Reconciler:
    """Answers reconciliation queries from one snapshot of the catalogue."""

    snapshot: Snapshot
    ontology: Ontology
    describer: Describer

    def candidates(self, asked: ReconciliationQuery, *, begun: bool = False) -> list[Candidate]:
        """Best first. With `begun`, the last word is still being typed."""
        types = types_of(asked)
        if _ONLY_AN_ISBN.fullmatch(typed := (asked.query or "")[:100]) and (isbn := identifiers.isbn13(typed)):
            asked = ReconciliationQuery(properties=[Hint("isbn", isbn), *asked.properties])
        found = [
            candidate
            for kind in dict.fromkeys(TYPES[name][1] for name in types)
            for candidate in self._of_kind(asked, kind, begun)
            if candidate.type in types or (kind == AGENT and "Agent" in types)
        ]
        found.sort(key=lambda candidate: (-candidate.score, candidate.entity.iri))
        if sum(candidate.fits for candidate in found) == 1 and found[0].fits and found[0].settled:
            found[0] = replace(found[0], match=True)
        return found

    def _of_kind(self, asked: ReconciliationQuery, kind: EntityType, begun: bool) -> Iterator[Candidate]:
        whole = " ".join((asked.query or "")[:_LONGEST].replace("*", " ").split()[:_MOST_WORDS])
        typed, dates = split_dates(whole) if kind == AGENT else (whole, "")
        if not words(typed):
            yield from self._identified(asked) if kind == WORK else ()
            return
        gatherer = Gatherer(self.snapshot, self.describer, kind)
        name = Words(typed + "*" * begun, kind.fields)
        lifetimes, hints = self._hints(asked, kind)
        lifetimes += [[dates]] if dates else []
        borne_out = [set(gatherer.through(And((name, hint)))) for _, hint in hints]
        iris = {*(gatherer.through(name) or gatherer.near(typed)), *gatherer.named([whole, *names.spellings(typed)])}
        iris = iris.union(*borne_out)

        def likeness(entity: Entity) -> float:
            forms = [split_dates(form).name if kind == AGENT else form for form in gatherer.names(entity.iri)]
            return names.likeness(typed, forms, personal="Person" in entity.classes, begun=begun)

        # One much-published author can fill all the hits, and hide a namesake.
        same = [entity.iri for entity in self.describer.entities(iris) if likeness(entity) == names.SAME]
        iris.update(gatherer.named([each for iri in same for each in gatherer.names(iri)]))
        for entity in self.describer.entities(iris):
            if (like := likeness(entity)) >= _LEAST_LIKENESS:
                tests = [entity.iri in found for found in borne_out]
                tests += [any(names.dates_agree(each, entity.label) for each in any_of) for any_of in lifetimes]
                if kind == WORK and self._is_by_a_namesake(entity, asked):
                    tests.append(False)
                score = like * (1 - _HINTS_WEIGH * tests.count(False) / max(len(tests), 1))
                if kind == WORK:
                    settled = any(_SETTLE_A_WORK.issuperset(fields) for fields, _ in hints)
                else:
                    settled = "Person" not in entity.classes or len(words(typed)) > 1 or bool(tests)
                yield Candidate(entity, type_of(entity), round(score, 1), like == names.SAME and all(tests), settled)

    def _identified(self, asked: ReconciliationQuery) -> Iterator[Candidate]:
        """The works of a query that has no name, by the identifiers among its properties."""
        gatherer, hints = Gatherer(self.snapshot, self.describer, WORK), self._hints(asked, WORK)[1]
        numbers = Or(tuple(hint for fields, hint in hints if _IDENTIFIERS.issuperset(fields)))
        if not numbers.parts:
            return
        borne_out = [set(gatherer.through(And((numbers, hint)))) for _, hint in hints]
        for entity in self.describer.entities(dict.fromkeys(gatherer.through(numbers))):
            missed = sum(entity.iri not in found for found in borne_out)
            score = names.SAME * (1 - _HINTS_WEIGH * missed / len(hints))
            yield Candidate(entity, "Work", round(score, 1), not missed, True)

    def _referred(self, reference: Reference) -> Entity:
        """An entity with no properties if the id is not one of ours."""
        path = reference.id.removeprefix(root := f"{self.snapshot.base}/id/")
        return self.describer.entity(root + path) if is_entity_id(path) else Entity(reference.id, {})

    def _text(self, value: str | Reference) -> str:
        """Another service's id stands as it is, so that it counts against a candidate instead of being ignored."""
        if isinstance(value, str):
            return value
        return value.name or self._referred(value).label or value.id

    def _is_by_a_namesake(self, work: Entity, asked: ReconciliationQuery) -> bool:
        """Whether its creator has the name of an agent that was given by id, and is another."""
        given = [self._referred(v) for hint in asked.properties for v in hint.values if isinstance(v, Reference)]
        if not given or any(agent.iri in work.values("creator") for agent in given):
            return False
        meant = {name for agent in given for name in agent.values("name")}
        return any(meant.intersection(each.values("name")) for each in self.describer.entities(work.values("creator")))

    def _hints(
        self, asked: ReconciliationQuery, kind: EntityType
    ) -> tuple[list[list[str]], list[tuple[list[str], Or]]]:
        """An agent's dates; and for any other hint its fields, and what a book of the entity's should match."""
        lifetimes, hints = [], []
        for hint in asked.properties:
            fields = columns(reading(hint.pid, self.ontology).fields)
            texts = [self._text(value)[:_LONGEST].replace("*", " ") for value in hint.values]
            if {*NAMES, "author"}.issuperset(fields):
                texts = [split_dates(text).name for text in texts]
            # The search would pass over a hint with no word in it, and so bear it out.
            if not (texts := list(filter(words, texts))):
                continue
            if kind == AGENT and fields == ["mainCreatorDates"]:
                lifetimes.append(texts)
            else:
                hints.append((fields, Or(tuple(Words(text, tuple(fields)) for text in texts))))
        return lifetimes, hints


def type_of(entity: Entity) -> str:
    found = {name.removeprefix("skos:") for name in entity.classes} - {"Agent"}
    return next((name for name in TYPES if name in found), "Agent")
