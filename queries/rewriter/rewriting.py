"""The walk over one query: expands its patterns, repairs its plan, and notes the edits to its text."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from unioncat.queries.rewriter import isbns
from unioncat.queries.rewriter.expansion import Expansion, PatternContext, PatternEdge
from unioncat.queries.rewriter.repairs import PlanRepairs
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Expression, Group, Nested, Query, Span, Term, Triple, Triples, in_scope
from unioncat.queries.sparql.edits import Edits

_OWN_VARIABLE = re.compile(r"\?_\d+")


class Rewriting:
    """The rewriting of one query, collected as edits to its text."""

    def __init__(self, expansion: Expansion, edits: Edits) -> None:
        self.expansion, self.edits = expansion, edits
        self._repairs = PlanRepairs(expansion, edits)
        self._leaks = 0  # blocks written with variables of our own, which * must not show

    def run(self, query: Query) -> None:
        self.edits.made += isbns.comparisons(query, self.expansion.gives_isbn)
        self._query(query, PatternContext())
        if query.template_at is not None and self.edits.made:
            self.edits.insert(query.template_at, self.edits.text[slice(*query.where.span)])

    def _query(self, query: Query, place: PatternContext) -> None:
        before = self._leaks
        self._group(query.where, replace(place, alone=not query.values, existential=False))
        if query.star and self._leaks > before:
            names = [name for name in dict.fromkeys(in_scope(query)) if name not in self.expansion.helpers.names]
            names = sorted(names) if self.expansion.oxigraph else names  # the engine's own order for *
            self.edits.replace(query.star, " ".join(names) or self.expansion.helpers.fresh().text)
        self._leaks = before
        self._exists(query.clauses, place)

    def _exists(self, expression: Expression, place: PatternContext) -> None:
        before = self._leaks
        for group in expression.groups:
            self._group(group, replace(place, correlated=True, existential=True))
        self._leaks = before

    def _group(self, group: Group, place: PatternContext) -> None:
        self.expansion.expand(group, place)
        if self.expansion.oxigraph and not place.correlated and not place.in_graph:
            self._repairs.repair(group, place)
        self._write([element for element in group.elements if isinstance(element, Triples)])
        for element in group.elements:
            match element:
                case Query():
                    self._query(element, place)
                case Expression():
                    self._exists(element, place)
                case Nested(keyword, groups) if keyword != "SERVICE":
                    within = PatternContext(
                        correlated=place.correlated or keyword == "LATERAL",
                        lateral=place.lateral or keyword == "LATERAL",
                        existential=place.existential,
                        in_graph=place.in_graph or keyword == "GRAPH",
                        alone=place.alone and keyword == "UNION" and len(group.elements) == 1,
                    )
                    for inner in groups:
                        self._group(inner, within)

    def _write(self, blocks: list[Triples]) -> None:
        ordered = self._repairs.ordered
        changes = [None if block.span in ordered else self._in_place(block) for block in blocks]
        anew = None in changes
        for block, edits in zip(blocks, changes, strict=True):
            if edits is not None and not (block.labelled and anew):
                self.edits.made += edits
                continue
            lines = ordered.get(block.span) or [k.text for links in self.expansion.expanded[block.span] for k in links]
            self.edits.replace_lines(block.span, lines)
            self._leaks += not self.expansion.helpers.names.isdisjoint(_OWN_VARIABLE.findall(" ".join(lines)))

    def _in_place(self, block: Triples) -> list[tuple[Span, str]] | None:
        """The edits to verbs and objects that rewrite `block`, or None if that takes more."""
        verbs: dict[Span, paths.Path | Term] = {}
        edits: dict[Span, str] = {}
        for triple, links in zip(block.triples, self.expansion.expanded[block.span], strict=True):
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


def _rejoined(triple: Triple, links: Sequence[PatternEdge]) -> paths.Path | Term | None:
    """The verb that says `links` between the triple's subject and some object, if one does."""
    ends = [triple.subject, *(link.object for link in links[:-1])]
    if any(link.block or link.subject is not end for link, end in zip(links, ends, strict=True)):
        return None
    verbs = [link.verb for link in links if not isinstance(link.verb, Term)]
    return paths.sequence(verbs) if verbs else triple.verb
