"""Where a click on a chart leads: to the books that a bar counts, under the filters that the chart has."""

from collections.abc import Mapping

from flask import url_for

from unioncat.endpoint.pages import links
from unioncat.queries.canned import filters
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.header import Canned
from unioncat.queries.describe import name_of
from unioncat.queries.results import Row

# For each shipped chart that search cannot follow: the query that lists its books, a parameter, and the column for it.
_LISTS = {
    "authors": ("books", "author", "id"),
    "subjects": ("books", "subject", "id"),
    "publishers": ("books", "publisher", "id"),
    "last-copies-by-subject": ("unique-titles", "subject", "id"),
    "last-copies-by-class": ("unique-titles", "classification", "classification"),
}


def chosen(given: Arguments) -> dict[str, str]:
    """The filters among the arguments, spelt as search and the filters' form have them."""
    terms = {name: given.terms[name] for name in filters.NAMES if name in given.terms}
    return {name: str(term) if isinstance(term, str | int) else name_of(term.value) for name, term in terms.items()}


class DrillDown:
    """An operator's chart leads on too, if its label is a year, language, kind or library, or a row has an entity."""

    def __init__(self, canned: Canned, narrowed: Mapping[str, str]) -> None:
        assert canned.header.chart
        self._name, self._chart = canned.name, canned.header.chart
        self._narrowed = narrowed if filters.are_marked(canned.text) else {}

    def of_row(self, row: Row) -> str:
        if self._name in _LISTS:
            query, parameter, column = _LISTS[self._name]
            # Unfiltered, an entity's own page lists the same books, and better.
            if column in row and (self._narrowed or query != "books"):
                return url_for("dashboard.query", name=query) + links.encoded(
                    [*self._narrowed.items(), (parameter, row[column])]
                )
        if self._chart.series:
            both = (self._chart.label, self._chart.series) == ("library", "other")
            return self._search(("library", row["library"]), ("library", row["other"])) if both else ""
        column = "library" if self._name == "libraries" else self._chart.label
        if column in ("library", "language", "kind") and column in row:
            return self._search((column, row[column]))
        return links.page_for(links.entity_among(row.values()))

    def of_span(self, first: int, last: int) -> str:
        if self._chart.label != "year" or first < 0:
            return ""
        first = max(first, int(self._narrowed.get("year_from", first)))
        last = min(last, int(self._narrowed.get("year_to", last)))
        others = [pair for pair in self._narrowed.items() if not pair[0].startswith("year_")]
        return links.search() + links.encoded([*others, ("year_from", first), ("year_to", last)])

    def _search(self, *more: tuple[str, object]) -> str:
        return links.search() + links.encoded(dict.fromkeys([*self._narrowed.items(), *more]))
