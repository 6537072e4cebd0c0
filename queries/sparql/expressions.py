"""Expressions, and the clauses around WHERE, as trees. The parser keeps them as tokens until they are needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from msgspec import Struct
from pyoxigraph import Literal, NamedNode

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.sparql.algebra import Expression, Group, Query, UnreadableQuery
from unioncat.queries.sparql.tokens import Token, string_value

_XSD = PREFIXES["xsd"]
_AGGREGATES = frozenset({"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"})
_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")
_CLAUSE_STARTS = ("WHERE", "FROM", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "")
_END = Token("end", "", 0, 0)


class Variable(Struct, frozen=True):
    name: str


class Constant(Struct, frozen=True):
    term: NamedNode | Literal


class Call(Struct, frozen=True):
    """An operator or function: `name` is a sign, a keyword or an IRI. `a NOT IN (b)` is `!(IN(a, b))`."""

    name: str
    arguments: tuple[Tree, ...]


class Exists(Struct, frozen=True):
    group: Group


class Aggregate(Struct, frozen=True):
    name: str
    argument: Tree | None  # None for *
    distinct: bool = False
    separator: str = " "


Tree = Variable | Constant | Call | Exists | Aggregate


class Assignment(Struct, frozen=True):
    """`(tree AS name)`. A bare variable is assigned to itself; a key of GROUP BY may have no name."""

    tree: Tree
    name: str = ""


class SortKey(Struct, frozen=True):
    tree: Tree
    descending: bool = False


class Clauses(Struct, frozen=True):
    """What a SELECT or ASK says outside its WHERE."""

    distinct: bool
    selected: tuple[Assignment, ...]  # none for *
    names_graphs: bool  # it has a FROM
    group_by: tuple[Assignment, ...]
    having: tuple[Tree, ...]
    order_by: tuple[SortKey, ...]
    limit: int | None
    offset: int

    @property
    def aggregates(self) -> list[Aggregate]:
        trees = (*(each.tree for each in self.selected), *self.having, *(key.tree for key in self.order_by))
        return [part for tree in trees for part in subtrees(tree) if isinstance(part, Aggregate)]


def subtrees(tree: Tree) -> Iterator[Tree]:
    """The tree and all within it, but nothing within an aggregate or EXISTS."""
    yield tree
    for argument in tree.arguments if isinstance(tree, Call) else ():
        yield from subtrees(argument)


def tree_of(expression: Expression) -> Tree:
    """The condition of a FILTER, or the value of a BIND."""
    reader = _Reader(expression.tokens, expression.groups)
    return reader.assignment().tree if expression.keyword == "BIND" else reader.primary()


def clauses_of(query: Query) -> Clauses:
    return _Reader(query.clauses.tokens, query.clauses.groups).clauses()


def constant_of(tokens: Sequence[Token]) -> NamedNode | Literal:
    """The IRI or literal that the tokens begin with."""
    return _Reader(tokens, ()).constant()


class _Reader:
    def __init__(self, tokens: Sequence[Token], groups: Sequence[Group]) -> None:
        self._tokens, self._groups, self._at = [*tokens, _END, _END], iter(groups), 0

    @property
    def next(self) -> Token:
        return self._tokens[self._at]

    def take(self, *expected: str) -> Token:
        token = self.next
        if token is _END or (expected and token.value not in expected):
            raise UnreadableQuery(f"not SPARQL at character {token.start + 1}")
        self._at += 1
        return token

    def accept(self, *values: str) -> str:
        return self.take().value if self.next.value in values else ""

    def clauses(self) -> Clauses:
        distinct = self.accept("DISTINCT", "REDUCED") == "DISTINCT"
        selected = [] if self.accept("*") else [self.assignment() for _ in self._until_next_clause()]
        names_graphs = self.next.value == "FROM"
        while self.accept("FROM"):
            self.accept("NAMED")
            self.take()
        self.accept("WHERE")
        group_by = [self.assignment() for _ in self._clause("GROUP")]
        having = [self.primary() for _ in self._clause("HAVING")]
        order_by = [self._sort_key() for _ in self._clause("ORDER")]
        paging = {}
        while self.next is not _END:
            keyword = self.take("LIMIT", "OFFSET").value
            paging[keyword] = int(self.take().value)
        modifiers = tuple(group_by), tuple(having), tuple(order_by), paging.get("LIMIT"), paging.get("OFFSET", 0)
        return Clauses(distinct, tuple(selected), names_graphs, *modifiers)

    def _clause(self, keyword: str) -> Iterator[None]:
        if self.accept(keyword):
            self.accept("BY")
            yield from self._until_next_clause()

    def _until_next_clause(self) -> Iterator[None]:
        while self.next.value not in _CLAUSE_STARTS:
            yield

    def _sort_key(self) -> SortKey:
        descending = self.accept("ASC", "DESC") == "DESC"
        return SortKey(self.primary(), descending)

    def assignment(self) -> Assignment:
        bracketed = self.accept("(")
        tree = self._expression() if bracketed else self.primary()
        name = self.take().value if self.accept("AS") else tree.name if isinstance(tree, Variable) else ""
        if bracketed:
            self.take(")")
        return Assignment(tree, name)

    def _expression(self) -> Tree:
        choices = [self._conjunction()]
        while self.accept("||"):
            choices.append(self._conjunction())
        return Call("||", tuple(choices)) if choices[1:] else choices[0]

    def _conjunction(self) -> Tree:
        parts = [self._comparison()]
        while self.accept("&&"):
            parts.append(self._comparison())
        return Call("&&", tuple(parts)) if parts[1:] else parts[0]

    def _comparison(self) -> Tree:
        tree = self._sum()
        if sign := self.accept(*_COMPARISONS):
            return Call(sign, (tree, self._sum()))
        negated = self.accept("NOT")
        if self.accept("IN"):
            tree = Call("IN", (tree, *self._arguments()))
        return Call("!", (tree,)) if negated else tree

    def _sum(self) -> Tree:
        tree = self._product()
        while sign := self.accept("+", "-"):
            tree = Call(sign, (tree, self._product()))
        return tree

    def _product(self) -> Tree:
        tree = self._unary()
        while sign := self.accept("*", "/"):
            tree = Call(sign, (tree, self._unary()))
        return tree

    def _unary(self) -> Tree:
        sign = self.accept("!", "+", "-")
        return Call(sign, (self._unary(),)) if sign else self.primary()

    def primary(self) -> Tree:
        token = self.next
        if self.accept("("):
            tree = self._expression()
            self.take(")")
            return tree
        if token.kind == "variable":
            return Variable(self.take().value)
        if self.accept("NOT"):
            return Call("!", (self.primary(),))
        if self.accept("EXISTS"):
            return Exists(next(self._groups))
        if token.value in _AGGREGATES:
            return self._aggregate()
        calls = token.kind in ("keyword", "iri") and token.value not in ("true", "false")
        if calls and self._tokens[self._at + 1].value == "(":
            return Call(self.take().value, self._arguments())
        return Constant(self.constant())

    def _arguments(self) -> tuple[Tree, ...]:
        self.take("(")
        arguments = []
        while not self.accept(")"):
            arguments.append(self._expression())
            self.accept(",")
        return tuple(arguments)

    def _aggregate(self) -> Aggregate:
        name, separator = self.take().value, " "
        self.take("(")
        distinct = bool(self.accept("DISTINCT"))
        argument = None if self.accept("*") else self._expression()
        if self.accept(";"):
            self.take("SEPARATOR")
            self.take("=")
            separator = string_value(self.take())
        self.take(")")
        return Aggregate(name, argument, distinct, separator)

    def constant(self) -> NamedNode | Literal:
        sign, token = self.accept("+", "-"), self.take()
        if token.kind == "iri":
            return NamedNode(token.value)
        if token.kind == "number":
            kind = "double" if "e" in token.value.lower() else "decimal" if "." in token.value else "integer"
            return Literal(sign + token.value, datatype=NamedNode(_XSD + kind))
        if token.value in ("true", "false"):
            return Literal(token.value == "true")
        if token.kind != "string" or "--" in (self.next.value if self.next.kind == "language" else ""):
            raise UnreadableQuery(f"no IRI or literal of SPARQL 1.1 at character {token.start + 1}")
        if self.next.kind == "language":
            return Literal(string_value(token), language=self.take().value[1:])
        return Literal(string_value(token), datatype=NamedNode(self.take().value) if self.accept("^^") else None)
