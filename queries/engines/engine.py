"""Runs a query in this process: guards, rewriting, evaluation and serialising."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec

from unioncat.ontology import vocabulary
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import formats, results
from unioncat.queries.advice import Advisor
from unioncat.queries.engines import embedded
from unioncat.queries.engines.columnar import ColumnarGraph, Compiled
from unioncat.queries.errors import BadQuery, Declined, ServiceFailed, UnfitFormat
from unioncat.queries.formats import ResultFormat
from unioncat.queries.limits import UNLIMITED, Limits
from unioncat.queries.rewriter import Rewriter, Rewritten, UnreadableQuery
from unioncat.queries.sparql import diagnosis, guards
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.store.columns import statistics
from unioncat.store.columns.sql.values import NotCompilable
from unioncat.store.folder import DamagedGraph, Snapshot
from unioncat.store.remote import Attachment, answering_for

# Gives the manifestations that the words of a `uc:matches` find, best first.
Matches = Callable[[str], list[str]]

_PLANS_KEPT = 256
_LONGEST_KEPT = 20_000
_DAMAGE = ("corruption", "io error", "not able to find the string")


class Question(msgspec.Struct, frozen=True):
    """The query's form decides which format is used; None means that the asker takes no answer of that kind."""

    text: str
    rewrite: bool = True
    rows_as: ResultFormat | None = formats.JSON
    graph_as: ResultFormat | None = formats.NTRIPLES
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    explain: bool = False
    views: tuple[str, ...] = ()  # vocabularies whose views apply, even if the query names none of their terms
    advise: bool = False  # whether an empty answer comes with a warning that says why


class Answer(msgspec.Struct, frozen=True):
    body: bytes
    format: ResultFormat
    warnings: tuple[str, ...] = ()
    repeatable: bool = True

    def plain(self) -> results.Result:
        """An answer as Python values. It must be in the default formats of `Question`."""
        return results.from_json(self.body) if self.format == formats.JSON else results.from_ntriples(self.body)


# The format of the answer to a question with `explain`: an object with query, axioms, warnings, engine and reason.
EXPLANATION = ResultFormat("explanation", "application/json")


@dataclass(frozen=True)
class _Plan:
    text: str
    axioms: tuple[str, ...]
    warnings: tuple[str, ...]
    makes_graph: bool
    calls_out: bool
    repeatable: bool
    compiled: Compiled | None  # if the columns are to answer
    reason: str  # for the choice of engine


