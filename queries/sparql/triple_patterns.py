"""Reads terms, paths and triple patterns from tokens."""

from unioncat.ontology.namespaces import PREFIXES, RDF
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Span, Term, Triple, Triples, UnreadableQuery, iri, variable
from unioncat.queries.sparql.paths import Path, Step
from unioncat.queries.sparql.tokens import Token, string_value

_TERM_STARTS = frozenset({"(", "[", "<<", "<<(", "+", "-", "true", "false"})
_TERM_KINDS = frozenset({"variable", "iri", "string", "number", "blank"})


class FreshVariables:
    """Names for variables of our own, which none of the query's can have."""

    def __init__(self, tokens: list[Token]) -> None:
        self._taken = {token.value for token in tokens if token.kind == "variable"}
        self._count = 0
        self.names: set[str] = set()

    def fresh(self) -> Term:
        self._count += 1
        while (name := f"?_{self._count}") in self._taken:
            self._count += 1
        self.names.add(name)
        return variable(name)


class TripleReader:
    """A cursor over tokens, with the part of the grammar that reads triple patterns."""

    def __init__(self, text: str, tokens: list[Token], helpers: FreshVariables) -> None:
        self.text, self.helpers = text, helpers
        self.tokens = [*tokens, Token("end", "", len(text), len(text))]
        self.at = 0
        self.next = self.tokens[0]
        self.labels: dict[str, Term] = {}
        self._found: list[Triple] = []

    def take(self) -> Token:
        token = self.next
        if token.kind in ("end", "error"):
            raise self.unreadable()
        self.at += 1
        self.next = self.tokens[self.at]
        return token

    def accept(self, value: str) -> bool:
        return self.next.value == value and bool(self.take())

    def expect(self, value: str) -> Token:
        if self.next.value != value:
            raise self.unreadable()
        return self.take()

    def unreadable(self) -> UnreadableQuery:
        return UnreadableQuery(f"not SPARQL at character {self.next.start + 1}")

    def since(self, start: int) -> Span:
        return start, self.tokens[self.at - 1].end

    def at_term(self) -> bool:
        return self.next.kind in _TERM_KINDS or self.next.value in _TERM_STARTS

    def triples(self) -> Triples:
        first, self._found = self.at, []
        while self.at_term():
            before = len(self._found)
            subject = self.term()
            if len(self._found) == before or self._at_verb():
                self._properties(subject)
            if not self.accept("."):
                break
        return Triples(tuple(self._found), self.since(self.tokens[first].start))

    def term(self) -> Term:
        if not self.at_term():
            raise self.unreadable()
        token = self.take()
        if token.kind == "variable":
            return variable(token.value)
        if token.kind == "iri":
            return iri(token.value, (token.start, token.end))
        if token.kind == "string":
            return self._literal(token)
        if token.kind == "blank":
            return self.labels.setdefault(token.value, self.helpers.fresh())
        if token.value == "[":
            return self._bracketed()
        if token.value == "(":
            return self._collection()
        if token.value in ("<<", "<<("):
            return self._quoted(token.value)
        if token.value in ("+", "-"):
            self.take()
        span = self.since(token.start)
        return Term("other", self.text[slice(*span)], span=span)

    def _literal(self, token: Token) -> Term:
        tag = self.take().value if self.next.kind == "language" or self.accept("^^") else ""
        tag = "" if tag == PREFIXES["xsd"] + "string" else tag
        start, end = self.since(token.start)
        return Term("other" if tag else "string", self.text[start:end], string_value(token), (start, end), (), tag)

    def _bracketed(self) -> Term:
        node = self.helpers.fresh()
        if self.next.value != "]":
            self._properties(node)
        self.expect("]")
        return node

    def _collection(self) -> Term:
        members = []
        while not self.accept(")"):
            members.append(self.term())
        rest = iri(RDF + "nil")
        for member in reversed(members):
            cell = self.helpers.fresh()
            self._found += [Triple(cell, Step(RDF + "first"), member), Triple(cell, Step(RDF + "rest"), rest)]
            rest = cell
        return rest

    def _quoted(self, opener: str) -> Term:
        quoted = _triple_term(self.term(), self.term() if self.next.kind == "variable" else self._step(), self.term())
        if opener == "<<(":
            self.expect(")>>")
            return quoted
        reifier = self._reifier(quoted)
        self.expect(">>")
        return reifier

    def _reifier(self, quoted: Term) -> Term:
        named = self.accept("~") and (self.next.kind in ("variable", "iri", "blank") or self.next.value == "[")
        reifier = self.term() if named else self.helpers.fresh()
        self._found.append(Triple(reifier, Step(RDF + "reifies"), quoted))
        return reifier

    def _at_verb(self) -> bool:
        return self.next.kind in ("variable", "iri") or self.next.value in ("a", "^", "!", "(")

    def _properties(self, subject: Term) -> None:
        self._objects(subject)
        while self.accept(";"):
            if self._at_verb():
                self._objects(subject)

    def _objects(self, subject: Term) -> None:
        verb = self.term() if self.next.kind == "variable" else self._path()
        while True:
            place = len(self._found)  # a triple goes before those of its brackets, as it is written
            value = self.term()
            self._found.insert(place, Triple(subject, verb, value))
            while self.next.value in ("~", "{|"):
                self._annotation(subject, verb, value)
            if not self.accept(","):
                return

    def _annotation(self, subject: Term, verb: Path | Term, value: Term) -> None:
        if not isinstance(verb, Step | Term):
            raise self.unreadable()
        reifier = self._reifier(_triple_term(subject, verb, value))
        if self.accept("{|"):
            self._properties(reifier)
            self.expect("|}")

    def _path(self) -> Path:
        parts = [self._sequence()]
        while self.accept("|"):
            parts.append(self._sequence())
        return paths.Alternative(tuple(parts)) if parts[1:] else parts[0]

    def _sequence(self) -> Path:
        parts = [self._leg()]
        while self.accept("/"):
            parts.append(self._leg())
        return paths.sequence(parts) if parts[1:] else parts[0]

    def _leg(self) -> Path:
        inverse = self.accept("^")
        path: Path
        if self.accept("("):
            path = self._path()
            self.expect(")")
        elif self.accept("!"):
            path = self._negated()
        else:
            path = self._step()
        if self.next.value in ("?", "*", "+"):
            path = paths.Repeat(path, self.take().value)
        return paths.reverse(path) if inverse else path

    def _negated(self) -> Path:
        bracketed = self.accept("(")
        steps: list[Step] = []
        while not steps or (bracketed and self.accept("|")):
            steps.append(self._step().flipped() if self.accept("^") else self._step())
        if bracketed:
            self.expect(")")
        return paths.Negated(tuple(steps))

    def _step(self) -> Step:
        if self.next.kind == "iri":
            return Step(self.take().value)
        self.expect("a")
        return paths.TYPE


def _triple_term(subject: Term, verb: Step | Term, value: Term) -> Term:
    if isinstance(verb, Step):
        subject, value = (value, subject) if verb.inverse else (subject, value)
        verb = iri(verb.iri)
    variables = subject.variables + verb.variables + value.variables
    return Term("other", f"<<( {subject.text} {verb.text} {value.text} )>>", variables=variables)
