"""Constants that a query compares with a variable, and dates that it uses as numbers."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.queries.rewriter.constants import INTEGERS, ISSUED, XSD, YEAR, Constants, year_of
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import (
    NOWHERE,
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
    iri,
)
from unioncat.queries.sparql.operands import Operand, compared, is_calculated, is_grouped, operands
from unioncat.queries.sparql.paths import Path, Step
from unioncat.queries.sparql.tokens import Token
from unioncat.queries.sparql.triple_patterns import FreshVariables

_CASTS = INTEGERS | {"YEAR", *(XSD + name for name in ("integer", "decimal", "double", "float", "gYear"))}
_DAY = re.compile(r"[0-9]{4}(?=-\d\d)")
_YEAR_IN_TEXT = '<{xsd}integer>(REPLACE({date}, "^.*?([0-9]{{4}}).*$", "$1"))'


class _Binding(NamedTuple):
    """A triple pattern whose object is a variable, and the stored properties that can give its value."""

    triple: Triple
    steps: list[Step]


class Comparisons:
    """Serves one query. `stored(path)` is a path in stored terms."""

    def __init__(self, constants: Constants, stored: Callable[[Path], Path], helpers: FreshVariables) -> None:
        self._constants, self._stored, self._helpers = constants, stored, helpers
        self._bindings: dict[str, list[_Binding]] = defaultdict(list)
        self._otherwise_bound: set[str] = set()
        self._years: dict[Triple, Term] = {}

    def applied(self, query: Query) -> Query:
        elements = list(descend(query))
        if not any(map(_may_compare, elements)):
            return query
        for element in elements:
            self._note(element)
        query = self._compared(query, query)
        return self._with_years(query) if self._years else query

    def _note(self, element: Element) -> None:
        if isinstance(element, Expression):
            self._otherwise_bound.update(element.assigned)
        for triple in element.triples if isinstance(element, Triples) else ():
            steps = None if isinstance(triple.verb, Term) else paths.last_steps(self._stored(triple.verb))
            self._otherwise_bound.update(triple.subject.variables if steps else triple.variables)
            if steps and triple.object.kind == "variable":
                self._bindings[triple.object.value].append(_Binding(triple, steps))

    def _steps(self, name: str) -> list[Step]:
        found = () if name in self._otherwise_bound else self._bindings.get(name, ())
        return [step for binding in found for step in binding.steps]

    def _compared(self, query: Query, scope: Query) -> Query:
        def group(whole: Group) -> Group:
            return replace(whole, elements=tuple(map(element, whole.elements)))

        def element(part: Element) -> Element:
            if isinstance(part, Query):
                return self._compared(part, scope if part.span == NOWHERE else part)
            if isinstance(part, Values):
                return self._values(part)
            return building.with_groups(self._expression(part, scope) if isinstance(part, Expression) else part, group)

        clauses = self._expression(query.clauses, scope)
        before = sum(token.start < query.where.span[0] for token in clauses.tokens)
        return replace(
            query,
            where=group(query.where),
            clauses=replace(clauses, groups=tuple(map(group, clauses.groups))),
            values=query.values and self._values(query.values),
            where_at=query.where_at if clauses is query.clauses else before,
        )

    def _values(self, values: Values) -> Values:
        steps = [self._steps(name) for name in values.variables]
        if not any(steps):
            return values
        rows = (zip(row, steps, strict=True) for row in values.rows)
        respelled = self._constants.respelled
        return Values(values.variables, tuple(tuple(cell and respelled(s, cell) for cell, s in row) for row in rows))

    def _expression(self, expression: Expression, scope: Query) -> Expression:
        parts = operands(expression.tokens, _CASTS)
        changes = dict(self._changes(parts, scope))
        if not changes:
            return expression
        tokens: list[Token] = []
        for at, part in enumerate(parts):
            new, first = changes.get(at), part.tokens[0]
            if new and new.kind == "year" and not expression.keyword and is_grouped(parts, at):
                new = replace(new, text=f"MIN({new.text})")
            kind = "string" if new and new.kind == "string" else "text"
            tokens += [Token(kind, new.text, first.start, -2)] if new else part.tokens
        names = expression.variables.union(*(new.variables for new in changes.values()))
        return replace(expression, tokens=tuple(tokens), variables=names if expression.keyword else frozenset())

    def _changes(self, parts: Sequence[Operand], scope: Query) -> Iterator[tuple[int, Term]]:
        for at, part in enumerate(parts):
            if part.tokens[0].value in INTEGERS and (part.cast or _opens(parts, at + 1)):
                inner = f"({part.argument})" if part.cast else ""
                yield at, Term("other", iri(XSD + "integer").text + inner)
            if not part.term or part.term.kind != "variable" or not (steps := self._steps(part.term.value)):
                continue
            others = list(compared(parts, at))
            if any(map(self._constants.is_date, steps)):
                years = [(place, year) for place, term, _ in others if term.kind != "string" and (year := _year(term))]
                if part.cast or (not part.as_text and (years or is_calculated(parts, at))):
                    yield at, self._year_of(part.term.value, scope)
                    yield from years
                    continue
            if all(map(self._constants.is_integer, steps)) and (part.cast or not part.as_text):
                yield from [(at, part.term)] if part.cast in ("YEAR", XSD + "gYear") else ()
                yield from ((place, year) for place, term, _ in others if (year := _year(term)) and year != term)
            elif not part.cast:
                for place, term, equal in others:
                    if equal and (new := self._constants.respelled(steps, term)) is not term:
                        yield place, new

    def _year_of(self, name: str, scope: Query) -> Term:
        """The stored year for a date of publication, which knows other calendars; else the first four digits."""
        near = set(_own_triples(scope))
        bindings = self._bindings[name]
        issued = [b.triple for b in bindings if ISSUED in b.steps and b.triple in near]
        years = [self._years.setdefault(triple, self._helpers.fresh()).text for triple in issued]
        choices = years.copy()
        if any(binding.steps != [ISSUED] or binding.triple not in near for binding in bindings):
            choices.append(_YEAR_IN_TEXT.format(xsd=XSD, date=name))
        text = f"COALESCE({', '.join(choices)})" if choices[1:] else choices[0]
        return Term("year", text, variables=(name, *years))

    def _with_years(self, query: Query) -> Query:
        """A manifestation has at most one year, so asking for it adds no rows."""

        def group(whole: Group) -> Group:
            elements: list[Element] = []
            waiting: list[Element] = []
            for part in whole.elements:
                if not isinstance(part, Computed):
                    elements, waiting = elements + waiting, []
                elements.append(
                    self._with_years(part) if isinstance(part, Query) else building.with_groups(part, group)
                )
                if isinstance(part, Triples):
                    waiting = [self._optional_year(triple) for triple in part.triples if triple in self._years]
            return replace(whole, elements=(*elements, *waiting))

        changed = building.with_groups(query, group)
        assert isinstance(changed, Query)
        years = (self._years[triple].value for triple in _own_triples(query) if triple in self._years)
        return building.also_selecting(changed, years) if query.span == NOWHERE else changed

    def _optional_year(self, triple: Triple) -> Nested:
        assert not isinstance(triple.verb, Term)
        is_issued = [] if self._stored(triple.verb) == ISSUED else [Triple(triple.subject, ISSUED, triple.object)]
        year = Triple(triple.subject, YEAR, self._years[triple])
        return Nested("OPTIONAL", (Group((building.block(*is_issued, year),)),))


def _may_compare(element: Element) -> bool:
    is_expression = isinstance(element, Expression) and any(token.value == "(" for token in element.tokens)
    return is_expression or isinstance(element, Values)


def _own_triples(query: Query) -> Iterator[Triple]:
    """Those that no subquery of the asker's hides."""
    waiting: list[Element] = [*query.where.elements, query.clauses]
    for element in waiting:
        if isinstance(element, Triples):
            yield from element.triples
        elif isinstance(element, Query):
            waiting += element.where.elements if element.span == NOWHERE else ()
        elif not isinstance(element, Values) and element.keyword != "SERVICE":
            waiting += [each for group in element.groups for each in group.elements]


def _opens(parts: Sequence[Operand], at: int) -> bool:
    return at < len(parts) and parts[at].tokens[0].value == "("


def _year(term: Term) -> Term | None:
    """The year of a constant that is a number or a date."""
    if term.tag in (XSD + "date", XSD + "dateTime", XSD + "gYearMonth") and (found := _DAY.match(term.value)):
        return Term("other", str(int(found[0])))
    return term if term.text[0].isdigit() else year_of(term)
