"""Says where a syntax error is in the user's own text.

Oxigraph reports how far its parser looked ahead, which may be a dozen characters on, or on a later line. Given the
query with wide gaps between its tokens, that place falls in the token at fault or the gap after it.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping
from itertools import accumulate, pairwise

from unioncat.queries.engines import embedded
from unioncat.queries.errors import BadQuery, BadSyntax
from unioncat.queries.sparql import virtuoso
from unioncat.queries.sparql.tokens import Token

_GAP = " " * 24
_POSITION = re.compile(r"error at (\d+):(\d+)")
# Among the tokens that it expected, the parser lists any rule that was broken, as a sentence.
_RULE = re.compile(r"(?:expected|one of|,) ([A-Z][A-Za-z]*(?: [A-Za-z*()/-]+){3,})")
_PREFIXED = re.compile(r"([\w.-]*):")
_UPDATE = re.compile(r"(?:INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b", re.IGNORECASE)
_SPACED_IRI = re.compile(r"<[A-Za-z]+://[^<>\s]*\s")
_JOINED = ("+", "-", "CONCAT", "COALESCE")  # Oxigraph allows no space after these


def diagnose(text: str, tokens: list[Token], prefixes: Mapping[str, str], error: SyntaxError) -> BadQuery:
    """The error to show for a query that the engine could not read."""
    if not tokens:
        return BadQuery("the query is empty")
    if tokens[-1].kind == "error" and (update := _update(text, tokens)):
        return _at(text, update.start, "this is an update, and the catalogue is read-only: it is changed by loading")
    if found := virtuoso.in_dialect(text):
        return _at(text, *found)
    # GRAPH reads as SERVICE does, which the check would refuse.
    words = [{"SERVICE": "GRAPH", "SILENT": ""}.get(t.value, text[t.start : t.end]) for t in tokens]
    if tokens[-1].kind == "error":
        words[-1] = "\x00"
    gaps = ["" if a.value in _JOINED and a.end == b.start else _GAP for a, b in pairwise(tokens)] + [_GAP]
    pieces = [word + gap for word, gap in zip(words, gaps, strict=True)]
    spaced = "".join(pieces)
    try:
        embedded.check_syntax(spaced, prefixes)
    except SyntaxError as again:
        if (offset := _offset(spaced, again)) is not None:
            at = bisect_right(list(accumulate(map(len, pieces))), offset)
            # A "<" that opens no IRI sends the parser on, in search of its end.
            stray = next((a for a in tokens if a.value == "<" and _SPACED_IRI.match(text, a.start)), None)
            return _explain(text, stray or (tokens[at] if at < len(tokens) else None), tokens[-1].end, str(again))
    except RuntimeError:
        pass
    offset = _offset(text, error)
    if offset is None:
        return BadQuery(f"the query cannot be read: {str(error)[:300]}")
    return _at(text, offset, "the text just before this is not SPARQL")


def _update(text: str, tokens: list[Token]) -> Token | None:
    first = next(token for token in tokens if token.kind != "iri" and token.value not in ("PREFIX", "BASE"))
    return first if _UPDATE.match(text, first.start) else None


def _offset(text: str, error: SyntaxError) -> int | None:
    found = _POSITION.search(str(error))
    if not found:
        return None
    return sum(len(line) + 1 for line in text.split("\n")[: int(found[1]) - 1]) + int(found[2]) - 1


def _explain(text: str, token: Token | None, end: int, message: str) -> BadSyntax:
    rule = _RULE.search(message)
    if token is None:
        return _at(text, end, rule[1] if rule else "the query ends too soon: is a bracket left open?")
    if token.value == "<" and _SPACED_IRI.match(text, token.start):
        return _at(text, token.start, "this IRI is not closed, or has a space in it")
    if token.kind == "error":
        return unreadable(text, token)
    return _at(text, token.start, rule[1] if rule else f"`{text[token.start : token.end][:40]}` is not expected here")


def unreadable(text: str, token: Token) -> BadSyntax:
    """Why the tokenizer stopped at this token of kind `error`."""
    rest = text[token.start :]
    if prefixed := _PREFIXED.match(rest):
        cause = f"the prefix `{prefixed[0][:40]}` is not declared"
    elif rest[0] in "\"'":
        cause = "this string is not closed, or has a bad escape"
    elif rest[0] == "<":
        cause = "a relative IRI needs a BASE"
    else:
        cause = f"{(rest.split() or [rest])[0][:40]!r} is not expected here"
    return _at(text, token.start, cause)


def _at(text: str, offset: int, cause: str) -> BadSyntax:
    return BadSyntax(cause, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))
