"""Chooses the order in which to join the patterns of one group."""

from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple

from unioncat.queries.rewriter.estimates import Estimate
from unioncat.queries.rewriter.substitution import RowVariables
from unioncat.queries.sparql.algebra import Computed, Element, Group, Nested, certain, in_scope, is_filter

_UNCONNECTED = 4  # a cross product must promise this many times fewer rows to be preferred
_WORTH_RETRYING = 500  # look-ups; a cheaper order is not worth the time that finding it takes
_STARTS = 3
_SEARCHES = ("CONTAINS", "STRSTARTS", "STRENDS", "REGEX", "=", "IN")
_WEAK = ("!", "!=", "NOT", "BOUND", "LANG", "ISIRI", "ISLITERAL")
_SEARCHED, _COMPARED = 0.02, 0.5  # the share of rows that such a FILTER is taken to pass
_FEW_FIRST, _FEW_NEXT = 30, 2  # rows


class Joined(NamedTuple):
    """One triple pattern, VALUES, UNION, subquery or computed value."""

    element: Element
    gives: RowVariables
    leads: bool = False  # it is run whole in any order, so the rest had best follow its rows
    spare: bool = False  # a FILTER's constants, which are of use only before their variable is bound

    def after(self, row: RowVariables) -> RowVariables:
        return RowVariables(row.certain | self.gives.certain, row.possible | self.gives.possible)


def joined(element: Element, *, leads: bool = False, spare: bool = False) -> Joined:
    possible = frozenset(element.variables if isinstance(element, Computed) else in_scope(element))
    sure = possible if isinstance(element, Computed) else frozenset(certain(element))
    return Joined(element, RowVariables(sure, possible), leads, spare)


# None for a part that cannot be run yet.
Estimating = Callable[[Joined, RowVariables], Estimate | None]


def sifted(estimate: Estimating, group: Group) -> Estimating:
    """Allows for the group's FILTERs, which the engine applies as soon as their variables are bound."""
    filters = [
        (test.variables, _SEARCHED if any(token.value in _SEARCHES for token in test.tokens) else _COMPARED)
        for test in group.elements
        if is_filter(test) and not test.groups and all(token.value not in _WEAK for token in test.tokens)
    ]

    def allowing(part: Joined, row: RowVariables) -> Estimate | None:
        found, bound = estimate(part, row), row.certain | part.gives.certain
        share = prod(passing for names, passing in filters if names <= bound and not names <= row.certain)
        return found and Estimate(found.rows * share, found.cost)

    return allowing if filters else estimate


def best_order(parts: Sequence[Joined], row: RowVariables, estimate: Estimating) -> list[Joined]:
    """Always the part that gives the fewest rows next; if that is costly, from a few other starts too."""
    starts = _ranked(parts, row, estimate)
    if not row.possible and any(part.leads for part in parts):
        starts = [start for start in starts if start[0].leads]
    best = _greedy(starts[0], parts, row, estimate)
    for start in starts[1:_STARTS]:
        if best[1].cost > max(_WORTH_RETRYING, start[1].cost):
            best = min(best, _greedy(start, parts, row, estimate), key=lambda plan: plan[1].cost)
    return best[0]


def _greedy(
    start: tuple[Joined, Estimate], parts: Sequence[Joined], row: RowVariables, estimate: Estimating
) -> tuple[list[Joined], Estimate]:
    order, whole, (chosen, step) = [], Estimate(1, 0), start
    while True:
        order.append(chosen)
        whole, row = whole.then(step), chosen.after(row)
        parts = [p for p in parts if p is not chosen and (not p.spare or row.possible.isdisjoint(p.gives.possible))]
        if not parts:
            return order, whole
        chosen, step = _ranked(parts, row, estimate)[0]


def _ranked(parts: Sequence[Joined], row: RowVariables, estimate: Estimating) -> list[tuple[Joined, Estimate]]:
    def rank(entry: tuple[Joined, Estimate]) -> float:
        part, (rows, cost) = entry
        apart = rows > 1 and row.possible and row.possible.isdisjoint(part.gives.possible)
        return rows * (_UNCONNECTED if apart else 1) + cost / 20

    def estimated(simple: bool) -> list[tuple[Joined, Estimate]]:
        chosen = (part for part in parts if simple == (part.leads or not isinstance(part.element, Nested)))
        return [(part, found) for part in chosen if (found := estimate(part, row))]

    # Estimating a UNION means planning it, which is wasted if a triple is as good as anything can be.
    found = sorted(estimated(True), key=rank)
    is_settled = found and rank(found[0]) <= (_FEW_NEXT if row.possible else _FEW_FIRST)
    return found if is_settled else sorted(found + estimated(False), key=rank)
