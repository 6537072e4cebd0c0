"""Reads a typed search. People paste whole titles, so a stray bracket, quote or operator is never an error."""

import re
from collections.abc import Callable

from unioncat.ontology.vocabulary import Ontology, Reading
from unioncat.queries.search import fields
from unioncat.queries.search.query import DEEPEST, And, BadSearch, Not, Or, Query, Words, Years, too_deep

_LONGEST = 5000
_QUOTES = str.maketrans(dict.fromkeys("“”„«»＂", '"'))
_TOKEN = re.compile(
    r"""(?P<term>"[^"]*"|<[^\s<>]+>|(?![a-z]+://)[^\s()"=]+)=(?=\s*[^\s=)])
    | "(?P<phrase>[^"]*)"(?P<star>\*?)
    | (?P<operator>[()]|(?:AND|OR|NOT)(?![^\s()"]))
    | (?P<word>[^\s()"]+)""",
    re.VERBOSE,
)
_YEARS = re.compile(r"(\d{1,4})?(?:\.\.|[-–])(\d{1,4})?")


def parse(text: str, ontology: Ontology) -> Query:
    return Parser(ontology).read(text)


class Parser:
    """With `warn`, what stands before `=` and is no term is searched for as words, as in E=mc2."""

    def __init__(self, ontology: Ontology, warn: Callable[[str], None] | None = None) -> None:
        self.readings: dict[str, Reading] = {}  # by the term as it was typed
        self._ontology = ontology
        self._warn = warn
        self._rest: list[re.Match[str]] = []

    def read(self, text: str, term: str = "") -> Query:
        """`term` names the field for the words that have none of their own."""
        if len(text) > _LONGEST:
            raise BadSearch(f"the search is longer than {_LONGEST:,} characters")
        within = self.fields(term) if term else ()
        self._rest = list(_TOKEN.finditer(text.translate(_QUOTES)))[::-1]
        # "NOT" alone is a word, and there are books called "AND".
        return self._alternatives(within, 0) or Words(text, within)

    def fields(self, term: str) -> tuple[str, ...]:
        self.readings[term] = fields.reading(term, self._ontology)
        return self.readings[term].fields

    def _alternatives(self, within: tuple[str, ...], depth: int) -> Query | None:
        groups: list[list[Query]] = [[]]
        while self._rest:
            operator = self._rest[-1]["operator"]
            if operator in ("AND", "OR", ")"):
                self._rest.pop()
                if operator == ")" and depth:
                    break
                if operator == "OR":
                    groups.append([])
            elif part := self._clause(within, depth):
                _append(groups[-1], part)
        found = [group[0] if len(group) == 1 else And(tuple(group)) for group in groups if group]
        return Or(tuple(found)) if len(found) > 1 else next(iter(found), None)

    def _clause(self, within: tuple[str, ...], depth: int) -> Query | None:
        if depth > DEEPEST:
            raise too_deep()
        if not self._rest or self._rest[-1]["operator"] in ("AND", "OR", ")"):
            return None
        token = self._rest.pop()
        if token["operator"] == "(":
            return self._alternatives(within, depth + 1)
        if token["operator"] == "NOT":
            unwanted = self._clause(within, depth + 1)
            return Not(unwanted) if unwanted else None
        if token["term"]:
            return self._fielded(token["term"].strip('"'), within, depth)
        if token["phrase"] is not None:
            return Words(token["phrase"].rstrip() + token["star"], within, phrase=True)
        if within == ("year",) and (years := _YEARS.fullmatch(token["word"])) and any(years.groups()):
            return Years(*(int(year) if year else None for year in years.groups()))
        return Words(token["word"], within)

    def _fielded(self, term: str, within: tuple[str, ...], depth: int) -> Query | None:
        try:
            named = self.fields(term)
        except BadSearch as error:
            if not self._warn:
                raise
            self._warn(f"{error} (it was searched for as a word)")
            return Words(term, within)
        if self._rest and self._rest[-1]["operator"] in ("AND", "OR", "NOT"):  # as in place=OR, for Oregon
            return Words(self._rest.pop()[0], named)
        return self._clause(named, depth + 1)


def _append(group: list[Query], part: Query) -> None:
    """Neighbouring words make one clause, so that they rank higher where they are neighbours in the record too."""
    match group[-1:], part:
        case [Words(before, within, False)], Words(text, same, False) if within == same:
            group[-1] = Words(f"{before} {text}", within)
        case _:
            group.append(part)