class Engine:
    """Answers from one generation under one ontology. The caller keeps the generation pinned."""

    def __init__(
        self,
        graph_path: Path,
        ontology: Ontology,
        limits: Limits = UNLIMITED,
        store: Attachment | None = None,
        *,
        in_worker: bool = False,
    ) -> None:
        generation = graph_path.parent
        self._graph = embedded.EmbeddedGraph(graph_path)
        self._prefixes = ontology.prefixes
        self._limits = limits
        self._rewriter = Rewriter(
            ontology, self._graph.holds, statistics=statistics.read(generation), count=self._graph.count
        )
        self._advisor = Advisor(ontology, self._graph, self._rewriter, generation)
        self._columns = None
        with suppress(DamagedGraph):  # the graph can answer alone, and `check` reports the loss
            self._columns = ColumnarGraph(generation, self._prefixes, limits, in_worker=in_worker)
        self._external = None
        if store:
            from unioncat.queries.engines.external import ExternalGraph

            self._external = ExternalGraph(
                store, generation.name, ontology, self._graph.holds, limits, self._graph.count
            )
        self._plans: dict[tuple[str, bool, tuple[str, ...]], _Plan] = {}

    def warm_up(self) -> None:
        """Reads the ontology's rules now, so that the first query does not pay for it."""
        self.answer(Question("ASK { ?m dc:title ?title }", explain=bool(self._external)), lambda _words: [])
        self._advisor.warm_up()
        if self._columns and not self._external:
            self._columns.warm_up()

    def answer(self, question: Question, matches: Matches) -> Answer:
        matches = cache(matches) if self._external else matches  # each engine has its own rewriting
        with self._reporting(question.text):
            plan = self._plans.get((question.text, question.rewrite, question.views)) or self._plan(question, matches)
            if question.explain:
                return self._explain(question, plan, matches)
            form = question.graph_as if plan.makes_graph else question.rows_as
            if form is None:
                raise _unfit(plan.makes_graph)
            try:
                found, warnings = self._evaluate(question, plan, matches)
                body = results.serialise(found, form, self._limits.result_bytes)
            except (OSError, RuntimeError) as error:
                if plan.calls_out:
                    raise ServiceFailed(f"the SERVICE call failed: {str(error)[:300]}") from error
                raise
            if question.advise:
                warnings += self._advisor.why_empty(question.text, body, form, rewritten=question.rewrite)
            return Answer(body, form, warnings, plan.repeatable)

    def _evaluate(self, question: Question, plan: _Plan, matches: Matches) -> tuple[embedded.Results, tuple[str, ...]]:
        warnings, dataset = plan.warnings, (question.default_graphs, question.named_graphs)
        if self._external:
            try:
                if any(dataset):
                    raise Declined("is not sent queries that name their graphs")
                if question.views:
                    raise Declined("is not asked for a view of one entity")
                return self._external.evaluate(question.text, question.rewrite, matches), warnings
            except Declined as why:
                warnings += (f"the embedded graph answered, as the external store {why}",)
        if self._columns and plan.compiled and not any(dataset):
            try:
                return self._columns.evaluate(plan.compiled), warnings
            except NotCompilable as what:
                warnings += (f"the graph answered, more slowly, as the columns do not take {what}",)
        return self._graph.evaluate(plan.text, self._prefixes, *dataset), warnings

    def _plan(self, question: Question, matches: Matches) -> _Plan:
        text = question.text
        guards.check_length(text, self._limits.query_bytes)
        tokens = tokenize(text, self._prefixes)
        guards.check_depth(tokens)
        guards.check_services(text, tokens, self._limits.services, self._prefixes)
        searched: list[str] = []

        def search(words: str) -> list[str]:
            searched.append(words)
            return matches(words)

        rewritten = self._rewrite(question, search) if question.rewrite else Rewritten(text, (), (), lambda: text)
        unknown = self._advisor.unknown_terms(text, tokens) if question.rewrite else ()
        calls_out = any(token.value == "SERVICE" for token in tokens)
        compiled, reason = self._choose(rewritten)
        plan = _Plan(
            text=rewritten.text,
            axioms=rewritten.axioms,
            warnings=tuple(dict.fromkeys(rewritten.warnings + unknown)),
            makes_graph=_makes_graph(tokens),
            calls_out=calls_out,
            repeatable=guards.is_repeatable(tokens),
            compiled=compiled,
            reason=reason,
        )
        # A plan that holds the hits of a search would be a result cache.
        if not searched and len(plan.text) <= _LONGEST_KEPT:
            if len(self._plans) >= _PLANS_KEPT:
                del self._plans[next(iter(self._plans))]
            self._plans[text, question.rewrite, question.views] = plan
        return plan

    def _rewrite(self, question: Question, matches: Matches) -> Rewritten:
        try:
            return self._rewriter.rewrite(question.text, matches=matches, views=frozenset(question.views))
        except UnreadableQuery as error:
            self._check_syntax(question.text)
            raise BadQuery(f"the query cannot be rewritten ({error}): it can be run with rewriting off") from error

    def _choose(self, rewritten: Rewritten) -> tuple[Compiled | None, str]:
        if not self._columns:
            return None, "the columns are missing, and `unioncat rebuild` makes them again"
        try:
            compiled = self._columns.if_quicker(rewritten.text, lambda: rewritten.unplanned, self._graph.count)
        except NotCompilable as what:
            return None, f"the columns do not take {what}"
        return compiled, "the query reads much of the graph" if compiled else "the columns would be no quicker"

    def _check_syntax(self, text: str) -> None:
        embedded.check_syntax(guards.without_calls(text, tokenize(text, self._prefixes)), self._prefixes)

    def _explain(self, question: Question, plan: _Plan, matches: Matches) -> Answer:
        self._check_syntax(question.text)
        text, engine, reason = plan.text, "columns" if plan.compiled else "graph", plan.reason
        if question.default_graphs or question.named_graphs:
            engine, reason = "graph", "the request names its graphs"
        elif self._external:
            with suppress(Declined):
                text = self._external.divide(question.text, question.rewrite, matches).sent
                engine, reason = "external", "it is attached"
        told = {"query": text, "axioms": plan.axioms, "warnings": plan.warnings, "engine": engine, "reason": reason}
        return Answer(msgspec.json.encode(told), EXPLANATION, plan.warnings)

    @contextmanager
    def _reporting(self, text: str) -> Iterator[None]:
        try:
            yield
        except SyntaxError as error:
            raise diagnosis.diagnose(text, tokenize(text, self._prefixes), self._prefixes, error) from None
        except UnicodeError:
            raise BadQuery("the query is not valid UTF-8") from None
        except (OSError, RuntimeError, ValueError) as error:
            if any(sign in str(error).lower() for sign in _DAMAGE):
                raise DamagedGraph(error) from error
            raise BadQuery(f"the query cannot be run: {str(error)[:300]}") from error


def _makes_graph(tokens: list[Token]) -> bool:
    forms = (token.value for token in tokens if token.value in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE"))
    return next(forms, "") in ("CONSTRUCT", "DESCRIBE")


def _unfit(makes_graph: bool) -> UnfitFormat:
    gives, fitting = ("a graph", formats.FOR_GRAPHS) if makes_graph else ("rows", formats.FOR_ROWS)
    return UnfitFormat(f"this query gives {gives}: ask for " + ", ".join(f"{f.name} ({f.media_type})" for f in fitting))


def searching(snapshot: Snapshot, ontology: Ontology) -> Matches:
    def matches(words: str) -> list[str]:
        from unioncat.queries.search import matching_iris

        return matching_iris(snapshot, ontology, words)

    return matches


def ask(snapshot: Snapshot, question: Question, limits: Limits = UNLIMITED, matches: Matches | None = None) -> Answer:
    ontology = vocabulary.load(snapshot.folder.ontology)
    engine = Engine(snapshot.graph_path, ontology, limits, answering_for(snapshot))
    return engine.answer(question, matches or searching(snapshot, ontology))


def query(
    snapshot: Snapshot, text: str, *, rewrite: bool = True, on_warning: Callable[[str], None] | None = None
) -> results.Result:
    """Rows as dicts of plain values for SELECT, a bool for ASK, and triples for CONSTRUCT and DESCRIBE."""
    answer = ask(snapshot, Question(text, rewrite, advise=on_warning is not None))
    if on_warning:
        for warning in answer.warnings:
            on_warning(warning)
    return answer.plain()
