"""When a part of a query may be run once for each row before it.

`A LATERAL { B }` runs B with each row of A put in. That equals a join whenever B gives the same rows with A's values
put in as it gives alone and then compared with them.
"""

from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import (
    Computed,
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triples,
    Values,
    certain,
    is_filter,
    mentioned,
    variable,
)


class RowVariables(NamedTuple):
    """The variables that the row so far always has, and those that it may have."""

    certain: frozenset[str] = frozenset()
    possible: frozenset[str] = frozenset()

    def within(self, names: Set[str]) -> "RowVariables":
        return RowVariables(self.certain & names, self.possible & names)


def substitutable(group: Group, row: RowVariables, *, optional: bool = False) -> bool:
    """Whether putting the row's values into `group` only selects among its solutions.

    It does if no FILTER, BIND or inner OPTIONAL can see an outer variable that the group has not bound itself by
    then. The filters of an `optional` group see the outer row in either form.
    """
    bound: set[str] = set()
    for element in group.elements:
        if is_filter(element):
            if not optional and not mentioned(element) & row.possible <= certain(group):
                return False
        elif not takes(element, row, bound):
            return False
        elif len(group.elements) > 1:
            bound |= certain(element)
    return True


def takes(element: Element, row: RowVariables, bound: Set[str] = frozenset()) -> bool:
    """As `substitutable`, for one element of a group that has bound these variables before it."""
    outer = row.possible
    match element:
        case Triples():
            return not is_negated(element)
        case Computed():  # it becomes a test of a value that the row has
            return outer.intersection(element.assigned) <= row.certain
        case Expression("BIND"):
            return mentioned(element) & outer <= bound and outer.isdisjoint(element.assigned)
        case Values():  # LATERAL does not let VALUES name a variable of the row
            return outer.isdisjoint(element.variables)
        case Nested("UNION", groups):
            return all(substitutable(group, row) for group in groups)
        case Nested("OPTIONAL", (group,)):
            return mentioned(group) & outer <= bound and substitutable(group, row, optional=True)
        case Query() if only_selects(element):
            shared = mentioned(element.where) & outer
            return shared <= certain(element) and substitutable(element.where, row)
    return False


def as_tests(group: Group, given: frozenset[str]) -> Group:
    """LATERAL lets nothing bind a variable that its row has `given`, so a computed value is compared with that."""

    def element(part: Element) -> Element:
        if isinstance(part, Computed) and part.assigned[0] in given:
            return building.same_term(variable(part.assigned[0]), part.source)
        passed = given.intersection(part.projected) if isinstance(part, Query) else given
        return building.with_groups(part, lambda inner: as_tests(inner, passed))

    return replace(group, elements=tuple(map(element, group.elements))) if given else group


def is_negated(block: Triples) -> bool:
    """Oxigraph counts the matches of `!p` differently once both ends are known."""
    return any(_negates(triple.verb) for triple in block.triples if not isinstance(triple.verb, Term | paths.Step))


@lru_cache(maxsize=512)
def _negates(path: paths.Path) -> bool:
    return any(isinstance(part, paths.Negated) for part in paths.walk(path))


def only_selects(query: Query) -> bool:
    """Whether it has no clause but a list of variables, with or without DISTINCT."""
    tokens = query.clauses.tokens
    return not query.values and all(t.kind == "variable" or t.value in ("DISTINCT", "WHERE") for t in tokens)
