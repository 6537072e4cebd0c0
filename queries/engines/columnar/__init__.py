"""Answers a query from the columns, by compiling it to SQL. See docs/columns.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, parse_query_results

from unioncat.queries import results
from unioncat.queries.engines import embedded
from unioncat.queries.engines.columnar.compiler import Compiler
from unioncat.queries.limits import Limits
from unioncat.queries.sparql.algebra import Query, UnreadableQuery, descend
from unioncat.queries.sparql.expressions import clauses_of
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.tokens import tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.reader import Columns
from unioncat.store.columns.sql import modifiers
from unioncat.store.columns.sql.statement import Statement
from unioncat.store.columns.sql.values import NotCompilable

# DuckDB's count of its own memory leaves out some, and the rows must fit beside it.
_SHARE_OF_MEMORY = 0.7
_LONGEST_SQL = 2 << 20


@dataclass(frozen=True)
class Compiled:
    statement: Statement
    sql: str
    variables: tuple[str, ...] | None  # None for ASK
    rows: float  # an estimate, before paging
    rows_needed: int | None  # where the graph would stop, if it need not see every solution first


class ColumnarGraph:
    def __init__(self, generation: Path, prefixes: Mapping[str, str], limits: Limits, *, in_worker: bool) -> None:
        self._columns = Columns(generation, int(limits.memory_bytes * _SHARE_OF_MEMORY) if in_worker else None)
        self._prefixes, self._most_bytes = prefixes, limits.result_bytes

    def compile(self, text: str) -> Compiled:
        """Raises NotCompilable, also for a query with a mistake in it: the graph has the words for that."""
        try:
            return self._compile(text)
        except (UnreadableQuery, SyntaxError, ValueError, RuntimeError) as error:
            raise NotCompilable(f"what cannot be read ({error})") from error

    def _compile(self, text: str) -> Compiled:
        tokens = tokenize(text, self._prefixes)
        words = {token.value for token in tokens}
        if unfit := words & {"CONSTRUCT", "DESCRIBE", "SERVICE"}:
            raise NotCompilable(min(unfit))
        helpers, statement = FreshVariables(tokens), self._columns.statement()
        query = parse(text, tokens, helpers)
        clauses = clauses_of(query)
        unpaged = Compiler(statement, tokens, helpers).unpaged(query, clauses)
        paged = modifiers.page(unpaged, clauses.limit, clauses.offset)
        variables = embedded.variables_of(text, self._prefixes)
        sql = modifiers.as_truth(paged) if variables is None else modifiers.as_lines(statement, paged, variables)
        if len(sql) > _LONGEST_SQL:
            raise NotCompilable("a query of this length")
        needed = None if _sees_every_solution(query) else 1 if variables is None else clauses.limit
        return Compiled(statement, sql, variables, unpaged.rows, needed)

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


def _sees_every_solution(query: Query) -> bool:
    every = (clauses_of(each) for each in descend(query) if isinstance(each, Query))
    return any(clauses.order_by or clauses.group_by or clauses.aggregates for clauses in every)
