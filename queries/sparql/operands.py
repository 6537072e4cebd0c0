"""Finds the variables and constants that stand on either side of an operator in an expression."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.sparql.algebra import Term, iri, variable
from unioncat.queries.sparql.tokens import Token, string_value
from unioncat.queries.sparql.writer import expression_text

AGGREGATES = frozenset({"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"})

_EQUALITY, _ORDER, _ARITHMETIC = ("=", "!="), ("<", "<=", ">", ">="), ("+", "-", "*", "/")
_EDGES = ("(", ")", "&&", "||", ",", "AS")


class Operand(NamedTuple):
    """A constant, a variable that may stand within STR and a cast, or (with no term) any other one token."""

    tokens: tuple[Token, ...]
    term: Term | None = None
    as_text: bool = False
    cast: str = ""

    @property
    def argument(self) -> str:
        return expression_text(self.tokens[2:-1])


def operands(tokens: Sequence[Token], casts: Container[str]) -> list[Operand]:
    found: list[Operand] = []
    for token in tokens:
        if token.kind == "language" and found:
            found[-1] = _tagged((*found[-1].tokens, token), token.value)
        elif len(found) > 1 and _word(found, -1) == "^^":
            found[-2:] = [_tagged((*found[-2].tokens, *found[-1].tokens, token), token.value)]
        elif token.value == ")" and len(found) > 2 and _word(found, -2) == "(" and _wraps(found, casts):
            name, inner = _word(found, -3), found[-1]
            whole = (*(each for part in found[-3:] for each in part.tokens), token)
            found[-3:] = [Operand(whole, inner.term, inner.as_text or name == "STR", "" if name == "STR" else name)]
        else:
            found.append(Operand((token,), _term(token)))
    return found


def _wraps(found: list[Operand], casts: Container[str]) -> bool:
    name, inner = _word(found, -3), found[-1]
    return bool(inner.term and inner.term.variables) and not inner.cast and (name == "STR" or name in casts)


def _word(parts: Sequence[Operand], at: int) -> str:
    return parts[at].tokens[0].value if at < len(parts) and len(parts[at].tokens) == 1 else ""


def _term(token: Token) -> Term | None:
    if token.kind == "string":
        return Term("string", token.value, string_value(token))
    if token.kind == "number":
        return Term("other", token.value)
    return variable(token.value) if token.kind == "variable" else iri(token.value) if token.kind == "iri" else None


def _tagged(tokens: tuple[Token, ...], tag: str) -> Operand:
    if tokens[0].kind != "string":
        return Operand(tokens)
    tag = "" if tag == PREFIXES["xsd"] + "string" else tag
    return Operand(
        tokens, Term("other" if tag else "string", expression_text(tokens), string_value(tokens[0]), tag=tag)
    )


def compared(parts: Sequence[Operand], at: int) -> Iterator[tuple[int, Term, bool]]:
    """Each constant that the operand is compared with: its place, itself, and whether only equality is asked."""

    def constant(place: int, edge: int) -> Term | None:
        term = parts[place].term if 0 <= edge < len(parts) and _word(parts, edge) in _EDGES else None
        return term if term and not term.variables and (edge < place or _word(parts, edge) != "(") else None

    for way in (1, -1):
        sign = _word(parts, at + way) if at + way >= 0 else ""
        if sign in _EQUALITY + _ORDER and (term := constant(at + 2 * way, at + 3 * way)):
            yield at + 2 * way, term, sign in _EQUALITY
    start = at + 1 + (_word(parts, at + 1) == "NOT")
    for place in range(start + 2, len(parts), 2) if _word(parts, start) == "IN" else ():
        if not (term := constant(place, place + 1)):
            return
        yield place, term, True
        if _word(parts, place + 1) != ",":
            return


def is_calculated(parts: Sequence[Operand], at: int) -> bool:
    return _word(parts, at + 1) in _ARITHMETIC or (at > 0 and _word(parts, at - 1) in _ARITHMETIC)


def is_grouped(clauses: Sequence[Operand], at: int) -> bool:
    """Whether this operand of a query's clauses stands for a group's value, and not for one row's."""
    words = [_word(clauses, place) for place in range(len(clauses))]
    callers: list[str] = []
    for place in range(1, at):
        callers = (
            [*callers, words[place - 1]] if words[place] == "(" else callers[:-1] if words[place] == ")" else callers
        )
    clause = next((word for word in reversed(words[:at]) if word in ("GROUP", "HAVING", "ORDER")), "")
    return "GROUP" in words and clause != "GROUP" and AGGREGATES.isdisjoint(callers)
