"""Checks made before the engine sees a query: Oxigraph crashes on a deep one, and calls any SERVICE it is given."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from unioncat.queries.engines import embedded
from unioncat.queries.errors import QueryTooDeep, QueryTooLong, ServiceRefused
from unioncat.queries.sparql.tokens import CLOSERS, OPENERS, Token, depth, services

# With a stack of 8 MB the engine survives 500 nested calls and chains of 5,000 operators.
MOST_NESTING = 64
MOST_CHAINED = 2000

_CHANGING = frozenset({"NOW", "RAND", "UUID", "STRUUID", "BNODE", "SERVICE"})


def check_length(text: str, most: int | None) -> None:
    if most is not None and len(text.encode(errors="replace")) > most:
        raise QueryTooLong(f"the query is longer than the limit of {most:,} bytes")


def check_depth(tokens: list[Token]) -> None:
    if depth(tokens) > MOST_NESTING:
        raise QueryTooDeep(f"the query nests deeper than the limit of {MOST_NESTING} levels")
    if len(tokens) > MOST_CHAINED and _longest_chain(tokens) > MOST_CHAINED:
        raise QueryTooDeep(
            f"the query chains more than {MOST_CHAINED:,} terms and operators, which nests too deep for the engine: "
            "put a long list of alternatives in VALUES"
        )


@dataclass
class _Bracket:
    kind: str  # "data" for the rows of VALUES, "list" for the members of IN, else ""
    own: int = 0
    inner: int = 0


def _longest_chain(tokens: list[Token]) -> int:
    """The engine turns `a + b + c`, a run of UNIONs or patterns, and a path into trees as deep as they are long.

    So a bracket weighs its own tokens plus its heaviest inner bracket. The lists of VALUES and IN stay flat.
    """
    within = [_Bracket("")]
    in_values, last = False, ""
    for value in [token.value for token in tokens] + [")"] * MOST_NESTING:
        bracket = within[-1]
        if value in CLOSERS:
            if len(within) > 1:
                within.pop()
                within[-1].inner = max(within[-1].inner, bracket.own + bracket.inner)
        elif bracket.kind == "list" and value == ",":
            bracket.own, bracket.inner = 0, max(bracket.own, bracket.inner)
        elif bracket.kind != "data":
            bracket.own += 1
        if value in OPENERS:
            within.append(_Bracket("data" if in_values and value == "{" else "list" if last == "IN" else ""))
        in_values = value == "VALUES" or (in_values and value != "{")
        last = value
    return within[0].own + within[0].inner


def check_services(text: str, tokens: list[Token], listed: Collection[str], prefixes: Mapping[str, str]) -> None:
    for target in services(tokens):
        if target.kind != "iri" or target.value not in listed:
            raise ServiceRefused(
                f"SERVICE {text[target.start : target.end][:200]} is refused: "
                "only endpoints that the operator has listed with --allow-service may be called"
            )
    if "service" in text.lower():
        # A second opinion from the engine's own parser: this fails on any call that the tokenizer did not see.
        embedded.check_syntax(without_calls(text, tokens), prefixes)


def without_calls(text: str, tokens: list[Token]) -> str:
    """The query with GRAPH for each SERVICE, which reads the same."""
    pieces, at = [], 0
    for token in tokens:
        if token.value in ("SERVICE", "SILENT"):
            pieces += [text[at : token.start], "GRAPH  " if token.value == "SERVICE" else " " * 6]
            at = token.end
    return "".join(pieces) + text[at:]


def is_repeatable(tokens: list[Token]) -> bool:
    """Whether the same graph always gives the same answer."""
    return not any(token.value in _CHANGING for token in tokens)
