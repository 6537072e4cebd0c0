"""The one SPARQL tokenizer. It reads a query as Oxigraph does, so that a guard and the engine see the same thing.

Oxigraph has no tokenizer of its own: keywords need no space around them (`SERVICESILENT:x`), `<` is an operator
only after an operand in an expression, and codepoint escapes count only inside strings and IRIs.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import pyoxigraph

from unioncat.common.errors import UnioncatError
from unioncat.ontology.namespaces import PREFIXES


class AmbiguousQuery(UnioncatError):
    """A prefixed name could also be a keyword joined to another name."""


class Token(NamedTuple):
    """`kind` is keyword, iri, variable, blank, string, language, number, symbol or error.

    `value` is a keyword in capitals (but `a`, `true`, `false`), an IRI in full however it was written, or a
    variable with `?` for `$`; otherwise the text as written. Only a keyword or a symbol has a bare word or
    sign as its value, so `token.value == "{"` needs no look at the kind.
    """

    kind: str
    value: str
    start: int
    end: int


_WORDS = """ABS ADJUST AS ASC ASK AVG BASE BIND BNODE BOUND BY CEIL COALESCE CONCAT CONSTRUCT CONTAINS COUNT DATATYPE
    DAY DESC DESCRIBE DISTINCT ENCODE_FOR_URI EXISTS FILTER FLOOR FROM GRAPH GROUP GROUP_CONCAT HASLANG HASLANGDIR
    HAVING HOURS IF IN IRI ISBLANK ISIRI ISLITERAL ISNUMERIC ISTRIPLE ISURI LANG LANGDIR LANGMATCHES LATERAL LCASE
    LIMIT MAX MD5 MIN MINUS MINUTES MONTH NAMED NOT NOW OBJECT OFFSET OPTIONAL ORDER PREDICATE PREFIX RAND REDUCED
    REGEX REPLACE ROUND SAMETERM SAMPLE SECONDS SELECT SEPARATOR SERVICE SHA1 SHA256 SHA384 SHA512 SILENT STR
    STRAFTER STRBEFORE STRDT STRENDS STRLANG STRLANGDIR STRLEN STRSTARTS STRUUID SUBJECT SUBSTR SUM TIMEZONE TRIPLE
    TZ UCASE UNDEF UNION URI UUID VALUES VERSION WHERE YEAR"""
_KEYWORDS = frozenset(_WORDS.split())
_LOWER_CASE = ("a", "true", "false")
_FORMS = ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK")

# Written as what a name may not hold: a class of all letters takes milliseconds to compile. Any other character
# beyond ASCII is a syntax error to the engine wherever it stands, so reading it as a letter hides nothing.
_LETTER = r"[^\x00-@\[-`{-\x7f]"
_VARIABLE = r"[^\x00-/:-@\[-^`{-\x7f]"
_INNER = r"[^\x00-,./:-@\[-^`{-\x7f]"
_ESCAPED = r":|%[0-9A-Fa-f]{2}|\\[-_~.!$&'()*+,;=/?#@%]"
# A repeated group is made atomic rather than possessive, which Python matches wrongly before 3.11.5.
_MORE = rf"(?:{_INNER}++|{_ESCAPED})"
_LOCAL = re.compile(rf"(?:(?:{_VARIABLE}|{_ESCAPED})(?>{_MORE}*)(?:\.++(?>{_MORE}+))?)?")
_WORD = re.compile(rf"{_INNER}*+(?>(?:\.++{_INNER}++)*)")
_CODEPOINT = r"\\(?:u|U0000)(?![Dd][89A-Fa-f])[0-9A-Fa-f]{4}|\\U00(?:0[1-9A-Fa-f]|10)[0-9A-Fa-f]{4}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODEPOINT}"""
_STRING = "|".join(
    [rf"{q * 3}(?>(?:{q}{{0,2}}+(?:[^{q}\\]++|{_ESCAPE}))*){q * 3}" for q in "\"'"]
    + [rf"{q}(?>(?:[^{q}\\\r\n]++|{_ESCAPE})*){q}" for q in "\"'"]
)
_SPACE = r"(?>(?:[ \t\r\n]++|#[^\r\n]*+)*)"
_NEXT = re.compile(
    rf"{_SPACE}(?:(?P<variable>[?$]{_VARIABLE}++)|(?P<word>{_LETTER}|:)|(?P<string>{_STRING})"
    r"|(?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][+-]?[0-9]++|[0-9]*+\.[0-9]++|[0-9]++)"
    r"|(?P<iri><[^<>\x00-\x20]*+>)"
    r"|(?P<symbol><<\(?|\{\||\|[|}]|&&|\^\^|[!<>]=|[-{}()\[\].,;|/^?*+!=<>~])"
    rf"|(?P<blank>_:{_VARIABLE}{_WORD.pattern})|(?P<language>@[A-Za-z]++(?>(?:--?[A-Za-z0-9]++)*))"
    r"|(?P<error>[\s\S])|(?P<end>\Z))"
)
_SKIP = re.compile(_SPACE)
_UNESCAPE = re.compile(_ESCAPE)
_CONTROLS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}
_SCHEME = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:")
_OPERANDS = frozenset({"variable", "iri", "string", "language", "number"})
OPENERS = frozenset({"{", "(", "[", "<<", "<<(", "{|"})
CLOSERS = frozenset({"}", ")", "]", ">>", ")>>", "|}"})


