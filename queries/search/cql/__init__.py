"""CQL, the query language of SRU, read into a search."""

import re
from typing import NamedTuple

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import And, Not, Or, Query, Sort
from unioncat.queries.search.cql.clauses import CONTEXT_SETS, MODIFIERS, clause
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic
from unioncat.queries.search.cql.sorting import sort_by

_LONGEST = 10_000
_DEEPEST = 100
_TOKEN = re.compile(r'(?s)"(?:[^"\\]|\\.)*"|==|<>|<=|>=|[()=<>/"]|[^\s()=<>/"]+')
_COMPARISONS = ("=", "==", "<>", "<", ">", "<=", ">=")
_BOOLEANS = ("and", "or", "not", "prox")
_END = ""


class CqlSearch(NamedTuple):
    query: Query
    sort: Sort | None


def parse(text: str, ontology: Ontology) -> CqlSearch:
    """The search that a CQL query means. Raises Diagnostic."""
    if len(text) > _LONGEST:
        raise Diagnostic(Code.TOO_MANY_CHARACTERS_IN_QUERY, str(_LONGEST))
    tokens = _TOKEN.findall(text)
    if '"' in tokens:
        raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_QUOTES, "a quotation is not closed")
    if tokens.count("(") != tokens.count(")"):
        raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES, "they are not balanced")
    return _CqlParser(tokens, ontology).whole()


class _CqlParser:
    def __init__(self, tokens: list[str], ontology: Ontology) -> None:
        self._left = [_END, *reversed(tokens)]
        self._ontology = ontology

    def whole(self) -> CqlSearch:
        query = self._query({}, 0)
        sort = self._sort() if self._take("sortby") else None
        if self._next != _END:
            raise self._unexpected("and, or or not")
        return CqlSearch(query, sort)

    def _sort(self) -> Sort:
        index, modifiers = self._term(), []
        while self._take("/"):
            modifiers.append(self._term())
        sort = sort_by(index, modifiers, self._ontology)
        if self._next != _END:
            raise Diagnostic(Code.TOO_MANY_SORT_KEYS_TO_SORT, "1")
        return sort

    @property
    def _next(self) -> str:
        return self._left[-1].lower()

    def _take(self, *choices: str) -> str:
        return self._left.pop().lower() if self._next in choices else ""

    def _unexpected(self, wanted: str) -> Diagnostic:
        found = self._left[-1][:50] or "the end"
        return Diagnostic(Code.QUERY_SYNTAX_ERROR, f"expected {wanted}, found {found}; several words go in quotes")

    def _term(self) -> str:
        if self._next in (_END, "(", ")", "/", *_COMPARISONS):
            raise self._unexpected("a term")
        return self._left.pop().removeprefix('"').removesuffix('"')

    def _query(self, prefixes: dict[str, str], depth: int) -> Query:
        """The booleans all bind alike, from the left."""
        while self._take(">"):
            prefixes = prefixes | self._assignment()
        query = self._clause(prefixes, depth)
        while boolean := self._take(*_BOOLEANS):
            if boolean == "prox":
                raise Diagnostic(Code.PROXIMITY_NOT_SUPPORTED)
            if self._take("/"):
                raise Diagnostic(Code.UNSUPPORTED_BOOLEAN_MODIFIER, self._term())
            right = self._clause(prefixes, depth)
            kind = Or if boolean == "or" else And
            left = query.parts if isinstance(query, kind) else (query,)
            query = kind((*left, Not(right) if boolean == "not" else right))
        return query

    def _assignment(self) -> dict[str, str]:
        """The query's own name for a context set (empty for its default set), with ours."""
        name, identifier = "", self._term()
        if self._take("="):
            name, identifier = identifier.lower(), self._term()
        for ours, known in (*CONTEXT_SETS.items(), *self._ontology.prefixes.items()):
            if identifier == known:
                return {name: ours}
        raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, identifier)

    def _clause(self, prefixes: dict[str, str], depth: int) -> Query:
        if self._take("("):
            if depth == _DEEPEST:
                raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES, f"they nest over {_DEEPEST} deep")
            query = self._query(prefixes, depth + 1)
            if not self._take(")"):
                raise self._unexpected(")")
            return query
        first = self._term()
        if self._next in (_END, ")", "sortby", *_BOOLEANS):
            return clause("cql.serverChoice", "=", first, self._ontology)
        relation = self._take(*_COMPARISONS) or self._term().lower().removeprefix("cql.")
        while self._take("/"):
            if (modifier := self._term()).lower().removeprefix("cql.") not in MODIFIERS:
                raise Diagnostic(Code.UNSUPPORTED_RELATION_MODIFIER, modifier)
        prefix, _, name = first.rpartition(".")
        index = f"{prefixes[prefix.lower()]}.{name}" if prefix.lower() in prefixes else first
        return clause(index, relation, self._term(), self._ontology)
