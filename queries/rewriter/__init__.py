"""Rewrites a query in any aligned vocabulary into one over the stored terms. See docs/rewriting.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Protocol, runtime_checkable

import pyoxigraph
from msgspec import Struct

from unioncat.common.errors import UnioncatError
from unioncat.ontology.hierarchy import Axiom, Hierarchy
from unioncat.ontology.namespaces import HOME, PREFIXES, shorten
from unioncat.queries.rewriter.axioms import Axioms
from unioncat.queries.rewriter.expansion import MATCHES, Expansion, MisusedSearch, Search
from unioncat.queries.rewriter.rewriting import Rewriting
from unioncat.queries.rewriter.rules import Rules
from unioncat.queries.sparql.algebra import Nested, Query, UnreadableQuery, descend
from unioncat.queries.sparql.edits import Edits
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables

__all__ = ["MisusedSearch", "Rewriter", "Rewritten", "TooDeepToRewrite", "UnreadableQuery"]

_MOST_SUGGESTED = 10  # each suggestion reads the whole vocabulary

Statements = Iterable[pyoxigraph.Triple | pyoxigraph.Quad]


class TooDeepToRewrite(UnioncatError):
    """The query nests more deeply than the rewriter can follow."""


@runtime_checkable
class Vocabulary(Protocol):
    """What rewriting needs of `unioncat.ontology.vocabulary.Ontology`."""

    @property
    def hierarchy(self) -> Hierarchy: ...
    @property
    def prefixes(self) -> Mapping[str, str]: ...
    def knows(self, iri: str, /) -> bool: ...
    def suggest(self, iri: str, /) -> list[str]: ...
    def in_place_of(self, iri: str, /) -> str | None: ...


class Rewritten(Struct, frozen=True):
    """A rewritten query, the axioms that were used (in Turtle) and warnings for its author."""

    text: str
    axioms: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Rewriter:
    """Serves one ontology (or its bare triples) and one state of the store.

    `holds(iri)` says whether the store has the term as a predicate or as an object of rdf:type. With `lateral` the
    text is for Oxigraph, and uses its LATERAL and its way with alternative paths; without, it is plain SPARQL 1.1.
    """

    def __init__(
        self, ontology: Vocabulary | Statements, holds: Callable[[str], bool], *, lateral: bool = True
    ) -> None:
        self._source, self._holds, self._lateral = ontology, holds, lateral
        self._vocabulary = ontology if isinstance(ontology, Vocabulary) else None
        self._prefixes = self._vocabulary.prefixes if self._vocabulary else PREFIXES
        self._written: dict[Axiom, str] = {}

    @cached_property
    def _rules(self) -> Rules:
        source = self._source
        return Rules(Axioms(source.hierarchy if isinstance(source, Vocabulary) else Hierarchy(source)), self._holds)

    def rewrite(self, text: str, *, base: str | None = None, matches: Search | None = None) -> Rewritten:
        """`base` is the engine's base IRI; `matches(words)` gives the IRIs for `?m uc:matches "words"`.

        Raises UnreadableQuery for text that is not SPARQL, and a UnioncatError for what the asker must change.
        """
        tokens = tokenize(text, self._prefixes, base)
        helpers, edits = FreshVariables(tokens), Edits(text, tokens)
        expansion = Expansion(self._rules, helpers, self._lateral, matches)
        try:
            query = parse(text, tokens, helpers)
            Rewriting(expansion, edits).run(query)
            warnings = [*self._unknown(query, tokens), *self._fruitless(expansion)]
        except RecursionError:
            raise TooDeepToRewrite("the query is nested too deeply to rewrite") from None
        return Rewritten(edits.applied(), tuple(map(self._axiom, dict.fromkeys(expansion.axioms))), tuple(warnings))

    def _axiom(self, axiom: Axiom) -> str:
        if axiom not in self._written:
            self._written[axiom] = self._rules.axioms.written(axiom, self._prefixes)
        return self._written[axiom]

    def _fruitless(self, expansion: Expansion) -> Iterator[str]:
        for term in dict.fromkeys(expansion.incomplete):
            name = shorten(term, self._prefixes)
            yield f"answers for {name} may be incomplete: it rests on property chains that define each other"
        if not (vocabulary := self._vocabulary):
            return
        for term in filter(vocabulary.knows, dict.fromkeys(expansion.asked)):
            if not self._rules.holds(term) and (other := vocabulary.in_place_of(term)):
                yield f"{shorten(term, self._prefixes)} finds nothing here; ask for {shorten(other, self._prefixes)}"

    def _unknown(self, query: Query, tokens: list[Token]) -> Iterator[str]:
        if not (vocabulary := self._vocabulary):
            return
        ours = (t for t in tokens if t.kind == "iri" and t.value.startswith(HOME) and t.value.partition("#")[2])
        unknown = [t for t in ours if t.value != MATCHES.iri and not vocabulary.knows(t.value)]
        for element in descend(query) if unknown else ():
            if isinstance(element, Nested) and element.keyword == "SERVICE":
                unknown = [t for t in unknown if not element.keyword_span[0] < t.start < element.groups[0].span[1]]
        for term in list(dict.fromkeys(token.value for token in unknown))[:_MOST_SUGGESTED]:
            near = " or ".join(shorten(other, self._prefixes) for other in vocabulary.suggest(term)[:3])
            yield f"{shorten(term, self._prefixes)} is not in the ontology" + (
                f"; did you mean {near}?" if near else ""
            )