def tokenize(text: str, prefixes: Mapping[str, str] = PREFIXES, base: str | None = None) -> list[Token]:
    """The tokens of `text`, without comments, in linear time. `prefixes` and `base` are those given to the engine.

    Text that the engine cannot read either ends the list as one token of kind `error`.
    """
    return _Scanner(text, prefixes, base).scan()


def depth(tokens: list[Token]) -> int:
    """How deep brackets of any kind nest; each `!` of a run counts too, since the engine recurses on it."""
    deepest = level = negations = 0
    for token in tokens:
        level += (token.value in OPENERS) - (token.value in CLOSERS and level > 0)
        negations = negations + 1 if token.value == "!" else 0
        deepest = max(deepest, level + negations)
    return deepest


def services(tokens: list[Token]) -> list[Token]:
    """What each SERVICE calls: a token of kind `iri`, or of any other kind if the query does not name it."""
    found = []
    for at, token in enumerate(tokens):
        if token.value == "SERVICE":
            found.append(next((t for t in tokens[at + 1 : at + 3] if t.value != "SILENT"), token))
    return found


def string_value(token: Token) -> str:
    """The characters that a string token stands for."""
    quotes = 3 if token.value[:3] in ('"""', "'''") else 1
    return _unescape(token.value[quotes:-quotes])


def _unescape(text: str) -> str:
    return _UNESCAPE.sub(lambda m: chr(int(m[0][2:], 16)) if m[0][2:] else _CONTROLS.get(m[0][1], m[0][1]), text)


def _is_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True


