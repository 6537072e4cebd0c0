"""The walk over one query that replaces patterns in a view's terms by patterns over the stored graph."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import suppress

from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.queries.rewriter.substitution import only_selects
from unioncat.queries.rewriter.views.branches import Branch, Clash
from unioncat.queries.rewriter.views.choices import Shapes, SourceChoice, combined, narrowed, parted
from unioncat.queries.rewriter.views.sources import STORED, TripleSource, Views
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import (
    Computed,
    Element,
    Expression,
    Group,
    Nested,
    Query,
    Term,
    Triple,
    Triples,
    Values,
    descend,
    is_filter,
)
from unioncat.queries.sparql.paths import Alternative, Repeat, Step
from unioncat.queries.sparql.triple_patterns import FreshVariables

_MOST_BRANCHES = 500


class TooManyBranches(UnioncatError):
    """The query's patterns can match the views in more ways than can be run."""


class Unfolding:
    """Serves one query. `stored_form(triple)` is the spelling in which the graph has a pattern's constant."""

    def __init__(
        self, views: Views, helpers: FreshVariables, stored_form: Callable[[Triple], Term], *, oxigraph: bool
    ) -> None:
        self._views, self._helpers, self._stored_form, self._oxigraph = views, helpers, stored_form, oxigraph
        self._open: set[str] = set()
        self._in_patterns: Counter[str] = Counter()
        self._shown: set[str] = set()
        self.repeated: list[str] = []  # the views' properties under *, + or ?, which are not followed

    def applied(self, query: Query, shown: Set[str], vocabularies: Set[str]) -> Query:
        """`shown` are the variables of a CONSTRUCT's template; `vocabularies` are open whatever the query names."""
        elements = list(descend(query))
        triples = [triple for each in elements if isinstance(each, Triples) for triple in each.triples]
        self._open = set(vocabularies).union(*map(self._views.opened_by, triples))
        if not self._open:
            return query
        self._in_patterns.update(name for triple in triples for name in triple.variables)
        self._shown = set(shown)
        for each in elements:
            if isinstance(each, Expression):
                self._shown.update(token.value for token in each.tokens)
            elif not isinstance(each, Triples | Query):
                self._shown.update(each.variables)
        return self._query(query, {}, False)[0]

    def _query(self, query: Query, outer: Shapes, correlated: bool) -> tuple[Query, Shapes]:
        passed = {name: outer[name] for name in query.projected if name in outer} if only_selects(query) else {}
        where, own = self._group(query.where, passed, correlated)
        clauses = replace(query.clauses, groups=tuple(self._group(each, own, True)[0] for each in query.clauses.groups))
        selected = (name for name in query.projected if name in own and name not in clauses.assigned)
        return replace(query, where=where, clauses=clauses), {name: own[name] for name in selected}

    def _group(self, group: Group, outer: Shapes, correlated: bool) -> tuple[Group, Shapes]:
        """`outer` is what the patterns joined with the group allow of their variables. Gives the group's own too."""
        elements: list[Element] = []
        own: dict[str, frozenset[str]] = {}
        for element in _with_blocks_joined(group):
            allowed = {**outer, **own}
            match element:
                case Triples(triples):
                    made, shapes = self._block(triples, allowed, correlated)
                    elements += made
                    own.update(shapes)
                case Nested("UNION", groups):
                    branches = [self._group(each, allowed, correlated) for each in groups]
                    elements.append(replace(element, groups=tuple(branch for branch, _ in branches)))
                    for name in set.intersection(*(set(shapes) for _, shapes in branches)):
                        own[name] = frozenset().union(*(shapes[name] for _, shapes in branches))
                case Query():
                    query, shapes = self._query(element, allowed, correlated)
                    elements.append(query)
                    own.update(shapes)
                case Values(names, rows):
                    elements.append(element)
                    for at, name in enumerate(names):
                        if all((cell := row[at]) and not any(self._views.with_node(cell)) for row in rows):
                            own[name] = frozenset({STORED})
                case _:
                    elements.append(self._dependent(element, own, correlated))
        return replace(group, elements=tuple(elements)), own

    def _dependent(self, element: Element, own: Shapes, correlated: bool) -> Element:
        """Only what its own group has bound before it may narrow an OPTIONAL, a MINUS or an EXISTS."""
        is_lateral = isinstance(element, Nested) and element.keyword == "LATERAL"
        correlated = correlated or is_lateral or isinstance(element, Expression)
        return building.with_groups(element, lambda group: self._group(group, own, correlated)[0])

    def _block(self, triples: Sequence[Triple], outer: Shapes, correlated: bool) -> tuple[list[Element], Shapes]:
        triples = list(map(self._views.without_node, triples))
        mixed = [triple for triple in triples if self._is_mixed(triple)]
        choices = [SourceChoice(triple, self._sources(triple)) for triple in triples if triple not in mixed]
        choices, shapes = narrowed(choices, outer)
        plain = [choice.triple for choice in choices if choice.sources == [TripleSource()]]
        found: list[Element] = [Triples(tuple(plain))] if plain else []
        for part in parted([choice for choice in choices if choice.sources != [TripleSource()]], shapes):
            found += self._part(part, correlated)
        return found + [self._alternatives(triple, shapes, correlated) for triple in mixed], shapes

    def _from_views(self, triple: Triple) -> list[TripleSource]:
        return [source for source in self._views.sources(triple) if source.vocabulary in self._open]

    def _viewed(self, triple: Triple, path: paths.Path) -> list[Step]:
        steps = (step for step in paths.walk(path) if isinstance(step, Step))
        return [step for step in steps if self._from_views(replace(triple, verb=step))]

    def _is_mixed(self, triple: Triple) -> bool:
        """Whether it is a choice between longer paths, some of them in a view's terms."""
        path = triple.verb
        is_long = isinstance(path, Alternative) and not all(isinstance(part, Step) for part in path.parts)
        return is_long and isinstance(path, Alternative) and bool(self._viewed(triple, path))

    def _alternatives(self, triple: Triple, shapes: Shapes, correlated: bool) -> Element:
        assert isinstance(triple.verb, Alternative)
        routes = [building.legs(replace(triple, verb=part), self._helpers) for part in triple.verb.parts]
        self._in_patterns.update(name for route in routes for leg in route for name in leg.variables)
        either = building.union(self._block(route, shapes, correlated)[0] for route in routes)
        return building.once(triple.variables, [either]) if self._oxigraph else either

    def _sources(self, triple: Triple) -> list[TripleSource]:
        path = triple.verb
        if isinstance(path, Term | Step):
            found = self._from_views(triple)
            return [TripleSource()] * (not found or self._views.is_stored(triple)) + found
        if isinstance(path, Alternative) and all(isinstance(part, Step) for part in path.parts):
            steps = [replace(triple, verb=part) for part in path.parts]
            found = [source for step in steps for source in self._from_views(step)]
            return [TripleSource()] * (not found or any(map(self._views.is_stored, steps))) + found
        if isinstance(path, Repeat):
            self.repeated += [step.iri for step in self._viewed(triple, path)]
        return [TripleSource()]

    def _part(self, choices: Sequence[SourceChoice], correlated: bool) -> list[Element]:
        """Patterns that are joined through nodes, as a union of the ways in which they can all hold."""
        here = Counter(name for choice in choices for name in choice.triple.variables)
        branches = list(self._branches(choices))
        if not branches:
            return [Values(tuple(here), ())]
        wanted = [name for name in here if name in self._shown or self._in_patterns[name] > here[name]]
        ways: list[list[Element]] = []
        for alike in _overlapping(branches, list(here)):
            first = alike[0].elements(wanted, self._stored_form)
            # Within EXISTS a BIND would replace the row's own value, where a subquery's is compared with it.
            binds = correlated and any(isinstance(each, Computed) for each in first)
            if len(alike) == 1 and not binds and not alike[0].may_repeat(self._oxigraph):
                ways.append(first)
                continue
            whole = [branch.elements(here, self._stored_form) for branch in alike]
            inner = [building.union(whole)] if whole[1:] else whole[0]
            ways.append([building.once(here, inner, grouped=not self._oxigraph)])
        is_simple = len(ways) == 1 and all(isinstance(each, Triples | Nested) for each in ways[0])
        return ways[0] if is_simple else [building.union(ways)]

    def _branches(self, choices: Sequence[SourceChoice]) -> Iterator[Branch]:
        for count, chosen in enumerate(combined(choices)):
            if count == _MOST_BRANCHES:
                raise TooManyBranches(
                    f"the query's patterns can match the views in over {_MOST_BRANCHES} ways: "
                    "name the properties or the classes of its nodes"
                )
            with suppress(Clash):
                yield Branch(chosen, self._helpers, self._views.stored_with)


def _with_blocks_joined(group: Group) -> list[Element]:
    """Triples that only FILTERs part are one block. The FILTERs come last, where all that binds a variable is known."""
    found: list[Element] = []
    filters: list[Element] = []
    for element in group.elements:
        if is_filter(element):
            filters.append(element)
        elif isinstance(element, Triples) and found and isinstance(found[-1], Triples):
            found[-1] = Triples(found[-1].triples + element.triples)
        else:
            found.append(element)
    return found + filters


def _overlapping(branches: Sequence[Branch], names: Sequence[str]) -> list[list[Branch]]:
    """In sets such that two branches of different sets never give the same solution."""

    def differ(one: tuple[str, ...] | None, other: tuple[str, ...] | None) -> bool:
        return one != other and (bool(one and other) or (one or other or ("",))[0] == "node")

    signatures = {branch: [branch.signature(name) for name in names] for branch in branches}
    sets: list[list[Branch]] = []
    for branch, own in signatures.items():
        met = [each for each in sets if not all(any(map(differ, own, signatures[other])) for other in each)]
        sets = [*(each for each in sets if each not in met), [*(other for each in met for other in each), branch]]
    return sets
