"""Applies the better plans of `plans` to a query for Oxigraph."""

from msgspec import Struct
from msgspec.structs import replace

from unioncat.queries.rewriter import plans
from unioncat.queries.rewriter.expansion import Expansion, PatternContext, PatternEdge
from unioncat.queries.sparql.algebra import (
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Span,
    Triples,
    Values,
    certain,
    in_scope,
)
from unioncat.queries.sparql.edits import Edits
from unioncat.queries.sparql.tokens import string_value

_LONGEST = 40  # ordering is quadratic, and each LATERAL deepens the engine's recursion
_DEEPEST = 8  # the checks are cubic in depth


class _Route(Struct, frozen=True):
    group: Span
    block: Span
    links: list[PatternEdge]
    first: bool  # nothing stands before it in its group
    obvious: bool  # the engine would find this start itself


class PlanRepairs:
    """Reorders and rewrites the parts of one query that Oxigraph would plan badly."""

    def __init__(self, expansion: Expansion, edits: Edits) -> None:
        self.expansion, self.edits = expansion, edits
        self.ordered: dict[Span, list[str]] = {}  # new text for blocks whose order is now fixed
        self._per_row: set[Span] = set()  # groups that now run for each row, so must never read the whole store

    def repair(self, group: Group, place: PatternContext) -> None:
        if not 0 < len(group.elements) <= _LONGEST or _depth(group) > _DEEPEST:
            return
        # The engine may prefer to start anywhere else once it thinks that the rows so far are many.
        may_stray = place.alone and self._start(group)
        for at, element in enumerate(group.elements):
            left = Group(group.elements[:at], group.span)
            match element:
                case Expression("FILTER", groups=groups) if place.alone:
                    for inner in groups:
                        self._exists(inner, certain(group), place)
                case Nested("OPTIONAL"):
                    self._optional(group, left, element, place)
                    may_stray = True
                case Nested("MINUS") if place.alone:  # in an OPTIONAL, a FILTER would see the outer row
                    self._minus(group, left, element, place)
                case Triples() | Nested("UNION") if at and may_stray and place.alone and self._has_start(left):
                    self._follow(group, left, element, place)

    def _links(self, *elements: Element) -> list[PatternEdge]:
        blocks = (element for element in elements if isinstance(element, Triples))
        return [link for block in blocks for links in self.expansion.expanded[block.span] for link in links]

    def _is_narrow(self, group: Group) -> bool:
        return any(map(plans.is_narrow, self._links(*group.elements)))

    def _has_start(self, left: Group) -> bool:
        first = left.elements[0]
        return self._is_narrow(left) or (isinstance(first, Triples) and first.span in self.ordered)

    def _has_few_rows(self, group: Group, left: Group) -> bool:
        return self._is_narrow(left) or any(isinstance(e, Values | Query) or plans.pinned(e) for e in group.elements)

    def _start(self, group: Group) -> bool:
        """Makes the engine start from what the query names most narrowly. True if that fixed an order."""
        first = group.elements[0]
        if not isinstance(first, Triples) or any(isinstance(e, Values | Query) for e in group.elements):
            return False
        links = self._links(first)
        if len(links) > _LONGEST or not plans.substitutable(Group((first,), first.span), set()):
            return False
        if not any(map(plans.is_narrow, links)) and (self._is_narrow(group) or self._pin(group, first)):
            return False
        unions = any(isinstance(e, Nested) and e.keyword in ("UNION", "GRAPH", "SERVICE") for e in group.elements)
        if unions and not any(map(plans.is_narrow, links)):  # a better start may lie within
            return False
        if order := plans.better_start(links):
            self.ordered[first.span] = plans.in_order(order)
        elif lines := plans.classes_last(links):
            self.ordered[first.span] = lines
        return first.span in self.ordered

    def _pin(self, group: Group, first: Triples) -> bool:
        """Looks up the values that a FILTER asks for, where the engine would test every one. The FILTER stays."""
        for name, tokens in filter(None, map(plans.pinned, group.elements)):
            if name in certain(first):
                edited = dict(self.edits.made)  # an ISBN may have been respelled
                constants: dict[tuple[str, str], str] = {}
                for token in tokens:
                    text = edited.get((token.start, token.end), self.edits.text[token.start : token.end])
                    value = string_value(token._replace(value=text)) if token.kind == "string" else token.value
                    constants[token.kind, value] = text
                self.edits.insert(first.span[0], f"VALUES {name} {{ {' '.join(constants.values())} }}")
                return True
        return False

    def _routes(self, group: Group, bound: set[str], outer: set[str], place: PatternContext) -> list[_Route] | None:
        """How to follow each block of `group` from the `bound` variables, if that is cheap and may be written."""
        self.expansion.expand(group, place)
        found: list[_Route] = []
        for at, element in enumerate(group.elements):
            if isinstance(element, Triples):
                links = self._links(element)
                order = plans.route(links, bound) if len(links) <= _LONGEST else None
                if not order or plans.fans_out(order, bound) or any(outer.intersection(k.listed) for k in links):
                    return None
                found.append(_Route(group.span, element.span, order, at == 0, plans.has_one_start(order, bound)))
            for inner in element.groups if isinstance(element, Nested) else ():
                if not (within := self._routes(inner, bound, outer, place)):
                    return None
                found += within
            bound = bound | certain(element)
        return found

    def _keep(self, routes: list[_Route], *, force: bool = False) -> None:
        for route in routes:
            self._per_row.add(route.group)
            if not route.first:
                self.ordered[route.block] = [f"LATERAL {{ {route.links[0].text} }}", *plans.in_order(route.links)[1:]]
            elif len(route.links) > 1 and (force or not route.obvious):
                self.ordered[route.block] = plans.in_order(route.links)

    def _optional(self, group: Group, left: Group, optional: Nested, place: PatternContext) -> None:
        """Runs an OPTIONAL for each row before it, where the engine would run it over the whole store."""
        (right,), outer = optional.groups, set(in_scope(left))
        if not plans.substitutable(right, outer, optional=True):
            return
        surely = self._routes(right, certain(left), outer, place)
        # A row that lacks the variable to start from pairs with every match, whatever the plan.
        routes = surely or self._routes(right, outer, outer, place)
        links = [link for route in routes or () for link in route.links]
        if not routes or (surely and len(links) == len(right.elements) == 1 and not links[0].block):
            return
        if group.span in self._per_row or self._has_few_rows(group, left) or not any(map(plans.is_narrow, links)):
            self._wrap((optional.keyword_span[0], right.span[1]))
            self._keep(routes, force=not surely)

    def _minus(self, group: Group, left: Group, minus: Nested, place: PatternContext) -> None:
        """MINUS is NOT EXISTS if both sides always bind the variables that they share, and they share some."""
        (right,), bound, outer = minus.groups, certain(left), set(in_scope(group))
        shared = plans.mentioned(right) & outer
        if not shared or not shared <= bound & certain(right) or not self._has_few_rows(group, left):
            return
        if plans.substitutable(right, outer) and (routes := self._routes(right, bound, outer, place)):
            self.edits.replace(minus.keyword_span, "FILTER NOT EXISTS")
            self._keep(routes)

    def _exists(self, inner: Group, bound: set[str], place: PatternContext) -> None:
        """Starts an EXISTS from the row that it tests, not from a constant within it."""
        if all(isinstance(element, Triples | Expression) for element in inner.elements):
            routes = plans.substitutable(inner, set()) and self._routes(inner, bound, set(in_scope(inner)), place)
            self._keep(routes or [])

    def _follow(self, group: Group, left: Group, element: Triples | Nested, place: PatternContext) -> None:
        """Runs a later part for each of the few rows before it."""
        part, outer = Group((element,), group.span), set(in_scope(left))
        if any(isinstance(each, Values | Query) for each in group.elements) or not plans.substitutable(part, outer):
            return
        routes = self._routes(part, certain(left), outer, place)
        if routes and isinstance(element, Nested):
            self._wrap((element.groups[0].span[0], element.groups[-1].span[1]))
            self._keep(routes)
        elif routes:
            self._keep([replace(routes[0], first=False)])

    def _wrap(self, span: Span) -> None:
        self.edits.insert(span[0], "LATERAL {")
        self.edits.insert(span[1], "}")


def _depth(group: Group) -> int:
    return 1 + max((_depth(inner) for e in group.elements if isinstance(e, Nested) for inner in e.groups), default=0)
