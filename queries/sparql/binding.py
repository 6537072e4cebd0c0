"""Gives a query's variables their values. A value enters as one RDF term, written by the engine's own serialiser."""

from collections.abc import Mapping
from functools import lru_cache

from pyoxigraph import Literal, NamedNode

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.sparql.tokens import Token, tokenize

Term = NamedNode | Literal | str | int | bool


def bind(text: str, terms: Mapping[str, Term], prefixes: Mapping[str, str] = PREFIXES) -> str:
    """Replaces each `$name` in `terms`; `?name` stays a variable. It precedes rewriting: a term may be a property."""
    tokens = _tokens(text, tuple(prefixes.items()))
    pieces, at = [], 0
    for index, token in enumerate(tokens):
        if text[token.start] == "$" and token.value[1:] in terms:
            if index > 1 and tokens[index - 2].value == "BOUND":
                pieces += [text[at : tokens[index - 2].start], "(true"]
            else:
                pieces += [text[at : token.start], _written(terms[token.value[1:]])]
            at = token.end
    return "".join(pieces) + text[at:]


@lru_cache(maxsize=256)
def _tokens(text: str, prefixes: tuple[tuple[str, str], ...]) -> list[Token]:
    return tokenize(text, dict(prefixes))


def _written(term: Term) -> str:
    if isinstance(term, int):  # bare, so that it may follow LIMIT
        return f" {term} ".lower()
    return f" {Literal(term) if isinstance(term, str) else term} "
