"""Rewrites a query in any aligned vocabulary into one over the stored terms. See docs/rewriting.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

import pyoxigraph

from unioncat.common.errors import UnioncatError
from unioncat.ontology.hierarchy import Axiom, Hierarchy
from unioncat.ontology.namespaces import PREFIXES, UC, shorten
from unioncat.ontology.properties import recorded_properties
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.rewriter.axioms import Axioms
from unioncat.queries.rewriter.comparisons import Comparisons
from unioncat.queries.rewriter.constants import Constants
from unioncat.queries.rewriter.domains import Domains
from unioncat.queries.rewriter.estimates import Count, Estimator
from unioncat.queries.rewriter.expansion import Expansion, Meanings, MisusedSearch, Search
from unioncat.queries.rewriter.normal_form import normal_form, written_over
from unioncat.queries.rewriter.plans import planned
from unioncat.queries.rewriter.recorded import Recorded
from unioncat.queries.rewriter.rules import Rules
from unioncat.queries.rewriter.views.sources import Views
from unioncat.queries.rewriter.views.unfolding import Unfolding
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Query, Term, Triple, UnreadableQuery
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.statistics import Statistics

__all__ = ["MisusedSearch", "Rewriter", "Rewritten", "TooDeepToRewrite", "UnreadableQuery"]

Statements = Iterable[pyoxigraph.Triple | pyoxigraph.Quad]


class TooDeepToRewrite(UnioncatError):
    """The query nests more deeply than the rewriter can follow."""


@dataclass(frozen=True)
class Rewritten:
    """A rewritten query, the axioms that were used (in Turtle) and warnings for its author."""

    text: str
    axioms: tuple[str, ...]
    warnings: tuple[str, ...]
    _write_unplanned: Callable[[], str] = field(repr=False, compare=False)

    @cached_property
    def unplanned(self) -> str:
        """The same query before its joins were ordered, for an engine that orders them itself."""
        return self._write_unplanned()


class Rewriter:
    """Serves one ontology (or its bare triples) and one state of the store.

    `holds(iri)` says whether the store has the term as a predicate or as an object of rdf:type. With `lateral` the
    text is for Oxigraph, and uses its LATERAL and its way with alternative paths; without, it is plain SPARQL 1.1.
    `statistics` and `count` make for better plans, and change no answer.
    """

    def __init__(
        self,
        ontology: Ontology | Statements,
        holds: Callable[[str], bool],
        *,
        lateral: bool = True,
        statistics: Statistics | None = None,
        count: Count | None = None,
    ) -> None:
        self._source, self._holds, self._lateral = ontology, holds, lateral
        self._statistics, self._count = statistics, count
        self._vocabulary = ontology if isinstance(ontology, Ontology) else None
        self._prefixes: Mapping[str, str] = self._vocabulary.prefixes if self._vocabulary else PREFIXES
        self._written: dict[Axiom, str] = {}

    @cached_property
    def rules(self) -> Rules:
        source = self._source
        return Rules(_axioms_of(source) if isinstance(source, Ontology) else Axioms(Hierarchy(source)), self._holds)

    @cached_property
    def _meanings(self) -> Meanings:
        ontology, rules = self._vocabulary, self.rules
        recorded = Recorded(recorded_properties(ontology) if ontology else {}, rules)
        is_catalogue = ontology and rules.holds(UC + "Manifestation")
        constants = Constants(ontology.hierarchy, recorded, self._count) if ontology and is_catalogue else None
        return Meanings(rules, recorded, constants, self._lateral)

    @cached_property
    def _domains(self) -> Domains | None:
        ontology = self._vocabulary
        return Domains(ontology.hierarchy) if ontology and self._lateral and self._meanings.constants else None

    @cached_property
    def views(self) -> Views:
        return Views(self._vocabulary.views if self._vocabulary else (), self._prefixes, self.rules)

    def defines(self, term: str) -> bool:
        """Whether a view gives this property or class, or one below it."""
        return self.views.defines(term)

    def rewrite(
        self, text: str, *, base: str | None = None, matches: Search | None = None, views: Set[str] = frozenset()
    ) -> Rewritten:
        """`base` is the engine's base IRI; `matches(words)` gives the IRIs for `?m uc:matches "words"`.

        The views of the vocabularies in `views` apply even if the query names none of their terms.
        Raises UnreadableQuery for text that is not SPARQL, and a UnioncatError for what the asker must change.
        """
        tokens = tokenize(text, self._prefixes, base)
        helpers = FreshVariables(tokens)
        expansion = Expansion(self._meanings, helpers, matches)
        unfolding = Unfolding(self.views, helpers, self._stored_form, oxigraph=self._lateral)
        try:
            asked = parse(text, tokens, helpers)
            query = plain = normal_form(asked, helpers, sort=self._lateral)
            query = unfolding.applied(query, _in_template(asked, tokens), views)
            if constants := self._meanings.constants:
                query = Comparisons(constants, expansion.widened, helpers).applied(query)
            query = expansion.query(query)
            query = self._domains.narrowed(query) if self._domains else query

            def write(final: Query) -> str:
                return text if final == plain else written_over(text, tokens, final, helpers)

            estimator = Estimator(self._statistics, self._count and cache(self._count))
            rewritten = write(planned(query, estimator) if self._lateral else query)
        except RecursionError:
            raise TooDeepToRewrite("the query is nested too deeply to rewrite") from None
        axioms = tuple(map(self._axiom, dict.fromkeys(expansion.axioms)))
        return Rewritten(rewritten, axioms, tuple(self._warnings(expansion, unfolding)), lambda: write(query))

    def _stored_form(self, triple: Triple) -> Term:
        constants = self._meanings.constants
        steps = None if isinstance(triple.verb, Term) else paths.last_steps(triple.verb)
        return constants.respelled(steps, triple.object) if constants and steps else triple.object

    def _warnings(self, expansion: Expansion, unfolding: Unfolding) -> Iterator[str]:
        yield from self.views.faults
        for terms, cause in (
            (expansion.incomplete, "it rests on property chains that define each other"),
            (unfolding.repeated, "a path with *, + or ? does not follow views; spell it out"),
        ):
            for term in dict.fromkeys(terms):
                yield f"answers for {shorten(term, self._prefixes)} may be incomplete: {cause}"

    def _axiom(self, axiom: Axiom) -> str:
        if axiom not in self._written:
            self._written[axiom] = self.rules.axioms.written(axiom, self._prefixes)
        return self._written[axiom]


@lru_cache(maxsize=2)
def _axioms_of(ontology: Ontology) -> Axioms:
    """An ontology outlives many generations."""
    return Axioms(ontology.hierarchy)


def _in_template(query: Query, tokens: list[Token]) -> set[str]:
    end = query.span[0] if query.template_at is None else query.span[1]
    return {token.value for token in tokens if token.kind == "variable" and token.start < end}
