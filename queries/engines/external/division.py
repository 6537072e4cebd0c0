"""Divides a query's work: the store matches the pattern, and what it is not trusted with is done here on its rows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pyoxigraph import Literal

from unioncat.queries.engines.external import supported_sparql
from unioncat.queries.errors import Declined
from unioncat.queries.sparql.algebra import in_scope
from unioncat.queries.sparql.operands import AGGREGATES
from unioncat.queries.sparql.parser import parse
from unioncat.queries.sparql.tokens import Token, string_value, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables

# The most rows that are fetched to be finished here. Virtuoso takes seconds to write more.
MOST_ROWS = 10_000

_AT_MOST = f"LIMIT {MOST_ROWS + 1}"
_FORMS = ("SELECT", "ASK", "CONSTRUCT")


class Division(NamedTuple):
    sent: str
    columns: Sequence[str]  # of the store's rows
    head: str = ""  # with `tail`, the query that is run here around those rows; none if they are the answer
    tail: str = ""


def check(text: str, prefixes: Mapping[str, str]) -> None:
    """Raises Declined if the asker's query must stay with the embedded graph."""
    tokens = tokenize(text, prefixes)
    _decline_for(supported_sparql.in_query(parse(text, tokens, FreshVariables(tokens)), tokens))


def divide(text: str, prefixes: Mapping[str, str], columns: Sequence[str]) -> Division:
    """`text` is in stored terms, and `columns` are its answer's. Raises Declined."""
    tokens = tokenize(text, prefixes)
    fresh = FreshVariables(tokens)
    query = parse(text, tokens, fresh)
    start, end = query.where.span
    form = next(token for token in tokens if token.value in _FORMS)
    head = [token for token in tokens if form.start <= token.start < start]
    where = [token for token in tokens if start <= token.start < end]
    tail = [token for token in tokens if end <= token.start]
    _decline_for(supported_sparql.in_pattern(query.where, where))
    pattern = _written(where, guarded=True)
    if form.value == "ASK" or columns:
        if not any(supported_sparql.in_clauses(head[1:] + tail)):
            return Division(f"{_written(head)} {pattern} {_written(tail)}", columns)
        at = next((at for at, token in enumerate(tail) if token.value == "ORDER"), len(tail))
        if columns and _needs_only(columns, tail[at:]) and not any(supported_sparql.in_clauses(head[1:] + tail[:at])):
            sent = f"{_written(head)} {pattern} {_written(tail[:at])} {_AT_MOST}"
            return Division(sent, columns, f"{text[: form.end]} {' '.join(columns)}", text[tail[at].start :])
    before, after, limit = text[:start], text[end:], _AT_MOST
    if query.template_at is not None:
        before, head = text[: form.end] + text[start:end], where
    words = {token.value for token in head + tail}
    if "LIMIT" in words and words.isdisjoint({*AGGREGATES, "DISTINCT", "GROUP", "HAVING", "ORDER"}):
        limit, after = _written(tail), ""
    names = _needed([name for name in dict.fromkeys(in_scope(query.where)) if name not in fresh.names], words)
    return Division(f"SELECT {' '.join(names)} {pattern} {limit}", names, before, after)


def _needs_only(columns: Sequence[str], tokens: Sequence[Token]) -> bool:
    return all(t.value in columns if t.kind == "variable" else t.value not in AGGREGATES for t in tokens)


def _needed(bound: list[str], words: set[str]) -> list[str]:
    if not bound:
        _decline_for(["no variables"])
    return bound if "*" in words else [name for name in bound if name in words] or bound[:1]


def _decline_for(obstacles: Iterable[str]) -> None:
    for obstacle in obstacles:
        raise Declined(f"is not sent queries with {obstacle}")


def _written(tokens: Sequence[Token], *, guarded: bool = False) -> str:
    """Anew, without prefixes, comments or odd escapes, so that the store cannot read it otherwise than we did."""
    words = [_word(token) for token in tokens]
    for at, token in enumerate(tokens):
        if token.kind == "language" or (token.kind == "number" and _is_signed(tokens[at - 1], token)):
            words[at - 1 : at + 1] = "", words[at - 1] + words[at]
        elif (
            guarded
            and token.value in supported_sparql.COMPARISONS
            and supported_sparql.compares_number(tokens[at - 1 : at + 2])
        ):
            # To Virtuoso, any string is greater than any number.
            name = next(each.value for each in tokens[at - 1 : at + 2] if each.kind == "variable")
            words[at - 1] = f"( ISNUMERIC ( {name} ) && {words[at - 1]}"
            words[at + 1] += " )"
    return " ".join(filter(None, words))


def _is_signed(before: Token, number: Token) -> bool:
    return before.value in ("+", "-") and before.end == number.start


def _word(token: Token) -> str:
    if token.kind == "string":
        return str(Literal(string_value(token)))
    return f"<{token.value}>" if token.kind == "iri" else token.value
