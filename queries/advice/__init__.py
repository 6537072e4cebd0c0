"""Warnings for a query's author: terms that can find nothing, and why an answer is empty. See docs/sparql.md."""

import time
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import formats
from unioncat.queries.advice import emptiness
from unioncat.queries.advice.constants import ConstantCheck
from unioncat.queries.advice.domains import DomainCheck
from unioncat.queries.advice.emptiness import Emptiness
from unioncat.queries.advice.patterns import Conjunction, conjunctions
from unioncat.queries.advice.terms import TermCheck
from unioncat.queries.engines.embedded import EmbeddedGraph
from unioncat.queries.formats import ResultFormat
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.sparql.algebra import Query, UnreadableQuery
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.paths import Step
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables

_SECONDS = 0.025  # of CPU time. No further constant is looked up after this; a look-up cannot be stopped
_MOST_REASONS = 3
_MOST_TOKENS = 3000


class Advisor:
    """Advises on one generation under one ontology. It only looks values up, and never runs the query again."""

    def __init__(self, ontology: Ontology, graph: EmbeddedGraph, rewriter: Rewriter, generation: Path) -> None:
        self._ontology, self._rewriter = ontology, rewriter
        self._terms = TermCheck(ontology, rewriter)
        self._domains = DomainCheck(ontology, rewriter)
        self._constants = ConstantCheck(ontology, graph, rewriter, self._domains, generation)

    def warm_up(self) -> None:
        """Builds the tables and opens the index now, so that the first warning does not pay for them."""
        text = "ASK { ?m uc:titel ?title }"
        self.unknown_terms(text, tokenize(text, self._ontology.prefixes))
        self.why_empty('SELECT * { ?m uc:title "Titel" }', b"m\r\n", formats.CSV)

    def unknown_terms(self, text: str, tokens: list[Token]) -> tuple[str, ...]:
        """A warning for each property or class that finds nothing in any catalogue."""
        query = _parsed(text, tokens) if self._terms.has_doubtful(tokens) else None
        return tuple(self._terms.unknown(query, tokens)) if query else ()

    def why_empty(self, text: str, body: bytes, form: ResultFormat, *, rewritten: bool = True) -> tuple[str, ...]:
        """Nothing if the answer has content, or if `unknown_terms` has given the reason."""
        found = emptiness.of(body, form)
        if found is Emptiness.FILLED:
            return ()
        deadline = time.thread_time() + _SECONDS
        tokens = tokenize(text, self._ontology.prefixes)
        words = {token.value for token in tokens}
        if ("LIMIT", "0") in pairwise(token.value for token in tokens):
            return ()
        if found is Emptiness.ZERO and words.isdisjoint(("ASK", "COUNT")):
            return ()
        query = _parsed(text, tokens) if len(tokens) <= _MOST_TOKENS else None
        ways = list(conjunctions(query)) if query else []
        if rewritten and ways and all(self._terms.has_unknown(way) for way in ways):
            return ()
        reasons = tuple(
            islice(self._reasons(ways, words, rewritten, lambda: time.thread_time() < deadline), _MOST_REASONS)
        )
        # "No" and 0 are answers in their own right, so they get a warning only if something is seen to be amiss.
        return reasons or (() if found is Emptiness.ZERO else (_no_single_cause(words, ways),))

    @cached_property
    def _has_records(self) -> bool:
        return self._rewriter.rules.holds(UC + "Record")

    def _reasons(
        self, ways: list[Conjunction], words: set[str], rewritten: bool, in_time: Callable[[], bool]
    ) -> Iterator[str]:
        if "SERVICE" in words and not any(way.triples for way in ways):
            return
        if not self._has_records:
            yield "the catalogue has no records yet: load some with `unioncat load`"
        elif not words.isdisjoint(("FROM", "GRAPH")):
            yield "the catalogue has no named graphs: leave out FROM and GRAPH; uc:library says whose a record is"
        elif not rewritten:
            yield from islice((warning for way in ways for warning in self._terms.not_stored(way)), 1)
        else:
            said: set[str] = set()
            for way in ways:
                checks = (self._terms.unused(way), self._domains.conflicts(way), self._constants.missing(way, in_time))
                reason = next((reason for check in checks for reason in check), None)
                if reason and reason not in said:
                    said.add(reason)
                    yield reason
                if not in_time():
                    return


def _parsed(text: str, tokens: list[Token]) -> Query | None:
    try:
        return parse(text, tokens, FreshVariables(tokens))
    except (UnreadableQuery, RecursionError):
        return None


def _no_single_cause(words: set[str], ways: list[Conjunction]) -> str:
    triples = [triple for way in ways for triple in way.triples]
    if "DESCRIBE" in words and not triples:
        return "the catalogue says nothing of that IRI: find the entity by its name or title"
    if [triple.verb for triple in triples] == [Step(UC + "matches")]:
        return "no book has all those words: try fewer, or `unioncat search`, which corrects spelling"
    if "OFFSET" in words:
        return "nothing matches, or OFFSET is past the last row: try the query without it"
    suspects = [word for word in ("FILTER", "MINUS", "HAVING", "VALUES", "SERVICE") if word in words]
    if suspects:
        return f"no term or value was found at fault: try the query without its {' or '.join(suspects)}"
    if any(len(way.triples) > 1 for way in ways):
        return (
            "nothing matches all the patterns together: make those that may be absent OPTIONAL, or drop one at a time"
        )
    return "nothing in the catalogue matches: DESCRIBE an entity to see what is said of it"
