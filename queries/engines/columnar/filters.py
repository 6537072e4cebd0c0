"""What the compiler must know of a FILTER or EXISTS to place it: its variables, and how much it lets through."""

from collections.abc import Collection
from typing import NamedTuple

from pyoxigraph import Literal

from unioncat.queries.sparql.algebra import (
    Expression,
    Group,
    Nested,
    Query,
    Triples,
    Values,
    certain,
    descend,
    in_scope,
)
from unioncat.queries.sparql.expressions import Call, Constant, Exists, Tree, Variable, clauses_of, subtrees, tree_of

TRUE, FALSE = Constant(Literal(True)), Constant(Literal(False))
_SEARCHES = ("CONTAINS", "REGEX", "STRSTARTS", "STRENDS")


class Filter(NamedTuple):
    tree: Tree
    variables: set[str]


def of(group: Group) -> list[Filter]:
    """The group's own filters, with each side of && as one."""
    trees = (tree_of(each) for each in group.elements if isinstance(each, Expression) and each.keyword == "FILTER")
    parts = (part for t in trees for part in (t.arguments if isinstance(t, Call) and t.name == "&&" else (t,)))
    return [Filter(part, variables(part)) for part in parts]


def variables(tree: Tree) -> set[str]:
    names = {part.name for part in subtrees(tree) if isinstance(part, Variable)}
    return names.union(*(_mentioned(part.group) for part in subtrees(tree) if isinstance(part, Exists)))


def _mentioned(group: Group) -> set[str]:
    names: set[str] = set()
    for element in descend(group):
        names.update(in_scope(element))
        if isinstance(element, Expression):
            names.update(token.value for token in element.tokens if token.kind == "variable")
    return names


def simplified(tree: Tree, bindable: Collection[str]) -> Tree:
    """A condition without what is settled already, as in a canned query's `!BOUND($library) || EXISTS {...}`."""
    match tree:
        case Call("BOUND", (Variable(name),)) if name not in bindable:
            return FALSE
        case Call("!", (argument,)):
            inner = simplified(argument, bindable)
            return TRUE if inner == FALSE else FALSE if inner == TRUE else Call("!", (inner,))
        case Call("||" | "&&" as sign, arguments):
            deciding, idle = (TRUE, FALSE) if sign == "||" else (FALSE, TRUE)
            parts = [part for each in arguments if (part := simplified(each, bindable)) != idle] or [idle]
            return deciding if deciding in parts else Call(sign, tuple(parts)) if parts[1:] else parts[0]
    return tree


def share_passing(condition: Tree) -> float:
    name = condition.name if isinstance(condition, Call) else ""
    return 0.001 if name in _SEARCHES else 0.05 if name in ("=", "IN", "SAMETERM") else 0.4


def can_be_joined(group: Group, outer: set[str], *, outermost: bool = True) -> bool:
    """Whether EXISTS, which puts the `outer` variables' values into the group, asks the same as a join with it.

    It does unless something within can tell that an outer variable is bound before the group has bound it itself. The
    outermost filters may: they become the join's condition.
    """
    bound: set[str] = set()
    for element in group.elements:
        match element:
            case Triples() | Values():
                fits = True
            case Expression("FILTER"):
                fits = outermost or element.variables & outer <= certain(group)
            case Expression():
                fits = (element.variables - {*element.assigned}) & outer <= bound and outer.isdisjoint(element.assigned)
            case Nested("UNION", groups):
                fits = all(can_be_joined(each, outer, outermost=False) for each in groups)
            case Nested("OPTIONAL", (inner,)):
                fits = _mentioned(inner) & outer <= bound and can_be_joined(inner, outer)
            case Query():
                fits = _subquery_can_be_joined(element, outer.intersection(in_scope(element)))
            case _:
                fits = False
        if not fits:
            return False
        bound |= certain(element)
    return True


def _subquery_can_be_joined(query: Query, outer: set[str]) -> bool:
    clauses = clauses_of(query)
    plain = all(each.tree == Variable(each.name) for each in clauses.selected)
    whole = not (clauses.group_by or clauses.having or clauses.offset) and clauses.limit is None
    return not outer or (plain and whole and can_be_joined(query.where, outer, outermost=False))
