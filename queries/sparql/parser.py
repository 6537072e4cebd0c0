"""Reads the shape of a query. Expressions are only skimmed: judging them is the engine's job."""

from unioncat.queries.sparql.algebra import Element, Expression, Group, Nested, Query, Term, Triples, Values
from unioncat.queries.sparql.tokens import Token
from unioncat.queries.sparql.triple_patterns import FreshVariables, TripleReader

_NESTING = ("OPTIONAL", "MINUS", "LATERAL", "GRAPH", "SERVICE")


def parse(text: str, tokens: list[Token], helpers: FreshVariables) -> Query:
    """Reads every query that Oxigraph does, and some that it refuses; raises UnreadableQuery for the rest."""
    parser = _Parser(text, tokens, helpers)
    while parser.next.value not in ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK"):
        parser.take()
    query = parser.query()
    if parser.next.kind != "end":
        raise parser.unreadable()
    return query


class _Parser(TripleReader):
    def query(self) -> Query:
        form = self.take()
        short = form.value == "CONSTRUCT" and self.next.value != "{"
        if form.value == "CONSTRUCT" and not short:
            self.skip_template()
        start = self.next.start
        tokens: list[Token] = []
        groups: list[Group] = []
        outermost = self.skim(tokens, groups, ("{", "VALUES", ""))
        star = next(((t.start, t.end) for t in outermost if t.value == "*"), None)
        names = [t.value for t in outermost if t.kind == "variable"]
        where_at = len(tokens)
        bare = form.value == "DESCRIBE" and self.next.value != "{"
        where = Group((), (0, 0)) if bare else self.group()
        if short and not all(isinstance(element, Triples) for element in where.elements):
            raise self.unreadable()
        self.skim(tokens, groups, ("}", "VALUES", ""))
        values = self.values() if self.accept("VALUES") else None
        clauses = Expression("", tuple(tokens), tuple(groups), frozenset(), _assigned(tokens))
        return Query(
            where, clauses, star, tuple(names), values, form.end if short else None, where_at, self.since(start)
        )

    def skip_template(self) -> None:
        while self.take().value != "}":
            pass

    def skim(self, tokens: list[Token], groups: list[Group], ends: tuple[str, ...]) -> list[Token]:
        """Gathers clauses up to one of `ends`; gives their tokens outside brackets, and the variables after AS."""
        outermost = []
        while self.next.value not in ends:
            if self.next.value in ("(", "EXISTS"):
                self.bracketed(tokens, groups)
                outermost += tokens[-2:-1] if len(tokens) > 3 and tokens[-3].value == "AS" else []
            else:
                tokens.append(self.take())
                outermost.append(tokens[-1])
        return outermost

    def bracketed(self, tokens: list[Token], groups: list[Group]) -> None:
        """Gathers up to the end of the next bracket or EXISTS."""
        level = 0
        while True:
            token = self.take()
            tokens.append(token)
            if token.value == "EXISTS":
                groups.append(self.group())
            level += (token.value == "(") - (token.value == ")")
            if level <= 0 and token.value in (")", "EXISTS"):
                return

    def group(self) -> Group:
        start = self.expect("{").start
        outer_labels, self.labels = self.labels, {}
        elements: list[Element] = []
        while not self.accept("}"):
            if self.at_term():
                elements.append(self.triples())
            else:
                elements.append(self.element())
                self.accept(".")
        self.labels = outer_labels
        return Group(tuple(elements), self.since(start))

    def element(self) -> Element:
        first = self.next
        if first.value == "SELECT":
            return self.query()
        if first.value == "{":
            groups = [self.group()]
            while self.accept("UNION"):
                groups.append(self.group())
            return Nested("UNION", tuple(groups), (first.start, first.start))
        if self.accept("VALUES"):
            return self.values()
        if first.value in ("FILTER", "BIND"):
            return self.expression()
        if first.value not in _NESTING:
            raise self.unreadable()
        self.take()
        self.accept("SILENT")
        name = self.term() if first.value in ("GRAPH", "SERVICE") else None
        groups, span = [self.group()], (first.start, first.end)
        if name and first.value == "GRAPH":
            return Nested("GRAPH", tuple(groups), span, name.variables, name.text)
        return Nested(first.value, tuple(groups), span, (), self.text[slice(*self.since(first.start))] if name else "")

    def expression(self) -> Expression:
        keyword, first = self.take().value, self.at
        tokens: list[Token] = []
        groups: list[Group] = []
        self.bracketed(tokens, groups)
        variables = frozenset(t.value for t in self.tokens[first : self.at] if t.kind == "variable")
        return Expression(keyword, tuple(tokens), tuple(groups), variables, _assigned(tokens))

    def values(self) -> Values:
        single = not self.accept("(")
        names = [self.take().value] if single else []
        while not single and not self.accept(")"):
            names.append(self.take().value)
        self.expect("{")
        rows = []
        while not self.accept("}"):
            single or self.expect("(")
            rows.append(tuple(self.cell() for _ in names))
            single or self.expect(")")
        return Values(tuple(names), tuple(rows))

    def cell(self) -> Term | None:
        return None if self.accept("UNDEF") else self.term()


def _assigned(tokens: list[Token]) -> tuple[str, ...]:
    return tuple(tokens[at].value for at in range(1, len(tokens)) if tokens[at - 1].value == "AS")