class _Scanner:
    def __init__(self, text: str, prefixes: Mapping[str, str], base: str | None) -> None:
        self.text, self.prefixes, self.base = text, dict(prefixes), base
        self.tokens = [Token("symbol", "", 0, 0)] * 2  # so that looking back needs no check
        self.within = ["prologue"]  # then clauses, pattern, expression, terms or triple, by open bracket
        self.word_end = 0
        self.longest_prefix = max(map(len, prefixes), default=0)

    def scan(self) -> list[Token]:
        text, tokens, at = self.text, self.tokens, 0
        while (found := _NEXT.match(text, at)) and (kind := found.lastgroup or "end") != "end":
            start, at = found.span(kind)
            value = text[start:at]
            token: Token | None
            if kind == "word":
                token = self.word(start)
            elif kind == "variable":
                token = Token(kind, "?" + value[1:], start, at)
            elif value[0] == "<" and self.after_operand():
                token = self.symbol("<=" if text.startswith("<=", start) else "<", start)
            elif kind == "symbol":
                token = self.symbol(value, start)
            elif kind == "iri":
                token = self.iri(value[1:-1], start, at)
            else:
                token = None if kind == "error" else Token(kind, value, start, at)
            tokens.append(token or Token("error", "", start, len(text)))
            at = tokens[-1].end
        return tokens[2:]

    def after_operand(self) -> bool:
        last = self.tokens[-1]
        return self.within[-1] == "expression" and (
            last.kind in _OPERANDS or last.value in (")", "}", ")>>", "true", "false")
        )

    def symbol(self, value: str, start: int) -> Token:
        within = self.within
        if within[-1] == "triple" and self.text.startswith((")>>", ">>"), start):
            value = ")>>" if value == ")" else ">>"
        if value == "(":
            within.append("expression" if self.opens_expression() else "terms")
        elif value in OPENERS:
            within.append("pattern" if value == "{" else "triple" if value[0] == "<" else "terms")
        elif value in CLOSERS and len(within) > 1:
            within.pop()
        return Token("symbol", value, start, start + len(value))

    def opens_expression(self) -> bool:
        before, last = self.tokens[-2:]
        if self.within[-1] == "pattern":
            return last.value in ("FILTER", "BIND") or before.value == "FILTER"
        return self.within[-1] in ("expression", "clauses") and last.value != "VALUES"

    def iri(self, written: str, start: int, end: int) -> Token | None:
        iri = _unescape(written) if "\\" in written else written
        if not _SCHEME.match(iri):
            try:
                quad = next(pyoxigraph.parse(f"<{written}> a <a:> .", pyoxigraph.RdfFormat.TURTLE, base_iri=self.base))
            except (SyntaxError, ValueError):
                return None
            iri = str(quad.subject)[1:-1]
        before, last = self.tokens[-2:]
        if last.value == "BASE":
            self.base = iri
        elif before.value == "PREFIX":
            self.prefixes[last.value[:-1]] = iri
            self.longest_prefix = max(self.longest_prefix, len(last.value))
        return Token("iri", iri, start, end)

    def word(self, start: int) -> Token | None:
        text, last = self.text, self.tokens[-1].value
        if start >= self.word_end:  # else this is the rest of a word that began with a keyword
            self.word_end = _end(_WORD, text, start)
        end = self.word_end
        if last == "PREFIX":
            return Token("iri", text[start : end + 1], start, end + 1) if text.startswith(":", end) else None
        if self.within[-1] == "prologue" or not self.is_prefix(start):
            return self.keyword(start)
        if last == "SERVICE" and self.joined("SILENT", start):
            return Token("keyword", "SILENT", start, start + 6)
        namespace, stop = self.prefixes[text[start:end]], _end(_LOCAL, text, end + 1)
        iri = namespace + text[end + 1 : stop].replace("\\", "")
        if not _is_iri(iri):  # the engine then takes the bare prefix and reads on
            iri, stop = namespace, end + 1
        if end - start >= 6 and self.within[-1] == "pattern" and last not in ("GRAPH", "SERVICE", "SILENT", "FILTER"):
            self.refuse_ambiguous(start, stop)
        return Token("iri", iri, start, stop)

    def is_prefix(self, start: int) -> bool:
        end = self.word_end
        return (
            0 <= end - start <= self.longest_prefix
            and self.text.startswith(":", end)
            and self.text[start:end] in self.prefixes
        )

    def joined(self, keyword: str, start: int) -> bool:
        return self.text[start : start + len(keyword)].upper() == keyword and self.is_prefix(start + len(keyword))

    def refuse_ambiguous(self, start: int, stop: int) -> None:
        """The engine settles these by trial and error; a wrong guess here could hide a SERVICE from the guard."""
        for keyword, bracket in (("SERVICE", "{"), ("SERVICESILENT", "{"), ("FILTER", "(")):
            if self.joined(keyword, start) and self.text.startswith(bracket, _end(_SKIP, self.text, stop)):
                raise AmbiguousQuery(
                    f"{self.text[start:stop]} could be a name, or {keyword} joined to one: rename that prefix"
                )

    def keyword(self, start: int) -> Token | None:
        fits = []
        for end in range(min(self.word_end, start + 14), start, -1):
            word = self.text[start:end]
            if word in _LOWER_CASE or (word.isascii() and (word := word.upper()) in _KEYWORDS):
                fits.append(Token("keyword", word, start, end))
                if end == self.word_end or self.is_prefix(end):  # `aschema:Book` is not ASC
                    fits = fits[-1:]
                    break
        if fits and fits[0].value in _FORMS:
            self.within[-1] = "clauses"
        return fits[0] if fits else None


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    return found.end() if found else start
