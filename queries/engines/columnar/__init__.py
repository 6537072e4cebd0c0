"""Answers a query from the columns, by compiling it to SQL. See docs/columns.md."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, parse_query_results

from unioncat.queries import results
from unioncat.queries.engines import embedded
from unioncat.queries.engines.columnar import choice
from unioncat.queries.engines.columnar.compiler import Compiler
from unioncat.queries.limits import Limits
from unioncat.queries.rewriter.estimates import Count
from unioncat.queries.sparql.algebra import Query, UnreadableQuery, descend
from unioncat.queries.sparql.expressions import clauses_of
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.tokens import tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.reader import Columns
from unioncat.store.columns.sql import modifiers
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.values import NotCompilable

# DuckDB's count of its own memory leaves out some, and the rows must fit beside it.
_SHARE_OF_MEMORY = 0.7
_LONGEST_SQL = 2 << 20
# A longer answer that needs no sorting is left to the graph, which gives it row by row in little memory.
_MOST_ROWS = 2_000_000


@dataclass(frozen=True)
class Compiled:
    statement: SqlStatement
    sql: str
    variables: tuple[str, ...] | None  # None for ASK
    rows: float  # an estimate, before paging
    limit: int | None
    streams: bool  # the graph could give its first rows without having seen them all


class ColumnarGraph:
    """Answers from the columns of one generation. Memory is limited only `in_worker`."""

    def __init__(self, generation: Path, prefixes: Mapping[str, str], limits: Limits, *, in_worker: bool) -> None:
        self._columns = Columns(generation, int(limits.memory_bytes * _SHARE_OF_MEMORY) if in_worker else None)
        self._prefixes, self._most_bytes = prefixes, limits.result_bytes

    def warm_up(self) -> None:
        if self._columns.statistics.triples > 100 * choice.STARTING:
            self._columns.start()

    def if_quicker(self, planned: str, unplanned: Callable[[], str], count: Count) -> Compiled | None:
        """The compiled query, unless the graph is likely to answer `planned` sooner. Raises NotCompilable."""
        with _declining():
            tokens = tokenize(planned, self._prefixes)
            if {"CONSTRUCT", "DESCRIBE"} & {token.value for token in tokens}:
                return None
            costs = choice.Costs(parse(planned, tokens, FreshVariables(tokens)), self._columns.statistics, count)
            of_graph, of_columns = costs.of_graph(), costs.of_columns()
        if of_graph <= of_columns:
            return None
        compiled = self.compile(unplanned())
        if compiled.streams:
            # OFFSET is not counted: all the pages of one query must come from one engine, in one order.
            needed = compiled.rows if compiled.limit is None else min(compiled.limit, compiled.rows)
            if needed > _MOST_ROWS or of_graph * (needed + 1) / (compiled.rows + 1) <= of_columns + needed / 2:
                return None
        return compiled

    def compile(self, text: str) -> Compiled:
        """Raises NotCompilable, also for a query with a mistake in it: the graph has the words for that."""
        with _declining():
            return self._compile(text)

    def _compile(self, text: str) -> Compiled:
        tokens = tokenize(text, self._prefixes)
        words = {token.value for token in tokens}
        if unfit := words & {"CONSTRUCT", "DESCRIBE", "SERVICE"}:
            raise NotCompilable(min(unfit))
        variables = embedded.variables_of(text, self._prefixes)
        helpers, statement = FreshVariables(tokens), self._columns.statement()
        query = parse(text, tokens, helpers)
        clauses = clauses_of(query)
        unpaged = Compiler(statement, tokens, helpers).unpaged(query, clauses)
        paged = modifiers.page(unpaged, clauses.limit, clauses.offset)
        sql = modifiers.as_truth(paged) if variables is None else modifiers.as_lines(statement, paged, variables)
        if len(sql) > _LONGEST_SQL:
            raise NotCompilable("a query of this length")
        limit = 1 if variables is None else clauses.limit
        return Compiled(statement, sql, variables, unpaged.rows, limit, not _sees_every_solution(query))

    def evaluate(self, compiled: Compiled) -> QuerySolutions | QueryBoolean:
        """Raises NotCompilable if a value turns up that SQL cannot treat exactly, or memory runs short."""
        pieces, size = [] if compiled.variables is None else [("\t".join(compiled.variables) + "\n").encode()], 0
        for piece in self._columns.lines(compiled.statement, compiled.sql):
            pieces.append(piece)
            size += len(piece)
            # No format is less than half as long as these lines.
            if self._most_bytes is not None and size > 2 * self._most_bytes:
                raise results.too_large(self._most_bytes)
        return parse_query_results(b"".join(pieces), QueryResultsFormat.TSV)


@contextmanager
def _declining() -> Iterator[None]:
    try:
        yield
    except (UnreadableQuery, SyntaxError, ValueError, RuntimeError) as error:
        raise NotCompilable("syntax or a function beyond SPARQL 1.1") from error


def _sees_every_solution(query: Query) -> bool:
    every = (clauses_of(each) for each in descend(query) if isinstance(each, Query))
    return any(clauses.order_by or clauses.group_by or clauses.aggregates for clauses in every)
