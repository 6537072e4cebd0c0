"""The walk over one query: expands its patterns, repairs its plan, and notes the edits to its text."""

from collections.abc import Sequence

from msgspec.structs import replace

from unioncat.queries.rewriter import isbns, paths, plans
from unioncat.queries.rewriter.edits import Edits
from unioncat.queries.rewriter.expansion import Expansion, Link, Place
from unioncat.queries.rewriter.syntax import (
    Expression,
    Group,
    Nested,
    Query,
    Span,
    Term,
    Triple,
    Triples,
    Values,
    certain,
    descend,
    in_scope,
)
from unioncat.queries.tokens import string_value

_LONGEST_PLANNED = 40  # ordering is quadratic, and each LATERAL deepens the engine's recursion


class Rewriting:
    def __init__(self, expansion: Expansion, edits: Edits) -> None:
        self.expansion, self.edits = expansion, edits
        self._expanded: dict[Span, list[list[Link]]] = {}
        self._orders: dict[Span, list[Link]] = {}
        self._spelled_out = 0  # blocks written anew, which may hold variables of our own

    def run(self, query: Query) -> None:
        self.edits.made += isbns.comparisons(query, self.expansion.gives_isbn)
        before = len(self.edits.made)
        self._query(query, Place())
        if query.template_at is not None and len(self.edits.made) > before:
            self.edits.insert(query.template_at, self.edits.text[slice(*query.where.span)])

    def _query(self, query: Query, place: Place) -> None:
        before = self._spelled_out
        self._expand(query.where, place)
        if self._may_repair(place) and not query.values:
            self._repair_start(query.where)
        self._group(query.where, place)
        if query.star and self._spelled_out > before:
            names = [name for name in dict.fromkeys(in_scope(query)) if name not in self.expansion.helpers.names]
            names = sorted(names) if self.expansion.oxigraph else names  # the engine's own order for *
            self.edits.replace(query.star, " ".join(names) or self.expansion.helpers.fresh().text)
        for group in query.clauses.groups:
            self._group(group, replace(place, correlated=True))

    def _may_repair(self, place: Place) -> bool:
        return self.expansion.oxigraph and not place.correlated and not place.in_graph

    def _expand(self, group: Group, place: Place) -> None:
        classes = {
            name: frozenset(cell.value for row in element.rows if (cell := row[at]))
            for element in group.elements
            if isinstance(element, Values)
            for at, name in enumerate(element.variables)
            if name in certain(element)
        }
        place = replace(place, classes=classes)
        for element in group.elements:
            if isinstance(element, Triples) and element.span not in self._expanded:
                self._expanded[element.span] = [self.expansion.links(triple, place) for triple in element.triples]

    def _links(self, *blocks: object) -> list[Link]:
        spans = (block.span for block in blocks if isinstance(block, Triples))
        return [link for span in spans for links in self._expanded[span] for link in links]

    def _group(self, group: Group, place: Place) -> None:
        self._expand(group, place)
        self._write([element for element in group.elements if isinstance(element, Triples)])
        for at, element in enumerate(group.elements):
            match element:
                case Query():
                    self._query(element, place)
                case Expression(groups=groups):
                    for inner in groups:
                        self._group(inner, replace(place, correlated=True))
                case Nested(keyword, groups) if keyword != "SERVICE":
                    within = replace(place, in_graph=True) if keyword == "GRAPH" else place
                    within = replace(within, correlated=True, lateral=True) if keyword == "LATERAL" else within
                    if keyword in ("OPTIONAL", "MINUS") and self._may_repair(place) and at < _LONGEST_PLANNED:
                        self._repair(group, at, element, place)
                    for inner in groups:
                        self._group(inner, within)

    def _write(self, blocks: list[Triples]) -> None:
        changes = [None if block.span in self._orders else self._in_place(block) for block in blocks]
        for block, edits in zip(blocks, changes, strict=True):
            if edits is None or (block.labelled and None in changes):
                order = self._orders.get(block.span)
                lines = plans.in_order(order) if order else [link.text for link in self._links(block)]
                self.edits.replace_lines(block.span, lines)
                self._spelled_out += 1
            else:
                self.edits.made += edits

    def _in_place(self, block: Triples) -> list[tuple[Span, str]] | None:
        """The edits to verbs and objects that rewrite `block`, or None if that takes more."""
        verbs: dict[Span, paths.Path | Term] = {}
        edits: dict[Span, str] = {}
        for triple, links in zip(block.triples, self._expanded[block.span], strict=True):
            verb, value = _rejoined(triple, links), links[-1].object
            if verb is None or (triple.verb_span and verbs.setdefault(triple.verb_span, verb) != verb):
                return None
            if verb != triple.verb and not isinstance(verb, Term):
                if not triple.verb_span:
                    return None
                edits[triple.verb_span] = paths.written(verb)
            if value is not triple.object:
                if not triple.verb_span or not triple.object.span:
                    return None
                edits[triple.object.span] = value.text
        fixed = any(triple.verb_span is None and triple.object.text.startswith("<<(") for triple in block.triples)
        return None if edits and fixed else list(edits.items())  # an annotation shares its verb with its neighbours

    def _repair_start(self, where: Group) -> None:
        """Makes the engine start from what the query names most narrowly."""
        first = next((element for element in where.elements if not isinstance(element, Expression)), None)
        if first is None or first is not where.elements[0] or not isinstance(first, Triples):
            return
        links = self._links(first)
        joined = [e for e in where.elements[1:] if not isinstance(e, Expression | Nested) or e.keyword == "UNION"]
        if len(links) > _LONGEST_PLANNED or not plans.substitutable(Group((first,), first.span), set()):
            return
        if not any(map(plans.is_narrow, self._links(*where.elements))):
            self._pin(where, first)
        elif not joined and (order := plans.better_start(links)):
            self._orders[first.span] = order

    def _pin(self, where: Group, first: Triples) -> None:
        """Looks up the values that a FILTER asks for, where the engine would test every one. The FILTER stays."""
        if any(isinstance(element, Values | Query) for element in descend(where)):
            return
        edited = dict(self.edits.made)
        for element in where.elements:
            found = plans.pinned(element)
            if found and found[0] in certain(first) and isinstance(element, Expression):
                constants: dict[tuple[str, str], str] = {}
                for token in (element.tokens[at] for at in found[1]):
                    text = edited.get((token.start, token.end), self.edits.text[token.start : token.end])
                    value = string_value(token._replace(value=text)) if token.kind == "string" else token.value
                    constants[token.kind, value] = text
                self.edits.insert(first.span[0], f"VALUES {found[0]} {{ {' '.join(constants.values())} }}")
                return

    def _repair(self, group: Group, at: int, nested: Nested, place: Place) -> None:
        """Runs an OPTIONAL or a MINUS for each row before it, where the engine would run it over the whole store."""
        left, (right,) = Group(group.elements[:at], group.span), nested.groups
        first = right.elements[0] if right.elements else None
        optional, bound = nested.keyword == "OPTIONAL", certain(left)
        outer = set(in_scope(left if optional else group))
        if not isinstance(first, Triples) or not plans.substitutable(right, outer, optional=optional):
            return
        for inner in (right, *(g for e in descend(right) if isinstance(e, Nested) for g in e.groups)):
            self._expand(inner, place)
        blocks = [e for e in descend(right) if isinstance(e, Triples) and e.span in self._expanded]
        links = self._links(first)
        if len(links) > _LONGEST_PLANNED or any(outer.intersection(link.listed) for link in self._links(*blocks)):
            return
        order = plans.route(links, bound)
        if not order or plans.fans_out(order, bound) or not _hangs_together(right, bound):
            return
        few_rows = any(map(plans.is_narrow, self._links(*left.elements))) or any(
            isinstance(element, Values | Query) or plans.pinned(element) for element in group.elements
        )
        if optional:
            if (len(links) == len(right.elements) == 1) or (any(map(plans.is_narrow, links)) and not few_rows):
                return
            self.edits.insert(nested.keyword_span[0], "LATERAL {")
            self.edits.insert(right.span[1], "}")
        elif few_rows and plans.mentioned(right) & outer <= bound & certain(right):
            self.edits.replace(nested.keyword_span, "FILTER NOT EXISTS")
        else:
            return
        if len(links) > 1 and not plans.has_one_start(links, bound):
            self._orders[first.span] = order


def _hangs_together(group: Group, bound: set[str]) -> bool:
    """Whether only filters, BINDs and OPTIONALs on what is bound follow the group's first patterns.

    Anything else might be cheap once but dear for every row.
    """
    bound = bound | certain(group.elements[0])
    for element in group.elements[1:]:
        if isinstance(element, Nested) and element.keyword == "OPTIONAL":
            inner = element.groups[0].elements
            if len(inner) != 1 or not isinstance(inner[0], Triples) or len(inner[0].triples) != 1:
                return False
            if not bound.intersection(inner[0].triples[0].subject.variables):
                return False
        elif not isinstance(element, Expression):
            return False
    return True


def _rejoined(triple: Triple, links: Sequence[Link]) -> paths.Path | Term | None:
    """The verb that says `links` between the triple's subject and some object, if one does."""
    ends = [triple.subject, *(link.object for link in links[:-1])]
    if any(link.block or link.subject is not end for link, end in zip(links, ends, strict=True)):
        return None
    verbs = [link.verb for link in links if not isinstance(link.verb, Term)]
    return paths.sequence(verbs) if verbs else triple.verb
