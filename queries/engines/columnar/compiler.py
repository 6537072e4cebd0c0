"""Walks a query's algebra, and builds its relation in SQL."""

from collections.abc import Sequence
from functools import partial

from unioncat.queries.engines.columnar import filters
from unioncat.queries.engines.columnar.filters import Filter
from unioncat.queries.engines.columnar.patterns import Patterns
from unioncat.queries.sparql import expressions
from unioncat.queries.sparql.algebra import Expression, Group, Nested, Query, Triples, Values, in_scope
from unioncat.queries.sparql.expressions import Aggregate, Call, Clauses, Constant, Exists, Tree, Variable
from unioncat.queries.sparql.tokens import Token
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.store.columns.sql import functions, grouping, joins, modifiers
from unioncat.store.columns.sql.relation import UNIT_RELATION, Scope, SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement
from unioncat.store.columns.sql.values import NotCompilable, SqlContext, SqlValue


class Compiler:
    def __init__(self, statement: SqlStatement, tokens: list[Token], helpers: FreshVariables) -> None:
        self._statement, self._helpers = statement, helpers
        self._patterns = Patterns(statement, tokens, helpers)
        self._aggregates: dict[int, str] = {}  # the variable that has each result, by the identity of its tree

    def query(self, query: Query) -> SqlRelation:
        clauses = expressions.clauses_of(query)
        relation = self.unpaged(query, clauses)
        paged = clauses.limit is not None or clauses.offset
        return modifiers.page(relation, clauses.limit, clauses.offset) if paged else relation

    def unpaged(self, query: Query, clauses: Clauses) -> SqlRelation:
        if clauses.names_graphs:
            raise NotCompilable("FROM")
        relation = self.group(query.where)
        if clauses.group_by or clauses.aggregates:
            relation = self._grouped(relation, clauses)
        for condition in clauses.having:
            relation = self._filtered(relation, condition)
        if query.values:
            relation = joins.join(self._statement, [relation, self._patterns.listed(query.values)])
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
        return (self._sorted(relation, clauses) if clauses.order_by else relation).projected(shown)

    def _sorted(self, relation: SqlRelation, clauses: Clauses) -> SqlRelation:
        first, *others = clauses.order_by
        if clauses.limit and others and isinstance(first.tree, Variable | Aggregate):
            key, count = self._value(Scope(self._statement, relation), first.tree), clauses.limit + clauses.offset
            relation = modifiers.contenders(self._statement, relation, key, first.descending, count)
        scope = Scope(self._statement, relation)
        return modifiers.sorted_by(scope, [(self._value(scope, key.tree), key.descending) for key in clauses.order_by])

    def _grouped(self, relation: SqlRelation, clauses: Clauses) -> SqlRelation:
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

    def group(self, group: Group) -> SqlRelation:
        relation, waiting = self._unfiltered(group, set())
        assert not waiting
        return relation

    def _unfiltered(self, group: Group, outer: set[str]) -> tuple[SqlRelation, list[Filter]]:
        """The group, and those of its filters that may need the `outer` variables of the row that it is joined to."""
        waiting = filters.of(group)
        relation = UNIT_RELATION
        joining: list[Triples | Values | Query | Nested] = []
        for element in group.elements:
            if isinstance(element, Expression) and element.keyword == "FILTER":
                continue
            if isinstance(element, Expression) or (isinstance(element, Nested) and element.keyword != "UNION"):
                relation, joining = self._followed(self._joined(relation, joining, waiting), element), []
            else:
                joining.append(element)
        relation = self._joined(relation, joining, waiting)
        later = [each for each in waiting if each.variables & outer - relation.certain]
        for each in waiting:
            if each not in later:
                relation = self._filtered(relation, each.tree)
        return relation, later

    def _joined(
        self, first: SqlRelation, elements: Sequence[Triples | Values | Query | Nested], waiting: list[Filter]
    ) -> SqlRelation:
        """A filter is applied as soon as all its variables are surely bound."""

        def sifted(relation: SqlRelation) -> SqlRelation:
            for each in [each for each in waiting if each.variables and each.variables <= relation.certain]:
                waiting.remove(each)
                relation = self._filtered(relation, each.tree)
            return relation

        relations = self._patterns.matched(t for each in elements if isinstance(each, Triples) for t in each.triples)
        relations += [self._relation(each) for each in elements if not isinstance(each, Triples)]
        smallest_first = sorted([first, *relations], key=lambda relation: relation.rows)
        return sifted(joins.join(self._statement, [sifted(each) for each in smallest_first]))

    def _followed(self, relation: SqlRelation, element: Expression | Nested) -> SqlRelation:
        if isinstance(element, Expression):
            return self._extended(relation, element.assigned[-1], expressions.tree_of(element))
        if element.keyword == "OPTIONAL":
            return joins.optional(self._statement, relation, *self._correlated(element.groups[0], relation))
        if element.keyword == "MINUS":
            return joins.minus(self._statement, relation, self.group(element.groups[0]))
        raise NotCompilable(element.keyword)

    def _correlated(self, group: Group, outer: SqlRelation) -> tuple[SqlRelation, list[joins.Condition]]:
        relation, later = self._unfiltered(group, set(outer.variables))
        return relation, [partial(self._value, tree=each.tree) for each in later]

    def _sought(self, exists: Exists, outer: SqlRelation) -> tuple[SqlRelation, list[joins.Condition]]:
        if not filters.can_be_joined(exists.group, set(outer.variables)):
            raise NotCompilable("an EXISTS that uses an outer variable deep within it")
        return self._correlated(exists.group, outer)

    def _relation(self, element: Values | Query | Nested) -> SqlRelation:
        if isinstance(element, Nested):
            return joins.union(self._statement, [self.group(group) for group in element.groups])
        return self.query(element) if isinstance(element, Query) else self._patterns.listed(element)

    def _extended(self, relation: SqlRelation, name: str, tree: Tree) -> SqlRelation:
        scope = Scope(self._statement, relation)
        distinct = max(map(relation.values_of, filters.variables(tree)), default=1)
        scope.assign(name, self._value(scope, tree), distinct)
        return scope.relation

    def _filtered(self, relation: SqlRelation, tree: Tree) -> SqlRelation:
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

    def _value(self, context: SqlContext, tree: Tree) -> SqlValue:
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
