"""Divides a group into the runs of patterns that may be joined in any order."""

from collections.abc import Iterator

from unioncat.queries.rewriter.joins import Joined, joined
from unioncat.queries.rewriter.substitution import RowVariables, only_selects
from unioncat.queries.sparql import building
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
    iri,
    is_filter,
    mentioned,
    string,
)
from unioncat.queries.sparql.tokens import string_value

_LONGEST = 100  # each LATERAL deepens the engine's recursion
_FEW_VALUES = 20


class TooLarge(Exception):
    """Ordering this query would take longer than it is likely to save."""


def _is_barrier(element: Element) -> bool:
    """Whether it acts on the rows before it, or is otherwise not to be moved."""
    if isinstance(element, Nested):
        return element.keyword != "UNION"
    return isinstance(element, Expression) and element.keyword == "BIND" and not isinstance(element, Computed)


def until_barrier(group: Group) -> Iterator[Element]:
    for element in group.elements:
        if _is_barrier(element):
            return
        yield element


def runs_of(group: Group, outer: RowVariables) -> list[tuple[list[Joined], Element | None]]:
    """The parts that may be joined in any order, each with the OPTIONAL, MINUS or BIND that then acts on them.

    A later part moves to the front if that changes nothing for those that it passes.
    """
    runs: list[tuple[list[Joined], Element | None]] = [([], None)]
    bound: set[str] = set()
    unsettled: set[str] = set()  # variables that a barrier may find unbound
    for element in group.elements:
        if _is_barrier(element):
            unsettled |= mentioned(element) - bound
            runs[-1:] = (runs[-1][0], element), ([], None)
        elif not is_filter(element):
            for part in _parts(element, outer):
                moves = bound and not isinstance(element, Computed) and unsettled.isdisjoint(part.gives.possible)
                runs[0 if moves else -1][0].append(part)
                bound |= part.gives.certain if len(runs) == 1 else set()
    if sum(len(parts) + 1 for parts, _ in runs) > _LONGEST:
        raise TooLarge
    for values in filter(None, map(_pinned, group.elements)):
        if bound.issuperset(values.variables) and outer.possible.isdisjoint(values.variables):
            runs[0][0].append(joined(values, spare=True))
    return runs


def _parts(element: Element, outer: RowVariables) -> list[Joined]:
    is_given = isinstance(element, Computed) and element.assigned[0] in outer.certain
    if is_given and isinstance(element, Computed) and element.entity not in ("", *outer.possible):
        # The row has a view's node, whose IRI tells the entity to start from.
        node = element.assigned[0]
        entity = Term("other", f'COALESCE(IRI(STRBEFORE(STR({node}), "#")), {node})', variables=(node,))
        return [joined(element), joined(building.computed(element.entity, entity))]
    if isinstance(element, Triples):
        return [joined(Triples((triple,))) for triple in element.triples]
    if isinstance(element, Values):
        return [joined(element, leads=len(element.rows) > _FEW_VALUES)]
    inner = element.groups[0].elements if isinstance(element, Nested) else ()
    return [joined(element, leads=any(isinstance(each, Query) and not only_selects(each) for each in inner))]


def _pinned(element: Element) -> Values | None:
    """The constants of `FILTER(?v = c)` or `FILTER(?v IN (...))`, if they are IRIs or plain strings."""
    if not isinstance(element, Expression) or element.keyword != "FILTER":
        return None
    tokens = element.tokens
    shape = "".join({"variable": "v", "iri": "c", "string": "c"}.get(t.kind, t.value) for t in tokens)
    if shape not in ("(v=c)", "(c=v)", f"(vIN({','.join('c' * shape.count('c'))}))"):
        return None
    constants: list[Term] = [
        iri(t.value) if t.kind == "iri" else string(string_value(t)) for t in tokens if t.kind in ("iri", "string")
    ]
    name = next(token.value for token in tokens if token.kind == "variable")
    return Values((name,), tuple((constant,) for constant in dict.fromkeys(constants)))
