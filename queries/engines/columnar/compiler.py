"""Walks a query's algebra, and builds its relation in SQL."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

from pyoxigraph import Literal, NamedNode

from unioncat.queries.engines.columnar import filters
from unioncat.queries.engines.columnar.filters import Filter
from unioncat.queries.sparql import expressions, paths
from unioncat.queries.sparql.algebra import Element, Expression, Group, Nested, Query, Term, Triples, Values, in_scope
from unioncat.queries.sparql.expressions import Aggregate, Call, Clauses, Constant, Exists, Tree, Variable
from unioncat.queries.sparql.tokens import Token, tokenize
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.sql import functions, grouping, joins, modifiers, tables
from unioncat.store.columns.sql.relation import UNIT_RELATION, Relation, Scope
from unioncat.store.columns.sql.statement import Statement
from unioncat.store.columns.sql.tables import Place
from unioncat.store.columns.sql.values import Context, NotCompilable, Value

_MOST_PATTERNS = 60  # in one join, whose ordering takes cubic time


class Compiler:
    def __init__(self, statement: Statement, tokens: list[Token], helpers: FreshVariables) -> None:
        self._statement, self._tokens, self._helpers = statement, tokens, helpers
        self._aggregates: dict[int, str] = {}  # the variable that has each result, by the identity of its tree

    def query(self, query: Query) -> Relation:
        clauses = expressions.clauses_of(query)
        relation = self.unpaged(query, clauses)
        paged = clauses.limit is not None or clauses.offset
        return modifiers.page(relation, clauses.limit, clauses.offset) if paged else relation

    def unpaged(self, query: Query, clauses: Clauses) -> Relation:
        if clauses.names_graphs:
            raise NotCompilable("FROM")
        relation = self.group(query.where)
        if clauses.group_by or clauses.aggregates:
            relation = self._grouped(relation, clauses)
        for condition in clauses.having:
            relation = self._filtered(relation, condition)
        if query.values:
            relation = joins.join(self._statement, [relation, self._listed(query.values)])
        for each in clauses.selected:
            if each.tree != Variable(each.name):
                relation = self._extended(relation, each.name, each.tree)
        shown = [name for name in in_scope(query) if name not in self._helpers.names]
        if clauses.distinct:
            if any(filters.variables(key.tree) & relation.variables.keys() - set(shown) for key in clauses.order_by):
                raise NotCompilable("DISTINCT in the order of a variable that is not shown")
            if relation.order and not clauses.order_by:
                raise NotCompilable("DISTINCT of the rows of a sorted subquery")
            relation = modifiers.distinct(relation.projected(shown))
        if clauses.order_by:
            scope = Scope(self._statement, relation)
            relation = modifiers.sorted_by(
                scope, [(self._value(scope, k.tree), k.descending) for k in clauses.order_by]
            )
        return relation.projected(shown)

    def _grouped(self, relation: Relation, clauses: Clauses) -> Relation:
        names = [key.name or self._helpers.fresh().text for key in clauses.group_by]
        for name, key in zip(names, clauses.group_by, strict=True):
            if key.tree != Variable(name):
                relation = self._extended(relation, name, key.tree)
        scope, results = Scope(self._statement, relation), {}
        for each in clauses.aggregates:
            name = self._aggregates[id(each)] = self._helpers.fresh().text
            value = None if each.argument is None else self._value(scope, each.argument)
            if value is None or (each.name == "COUNT" and _may_be_unbound(each.argument)):
                results[name] = grouping.count(value, distinct=each.distinct)
            else:
                results[name] = grouping.aggregate(
                    scope, each.name, value, distinct=each.distinct, separator=each.separator, has_keys=bool(names)
                )
        return grouping.grouped(scope, {name: scope.variable(name) for name in names}, results)

    def group(self, group: Group) -> Relation:
        relation, waiting = self._unfiltered(group, set())
        assert not waiting
        return relation

    def _unfiltered(self, group: Group, outer: set[str]) -> tuple[Relation, list[Filter]]:
        """The group, and those of its filters that may need the `outer` variables of the row that it is joined to."""
        waiting = filters.of(group)
        relation = UNIT_RELATION
        joining: list[Relation] = []
        for element in group.elements:
            if isinstance(element, Expression) and element.keyword == "FILTER":
                continue
            if isinstance(element, Expression) or (isinstance(element, Nested) and element.keyword != "UNION"):
                relation, joining = self._followed(self._joined([relation, *joining], waiting), element), []
            else:
                joining += self._relations(element)
        relation = self._joined([relation, *joining], waiting)
        later = [each for each in waiting if each.variables & outer - relation.certain]
        for each in waiting:
            if each not in later:
                relation = self._filtered(relation, each.tree)
        return relation, later

    def _joined(self, relations: list[Relation], waiting: list[Filter]) -> Relation:
        """A filter is applied as soon as all its variables are surely bound."""

        def sifted(relation: Relation) -> Relation:
            for each in [each for each in waiting if each.variables and each.variables <= relation.certain]:
                waiting.remove(each)
                relation = self._filtered(relation, each.tree)
            return relation

        if len(relations) > _MOST_PATTERNS:
            raise NotCompilable(f"a join of over {_MOST_PATTERNS} patterns")
        return sifted(joins.join(self._statement, [sifted(each) for each in sorted(relations, key=lambda r: r.rows)]))

    def _followed(self, relation: Relation, element: Expression | Nested) -> Relation:
        if isinstance(element, Expression):
            return self._extended(relation, element.assigned[-1], expressions.tree_of(element))
        if element.keyword == "OPTIONAL":
            return joins.optional(self._statement, relation, *self._correlated(element.groups[0], relation))
        if element.keyword == "MINUS":
            return joins.minus(self._statement, relation, self.group(element.groups[0]))
        raise NotCompilable(element.keyword)

    def _correlated(self, group: Group, outer: Relation) -> tuple[Relation, list[joins.Condition]]:
        relation, later = self._unfiltered(group, set(outer.variables))
        return relation, [partial(self._value, tree=each.tree) for each in later]

    def _sought(self, exists: Exists, outer: Relation) -> tuple[Relation, list[joins.Condition]]:
        if not filters.can_be_joined(exists.group, set(outer.variables)):
            raise NotCompilable("an EXISTS that uses an outer variable deep within it")
        return self._correlated(exists.group, outer)

    def _relations(self, element: Element) -> Iterator[Relation]:
        match element:
            case Triples(triples):
                for triple in triples:
                    subject, value = self._place(triple.subject), self._place(triple.object)
                    if isinstance(triple.verb, Term):
                        yield tables.matches(self._statement, subject, triple.verb.value, value)
                    else:
                        yield from self._path(subject, triple.verb, value)
            case Values():
                yield self._listed(element)
            case Query():
                yield self.query(element)
            case Nested(_, groups):
                yield joins.union(self._statement, [self.group(group) for group in groups])

    def _path(self, subject: Place, path: paths.Path, value: Place) -> Iterator[Relation]:
        match path:
            case paths.Step(iri, inverse):
                subject, value = (value, subject) if inverse else (subject, value)
                yield tables.matches(self._statement, subject, NamedNode(iri), value)
            case paths.Sequence(legs):
                stops = [subject, *(self._helpers.fresh().text for _ in legs[1:]), value]
                for at, leg in enumerate(legs):
                    yield from self._path(stops[at], leg, stops[at + 1])
            case paths.Alternative(choices):  # Oxigraph gives each pair once
                ends = [end for end in (subject, value) if isinstance(end, str)]
                used = [choice for choice in choices if self._may_match(choice)] or [choices[0]]
                routes = [self._joined(list(self._path(subject, each, value)), []).projected(ends) for each in used]
                single = len(used) == 1 and isinstance(used[0], paths.Step)
                yield routes[0] if single else modifiers.distinct(joins.union(self._statement, routes))
            case _:
                raise NotCompilable("a path with *, +, ? or !")

    def _may_match(self, path: paths.Path) -> bool:
        steps = (leg for leg in paths.legs(path) if isinstance(leg, paths.Step))
        return all(step.iri in self._statement.statistics.predicates for step in steps)

    def _listed(self, values: Values) -> Relation:
        rows = [[None if cell is None else self._constant(cell) for cell in row] for row in values.rows]
        return tables.listed(self._statement, values.variables, rows)

    def _place(self, term: Term) -> Place:
        return term.value if term.kind == "variable" else self._constant(term)

    def _constant(self, term: Term) -> NamedNode | Literal:
        if term.kind == "iri":
            return NamedNode(term.value)
        if term.span is None:
            return expressions.constant_of(tokenize(term.text))
        first = bisect_left(self._tokens, term.span[0], key=lambda token: token.start)
        return expressions.constant_of(self._tokens[first : first + 3])

    def _extended(self, relation: Relation, name: str, tree: Tree) -> Relation:
        scope = Scope(self._statement, relation)
        distinct = max(map(relation.values_of, filters.variables(tree)), default=1)
        scope.assign(name, self._value(scope, tree), distinct)
        return scope.relation

    def _filtered(self, relation: Relation, tree: Tree) -> Relation:
        match filters.simplified(tree, relation.variables.keys()):
            case Exists() as exists:
                return joins.having_match(self._statement, relation, *self._sought(exists, relation), negated=False)
            case Call("!", (Exists() as exists,)):
                return joins.having_match(self._statement, relation, *self._sought(exists, relation), negated=True)
            case filters.TRUE:
                return relation
            case condition:
                scope = Scope(self._statement, relation)
                scope.keep(self._value(scope, condition), filters.share_passing(condition))
                return scope.relation

    def _value(self, context: Context, tree: Tree) -> Value:
        match tree:
            case Variable(name):
                return context.variable(name)
            case Constant(term):
                return self._statement.constant(term)
            case Call(name, arguments):
                return functions.call(context, name, [self._value(context, each) for each in arguments])
            case Aggregate() if id(tree) in self._aggregates:
                return context.variable(self._aggregates[id(tree)])
            case Exists() if isinstance(context, Scope):
                return joins.has_match(context, *self._sought(tree, context.relation))
        raise NotCompilable("an EXISTS or aggregate in a condition on both sides of a join")


def _may_be_unbound(tree: Tree | None) -> bool:
    """Whether Oxigraph takes a missing value for unbound, which COUNT skips, and not for an error."""
    return isinstance(tree, Variable) or (isinstance(tree, Call) and tree.name in ("IF", "COALESCE"))
